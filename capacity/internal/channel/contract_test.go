package channel_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/internal/localranks"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

// forms has every form of channel. Each is held to the errors that it declares itself, so that no slack
// elsewhere can hide a missing term. A new form is one more line.
var forms = map[string]func() form{
	"dense":                    func() form { return asStored(dense(rescaled, random(13, 21))) },
	"dense, long rows":         func() form { return asStored(dense(rescaled, lopsided(2048))) },
	"dense, long exact rows":   func() form { return asStored(dense(kept, even(4, 2048))) },
	"dense, nearly rescaled":   func() form { return asStored(dense(rescaled, [][]float64{{0.5 + 0x1p-51, 0.5}})) },
	"dense, subnormal entries": func() form { return asStored(dense(rescaled, extreme)) },
	"dense, mostly zeros":      func() form { return asStored(dense(rescaled, banded(50, 3))) },
	"wide":                     func() form { return asStored(dense(kept, even(1, 8192+5))) },
	"sparse":                   func() form { return asStored(sparse(rescaled, spaced(lopsided(1024), 2), 1)) },
	"sparse, exact rows":       func() form { return asStored(sparse(kept, spaced(even(2, 1024), 2), 1)) },
	"sparse, repeats":          func() form { return asStored(sparse(kept, stochastic(random(9, 6)), 7)) },
	"windowed":                 windowed,
	"computed":                 func() form { return asStored(computed(rescaled, lopsided(1024))) },
	"computed, subnormal":      func() form { return asStored(computed(rescaled, extreme)) },
	"computed, partly cached":  func() form { return asStored(computed(rescaled, random(20, 8))).withBudget(320) },
	"selected dense rows":      func() form { return asStored(selected(dense(rescaled, lopsided(1024)), 1, 3)) },
	"selected sparse rows":     func() form { return asStored(selected(sparse(rescaled, extreme, 1), 0, 2)) },
	"selected unscaled rows":   func() form { return asStored(selected(dense(kept, unscaled), 0, 2, 3)) },
	"unscaled":                 func() form { return asStored(dense(kept, unscaled)) },
	"unscaled, below rounding": func() form { return asStored(dense(kept, [][]float64{{0x1p-54, 0x1p-120, 0x1p-54, 1 - 0x1p-53}})) },

	"borrowed":                  func() form { return asStored(borrowed(rescaled, even(65, 1024))) },
	"borrowed, nearly rescaled": func() form { return asStored(borrowed(rescaled, overweight(65, 1024))) },
	"borrowed, resident":        func() form { return asStored(borrowed(rescaled, slices.Repeat(lopsided(1024), 13))) },
	"borrowed, subnormal":       func() form { return asStored(borrowed(rescaled, slices.Repeat(widened(extreme, 1024), 17))) },
	"float32":                   func() form { return asStored(borrowed32(rescaled, random(65, 1021))) },
	"compact":                   func() form { return asCompact(dense(rescaled, random(13, 45))) },
	"compact, long rows":        func() form { return asCompact(dense(rescaled, lopsided(2048))) },
	"compact, worst rounding":   func() form { return asCompact(dense(rescaled, betweenCodes)) },
	"compact, underflow":        func() form { return asCompact(dense(rescaled, extreme)) },
	"compact, zeros":            func() form { return asCompact(dense(rescaled, banded(5, 3))) },

	"stored, as an operator":      func() form { return byRows(asOperator(dense(rescaled, lopsided(1024)))) },
	"operator, as computed rows":  func() form { return asStored(asComputed(inexact(3, 4))) },
	"operator, subnormal":         func() form { return asStored(asComputed(callerRows(extreme))) },
	"caller's rows":               func() form { return byRows(callerRows(lopsided(1024))) },
	"caller's short rows":         func() form { return byRows(callerRows([][]float64{{0.5 + 0x1p-51, 0.5}})) },
	"caller's subnormal rows":     func() form { return byRows(callerRows(extreme)).withBudget(0) },
	"caller's products":           func() form { return byProducts(callerProducts(stochastic(random(11, 5)), 1e-14)) },
	"caller's products that err":  func() form { return byProducts(callerProducts(stochastic(random(11, 5)), 1e-9)) },
	"operator that errs":          func() form { return byProducts(erring(stochastic(random(11, 5)), 1e6, 2e6, 4e6)) },
	"few inputs of an operator":   func() form { return byProducts(erring(even(1<<10, 2), 0, 0, 0), 0, 1) },
	"operator's rows, with gaps":  func() form { return byRows(erring(spaced(even(4, 512), 4), 0, 0, 0)) },
	"operator's rows in focus":    func() form { return byProducts(erring(spaced(even(4, 512), 4), 0, 0, 0)) },
	"entropies from a checkpoint": func() form { return byProducts(restored(inexact(5, 3))) },
	"Kronecker":                   func() form { return byProducts(kronecker(exact(3, 2), exact(2, 3), exact(2, 2))) },
	"Kronecker, by rows":          func() form { return byRows(kronecker(exact(3, 2), exact(2, 3))) },
	"Kronecker, a long factor":    func() form { return byProducts(kronecker(exact(1, 1), erring(even(2, 1024), 0, 0, 0))) },
	"Kronecker, a tall factor":    func() form { return byProducts(kronecker(exact(1, 1), erring(even(128, 1), 0, 0, 0))) },
	"Kronecker, parts that err":   func() form { return byProducts(kronecker(inexact(3, 2), inexact(2, 3))) },
	"Kronecker, subnormal":        func() form { return byProducts(kronecker(asOperator(dense(rescaled, extreme)), exact(2, 2))) },
	"cascade, parts that err":     func() form { return byProducts(cascade(inexact(5, 3), inexact(3, 4))) },
	"cascade, long rows":          func() form { return byProducts(cascade(plain(lopsided(512)), plain(even(512, 1)))) },
	"cascade, a long last stage":  func() form { return byProducts(cascade(plain(even(1, 1)), plain(even(1, 2048)))) },
	"cascade, many blocks":        func() form { return byProducts(cascade(plain(even(16, 128)), plain(even(128, 1)))) },
	"deletion":                    func() form { return byProducts(withoutSymmetry(deleting(6, 3))) },
	"deletion, on orbits":         func() form { return byProducts(deleting(7, 4)) },
	"deletion, orbits' rows":      func() form { return byRows(deleting(6, 3)) },
	"orbits, one large":           func() form { return byRows(rotating(exactly(circulant(lopsided(64)[0], 0)))) },
	"orbits, by products":         func() form { return byProducts(rotating(exactly(circulant(even(1, 6)[0], 0)))) },
	"orbits, inexact":             func() form { return byRows(rotating(exactly(circulant(stochastic(random(1, 5))[0], 2e-12)))) },
	"orbits, inexact outputs":     func() form { return byRows(rotating(exactly(slope(2, 1e-12)))) },

	"distortions":                 func() form { return exponentials(0.7, 459) },
	"distortions, a gentle slope": func() form { return exponentials(1e-3, 1e-2) },

	"shards":                     func() form { return sharded(3, rescaled, random(7, 5)) },
	"shards, one without rows":   func() form { return sharded(5, rescaled, extreme) },
	"shards, long rows":          func() form { return sharded(2, rescaled, lopsided(1024)) },
	"shards, unscaled":           func() form { return sharded(2, kept, unscaled) },
	"shards of an operator":      func() form { return shardedOperator(2, inexact(5, 3)) },
	"shards, old entropies":      func() form { return shardedOperator(2, restored(inexact(5, 3))) },
	"shards, held with the gaps": func() form { return sharded(2, kept, spaced(even(8, 256), 4)) },
}

