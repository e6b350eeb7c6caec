package capacity

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/small"
	"github.com/alphacap/alphacap/kernel"
)

// A smallPath is a Solver's short way for small stored channels.
type smallPath struct {
	small.Solver
	rehearsed map[rehearsal]bool
}

// A rehearsal is a kind of solve for which the general solver has its memory.
type rehearsal struct {
	rows, cols      uint16
	sparse, shannon bool
}

// smallProblem describes channels of that size, and reports whether the short way can serve them.
func (o *Options) smallProblem(rows, cols int, alpha float64) (p small.Problem, suits bool) {
	p = small.Problem{
		Inputs: rows, Outputs: cols, Alpha: alpha,
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, MaxIterations: o.MaxIterations,
	}
	cold := o.Initial == nil && o.Resume == nil
	plain := o.Algorithm == Auto && len(o.Constraints) == 0 && o.Observer == nil
	return p, cold && plain && o.MemoryBudget >= small.SystemBytes && p.Suits()
}

// storedPlainly reports whether the stored entries are all that there is to know of a channel.
func storedPlainly(source *matrix.Source) bool {
	return source.Values != nil && !source.HasFaint && source.Unscaled == nil
}

// solveSmall writes the solver's result and reports true, or leaves the channel to the general solver.
func (s *Solver) solveSmall(ctx context.Context, ch *Channel, alpha float64, o *Options) bool {
	problem, suits := o.smallProblem(ch.source.Rows, ch.source.Cols, alpha)
	if !suits {
		return false
	}
	s.small.Begin(&problem, 1)
	if !storedPlainly(&ch.source) || ctx.Err() != nil {
		return false
	}
	s.small.load(0, &ch.source)
	bounds := &s.small.Solve()[0]
	if !believable(bounds, &ch.source) {
		return false
	}
	if o.Workers == 1 && !s.passing {
		s.rehearse(ctx, ch, alpha, o)
	}
	s.small.write(&s.result, 0, &problem, bounds)
	return true
}

func (p *smallPath) load(lane int, source *matrix.Source) {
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
// Otherwise its data has changed, which the general solver reports.
func believable(bounds *small.Result, source *matrix.Source) bool {
	if !bounds.Solved {
		return false
	}
	// For s ≥ 1, log s ≥ 2(s − 1)/(s + 1), which nearly always settles it.
	sum := kernel.Sum(source.ColumnMax)
	return bounds.Lower*(sum+1) <= 2*(sum-1) || bounds.Lower <= max(math.Log(sum), 0)
}

// write makes r the result of a lane that was solved, in the memory that r has.
func (p *smallPath) write(r *Result, lane int, problem *small.Problem, bounds *small.Result) {
	r.Alpha, r.Algorithm, r.Status, r.Iterations = problem.Alpha, Auto, StatusConverged, bounds.Iterations
	r.Capacity, r.Lower, r.Upper = bounds.Value, bounds.Lower, bounds.Upper
	r.Multipliers, r.ArimotoUnderflow = nil, false
	p.WriteInput(memory.Resize(&r.Input, problem.Inputs), lane)
	p.WriteTilt(memory.Resize(&r.ArimotoInput, problem.Inputs), lane)
	p.WriteOutput(memory.Resize(&r.Output, problem.Outputs), lane)
	rows, weights := memory.Resize(&r.Support.Rows, problem.Inputs), memory.Resize(&r.Support.Weights, problem.Inputs)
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

// rehearse runs the general solver once for each kind of solve. A later channel of this size may
// need it, and is promised that nothing will be allocated.
func (s *Solver) rehearse(ctx context.Context, ch *Channel, alpha float64, o *Options) {
	kind := rehearsal{rows: uint16(ch.source.Rows), cols: uint16(ch.source.Cols), sparse: ch.source.IsSparse(), shannon: alpha == 1}
	if s.small.rehearsed[kind] {
		return
	}
	if s.small.rehearsed == nil {
		s.small.rehearsed = map[rehearsal]bool{}
	}
	s.small.rehearsed[kind] = true
	observed := *o
	observed.Observer = func(Progress) {}
	_, _ = s.Solve(context.WithoutCancel(ctx), ch, alpha, &observed) // only its allocations count
}
