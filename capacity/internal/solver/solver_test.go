package solver_test

import (
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A product is two channels used side by side. It shares no code with the stored forms, holds no
// matrix, and offers only what channel.Channel demands. It serves orders of the general form up to 4.
type product struct {
	a, b  [][]float64
	alpha float64
	all   []int32
}

func (p *product) outputs() int { return len(p.a[0]) * len(p.b[0]) }

func (p *product) entry(x int32, y int) float64 {
	n, m := int32(len(p.b)), len(p.b[0])
	return p.a[x/n][y/m] * p.b[x%n][y%m]
}

func (p *product) Facts() channel.Facts {
	facts := channel.Facts{Inputs: len(p.all), Outputs: p.outputs(), ColumnMax: make([]float64, p.outputs()), Rounding: 100}
	for _, x := range p.all {
		for y, top := range facts.ColumnMax {
			facts.ColumnMax[y] = max(top, p.entry(x, y))
		}
	}
	return facts
}

func (p *product) Raise(_ *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	p.alpha = power.Alpha
	p.Run(channel.Pass{Rows: p.all, Weights: weights, Sum: sum})
	return channel.Raised{Depth: float64(p.outputs())}, nil
}

func (p *product) dot(x int32, vector []float64, power float64) (dot float64) {
	for y, t := range vector {
		dot += t * math.Pow(p.entry(x, y), power)
	}
	return dot
}

func (p *product) Run(pass channel.Pass) int {
	power := p.alpha
	if pass.Squared {
		power *= 2
	}
	for i := 0; pass.X != nil && i < len(pass.Rows); i++ {
		pass.Dots[i] = p.dot(pass.Rows[i], pass.X, power)
	}
	if pass.Visitor != nil {
		pass.Visitor.Visit(0, len(pass.Rows))
		pass.Visitor.Finish(0, 0, len(pass.Rows))
	}
	if pass.Weights != nil {
		clear(pass.Sum)
	}
	for i, weight := range pass.Weights {
		for y := range pass.Sum {
			pass.Sum[y] += weight * math.Pow(p.entry(pass.Rows[i], y), power)
		}
	}
	return 1
}

// Price looks at one input at a time, and offers only those of positive reduced cost.
func (p *product) Price(pricing *channel.Pricing) {
	pricing.Maximum = channel.Maximum{ReducedCost: math.Inf(-1), Ceiling: math.Inf(-1)}
	for _, x := range p.all {
		score := []float64{p.dot(x, pricing.X, p.alpha)}
		pricing.BaseScore += score[0] / float64(len(p.all))
		if i, own := slices.BinarySearch(pricing.Own, x); own {
			pricing.OwnScores[i] = score[0]
		}
		maximum := pricing.Lagrangian.Rate(score, score, []int32{x})
		pricing.Maximum = channel.Maximum{ReducedCost: max(pricing.Maximum.ReducedCost, maximum.ReducedCost), Ceiling: max(pricing.Maximum.Ceiling, maximum.Ceiling)}
		if maximum.ReducedCost > 0 {
			pricing.Rows, pricing.ReducedCosts = append(pricing.Rows, x), append(pricing.ReducedCosts, maximum.ReducedCost)
		}
	}
}

func (p *product) Inputs() []int32              { return p.all }
func (p *product) PassCost(rows int) float64    { return float64(rows * p.outputs()) }
func (*product) Focus([]int32)                  {}
func (*product) Reserve()                       {}
func (*product) Capacity() int                  { return 0 }
func (*product) InMemory([]int32) bool          { return false }
func (*product) Row(int32) ([]float64, []int32) { panic("no row is in memory") }

type workLog map[solver.Work]int

func (set workLog) Observe(i solver.Iteration) { set[i.Work]++ }

func TestAnyFormOfChannelCanBeSolved(t *testing.T) {
	a, b := fixture.Bells(12, 5, 1), fixture.Bells(9, 4, 1)
	both := &product{a: a, b: b}
	for x := range len(a) * len(b) {
		both.all = append(both.all, int32(x))
	}
	for _, alpha := range []float64{0.5, 2} {
		log := workLog{}
		solve := func(channel channel.Channel) solver.Result {
			clear(log)
			stop := solver.StopRule{Tolerance: 1e-10, MaxIterations: 1000, Observer: log}
			r, err := new(solver.Solver).Solve(t.Context(), channel, solver.Settings{Alpha: alpha, Stop: stop, MemoryBudget: 1e6})
			if err != nil || r.Outcome != solver.Converged {
				t.Fatalf("α = %v: %+v, %v", alpha, r, err)
			}
			return r
		}
		// The capacities of channels side by side add up.
		want := solve(fixture.Channel(a)).Value + solve(fixture.Channel(b)).Value
		fixture.Near(t, "the capacity of the product", solve(both).Value, want, 2e-10)
		if log[solver.Pricing] == 0 || log[solver.ConjugateGradients] == 0 {
			t.Errorf("the solve did only %v", log)
		}
	}
}