// orders has each way to raise a channel: with subnormal entries, with offsets, plainly, and with scaled columns.
var orders = []float64{0.05, 0.98, 1, 2, 9}

// A form is a channel, and what it stands for.
type form struct {
	// build is called on each rank, and returns nil at an order that the form does not serve.
	build func(t *testing.T, link *ranks.Link, alpha float64) channel.Channel
	ranks int
	// budget is the bytes for rows that are not stored.
	budget       float64
	hasNoOffsets bool // as its rows are no distributions
	truth
}

func (f form) withBudget(budget float64) form {
	f.budget = budget
	return f
}

func TestEveryFormKeepsWithinItsDeclaredErrors(t *testing.T) {
	for name, describe := range forms {
		t.Run(name, func(t *testing.T) {
			for active := range tier.Each {
				f := describe()
				for _, alpha := range orders {
					localranks.Run(max(f.ranks, 1), func(rank *localranks.Rank) {
						link, _ := ranks.Open(t.Context(), rank)
						f.check(judge{t, fmt.Sprintf("%v, α = %v", active, alpha)}, link, alpha)
					})
				}
			}
		})
	}
}

func (f *form) check(j judge, link *ranks.Link, alpha float64) {
	ch := f.build(j.t, link, alpha)
	if ch == nil {
		return
	}
	c := contract{judge: j, form: f, ch: ch, facts: ch.Facts()}
	c.checkFacts()
	c.raiseTruth(alpha)
	c.checkRaised(f.budget)
	if c.facts.Multiplies || f.ranks > 1 {
		// Without room for any rows, every pass goes by the products.
		c.checkRaised(0)
	}
}

