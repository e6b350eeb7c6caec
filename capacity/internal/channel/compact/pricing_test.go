package compact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/internal/tier"
)

// A trial has a compact channel, and finds its true scores by the definition.
type trial struct {
	*testing.T
	Channel
	w       [][]float64
	scoring channel.Scoring
}

func newTrial(t *testing.T, w [][]float64, alpha float64) *trial {
	source, err := stored.Dense(stored.Rules{Normalize: true}, len(w), len(w[0]), slices.Concat(w...), nil)
	if err != nil || source.IsSparse() {
		t.Fatalf("the source is sparse, or %v", err)
	}
	c, workers := &trial{T: t}, new(team.Team)
	workers.Reset(t.Context(), 2)
	c.Source = &source
	for _, row := range w {
		c.w = append(c.w, probability.New(row).Values)
	}
	if alpha == 1 {
		c.scoring.Factor = -1
	}
	if _, err := c.Raise(workers, channel.Power{Alpha: alpha, Offsets: alpha == 1}, make([]float64, len(w)), make([]float64, len(w[0]))); err != nil {
		t.Fatal(err)
	}
	return c
}

// trueScore comes with a bound on its own rounding.
func (c *trial) trueScore(row int, x []float64) (score, rounding float64) {
	var sum probability.Sum
	for y, w := range c.w[row] {
		term := math.Pow(w, c.alpha) * x[y]
		if c.alpha == 1 && w > 0 {
			term = w*math.Log(w) - term
		}
		sum.Add(term)
		rounding += 1e-14 * (math.Abs(term) + math.Pow(w, c.alpha)*math.Abs(x[y]))
	}
	return sum.Value(), rounding
}

// price holds the estimate of every row, and what the pricing reports, against the true scores.
func (c *trial) price(x []float64, slope, centre, target float64, own ...int32) (p channel.Pricing, best float64) {
	c.Helper()
	p = channel.Pricing{X: x, Scoring: c.scoring, Own: own, OwnScores: make([]float64, len(own)), Target: target, Near: 0.03}
	p.Lagrangian = channel.Lagrangian{Slope: slope, Centre: centre}
	c.estimates.raised = 0 // or V would replace the copy, and end the estimates
	c.Price(&p)
	estimates := c.score(make([]float64, c.Rows), &p, 0)
	best, mean, meanRounding := math.Inf(-1), 0.0, 0.0
	for row, estimate := range estimates {
		score, rounding := c.trueScore(row, x)
		if !(math.Abs(estimate-score) <= c.estimates.errors[row]+rounding) {
			c.Fatalf("%v, α = %v: row %d has %v ± %v, want %v", tier.Active, c.alpha, row, estimate, c.estimates.errors[row], score)
		}
		best = max(best, slope*score-rounding)
		mean, meanRounding = mean+score/float64(c.Rows), meanRounding+rounding
	}
	if !(p.Maximum.Ceiling >= best) || !(slope*(p.BaseScore-mean) <= meanRounding) {
		c.Fatalf("%v, α = %v: the ceiling is %v for %v, and the mean %v for %v", tier.Active, c.alpha, p.Maximum.Ceiling, best, p.BaseScore, mean)
	}
	return p, best
}

func randomRows(r *rand.Rand, n, m int, entry func(x, y int) float64) (w [][]float64) {
	for x := range n {
		w = append(w, make([]float64, m))
		for y := range m {
			w[x][y] = entry(x, y) * (1 + 1e-9*r.Float64())
		}
	}
	return w
}

func TestEstimatesEncloseEveryRow(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	kinds := map[string]func(x, y int) float64{
		"random":    func(int, int) float64 { return r.ExpFloat64() },
		"peaked":    func(int, int) float64 { return math.Exp(12 * r.NormFloat64()) },
		"tied":      func(x, y int) float64 { return float64(1 + (y+x/40)%5) },
		"underflow": func(x, y int) float64 { return math.Exp(-float64((x*7+y)%37*(x%5)) * 4.5) },
		"zeros":     func(x, y int) float64 { return float64((x + y) % 3 * min(y, 1)) },
	}
	for name, entry := range kinds {
		t.Run(name, func(t *testing.T) {
			w := randomRows(r, 80, 37, entry)
			for range tier.Each {
				for _, alpha := range []float64{LeastOrder, 0.7, 1, 2, 4} {
					for _, slope := range []float64{1, -1} {
						walk(newTrial(t, w, alpha), r, slope)
					}
				}
			}
		})
	}
}

