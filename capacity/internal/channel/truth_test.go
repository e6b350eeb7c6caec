package channel_test

import (
	"math"
	"math/big"
	"slices"
	"sync"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// An entry is a positive one, in 192 bits and rounded.
type entry struct {
	column int32
	value  *big.Float
	near   float64
}

func newEntry(column int32, value *big.Float) entry { return entry{column, value, bm.Float(value)} }

// An exactRow has increasing columns. Its values never change, and equal neighbours share one. Long rows
// mostly repeat an entry, so each step in high precision is taken once for a whole run.
type exactRow []entry

// mapped applies a function to each value.
func (r exactRow) mapped(f func(*big.Float) *big.Float) exactRow {
	row := slices.Clone(r)
	for k, e := range r {
		if k > 0 && e.value == r[k-1].value {
			row[k].value, row[k].near = row[k-1].value, row[k-1].near
		} else {
			row[k] = newEntry(e.column, f(e.value))
		}
	}
	return row
}

// sum is Σ term(value, parameter), where the parameter depends on the column.
func (r exactRow) sum(parameter func(column int32) float64, term func(value, parameter *big.Float) *big.Float) *big.Float {
	sum := bm.New(0)
	for len(r) > 0 {
		run, shared := 1, parameter(r[0].column)
		for run < len(r) && r[run].value == r[0].value && parameter(r[run].column) == shared {
			run++
		}
		sum.Add(sum, bm.Mul(big.NewFloat(float64(run)), term(r[0].value, big.NewFloat(shared))))
		r = r[run:]
	}
	return sum
}

func (r exactRow) total() *big.Float { return r.sum(func(int32) float64 { return 1 }, bm.Mul) }

func (r exactRow) excess() *big.Float { return bm.Sub(r.total(), bm.New(1)) }

func (r exactRow) dot(x []float64) *big.Float {
	return r.sum(func(column int32) float64 { return x[column] }, bm.Mul)
}

// addTo adds a multiple of the row to sums, in which nil is zero.
func (r exactRow) addTo(sums []*big.Float, factor *big.Float) {
	var value, before, after *big.Float
	for _, e := range r {
		if e.value != value || sums[e.column] != before {
			value, before, after = e.value, sums[e.column], bm.Mul(factor, e.value)
			if before != nil {
				after.Add(after, before)
			}
		}
		sums[e.column] = after
	}
}

func gather(sums []*big.Float) (row exactRow) {
	for y, sum := range sums {
		if sum != nil {
			row = append(row, entry{column: int32(y), value: sum})
		}
	}
	return row.mapped(func(value *big.Float) *big.Float { return value })
}

// exactRows takes weights as they are, or divides each row by its sum.
func exactRows(weights [][]float64, rescale bool) (rows []exactRow) {
	var last entry
	for _, given := range weights {
		var row exactRow
		for y, w := range given {
			if w == 0 {
				continue
			}
			if w != last.near {
				last = entry{value: bm.New(w), near: w}
			}
			row = append(row, entry{int32(y), last.value, w})
		}
		if rescale {
			row = row.rescaled()
		}
		rows = append(rows, row)
	}
	return rows
}

func (r exactRow) rescaled() exactRow {
	total := r.total()
	return r.mapped(func(value *big.Float) *big.Float { return bm.Div(value, total) })
}

// A memo keeps the values of a slow function. The test channels have few different entries.
type memo struct {
	mutex  sync.Mutex
	values map[[4]float64]*big.Float
}

func (m *memo) of(x *big.Float, parameter float64, compute func() *big.Float) *big.Float {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	high := bm.Float(mantissa)
	key := [4]float64{high, bm.Float(mantissa.Sub(mantissa, big.NewFloat(high))), float64(exponent), parameter}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.values == nil {
		m.values = map[[4]float64]*big.Float{}
	}
	if m.values[key] == nil {
		m.values[key] = compute()
	}
	return m.values[key]
}

var powers, logs memo

func power(x *big.Float, alpha float64) *big.Float {
	if alpha == 1 {
		return x
	}
	return powers.of(x, alpha, func() *big.Float { return bm.Exp(bm.Mul(bm.New(alpha), logOf(x, 0))) })
}

// logOf is expm1(e·log x)/e, or its limit.
func logOf(x *big.Float, e float64) *big.Float {
	return logs.of(x, e, func() *big.Float {
		if e == 0 {
			return bm.Log(x)
		}
		return bm.Div(bm.Expm1(bm.Mul(bm.New(e), bm.Log(x))), bm.New(e))
	})
}

// A truth is the channel that a form stands for.
type truth struct {
	w       func(input int) exactRow
	outputs int
	kept    bool // its rows are not rescaled
	// subtracted is the size of the sums whose difference is an offset, if that is how the form finds it.
	subtracted float64
	// rows are those of the form that are checked, and members gives the inputs that one stands for, its own first.
	rows    []int32
	members func(row int32) []int
	// orbits is nil if each output has its own column. drift bounds the differences within one, in units.
	orbits *operator.Orbits
	drift  float64
}

func plainTruth(rows []exactRow, outputs int) truth {
	t := truth{w: func(x int) exactRow { return rows[x] }, outputs: outputs, members: func(row int32) []int { return []int{int(row)} }}
	for x := range rows {
		t.rows = append(t.rows, int32(x))
	}
	return t
}

func (t *truth) orbit(y int32) (column int32, size float64) {
	if t.orbits == nil {
		return y, 1
	}
	return t.orbits.Of[y], t.orbits.Sizes[t.orbits.Of[y]]
}

func (t *truth) longestRow() (longest int) {
	for _, x := range t.rows {
		longest = max(longest, len(t.w(t.members(x)[0])))
	}
	return longest
}

// A raisedTruth is V by its definition: Σ_{y∈O} (|O|·scale·W_xy)^α/|O| for each orbit O of outputs.
type raisedTruth struct {
	*truth
	alpha float64
	// terms are by input and output, and folded by input and column.
	terms, folded map[int]exactRow
	// dots are by input and the number of the vector, and totals by the number of the weights.
	dots   map[[2]int]*big.Float
	totals map[int][]*big.Float
}

func (t *truth) raise(alpha float64, scale []float64) *raisedTruth {
	v := &raisedTruth{t, alpha, map[int]exactRow{}, map[int]exactRow{}, map[[2]int]*big.Float{}, map[int][]*big.Float{}}
	for _, x := range t.rows {
		for _, member := range t.members(x) {
			row := t.w(member)
			terms := make(exactRow, 0, len(row))
			var last [2]float64
			for k, e := range row {
				column, size := t.orbit(e.column)
				factors := [2]float64{size, 1}
				if scale != nil {
					factors[1] = scale[column]
				}
				if k > 0 && factors == last && e.value == row[k-1].value {
					terms = append(terms, entry{e.column, terms[k-1].value, terms[k-1].near})
					continue
				}
				base := bm.Mul(bm.Mul(bm.New(size), bm.New(factors[1])), e.value)
				terms, last = append(terms, newEntry(e.column, bm.Div(power(base, alpha), bm.New(size)))), factors
			}
			v.terms[member], v.folded[member] = terms, t.fold(terms)
		}
	}
	return v
}

func (t *truth) fold(terms exactRow) exactRow {
	if t.orbits == nil {
		return terms
	}
	moved, sums := slices.Clone(terms), make([]*big.Float, len(t.orbits.Sizes))
	for k := range moved {
		moved[k].column = t.orbits.Of[moved[k].column]
	}
	moved.addTo(sums, bm.New(1))
	return gather(sums)
}

func (v *raisedTruth) row(input int) exactRow { return v.folded[input] }

func (v *raisedTruth) dot(input, vector int, x []float64) *big.Float {
	key := [2]int{input, vector}
	if v.dots[key] == nil {
		v.dots[key] = v.row(input).dot(x)
	}
	return v.dots[key]
}

// sums shares each row's weight among its members. It returns each output's sum times the size of its orbit,
// which is what the column of that orbit stands for.
func (v *raisedTruth) sums(number int, weights []float64) []*big.Float {
	if v.totals[number] != nil {
		return v.totals[number]
	}
	sums := make([]*big.Float, v.outputs)
	v.totals[number] = sums
	for i, x := range v.rows {
		members := v.members(x)
		share := bm.Div(bm.New(weights[i]), bm.New(float64(len(members))))
		for _, member := range members {
			v.terms[member].addTo(sums, share)
		}
	}
	for y := 0; y < len(sums) && v.orbits != nil; y++ {
		if _, size := v.orbit(int32(y)); sums[y] != nil {
			sums[y] = bm.Mul(sums[y], bm.New(size))
		}
	}
	return sums
}

// offset is Σ_y W·expm1(e·log(|O|·W))/e.
func (v *raisedTruth) offset(input int) *big.Float {
	size := func(y int32) float64 {
		_, size := v.orbit(y)
		return size
	}
	return v.w(input).sum(size, func(w, size *big.Float) *big.Float { return bm.Mul(w, logOf(bm.Mul(size, w), v.alpha-1)) })
}

// largestPart is the sum of the magnitudes of an offset's parts: for W, for the orbits' sizes, and for a kept row's excess.
func (v *raisedTruth) largestPart(input int, kept bool) float64 {
	row := v.w(input)
	unfolded := (&raisedTruth{truth: &truth{w: v.w}, alpha: v.alpha}).offset(input)
	size := math.Abs(bm.Float(unfolded)) + math.Abs(bm.Float(bm.Sub(v.offset(input), unfolded)))
	if kept && v.alpha != 1 {
		size += math.Abs(bm.Float(row.excess()) / (v.alpha - 1))
	}
	return size
}

// Errors below this are those of underflow, which the floor on the sums covers.
const underflow = 1e-300

// A judge compares numbers with their true values, for which nil is zero.
type judge struct {
	t     *testing.T
	where string
}

func (j judge) within(what string, got float64, want *big.Float, allowed float64) {
	if want == nil {
		want = new(big.Float)
	}
	if j.t.Failed() {
		return // one is enough, of the thousands that would follow
	}
	if math.IsNaN(got) || math.Abs(bm.Float(bm.Sub(big.NewFloat(got), want))) > allowed+underflow {
		j.t.Errorf("%s: %s is %v, want %.20g within %.3g", j.where, what, got, want, allowed)
	}
}

func (j judge) near(what string, got float64, want *big.Float, units float64) {
	j.within(what, got, want, units*fixture.Unit*math.Abs(got))
}

// allNear is near for each element.
func (j judge) allNear(what string, got []float64, want []*big.Float, units float64) {
	last := -1
	for y := range got {
		isZero := got[y] == 0 && want[y] == nil
		isRepeat := last >= 0 && got[y] == got[last] && want[y] == want[last]
		if !isZero && !isRepeat {
			j.near(what, got[y], want[y], units)
			last = y
		}
	}
}

func (j judge) sameRow(what string, got []float64, want exactRow, units float64) {
	values := make([]*big.Float, len(got))
	for _, e := range want {
		values[e.column] = e.value
	}
	j.allNear(what, got, values, units)
}
