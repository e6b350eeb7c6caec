package pipeline

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A shortPath is package small, with what the pipeline keeps for it.
type shortPath struct {
	small.Solver

	// reserved has the kinds of solve for which the listed route has its memory, and last the latest of them.
	reserved map[solveKind]bool
	last     solveKind
}

// A solveKind is what decides a listed solve's memory. At eight bytes it is quick to look up.
type solveKind struct {
	rows, cols       uint16
	stored, sparse   bool
	shannon, nearOne bool
}

// solveShort reports false if the short path declines the channel.
func (s *Solver) solveShort() bool {
	p, source := &s.short, &s.channel.Matrix
	if s.ctx.Err() != nil {
		return false
	}
	p.Begin(s.Options.smallProblem(source.Rows, source.Cols, s.alpha), 1)
	p.load(0, source)
	var start solver.Start
	if s.given.Weights != nil {
		start = s.onRows(&s.given, source.Rows, &s.starts[0])
	}
	p.SolveFrom(start.Input, start.Output, s.Options.Observer != nil)
	if !believable(p.Result(0), source) {
		return false
	}
	// The observer hears of the steps only now, so that it never sees a solve begin twice.
	for _, step := range p.Steps() {
		i := solver.Iteration{Number: step.Iterations, Work: solver.DenseFactor, Rows: source.Rows, Objective: step.Value, Lower: step.Lower, Upper: step.Upper}
		if i.Number == 0 {
			i.Work = solver.Pass
		}
		s.Options.Observer.Observe(s.alpha, i)
	}
	return true
}

func boundsOf(r *small.Result) solver.Result {
	return solver.Result{Value: r.Value, Lower: r.Lower, Upper: r.Upper, Outcome: solver.Converged, Iterations: r.Iterations}
}

// reserveShortPath has a solver allocate for both routes at the first small channel of a kind, since a later one may take the other.
func (s *Solver) reserveShortPath() {
	p, source := &s.short, &s.channel.Matrix
	kind := solveKind{uint16(source.Rows), uint16(source.Cols), source.Values != nil, source.IsSparse(), s.alpha == 1, math.Abs(s.alpha-1) < probability.NearOne}
	if kind == p.last {
		return
	}
	problem := s.Options.smallProblem(source.Rows, source.Cols, s.alpha)
	if !problem.Suits() {
		return
	}
	p.last = kind
	if p.reserved[kind] {
		return
	}
	if p.reserved == nil {
		p.reserved = map[solveKind]bool{}
	}
	p.reserved[kind] = true
	p.Begin(problem, 1)
	if s.plan.Route != ShortPath {
		return
	}
	s.matrix.Source = source
	memory.Resize(&s.weights, source.Rows)
	// It runs only for its allocations.
	_, _ = s.core.Solve(s.ctx, &s.matrix.Powered, solver.Settings{
		Alpha: s.alpha, Workers: 1, Reserve: true, MemoryBudget: float64(s.Options.MemoryBudget),
		Stop: solver.StopRule{Tolerance: s.Options.Tolerance, RelativeTolerance: s.Options.RelativeTolerance, MaxIterations: s.Options.MaxIterations},
	})
	s.core.Release()
	s.matrix.Release()
}

func (p *shortPath) load(lane int, source *stored.Source) {
	entries := p.Entries(lane, source.Rounding)
	if !source.IsSparse() {
		copy(entries, source.Values)
		return
	}
	for x := range source.Rows {
		_ = source.Expand(entries[x*source.Cols:][:source.Cols], x) // only a computed row can fail
	}
}

// believable reports whether a channel was solved, and within the C_∞ that it had when it was built.
// Otherwise its data has changed, which a listed solve reports.
func believable(bounds *small.Result, source *stored.Source) bool {
	if !bounds.Solved {
		return false
	}
	// For s ≥ 1, log s ≥ 2(s − 1)/(s + 1), which nearly always settles it.
	sum := 0.0 // by hand, as so few terms cost less than a call of a kernel
	for _, top := range source.ColumnMax {
		sum += top
	}
	return bounds.Lower*(sum+1) <= 2*(sum-1) || bounds.Lower <= max(math.Log(sum), 0)
}

// write makes r the result of a lane that was solved, in the memory that r has.
func (p *shortPath) write(r *Result, lane int) {
	problem := p.Problem()
	n, m := problem.Inputs, problem.Outputs
	if min(cap(r.Input), cap(r.ArimotoInput), cap(r.Support.Rows), cap(r.Support.Weights)) < n || cap(r.Output) < m {
		room := newResultRoom(1, problem)
		room.give(r, problem)
	}
	r.Result, r.Alpha, r.Algorithm, r.Route = boundsOf(p.Result(lane)), problem.Alpha, Auto, ShortPath
	r.Multipliers, r.ArimotoUnderflow = nil, false
	r.Input, r.ArimotoInput, r.Output = r.Input[:n], r.ArimotoInput[:n], r.Output[:m]
	p.WriteInput(r.Input, lane)
	p.WriteTilt(r.ArimotoInput, lane)
	p.WriteOutput(r.Output, lane)
	rows, weights := r.Support.Rows[:n], r.Support.Weights[:n]
	count := 0
	for x, weight := range r.Input {
		// Writing every row, and counting only some, avoids a branch that no CPU can predict.
		rows[count], weights[count] = x, weight
		if weight > 0 {
			count++
		}
	}
	r.Support.Rows, r.Support.Weights = r.Support.Rows[:count], r.Support.Weights[:count]
}

// A resultRoom has the vectors of some results. Allocated singly, they would cost as much as the solves.
type resultRoom struct {
	floats []float64
	ints   []int
}

func newResultRoom(results int, p *small.Problem) resultRoom {
	return resultRoom{make([]float64, results*(3*p.Inputs+p.Outputs)), make([]int, results*p.Inputs)}
}

func (m *resultRoom) give(r *Result, p *small.Problem) {
	r.Input, r.ArimotoInput, r.Output = carve(&m.floats, p.Inputs), carve(&m.floats, p.Inputs), carve(&m.floats, p.Outputs)
	r.Support = Support{carve(&m.ints, p.Inputs), carve(&m.floats, p.Inputs)}
}

// carve takes n elements off the front of store, so that appending to them cannot reach the rest.
func carve[T any](store *[]T, n int) []T {
	front := (*store)[:n:n]
	*store = (*store)[n:]
	return front
}
