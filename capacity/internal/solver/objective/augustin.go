package objective

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// An Augustin is the information min_Q Σ_x p_x·D_x, with D_x = D_α(W_x‖Q). Its gradient is D_x at the best Q, as that of
// Shannon's information is, so the function has Shannon's form and the scores are the divergences.
//
// The best Q is the output of the Sibson input r_x ∝ p_x·exp((1−α)·D_x). So each row keeps an estimate of its
// divergence. An evaluation tilts p by the estimates, has Sibson's function evaluate that, and corrects them.
type Augustin struct {
	Sibson Function
	// Tilted is r, on the rows of the point last scored.
	Tilted Point
	// AllScores are Sibson's, of the last pass or pricing that saw every row.
	AllScores []float64

	estimates []float64 // for every row
	logs      []float64 // of the point's weights
	// Misses are each row's divergence less the estimate that it was found with, with their mean taken out.
	Misses []float64

	pricedScores, divergences []float64
	pricer                    channel.ListPricer
}

// PrepareAugustin is Prepare for Augustin's information. Its points have no background.
func (f *Function) PrepareAugustin(t *team.Team, ch channel.Channel, alpha, budget float64, start *Point) error {
	f.begin(t, ch, NewOrder(1))
	a := &Augustin{estimates: make([]float64, f.Facts.Inputs)}
	f.Augustin = a
	memory.Copy(&a.Tilted.Weights, start.Weights)
	if ScalesColumns(alpha) && f.Facts.Plain != nil { // products have scales of their own
		a.Sibson.LogLift = logLift
	}
	err := a.Sibson.Prepare(t, ch, alpha, budget, &a.Tilted)
	f.Raised = channel.Raised{Cached: a.Sibson.Raised.Cached}
	start.Rows, start.Total, start.Background = a.Tilted.Rows, a.Tilted.Total, 0
	return err
}

// Under a power limit Q has far thinner tails than for Sibson's information, and the sums are their α-th
// powers. So V is lifted by this logarithm, of about 1e50, which leaves that much more range above the floor.
const logLift = 115

const (
	// An evaluation ends once the misses tilt the weights by less than this, and are this share of what they were at first.
	// The steps that follow correct the rest.
	harmlessTilt, missesLeft = 0.05, 0.3
	// Below this they are rounding.
	leastTilt       = 1e-13
	mostCorrections = 60
)

// score finds the divergences of p's rows.
func (a *Augustin) score(p *Point) {
	kernel.Log(memory.Grow(&a.logs, len(p.Rows)), p.Weights)
	kernel.Affine(a.logs, a.logs, 1, -math.Log(p.Total))
	enough := harmlessTilt
	for count := 0; ; count++ {
		a.tilt(p.Rows)
		a.Sibson.Evaluate(&a.Tilted)
		a.describe(p)
		size := a.measureMisses(p)
		if count == 0 {
			enough = max(min(enough, missesLeft*size), leastTilt)
		}
		if size <= enough || count == mostCorrections || a.Sibson.Stopped() {
			return
		}
		// The misses respond to the estimates by factors between 1 and 1/α. A light row has 1, so no step is longer.
		alpha := a.Sibson.Alpha
		for i, x := range p.Rows {
			a.estimates[x] += min(2*alpha/(1+alpha), 1) * (p.Scores[i] - a.estimates[x])
		}
	}
}

// tilt writes the Sibson input that the estimates give.
func (a *Augustin) tilt(rows []int32) {
	r := memory.Grow(&a.Tilted.Weights, len(rows))
	for i, x := range rows {
		// At the best Q no divergence exceeds −log p_x, unless the row stands for a whole orbit.
		if a.Sibson.Facts.Plain != nil {
			a.estimates[x] = min(a.estimates[x], -a.logs[i])
		}
		a.estimates[x] = max(a.estimates[x], 0)
		r[i] = a.logs[i] - a.Sibson.E*a.estimates[x]
	}
	_, top := kernel.Range(r)
	kernel.Affine(r, r, 1, -top)
	kernel.Exp(r, r)
	a.Tilted.Rows = rows
}

