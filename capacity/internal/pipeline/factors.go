package pipeline

import (
	"context"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/kronecker"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A factorStart solves the factors of a Kronecker product. Capacities add, so the product of their
// optima is the channel's. That is only a start, and is proven afresh.
type factorStart struct {
	factors  kronecker.Factors
	matrices [2]stored.Source // of factors that were searched for
	parts    [2]Channel
	solver   *Solver
	optima   [2]Result
	joined   solver.Point
}

// The factors' gaps add up, and must leave room for the channel's own rounding.
const factorToleranceShare = 0.125

// solve returns no point unless the channel has factors, and they can be solved. It leaves any
// error for the solve of the whole channel to meet and report.
func (f *factorStart) solve(whole *Solver) solver.Point {
	defer clear(f.parts[:])
	if !f.find(whole) {
		return solver.Point{}
	}
	if f.solver == nil {
		f.solver = &Solver{Reserve: whole.Reserve}
	}
	o := &f.solver.Options
	*o = Options{
		Tolerance: factorToleranceShare * whole.Options.Tolerance, RelativeTolerance: factorToleranceShare * whole.Options.RelativeTolerance,
		MaxIterations: whole.Options.MaxIterations, Workers: whole.Options.Workers, MemoryBudget: whole.Options.MemoryBudget,
	}
	list := whole.Options.Constraints
	// Under constraints that bind, only Shannon's optimum is a product.
	if whole.form.Constrained && whole.alpha == 1 {
		o.Constraints = f.constraintsOfSum(list)
	}
	f.joined.Multipliers = nil
	if o.Constraints != nil && f.solveTogether(whole.ctx) {
		f.joined.Multipliers = f.joined.Multipliers[:len(list)]
		return f.joined
	}
	if o.Constraints == nil && f.solveApart(whole.ctx, whole.alpha) && f.meets(list) {
		return f.joined
	}
	return solver.Point{}
}

func (f *factorStart) find(whole *Solver) bool {
	if whole.plan.Factors == DeclaredFactors {
		halves, err := whole.channel.Operator.Halves()
		if err != nil {
			return false
		}
		f.factors.Declare(halves[0].Inputs, halves[1].Inputs)
		f.parts = [2]Channel{FromOperator(halves[0]), FromOperator(halves[1])}
		return true
	}
	if !f.factors.Find(whole.ctx, whole.Options.Workers, &whole.channel.Matrix, &f.matrices) {
		return false
	}
	f.parts = [2]Channel{{Matrix: f.matrices[0]}, {Matrix: f.matrices[1]}}
	return true
}

func (f *factorStart) solveApart(ctx context.Context, alpha float64) bool {
	for k := range f.parts {
		r, _ := f.solver.Solve(ctx, &f.optima[k], &f.parts[k], alpha)
		if r == nil || ctx.Err() != nil {
			return false
		}
	}
	return f.join()
}

// solveTogether has the factors share the budgets, in one solve of their direct sum.
func (f *factorStart) solveTogether(ctx context.Context) bool {
	sum := kronecker.DirectSum(ctx, f.parts[0].AsOperator(), f.parts[1].AsOperator())
	if sum == nil {
		return false
	}
	r, _ := f.solver.Solve(ctx, new(Result), &Channel{Matrix: *sum}, 1)
	if r == nil || ctx.Err() != nil {
		return false
	}
	n, m := f.parts[0].Matrix.Rows, f.parts[0].Matrix.Cols
	f.optima[0].Support.list(&solver.Point{Weights: r.Input[:n]})
	f.optima[1].Support.list(&solver.Point{Weights: r.Input[n:]})
	f.optima[0].Output, f.optima[1].Output = r.Output[:m:m], r.Output[m:]
	f.joined.Multipliers = r.Multipliers
	return f.join()
}

// constraintsOfSum is nil unless each cost is a sum over the factors. With half of the weight on
// each factor, their direct sum has half of their information, plus a constant, at half of their cost.
func (f *factorStart) constraintsOfSum(list []constraints.Constraint) (shared []constraints.Constraint) {
	inFirst := make([]float64, f.factors.Inputs[0]+f.factors.Inputs[1])
	memory.Fill(inFirst[:f.factors.Inputs[0]], 1)
	for _, c := range list {
		half := constraints.Constraint{Cost: inFirst, Budget: math.Inf(1)}
		if !c.AlwaysHolds() {
			half = constraints.Constraint{Cost: f.factors.SplitCost(c.Cost), Budget: c.Budget / 2, Equal: c.Equal}
		}
		if half.Cost == nil {
			return nil
		}
		shared = append(shared, half)
	}
	return append(shared, constraints.Constraint{Cost: inFirst, Budget: 0.5, Equal: true})
}

// join writes the product of the factors' inputs, and that of their outputs.
func (f *factorStart) join() bool {
	supports, outputs := [2]Support{f.optima[0].Support, f.optima[1].Support}, [2][]float64{f.optima[0].Output, f.optima[1].Output}
	p, count := &f.joined, len(supports[0].Rows)*len(supports[1].Rows)
	if count == 0 || memory.Check("the start", 16*float64(count)) != nil {
		return false
	}
	p.Inputs, p.Weights = memory.Resize(&p.Inputs, count)[:0], memory.Resize(&p.Weights, count)[:0]
	for i, first := range supports[0].Rows {
		for j, second := range supports[1].Rows {
			p.Inputs = append(p.Inputs, f.factors.Row(first, second))
			p.Weights = append(p.Weights, supports[0].Weights[i]*supports[1].Weights[j])
		}
	}
	width := len(outputs[1])
	memory.Resize(&p.Output, len(outputs[0])*width)
	for block, mass := range outputs[0] {
		kernel.Affine(p.Output[block*width:][:width], outputs[1], mass, 0)
	}
	return true
}

// meets reports whether the constraints leave the unconstrained optimum as it is.
func (f *factorStart) meets(list []constraints.Constraint) bool {
	for _, c := range list {
		mean := 0.0
		for i, x := range f.joined.Inputs {
			mean += f.joined.Weights[i] * c.Cost[x]
		}
		if !c.AlwaysHolds() && (c.Equal || !(mean <= c.Budget)) {
			return false
		}
	}
	return true
}