// walk prices vectors that settle, jump, span many magnitudes and change their signs.
func walk(c *trial, r *rand.Rand, slope float64) {
	x := make([]float64, c.Cols)
	for y := range x {
		x[y] = 1 + r.Float64()
	}
	centre := 0.0
	for turn, step := range []float64{0, 0.01, 1e-4, 1e-7, 0, 0.5, 1e-3, 40, 1e-5, -1, 1e-2, 1e-9} {
		for y := range x {
			x[y] *= math.Exp(step * r.NormFloat64())
			if step < 0 && y%2 == 0 {
				x[y] = -x[y]
			}
		}
		// An infinite target leaves every row to the copy.
		_, best := c.price(x, slope, centre, []float64{1e-10, math.MaxFloat64, 1e-10}[turn%3], 3, 50)
		centre = best / slope
	}
}

// Two entries that err in opposite directions meet a vector whose product with them cancels, or a change that does.
func TestEstimatesAllowForCancellation(t *testing.T) {
	const up, down = 0.25 + 1.01*0x1p-13, 0.25 + 0.99*0x1p-13
	w := [][]float64{{up, down, 1 - up - down}, {0.5, 0.5, 0}}
	for range tier.Each {
		for _, vectors := range [][][]float64{{{100, -100, 0}}, {{100, 100, 0}, {101, 99, 0}}, {{100, -100, 0}, {101, -99, 0}}} {
			for _, centre := range []float64{0, 1e6} {
				c := newTrial(t, w, 1)
				for turn, x := range vectors {
					if turn < len(vectors)-1 {
						c.price(x, 1, centre, math.MaxFloat64, 0)
					} else {
						c.price(x, 1, centre, math.MaxFloat64)
					}
				}
			}
		}
	}
}

// What a row rounds off a huge product must not vanish with that product.
func TestEstimatesRememberTheirRounding(t *testing.T) {
	c := newTrial(t, [][]float64{{0.5, 0.5}}, 2)
	c.price([]float64{1, 0x1p-54}, 1, 0, 0, 0)
	if lost := 0.25 * 0x1p-54; !(c.estimates.errors[0] >= lost) {
		t.Errorf("a product that lost %v has the error %v", lost, c.estimates.errors[0])
	}
}

// The entries of the second row are all raised to the least code, and only that one meets the vector.
func TestEstimatesAllowForTheFloor(t *testing.T) {
	for range tier.Each {
		c := newTrial(t, [][]float64{{1, 0}, {1e-30, 1}}, 2)
		c.price([]float64{1e30, 0}, 1, 0, math.MaxFloat64)
		c = newTrial(t, [][]float64{{1, 0}, {1e-30, 1}}, 2)
		c.price([]float64{1, 1}, 1, 0, math.MaxFloat64, 1)
		c.price([]float64{1e30, 1}, 1, 0, math.MaxFloat64)
	}
}

// With the response 0, a score is its offset alone.
func TestEstimatesAllowForRoughOffsets(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	c := newTrial(t, randomRows(r, 10, 64, func(int, int) float64 { return r.Float64() }), 1)
	c.price(make([]float64, 64), 1, 0, math.MaxFloat64)
}

func TestTheCeilingIsTightNearTheTarget(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	const target = 1e-9
	for _, alpha := range []float64{0.7, 1, 2} {
		c := newTrial(t, randomRows(r, 3000, 64, func(_, y int) float64 { return float64(1 + y%7) }), alpha)
		x := slices.Repeat([]float64{1}, c.Cols)
		centre, _ := c.trueScore(0, x)
		for range 3 {
			p, best := c.price(x, 1, centre, target, 0)
			if p.Maximum.Ceiling-best > target/2 {
				t.Errorf("α = %v: the ceiling is %v above the best of 3000 tied rows", alpha, p.Maximum.Ceiling-best)
			}
			x[r.IntN(len(x))] += 1e-10
		}
	}
}

func TestRowsThatAreRaisedAgainAndAgainAreKept(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	c := newTrial(t, randomRows(r, 80, 37, func(_, y int) float64 { return float64(1 + y) }), 2)
	for pricing, keepsCopy := range []bool{true, false, false} {
		x := make([]float64, c.Cols)
		for y := range x {
			x[y] = 1 + r.Float64()
		}
		// All rows are tied to 1e-9, so only exact ones can tell which is the best.
		centre, _ := c.trueScore(0, x)
		p := channel.Pricing{X: x, Target: 1e-15, Lagrangian: channel.Lagrangian{Slope: 1, Centre: centre}}
		c.Price(&p)
		best := 0.0
		for row := range c.Rows {
			score, _ := c.trueScore(row, x)
			best = max(best, score)
		}
		if (c.codes != nil) != keepsCopy || math.Abs(p.Maximum.Ceiling/best-1) > 1e-9 {
			t.Errorf("after pricing %d the copy has %d codes, and the ceiling is %v for %v", pricing, len(c.codes), p.Maximum.Ceiling, best)
		}
	}
}
