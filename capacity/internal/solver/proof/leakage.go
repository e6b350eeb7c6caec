package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// leakage returns C_∞ = log Σ_y max_x W and a bound on its rounding error.
func (p *Proof) leakage() (value, slack float64) {
	value = math.Log(kernel.Sum(p.facts.ColumnMax))
	return value, unit * (channel.SumDepth(p.facts.Outputs) + p.facts.Rounding + outputUnits + logarithmUnits*math.Abs(value))
}

// ProveLeakage settles an order above objective.LargestOrder from weights on all rows, for
// which I_α ≥ (α·C_∞ + log min p)/(α−1). They must meet the constraints.
func (p *Proof) ProveLeakage(weights []float64) {
	value, slack := p.leakage()
	input := objective.Point{Rows: memory.Indices(&p.rows, len(weights)), Weights: memory.Copy(&p.Input.Weights, weights), Scores: p.Input.Scores}
	least, _ := kernel.Range(weights)
	if least > 0 {
		// The 1 is for unscaled rows, whose C_∞ may be a little below 0.
		loss := spare * (math.Log(kernel.Sum(weights)) - probability.Log(least) + 1) / p.alpha
		p.Lower = max(p.Lower, value-slack-loss-p.constraintSlack(input.Rows, weights, 0, value))
		p.Value = value
	}
	p.Upper = value + slack + p.unscaledSlack()/p.alpha
	p.Input, p.HasInput, p.Allowance = input, true, math.Inf(1)
}