// describe turns the scores of the tilted point into those of p.
func (a *Augustin) describe(p *Point) {
	a.Sibson.Excesses(memory.Grow(&p.Scores, len(p.Rows)), a.Tilted.Scores, 1, -a.Tilted.LogZ)
	_, p.Best = kernel.Range(p.Scores)
	p.Mean = kernel.Dot(p.Weights, p.Scores) / p.Total
	p.Value, p.Z, p.LogZ = p.Mean, 1, 0
	if a.Sibson.Whole(p) {
		a.AllScores = a.Tilted.Scores
	}
}

// measureMisses returns by how much they tilt the weights. Light rows count for more than their weight, since any row can set the gap.
func (a *Augustin) measureMisses(p *Point) float64 {
	misses := memory.Grow(&a.Misses, len(p.Rows))
	for i, x := range p.Rows {
		misses[i] = p.Scores[i] - a.estimates[x]
	}
	kernel.Affine(misses, misses, 1, -kernel.Dot(p.Weights, misses)/p.Total)
	squares, total := 0.0, 0.0
	for i, weight := range p.Weights {
		root := math.Sqrt(weight)
		squares += root * misses[i] * misses[i]
		total += root
	}
	return math.Abs(a.Sibson.E) * math.Sqrt(squares/total)
}

// Expect moves the estimate of row x, ahead of a step that will change its divergence.
func (a *Augustin) Expect(x int32, change float64) { a.estimates[x] += change }

// scoreOutput takes the divergences from a given output as the estimates.
func (a *Augustin) scoreOutput(p *Point, q []float64) {
	a.Tilted.Rows = p.Rows
	memory.Copy(&a.Tilted.Weights, p.Weights)
	a.Sibson.ScoreOutput(&a.Tilted, q)
	a.describe(p)
	copy(a.estimates, p.Scores)
}

// price also renews the estimates of the rows that the point lacks.
func (a *Augustin) price(pricing *channel.Pricing) {
	f, all := &a.Sibson, a.Sibson.Channel.Inputs()
	a.AllScores = memory.Resize(&a.pricedScores, len(all))
	f.Channel.Run(channel.Pass{Rows: all, X: f.response, Dots: a.AllScores, Scoring: f.scoring(&a.Tilted)})
	f.Excesses(memory.Resize(&a.divergences, len(all)), a.AllScores, 1, -a.Tilted.LogZ)
	own := pricing.Own
	for x, divergence := range a.divergences {
		if len(own) > 0 && int(own[0]) == x {
			own = own[1:]
		} else {
			a.estimates[x] = divergence
		}
	}
	a.pricer.Report(pricing, a.divergences, all)
}

// shares is Shares. A row's part in its outputs is that of its tilted weight, and with no background even the lightest output counts.
func (a *Augustin) shares(dst, scratch []float64) {
	a.Sibson.Shares(dst, &a.Tilted, leastScore, scratch)
	gains := memory.Grow(&a.logs, len(dst))
	a.Gains(gains)
	for i, gain := range gains {
		dst[i] /= gain
		if !(dst[i] < 1) { // it may have overflowed
			dst[i] = 1
		}
	}
}

// Gains writes exp((α−1)·(D_x − I)) for the rows of the point last scored, where I is Sibson's information of the tilted point.
// A row's weight is about that times its tilted weight.
func (a *Augustin) Gains(dst []float64) {
	f := &a.Sibson
	perScore := f.Gains(dst, a.Tilted.Scores)
	kernel.Affine(dst, dst, f.Slope(a.Tilted.Mean)*f.E/perScore, 0)
}

// Gains writes Σ_y V_xy·u_y^(−e/α) for scores of an order other than 1, and returns its slope.
func (o *Order) Gains(dst, scores []float64) (perScore float64) {
	if o.Form == General {
		copy(dst, scores)
		return 1
	}
	kernel.Affine(dst, scores, o.E, 1)
	return o.E
}
