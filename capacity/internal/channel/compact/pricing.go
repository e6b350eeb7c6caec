package compact

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// estimates enclose each row's product with the vector of the last pricing: it is within errors[x] of dots[x].
// The error of a rough offset counts as one of the product, which at α = 1 enters the score alike.
// A pricing narrows those of the rows that might matter, and by the cheapest means that will do:
//
//	no reading     V·t is within max |Δ/t₀|·V·|t₀| of V·t₀, where Δ = t − t₀
//	the copy       V·t is within ε·Ṽ·|t| of Ṽ·t, or, if V·t₀ is better known, within ε·Ṽ·|Δ| of V·t₀ + Ṽ·Δ
//	the row of W   V·t itself
//
// So rows that are nearly tied with the best are raised about once, as Δ vanishes when the solve converges.
type estimates struct {
	vector       []float64 // empty before the first pricing
	dots, errors []float64
	raised       int // rows in doubt, in all pricings

	change               []float64
	growth               []float64 // of each error, if its row is not read
	reducedCosts         []float64
	fresh, carried       []int32 // the rows to read in the copy, from nothing or from what is known
	doubtful             []int32
	results, resultSizes []float64
	pricer               channel.ListPricer
}

func (e *estimates) forget() { e.vector, e.raised = e.vector[:0], 0 }

const (
	unitRoundoff = 0x1p-53
	// spare covers the rounding in a bound on an error.
	spare = 1 + 0x1p-20
	// A reduced cost may stay uncertain by this share of the greatest, and any below this share of the target is as good as 0.
	uncertainShare, negligibleShare = 0.2, 0.1
	// Once the pricings have raised the rows this many times over, the optimum is so flat that V had better replace the copy.
	mostRaisings = 1.5
)

// Price implements channel.Channel.
func (c *Channel) Price(p *channel.Pricing) {
	e := &c.estimates
	if c.codes == nil {
		e.pricer.Price(c, p)
		return
	}
	memory.ResizeAll(c.Rows, &e.dots, &e.errors, &e.growth, &e.reducedCosts)
	if len(e.vector) == 0 {
		c.readFresh(c.All, p.X)
	} else {
		c.chooseReadings(p)
		c.readFresh(e.fresh, p.X)
		c.readChange(e.carried)
	}
	memory.Copy(&e.vector, p.X)
	c.readExactly(p.Own)
	for !c.team.Stopped() && c.findDoubtful(p) {
		e.raised += len(e.doubtful)
		if float64(e.raised) > mostRaisings*float64(c.Rows) && c.replaceCopy() {
			e.pricer.Price(c, p)
			return
		}
		c.readExactly(e.doubtful)
	}
	c.report(p)
	c.allowForRounding()
}

// gain is the derivative of a reduced cost by the row's dot.
func gain(p *channel.Pricing) float64 {
	if p.Scoring == (channel.Scoring{}) {
		return p.Lagrangian.Slope
	}
	return p.Lagrangian.Slope * p.Scoring.Factor
}

// score writes the score of each row with its dot moved by its error: to raise the reduced cost if side is 1,
// to lower it if side is −1, and not at all if side is 0.
func (c *Channel) score(dst []float64, p *channel.Pricing, side float64) []float64 {
	kernel.AddScaled(dst, c.estimates.dots, side*math.Copysign(1, gain(p)), c.estimates.errors)
	c.Score(p.Scoring, dst, c.All)
	return dst
}

// rate writes the reduced costs that go with those scores.
func (c *Channel) rate(p *channel.Pricing, side float64) channel.Maximum {
	reducedCosts := c.score(c.estimates.reducedCosts, p, side)
	return p.Lagrangian.Rate(reducedCosts, reducedCosts, c.All)
}

// overlap bounds how far V_x·|x| exceeds |V_x·x| in any row. It is 0 if x has one sign.
func (c *Channel) overlap(x []float64) float64 {
	positive, negative := 0.0, 0.0
	for y, unit := range c.unit {
		positive += unit * max(x[y], 0)
		negative += unit * max(-x[y], 0)
	}
	// No entry is above its unit by more than rounding.
	return 2 * (1 + c.roughness.Relative) * min(positive, negative)
}

