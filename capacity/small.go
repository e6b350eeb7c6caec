package capacity

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
	"github.com/alphacap/alphacap/kernel"
)

// A smallPath is a Solver's short path for small stored channels.
type smallPath struct {
	small.Solver
	seen map[solveKind]bool
}

// A solveKind is what decides the general solver's memory. At eight bytes it is quick to look up.
type solveKind struct {
	rows, cols       uint16
	stored, sparse   bool
	shannon, nearOne bool
}

// smallProblem describes channels of that size, and reports whether the short path can serve them.
func (o *Options) smallProblem(rows, cols int, alpha float64) (p small.Problem, suits bool) {
	p = small.Problem{
		Inputs: rows, Outputs: cols, Alpha: alpha,
		Tolerance: o.Tolerance, RelativeTolerance: o.RelativeTolerance, MaxIterations: o.MaxIterations,
	}
	cold := o.Initial == nil && o.Resume == nil
	plain := o.Algorithm == Auto && len(o.Constraints) == 0 && o.Observer == nil
	return p, cold && plain && o.MemoryBudget >= small.SystemBytes && p.Suits()
}

// storedPlainly reports whether the stored entries are all that there is to know of a channel, and
// are not so few that writing out the zeros would be the main work.
func storedPlainly(source *stored.Source, p *small.Problem) bool {
	return source.Values != nil && !source.HasSubnormals && source.Unscaled == nil && p.SuitsStored(len(source.Values))
}

// solveSmall writes the solver's result and reports true, or leaves the channel to the general solver.
func (s *Solver) solveSmall(ctx context.Context, ch *Channel, alpha float64, o *Options) bool {
	problem, suits := o.smallProblem(ch.source.Rows, ch.source.Cols, alpha)
	if !suits {
		return false
	}
	s.small.Begin(&problem, 1)
	// If the channel is declined, the general solver runs in any case.
	needsRehearsal := o.Workers == 1 && !s.passing && s.small.isNew(&ch.source, alpha)
	if !storedPlainly(&ch.source, &problem) || ctx.Err() != nil {
		return false
	}
	s.small.load(0, &ch.source)
	bounds := &s.small.Solve()[0]
	if !believable(bounds, &ch.source) {
		return false
	}
	if needsRehearsal {
		s.rehearse(ctx, ch, alpha, *o)
	}
	s.small.write(&s.result, 0, &problem, bounds)
	return true
}

func (p *smallPath) load(lane int, source *stored.Source) {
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
func believable(bounds *small.Result, source *stored.Source) bool {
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

// isNew reports whether this is the first solve of its kind.
func (p *smallPath) isNew(source *stored.Source, alpha float64) bool {
	kind := solveKind{uint16(source.Rows), uint16(source.Cols), source.Values != nil, source.IsSparse(), alpha == 1, math.Abs(alpha-1) < probability.NearOne}
	if p.seen[kind] {
		return false
	}
	if p.seen == nil {
		p.seen = map[solveKind]bool{}
	}
	p.seen[kind] = true
	return true
}

// rehearse runs the general solver for its allocations. A later channel of this size may need it,
// and is promised that nothing will be allocated.
func (s *Solver) rehearse(ctx context.Context, ch *Channel, alpha float64, o Options) {
	o.Observer = func(Progress) {} // which keeps it from the short path
	_, _ = s.Solve(ctx, ch, alpha, &o)
}
