package verify

import (
	"context"
	"fmt"
	"math"
	"sync"
)

// Capacity checks a claim about the capacity of order α of a channel:
//
//	Lower ≤ I_α(Input) ≤ C_α ≤ max_x D_α(W_x‖Output) ≤ Upper
//
// The inner two inequalities are theorems, and it tests the outer two. [Constraint] has their form under constraints.
//
// It reads each row once. A bound that is not confirmed is no error: see [Report.Confirmed].
// An error is an [ErrChannel], an [ErrClaim], or that of the context.
func Capacity(ctx context.Context, channel Matrix, claim Claim, options *Options) (*Report, error) {
	c, err := newCapacityCheck(channel, &claim)
	if err != nil {
		return nil, err
	}
	if err := channel.eachRow(ctx, options, c.visit); err != nil {
		return nil, err
	}
	excess, broken := c.constraints.spending(c.input.Support)
	lower := lowerBound(claim.Lower, c.lower().outward())
	if broken >= 0 {
		lower = lowerBound(claim.Lower, minusInfinity)
	}
	return &Report{Lower: lower, Upper: upperBound(claim.Upper, c.greatest), WorstRow: c.worstRow, Excess: excess, Broken: broken}, nil
}

// An order has the two rates of α.
type order struct {
	e, beta  *rate    // α − 1 and (α − 1)/α
	inverseE interval // 1/(α − 1), with no stand-in for a huge order
}

func newOrder(alpha float64) order {
	switch alpha {
	case 1:
		return order{e: newRate(interval{}), beta: newRate(interval{})}
	case math.Inf(1):
		return order{e: newRate(infinity), beta: newRate(one)}
	}
	e := exact(alpha).sub(one)
	return order{newRate(e), newRate(e.mul(exact(alpha).inverse())), e.inverse()}
}

func (o *order) isShannon() bool { return o.e.form == plain }

// A capacityCheck gathers both sides of the proof from the rows.
type capacityCheck struct {
	order
	keepRows    bool
	input       distribution
	output      []float64
	logOutput   []interval // log Q_y, where Q_y > 0
	constraints *constraints

	columns []column
	visit   func(x int, row []entry)
	lower   func() interval // once all rows have been visited

	mutex    sync.Mutex
	greatest Interval // of the rows' bounds so far
	worstRow int
	// For Augustin's information: Σ p·D, and whether some D in that is infinite.
	meanDivergence interval
	missesOutput   bool
}

// A column has M_e(log W_xy; p_x·W_xy) over the inputs x. Its weight is R_y = Σ_x p_x·W_xy.
type column struct {
	sync.Mutex
	mean
}

func (c *column) addWeight(weight interval) {
	c.Lock()
	defer c.Unlock()
	c.weight = c.weight.add(weight)
}

func newCapacityCheck(channel Matrix, claim *Claim) (c *capacityCheck, err error) {
	if err := channel.validate(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrChannel, err)
	}
	if err := claim.validate(channel.rows, channel.cols); err != nil {
		return nil, err
	}
	c = &capacityCheck{
		order: newOrder(claim.Alpha), keepRows: claim.KeepRows,
		input: newDistribution(claim.support()), output: claim.Output, logOutput: make([]interval, channel.cols),
		constraints: newConstraints(claim, channel.rows), columns: make([]column, channel.cols),
		greatest: minusInfinity, worstRow: -1,
	}
	logTotal := total(claim.Output).log()
	for y, q := range claim.Output {
		if q > 0 {
			c.logOutput[y] = exact(q).log().sub(logTotal)
		}
	}
	c.visit, c.lower = c.addRow, c.information
	if c.constraints.needsAugustin(claim) {
		c.visit, c.lower = c.addAugustinRow, c.augustinInformation
		return c, validateAugustin(claim)
	}
	return c, nil
}

func (c *capacityCheck) prepare(row []entry) {
	if !c.keepRows {
		rescale(row)
	}
	for i := range row {
		row[i].log = row[i].weight.log()
	}
}

// addRow may run on several goroutines at once.
func (c *capacityCheck) addRow(x int, row []entry) {
	p := c.input.at(x)
	if p.isZero() && c.isOutdone(x, row) {
		return
	}
	c.prepare(row)
	if !p.isZero() {
		c.addToColumns(p, row)
	}
	if c.constraints.allows(x) {
		c.offer(x, c.constraints.bound(c.e, x, c.divergence(row)).outward())
	}
}

func (c *capacityCheck) offer(x int, bound Interval) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	winsTie := bound.High == c.greatest.High && x < c.worstRow
	if bound.High > c.greatest.High || winsTie {
		c.greatest.High, c.worstRow = bound.High, x
	}
	c.greatest.Low = max(c.greatest.Low, bound.Low)
}

// divergence is D_α(W‖Q) = (1/e)·log Σ W^α·Q^(1−α). With s = Σ W, both over the outputs that have Q > 0,
//
//	D_α = M_e(log(W/Q); W) + log(s)/e        D_1 = Σ W·log(W/Q)
//
// The other outputs make it infinite if α ≥ 1, and add nothing if α < 1.
func (c *capacityCheck) divergence(row []entry) interval {
	var m mean
	missed := false
	for i := range row {
		w := &row[i]
		if c.output[w.column] == 0 {
			missed = true
			continue
		}
		m.add(c.e, w.log.sub(c.logOutput[w.column]), w.weight)
	}
	switch {
	case m.isEmpty() || missed && !c.e.t.lo.negative:
		return infinity
	case c.isShannon():
		return m.sum
	case missed || c.keepRows:
		return m.value(c.e).add(m.weight.log().mul(c.inverseE))
	}
	return m.value(c.e) // s = 1
}

func (c *capacityCheck) addToColumns(p interval, row []entry) {
	for i := range row {
		w := &row[i]
		column := &c.columns[w.column]
		column.Lock()
		column.add(c.e, w.log, p.mul(w.weight))
		column.Unlock()
	}
}

// information is I_α(p) = (1/β)·log Σ_y (Σ_x p·W^α)^(1/α).
//
// If m_y is the mean of column y, the inner sum is R_y·e^(e·m_y), and its root is R_y·e^(β·(m_y − log R_y)). So with S = Σ R,
//
//	I_α = M_β(m − log R; R) + log(S)/β       I_1 = Σ p·W·log(W·S/R) = Σ R·(m − log R) + S·log S
//
// For rescaled rows S = 1, and the information is never negative.
func (c *capacityCheck) information() interval {
	var m mean
	for y := range c.columns {
		if column := &c.columns[y]; !column.isEmpty() {
			m.add(c.beta, column.value(c.e).sub(column.weight.log()), column.weight)
		}
	}
	switch {
	case c.keepRows && c.isShannon():
		return m.sum.add(m.weight.mul(m.weight.log()))
	case c.keepRows:
		inverseBeta := one.add(c.inverseE)
		return m.value(c.beta).add(m.weight.log().mul(inverseBeta))
	}
	return atLeastZero(m.value(c.beta))
}