// chooseReadings widens every estimate to hold for the new vector, unless that would let the row matter.
// Those rows it lists.
func (c *Channel) chooseReadings(p *channel.Pricing) {
	e := &c.estimates
	kernel.AddScaled(memory.Resize(&e.change, c.Cols), p.X, -1, e.vector)
	drift := 0.0
	for y, change := range e.change {
		if change != 0 && c.ColumnMax[y] > 0 {
			drift = max(drift, spare*math.Abs(change/e.vector[y]))
		}
	}
	overlap, perError := c.overlap(e.vector), math.Abs(gain(p))
	c.rate(p, 1)
	greatest := 0.0
	for x, dot := range e.dots {
		e.growth[x] = drift * (math.Abs(dot) + e.errors[x] + overlap)
		e.reducedCosts[x] += perError * e.growth[x]
		if e.reducedCosts[x] > greatest { // which passes over a NaN
			greatest = e.reducedCosts[x]
		}
	}
	e.fresh, e.carried = memory.Resize(&e.fresh, c.Rows)[:0], memory.Resize(&e.carried, c.Rows)[:0]
	for x, reducedCost := range e.reducedCosts {
		switch {
		case reducedCost < -p.Near*greatest:
			e.errors[x] += e.growth[x]
		case 2*e.errors[x] < c.roughness.Relative*math.Abs(e.dots[x]):
			e.carried = append(e.carried, int32(x))
		default:
			e.fresh = append(e.fresh, int32(x))
		}
	}
}

// readFresh estimates the products of some rows from the copy alone.
func (c *Channel) readFresh(rows []int32, x []float64) {
	if len(rows) == 0 {
		return
	}
	e, relative := &c.estimates, c.roughness.Relative
	c.runRough(channel.Pass{Rows: rows, X: x, Dots: memory.Grow(&e.results, len(rows))}, false)
	absolute := relative*c.overlap(x) + c.roughness.DotFloor(x)
	for i, row := range rows {
		e.dots[row], e.errors[row] = e.results[i], relative*math.Abs(e.results[i])+absolute+c.offsets.errorOf(row)
	}
}

// readChange adds the copy's products with the change of the vector to the estimates of some rows.
func (c *Channel) readChange(rows []int32) {
	if len(rows) == 0 {
		return
	}
	e := &c.estimates
	c.pass.sizes = memory.Grow(&e.resultSizes, len(rows))
	c.runRough(channel.Pass{Rows: rows, X: e.change, Dots: memory.Grow(&e.results, len(rows))}, false)
	c.pass.sizes = nil
	floor := c.roughness.DotFloor(e.change)
	for i, row := range rows {
		e.dots[row] += e.results[i]
		e.errors[row] += c.roughness.Relative*e.resultSizes[i] + floor + 2*unitRoundoff*math.Abs(e.dots[row])
	}
}

// readExactly gives some rows the products of an exact pass, whose rounding the proof allows for.
func (c *Channel) readExactly(rows []int32) {
	if len(rows) == 0 {
		return
	}
	e := &c.estimates
	c.sharpenOffsets(rows)
	c.Run(channel.Pass{Rows: rows, X: e.vector, Dots: memory.Grow(&e.results, len(rows))})
	for i, row := range rows {
		e.dots[row], e.errors[row] = e.results[i], 0
	}
}

// allowForRounding readies the exact products for the next pricing, whose own may be far smaller.
func (c *Channel) allowForRounding() {
	e := &c.estimates
	overlap := c.overlap(e.vector)
	for x, dot := range e.dots {
		if e.errors[x] == 0 {
			e.errors[x] = spare * unitRoundoff * c.depth * (math.Abs(dot) + overlap)
		}
	}
}

// findDoubtful lists the rows that may be the best, and are too uncertain to say how good that is.
func (c *Channel) findDoubtful(p *channel.Pricing) (found bool) {
	e, perError := &c.estimates, math.Abs(gain(p))
	greatest := max(c.rate(p, 0).ReducedCost, negligibleShare*p.Target)
	e.doubtful = memory.Resize(&e.doubtful, c.Rows)[:0]
	for x, reducedCost := range e.reducedCosts {
		uncertainty := perError * e.errors[x]
		settled := reducedCost+uncertainty <= greatest || uncertainty <= uncertainShare*greatest
		if !settled && e.errors[x] != 0 {
			e.doubtful = append(e.doubtful, int32(x))
		}
	}
	return len(e.doubtful) > 0
}

// report writes the results from the estimates, and those that enter a bound from their unfavourable ends.
func (c *Channel) report(p *channel.Pricing) {
	e := &c.estimates
	ceiling := c.rate(p, 1).Ceiling
	baseScore := p.MeanUnderBase(c.score(e.reducedCosts, p, -1))
	e.pricer.Report(p, c.score(e.reducedCosts, p, 0), c.All)
	p.Maximum.Ceiling, p.BaseScore = ceiling, baseScore
}
