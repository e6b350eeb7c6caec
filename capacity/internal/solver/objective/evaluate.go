package objective

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Rule chooses the next weights during the pass that scores a point, so that
// each row is read once for both.
type Rule interface {
	// Ready is called once the point's Z is known. normalizer is Z in the scale of its weights.
	Ready(normalizer float64)
	// Step writes the next weights of a block whose scores are known. Calls may run at once.
	Step(from, to int, next []float64)
}

// Evaluate finds the scores and the value of p.
func (f *Function) Evaluate(p *Point) {
	f.Spread(p)
	f.Score(p, nil, nil)
}

// Spread computes the column sums Σ_x p_x·V_x of a point, if no earlier pass has added them up.
func (f *Function) Spread(p *Point) {
	p.Total = kernel.Sum(p.Weights)
	if f.SeeksSlope() {
		f.spreadWithMoments(p)
	} else if f.Raised.Wide == nil && f.Augustin == nil {
		f.Channel.Run(channel.Pass{Rows: p.Rows, Weights: p.Weights, Sum: f.nextSums, Rough: p.Rough})
	}
	f.rough.nextSums = p.Rough
}

// Score finds the scores and the value of p, which has been spread. With a rule, the
// same pass also writes the next weights and spreads them; it returns their total.
func (f *Function) Score(p *Point, rule Rule, next []float64) (nextTotal float64) {
	if f.Augustin != nil { // it has constraints, and so no rule
		f.pass.at = p
		f.Augustin.score(p)
		return 0
	}
	f.sums, f.nextSums = f.nextSums, f.sums
	f.rough.sums, f.rough.nextSums = f.rough.nextSums, p.Rough
	return f.score(p, rule, next, f.Raised.Wide)
}

// ScoreOutput scores p's rows against a given output distribution instead of p's own.
// The value is then no information of p. Whatever was spread stays so.
func (f *Function) ScoreOutput(p *Point, q []float64) {
	if f.Augustin != nil {
		f.Augustin.scoreOutput(p, q)
		return
	}
	if len(f.top) > 0 {
		kernel.Mul(f.sums, q, f.scale)
		kernel.Clamp(f.sums, f.sums, 0, f.greatestOutputRatio())
		probability.Tilt(f.sums, f.sums, f.Alpha)
	} else {
		kernel.Pow(f.sums, q, f.Alpha)
	}
	f.score(p, nil, nil, nil)
}

// greatestOutputRatio bounds Q_y over its column's maximum for any output worth trying. A ratio far above
// the others, as on a column that is next to empty, would push all their sums to the floor.
//
// The ratio is u^(1/α)/Z with u ≤ 1. Z is at least 1, and at least w^(1/α) times the sum of the maxima
// if each row that holds one has the weight w.
func (f *Function) greatestOutputRatio() float64 {
	// This leaves most of the range above the floor to the other sums.
	const leastWeightOfAMaximum = 1e-60
	return min(math.Pow(leastWeightOfAMaximum, -1/f.Alpha)/kernel.Sum(f.top), math.Exp(f.LogLift/f.Alpha))
}

// Price scores every input against p, the point last scored, and completes p's value with
// the rows of its background. The result is valid until the next pricing.
func (f *Function) Price(p *Point, lagrangian channel.Lagrangian, near, target float64) *channel.Pricing {
	f.pricing = channel.Pricing{
		X: f.response, Scoring: f.scoring(p), Lagrangian: lagrangian, Near: near, Target: target,
		Own: p.Rows, OwnScores: p.Scores, Scored: !f.rough.scores, Base: f.base,
	}
	if f.Augustin != nil {
		f.Augustin.price(&f.pricing)
	} else {
		f.Channel.Price(&f.pricing)
	}
	p.Mean = (kernel.Dot(p.Weights, p.Scores) + p.Background*f.pricing.BaseScore) / (p.Total + p.Background)
	p.MeanDepth = channel.SumDepth(f.Facts.Inputs) + 2
	p.Value = f.Divergence(p.Mean) + p.LogZ
	return &f.pricing
}

func (f *Function) scoring(p *Point) channel.Scoring {
	switch f.Form {
	case Shannon:
		return channel.Scoring{Factor: f.ScoreFactor(), PerExcess: p.LogZ}
	case NearOne:
		return channel.Scoring{Factor: f.ScoreFactor()}
	}
	return channel.Scoring{}
}

