package capacity

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/kronecker"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A productStart solves the factors of a channel that is a product. Capacities add, so the
// product of their results is the channel's. The solve resumes from that, and so proves it afresh.
type productStart struct {
	factors kronecker.Factors
	team    team.Team
	source  stored.Source // a factor, or the direct sum of both
	solver  *Solver
	parts   [2]Result
	result  Result
}

const (
	// Up to this many inputs a dense factor is quick anyway.
	fewestProductInputs = 300
	// The factors' gaps add up, and must leave room for the channel's own rounding.
	factorToleranceShare = 0.125
)

// mayStartFromFactors reports whether the start is the solver's to choose, and a product's optimum
// would be a product. Under constraints that holds only for Shannon's information.
func (s *Solver) mayStartFromFactors(w *stored.Source, alpha float64, o *Options) bool {
	isFree := o.Algorithm == Auto && (s.resumeIsHint || o.Initial == nil && o.Resume == nil)
	isPlain := w.Fill == nil && w.Unscaled == nil && w.Rows > fewestProductInputs
	return isFree && isPlain && alpha <= objective.LargestOrder && (len(o.Constraints) == 0 || alpha == 1)
}

// find returns nil unless w is a product whose factors can be solved.
func (p *productStart) find(ctx context.Context, w *stored.Source, alpha float64, whole *Options) *Result {
	p.team.Reset(ctx, whole.Workers)
	defer p.team.Reset(context.Background(), 1)
	if !p.factors.Find(&p.team, w) {
		return nil
	}
	// A factor has at most half of the entries, and append may double its room.
	if memory.Check("a factor", 12*w.Entries()) != nil {
		return nil
	}
	o := Options{
		Tolerance: factorToleranceShare * whole.Tolerance, RelativeTolerance: factorToleranceShare * whole.RelativeTolerance,
		MaxIterations: whole.MaxIterations, Workers: whole.Workers, MemoryBudget: whole.MemoryBudget,
	}
	memory.Resize(&p.result.Input, w.Rows)
	memory.Resize(&p.result.Output, w.Cols)
	p.result.Alpha, p.result.Multipliers = alpha, nil
	if len(whole.Constraints) > 0 {
		return p.solveTogether(ctx, w, o, whole.Constraints)
	}
	return p.solveApart(ctx, w, o)
}

func (p *productStart) solveApart(ctx context.Context, w *stored.Source, o Options) *Result {
	var inputs, outputs [2][]float64
	for k := range p.parts {
		p.factors.Write(&p.source, w, k)
		if !p.solvePart(ctx, &p.parts[k], o) {
			return nil
		}
		inputs[k], outputs[k] = p.parts[k].Input, p.parts[k].Output
	}
	p.factors.Join(p.result.Input, p.result.Output, inputs, outputs)
	return &p.result
}

// solveTogether has the factors share the budgets, in one solve of their direct sum.
func (p *productStart) solveTogether(ctx context.Context, w *stored.Source, o Options, constraints []Constraint) *Result {
	o.Constraints = p.constraintsOfSum(constraints, w.Rows)
	if o.Constraints == nil {
		return nil
	}
	sum, n, m := &p.parts[0], p.factors.Inputs[0], p.factors.Outputs(0)
	p.factors.Write(&p.source, w, 0, 1)
	if !p.solvePart(ctx, sum, o) {
		return nil
	}
	inputs, outputs := [2][]float64{sum.Input[:n], sum.Input[n:]}, [2][]float64{sum.Output[:m], sum.Output[m:]}
	p.factors.Join(p.result.Input, p.result.Output, inputs, outputs)
	p.result.Multipliers = sum.Multipliers[:len(constraints)]
	return &p.result
}

// constraintsOfSum is nil unless each cost is a sum over the factors. With half of the weight on
// each factor, their direct sum has half of their information, plus a constant, at half of their cost.
func (p *productStart) constraintsOfSum(constraints []Constraint, n int) (shared []Constraint) {
	if checkConstraints(constraints, n) != nil {
		return nil
	}
	for _, c := range constraints {
		c.Cost, c.Budget = p.factors.SplitCost(c.Cost), c.Budget/2
		if c.Cost == nil {
			return nil
		}
		shared = append(shared, c)
	}
	inFirst := make([]float64, p.factors.Inputs[0]+p.factors.Inputs[1])
	memory.Fill(inFirst[:p.factors.Inputs[0]], 1)
	return append(shared, Constraint{Cost: inFirst, Budget: 0.5, Equal: true})
}

// solvePart leaves any error for the solve of the whole channel to meet and report.
func (p *productStart) solvePart(ctx context.Context, dst *Result, o Options) bool {
	if p.solver == nil {
		p.solver = &Solver{}
	}
	defer p.solver.release()
	_, err := p.solver.solveStored(ctx, &p.source, p.result.Alpha, o)
	if err != nil || ctx.Err() != nil {
		return false
	}
	p.solver.writePoint(dst, &p.source)
	return true
}