// A contract is one form at one order.
type contract struct {
	judge
	*form
	ch     channel.Channel
	facts  channel.Facts
	power  channel.Power
	raised channel.Raised
	// entryUnits is what the proof allows for an entry of V, beside the depth of a product.
	entryUnits float64
	v          *raisedTruth
}

func (c *contract) raiseTruth(alpha float64) {
	c.power = channel.Power{Alpha: alpha, Offsets: objective.NewOrder(alpha).Form != objective.General && !c.hasNoOffsets}
	c.entryUnits = alpha * c.facts.Rounding
	if alpha != 1 {
		c.entryUnits += probability.PowerRounding
	}
	if objective.ScalesColumns(alpha) {
		c.entryUnits += alpha
		for _, top := range c.facts.ColumnMax {
			c.power.Scale = append(c.power.Scale, 1/max(top, 1e-200))
		}
	}
	c.v = c.truth.raise(alpha, c.power.Scale)
}

func (c *contract) checkRaised(budget float64) {
	c.power.Budget = budget
	weights, sum := make([]float64, c.facts.Inputs), make([]float64, c.facts.Outputs)
	for _, x := range c.rows {
		weights[x] = 1
	}
	var err error
	c.raised, err = c.ch.Raise(fixture.Team(c.t), c.power, weights, sum)
	if err != nil {
		c.t.Errorf("%s: %v", c.where, err)
		return
	}
	if ones := slices.Repeat([]float64{1}, len(c.rows)); c.raised.Rough == nil {
		c.checkSum("the first sum", sum, -1, ones, channel.MaxStripes)
	} else {
		c.checkRoughSum("the first sum", sum, -1, ones)
		c.checkRoughPasses()
	}
	c.checkPasses(slices.Clone(c.rows), c.raised.Depth)
	c.checkOffsets()
	c.checkPricing()
	c.checkWidePass()

	focus := slices.Clone(c.rows)
	c.ch.Focus(focus)
	c.checkRows()
	c.checkPasses(slices.Clone(c.rows), c.raised.Depth)
	// The very slice in focus may be added up in any order.
	c.checkPasses(focus, max(c.raised.Depth, float64(c.longestRow())))
}

// checkFacts is for what is known of W itself.
func (c *contract) checkFacts() {
	row := make([]float64, c.facts.Outputs)
	for _, x := range c.rows {
		for _, member := range c.members(x) {
			c.checkEntries(c.w(member))
		}
		if c.facts.Plain == nil {
			continue
		}
		if err := c.facts.Plain.Expand(row, int(x)); err != nil {
			c.t.Errorf("%s: expanding row %d gives the error %v", c.where, x, err)
		}
		c.sameRow("an entry of W", row, c.w(c.members(x)[0]), c.facts.Rounding)
	}
}

func (c *contract) checkEntries(row exactRow) {
	u := c.facts.Unscaled
	for _, e := range row {
		column, size := c.orbit(e.column)
		top := c.facts.ColumnMax[column]
		if top == 0 || e.near*size*(1-(c.facts.Rounding+c.drift+2)*fixture.Unit) > top+underflow {
			c.t.Errorf("%s: the maximum of column %d is %v, below the entry %v", c.where, column, top, e.near)
		}
		if e.near < 0x1p-1022 && u == nil && !c.facts.Subnormal {
			c.t.Errorf("%s: the facts deny the subnormal entry %v", c.where, e.near)
		}
	}
	if excess := bm.Float(row.excess()); c.kept {
		slack := fixture.Unit * math.Abs(excess)
		if u == nil || excess < u.Least-u.Error-slack || excess > u.Greatest+u.Error+slack {
			c.t.Errorf("%s: the facts have %+v for a row that sums to 1 + %v", c.where, u, excess)
		}
	}
}

func (c *contract) checkPasses(rows []int32, depth float64) {
	n, m := len(rows), c.facts.Outputs
	weightings := awkwardWeights(n)
	for k, x := range awkwardVectors(c.v.row(c.members(rows[0])[0]), m) {
		pass := channel.Pass{Rows: rows, X: x, Dots: make([]float64, n), Weights: weightings[k], Sum: make([]float64, m)}
		stripes := c.ch.Run(pass)
		c.checkDots("a product", pass.Dots, k, x, depth)
		c.checkSum("a sum", pass.Sum, k, pass.Weights, stripes)
	}
}

// checkDots holds each product against every input that its row stands for.
func (c *contract) checkDots(what string, dots []float64, vector int, x []float64, depth float64) {
	for i, row := range c.rows {
		for _, member := range c.members(row) {
			c.near(what, dots[i], c.v.dot(member, vector, x), depth+c.entryUnits)
		}
	}
}