// A scoring is one call of Score. It is the job, responder and visitor of its passes.
type scoring struct {
	f         *Function
	at        *Point
	rule      Rule
	next      []float64
	shares    []float64 // of Z, for each chunk of outputs
	summaries *[channel.MaxStripes]summary
}

// A summary is one stripe's share of what a pass finds.
type summary struct{ weighted, low, high, nextTotal float64 }

const (
	// Outputs are shared out in chunks of this many, which stay in the first-level cache.
	chunk = 4096
	// Nanoseconds for the response of one output.
	responseCost = 1.5
)

func (f *Function) score(p *Point, rule Rule, next []float64, wide channel.Wide) (nextTotal float64) {
	s := &f.pass
	s.f, s.at, s.rule, s.next = f, p, rule, next
	f.sumFactor, f.leastSum = 1/(p.Total+p.Background), 0
	pass := channel.Pass{Rows: p.Rows, X: f.response, Dots: memory.Grow(&p.Scores, len(p.Rows)), Rough: p.Rough}
	f.rough.scores = p.Rough
	if wide == nil {
		s.setZ(s.respondAll())
		pass.Scoring, pass.Visitor = f.scoring(p), s
		pass.Weights, pass.Sum = next, f.nextSums
		return s.summarize(f.Channel.Run(pass))
	}
	pass.Weights, pass.Sum = p.Weights, f.sums
	s.setZ(wide.RunWide(pass, s))
	wide.Score(f.scoring(p), p.Scores, p.Rows)
	s.Visit(0, len(p.Rows))
	s.Finish(0, 0, len(p.Rows))
	return s.summarize(1)
}

func (s *scoring) setZ(z float64) {
	if s.f.Rate != nil {
		s.at.LogZ, z = z+s.f.Rate.Allowed(), 1
	} else {
		s.at.LogZ = math.Log(z)
	}
	s.at.Z = z
	if s.rule != nil {
		s.rule.Ready(z / (s.f.sumFactor * s.at.Total))
	}
}

func (s *scoring) respondAll() (z float64) {
	f := s.f
	if f.Alpha < scaleSumsBelow {
		// The background is too light to move the maximum far.
		_, top := kernel.Range(f.sums)
		f.sumFactor = 1 / (top + s.at.Background)
	}
	parts := (len(f.sums) + chunk - 1) / chunk
	memory.Resize(&s.shares, parts)
	f.team.Run(s, parts, responseCost*float64(len(f.sums)))
	for _, share := range s.shares {
		z += share
	}
	return z
}

func (s *scoring) Do(_, part int) {
	s.shares[part] = s.Respond(part*chunk, min((part+1)*chunk, len(s.f.sums)))
}

func (s *scoring) Respond(from, to int) float64 {
	f := s.f
	u := f.sums[from:to]
	if s.at.Background > 0 {
		kernel.AddScaled(u, u, s.at.Background, f.baseSums[from:to])
	}
	kernel.Affine(u, u, f.sumFactor, 0)
	kernel.Clamp(u, u, f.floor, math.MaxFloat64)
	if f.Rate != nil {
		return f.Rate.respond(f.response[from:to], u, from)
	}
	var top []float64
	if len(f.top) > 0 {
		top = f.top[from:to]
	}
	return f.respond(f.response[from:to], u, top)
}

func (s *scoring) Visit(from, to int) {
	if s.rule != nil {
		s.rule.Step(from, to, s.next[from:to])
	}
}

func (s *scoring) Finish(stripe, from, to int) {
	scores := s.at.Scores[from:to]
	part := summary{weighted: kernel.Dot(s.at.Weights[from:to], scores)}
	part.low, part.high = kernel.Range(scores)
	if s.next != nil {
		part.nextTotal = kernel.Sum(s.next[from:to])
	}
	s.summaries[stripe] = part
}

func (s *scoring) summarize(stripes int) (nextTotal float64) {
	f, p := s.f, s.at
	all := summary{low: math.Inf(1), high: math.Inf(-1)}
	for _, part := range s.summaries[:stripes] {
		all.weighted += part.weighted
		all.nextTotal += part.nextTotal
		all.low, all.high = min(all.low, part.low), max(all.high, part.high)
	}
	p.Mean, p.Best = all.weighted/p.Total, f.Best(all.low, all.high)
	p.MeanDepth = channel.SumDepth(len(p.Rows)) + float64(stripes)
	p.Value = f.Divergence(p.Mean) + p.LogZ
	return all.nextTotal
}
