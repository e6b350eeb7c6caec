package verify

import (
	"math"
	"slices"
)

// Beyond this order the tilted rows are not sharp enough in 128 bits.
const greatestAugustinOrder = 1 << 40

// needsAugustin reports whether the claim's capacity can differ from Sibson's. It cannot at α = 1,
// or if each input that is allowed meets all constraints by itself.
func (c *constraints) needsAugustin(claim *Claim) bool {
	if !claim.Augustin || claim.Alpha == 1 {
		return false
	}
	for j, constraint := range c.list {
		slack := 0.0
		if c.tied[j] {
			slack = tiedTolerance * constraint.magnitude()
		}
		for x, cost := range constraint.Cost {
			isOver, isUnder := cost-constraint.Budget > slack, constraint.Equal && constraint.Budget-cost > slack
			if c.allows(x) && (isOver || isUnder) {
				return true
			}
		}
	}
	return false
}

func validateAugustin(claim *Claim) error {
	switch {
	case claim.KeepRows:
		return badClaim("an Augustin capacity under constraints needs rows that are rescaled")
	case claim.Alpha > greatestAugustinOrder:
		return badClaim("the order α is %v; for an Augustin capacity under constraints it must be at most %v", claim.Alpha, float64(greatestAugustinOrder))
	}
	return nil
}

// addAugustinRow adds p·D to the mean divergence, and p·T to the columns' weights, where T = W·e^(e·(log(W/Q) − D)).
func (c *capacityCheck) addAugustinRow(x int, row []entry) {
	c.prepare(row)
	d := c.divergence(row)
	if c.constraints.allows(x) {
		c.offer(x, d.sub(c.constraints.charge(x)).outward())
	}
	p := c.input.at(x)
	if p.isZero() {
		return
	}
	c.mutex.Lock()
	c.meanDivergence = c.meanDivergence.add(p.mul(d))
	c.missesOutput = c.missesOutput || d == infinity
	c.mutex.Unlock()
	if d == infinity {
		return
	}
	for _, w := range slices.DeleteFunc(row, func(w entry) bool { return c.output[w.column] == 0 }) {
		tilted := w.log.add(c.e.t.mul(w.log.sub(c.logOutput[w.column]).sub(d))).exp()
		c.columns[w.column].addWeight(p.mul(tilted))
	}
}

// augustinInformation is Σ p·D − D_γ(M‖Q), or 0 if that is more. With t = γ − 1, which is 0 or −β, D_γ = M_t(log(M/Q); M).
func (c *capacityCheck) augustinInformation() interval {
	if c.missesOutput {
		return interval{}
	}
	t := newRate(interval{})
	if c.e.t.lo.negative {
		t = newRate(c.beta.t.neg())
	}
	if c.beta.form == limited { // its t is only a stand-in
		t = newRate(infinity)
	}
	var m mean
	for y := range c.columns {
		// A weight so small that it may be 0 arises only if α > 1. Its term is then negative, and is left out.
		if weight := c.columns[y].weight; weight.lo.isPositive() {
			m.add(t, weight.log().sub(c.logOutput[y]), weight)
		}
	}
	mismatch := m.sum
	if t.form != plain {
		mismatch = m.value(t)
	}
	return atLeastZero(c.meanDivergence.sub(mismatch))
}

func atLeastZero(a interval) interval {
	if a.lo.negative {
		a.lo = float{}
	}
	if a.hi.negative {
		a.hi = float{}
	}
	return a
}

var minusInfinity = Interval{math.Inf(-1), math.Inf(-1)}