// checkSum holds each sum against every output that its column stands for.
func (c *contract) checkSum(what string, sum []float64, number int, weights []float64, stripes int) {
	units := c.raised.SumDepth + float64(c.facts.Inputs+stripes) + c.entryUnits
	byOutput := make([]float64, c.outputs)
	for y := range byOutput {
		column, _ := c.orbit(int32(y))
		byOutput[y] = sum[column]
	}
	c.allNear(what, byOutput, c.v.sums(number, weights), units)
}

func (c *contract) checkRows() {
	if !c.ch.InMemory(c.rows) {
		return
	}
	for _, x := range c.rows {
		values, columns := c.ch.Row(x)
		row := slices.Clone(values)
		if columns != nil {
			row = make([]float64, c.facts.Outputs)
			for k, y := range columns {
				row[y] = values[k]
			}
		}
		c.sameRow("an entry of V", row, c.v.row(c.members(x)[0]), c.raised.Depth+c.entryUnits)
	}
}

func (c *contract) checkOffsets() {
	if !c.power.Offsets {
		return
	}
	// The logarithm, expm1 and their products, for which the proof allows by itself.
	const termUnits = 16
	// This stands for log Z, which is within the logarithm of a row's sum.
	const perExcess = 0.01
	offsets, e := make([]float64, len(c.rows)), c.power.Alpha-1
	c.ch.Run(channel.Pass{Rows: c.rows, X: make([]float64, c.facts.Outputs), Dots: offsets, Scoring: channel.Scoring{Factor: 1, PerExcess: perExcess}})
	size := c.raised.LargestOffset
	allowed := fixture.Unit*((c.raised.Depth+c.facts.Rounding+termUnits)*size+c.facts.Rounding) + c.raised.OffsetError
	for i, x := range c.rows {
		for _, member := range c.members(x) {
			want, ofExcess := c.v.offset(member), 0.0
			if u := c.facts.Unscaled; u != nil {
				excess := c.w(member).excess()
				want, ofExcess = bm.Add(want, bm.Mul(bm.New(perExcess), excess)), u.Error
				if e != 0 {
					want, ofExcess = bm.Add(want, bm.Div(excess, bm.New(e))), u.Error/math.Abs(e)
				}
			}
			c.within("an offset", offsets[i], want, allowed+ofExcess+2*fixture.Unit*math.Abs(offsets[i]))
			if largest := max(c.v.largestPart(member, c.kept), c.subtracted); largest > size*(1+1e-9)+1e-9 {
				c.t.Errorf("%s: LargestOffset is %v, but a part of an offset is %v", c.where, size, largest)
			}
		}
	}
}

// checkPricing makes each end of the list the best in turn, so that no row at an end can go unread.
func (c *contract) checkPricing() {
	x := awkwardVectors(nil, c.facts.Outputs)[randomVector]
	for _, best := range []int{0, len(c.rows) - 1} {
		const bonus = 1 << 20
		costs := make([]float64, c.facts.Inputs)
		costs[c.rows[best]] = -bonus
		pricing := channel.Pricing{X: x, Own: c.rows, OwnScores: make([]float64, len(c.rows))}
		pricing.Lagrangian = channel.Lagrangian{Slope: 1, Costs: [][]float64{costs}, Multipliers: []float64{1}}
		c.ch.Price(&pricing)
		c.checkDots("a price", pricing.OwnScores, randomVector, x, c.raised.Depth)
		if want := pricing.OwnScores[best] + bonus; pricing.Maximum.Ceiling != want || !slices.Contains(pricing.Rows, c.rows[best]) {
			c.t.Errorf("%s: the ceiling is %v, want %v", c.where, pricing.Maximum.Ceiling, want)
		}
	}
}

// A summing responder leaves the vector as it is, and adds it up.
type summing []float64

func (x summing) Respond(from, to int) float64 { return kernel.Sum(x[from:to]) }

func (c *contract) checkWidePass() {
	if c.raised.Wide == nil {
		return
	}
	n, m := len(c.rows), c.facts.Outputs
	for k, x := range awkwardVectors(c.v.row(c.members(c.rows[0])[0]), m) {
		pass := channel.Pass{Rows: c.rows, X: x, Dots: make([]float64, n), Weights: awkwardWeights(n)[k], Sum: make([]float64, m)}
		total := c.raised.Wide.RunWide(pass, summing(x))
		c.near("a wide total", total, exactRows([][]float64{x}, false)[0].total(), c.raised.Depth)
		c.checkDots("a wide product", pass.Dots, k, x, c.raised.Depth)
		c.checkSum("a wide sum", pass.Sum, k, pass.Weights, 1)
	}
}

var (
	rescaled = stored.Rules{Normalize: true}
	kept     = stored.Rules{Keep: true}
)
