// Package orbits makes an operator a channel for the solver, by its rows or by its products, and on
// the orbits of its symmetry. Without a symmetry each input and each output is an orbit of its own.
//
// On orbits, a row stands for an orbit of inputs and a column for an orbit O of outputs, with
//
//	V_xO = Σ_{y∈O} (|O|·W_xy)^α / |O|.
//
// With the whole weight of each orbit, every formula for I_α and D_α then holds unchanged.
package orbits

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Fold is a source's outputs, gathered into the orbits of its symmetry if it has one.
type Fold struct {
	Source *operator.Source
	// Columns is the number of orbits.
	Columns int
	orbits  *operator.Orbits
	largest float64 // size of an orbit
}

// NewFold has a column for each output if the source has no symmetry.
func NewFold(source *operator.Source) *Fold {
	f := &Fold{Source: source, Columns: source.Outputs, largest: 1}
	if source.Symmetry != nil {
		f.orbits = source.Symmetry.Columns()
		f.Columns = len(f.orbits.Sizes)
		_, f.largest = kernel.Range(f.orbits.Sizes)
	}
	return f
}

func (f *Fold) column(y int32) int32 {
	if f.orbits == nil {
		return y
	}
	return f.orbits.Of[y]
}

func (f *Fold) size(column int32) float64 {
	if f.orbits == nil {
		return 1
	}
	return f.orbits.Sizes[column]
}

// Gather returns the total of each orbit.
func (f *Fold) Gather(values []float64) []float64 {
	totals := make([]float64, f.Columns)
	for y, v := range values {
		totals[f.column(int32(y))] += v
	}
	return totals
}

// Scatter shares the total of each orbit evenly among its outputs.
func (f *Fold) Scatter(totals []float64) []float64 {
	values := make([]float64, f.Source.Outputs)
	for y := range values {
		column := f.column(int32(y))
		values[y] = totals[column] / f.size(column)
	}
	return values
}

// Uniform is the even distribution on the outputs, by orbit.
func (f *Fold) Uniform() []float64 {
	q := make([]float64, f.Columns)
	for column := range q {
		q[column] = f.size(int32(column)) / float64(f.Source.Outputs)
	}
	return q
}

// ColumnMax turns the outputs' greatest entries into those of the orbits. Given nil, it takes each to be 1,
// which will do wherever the columns are not scaled.
func (f *Fold) ColumnMax(tops []float64) []float64 {
	folded := make([]float64, f.Columns)
	if tops == nil {
		memory.Fill(folded, 1)
	}
	for y, top := range tops {
		column := f.column(int32(y))
		folded[column] = max(folded[column], top)
	}
	if f.orbits != nil {
		kernel.Mul(folded, folded, f.orbits.Sizes)
	}
	return folded
}

// Facts are those of that many of the source's rows.
func (f *Fold) Facts(inputs int, columnMax []float64) channel.Facts {
	// An entry is multiplied by the size of its orbit, and so is its column's maximum.
	const sizeUnits = 2
	rounding := f.Source.Rounding + sizeUnits
	if f.Source.Symmetry != nil {
		rounding += f.Source.Symmetry.Rounding
	}
	return channel.Facts{
		Inputs: inputs, Outputs: f.Columns, Entries: float64(inputs) * float64(min(f.Source.LongestRow, f.Columns)),
		ColumnMax: columnMax, Rounding: rounding, Subnormal: f.Source.Subnormal,
	}
}

// A raisedFold is a fold at one power. An entry of V is after·Σ_{y∈O} (before·W_xy)^α, and the
// offset of its row gains shift·V_xO. Each is by orbit, and nil if it does nothing.
type raisedFold struct {
	*Fold
	power                channel.Power
	before, after, shift []float64
}

func (f *Fold) raise(power channel.Power) *raisedFold {
	r := &raisedFold{Fold: f, power: power, before: power.Scale}
	if f.orbits == nil {
		return r
	}
	sizes, e := f.orbits.Sizes, power.Alpha-1
	r.after = make([]float64, f.Columns)
	if power.Scale == nil {
		kernel.Pow(r.after, sizes, e)
	} else {
		r.before = make([]float64, f.Columns)
		kernel.Mul(r.before, sizes, power.Scale)
		kernel.Pow(r.after, sizes, -1)
	}
	if power.Offsets {
		// (1 − |O|^−e)/e, or its limit.
		r.shift = make([]float64, f.Columns)
		kernel.Log(r.shift, sizes)
	}
	if power.Offsets && e != 0 {
		kernel.Affine(r.shift, r.shift, -e, 0)
		kernel.Expm1(r.shift, r.shift)
		kernel.Affine(r.shift, r.shift, -1/e, 0)
	}
	return r
}

// bounds adds what folding does to the errors and sizes of rows of W whose products have that depth.
func (r *raisedFold) bounds(depth float64) channel.Raised {
	// In after, with its product, and in shift.
	const factorUnits = 4 + 12
	raised := channel.Raised{Depth: max(depth, channel.SumDepth(r.Source.LongestRow))}
	if r.orbits != nil {
		raised.Depth += r.largest + factorUnits
	}
	if r.power.Offsets {
		// No row has more entropy than an even one, and near order 1 an offset is not much more than that.
		entropy := max(math.Log(float64(r.Source.LongestRow)), r.Source.EntropyTerms) + math.Log(r.largest)
		raised.LargestOffset = entropy * math.Exp(math.Abs(r.power.Alpha-1)*entropy)
	}
	raised.SumDepth = raised.Depth
	if s := r.Source.Symmetry; s != nil {
		// So far may the true sums be from even on an orbit.
		raised.SumDepth += max(r.power.Alpha, 1) * s.Drift
	}
	return raised
}

// A rowMaker makes rows of V, on one goroutine.
type rowMaker struct {
	*raisedFold
	reader  operator.Reader
	sums    *operator.Accumulator
	powers  []float64
	scratch []float64
	line    stored.Line
}

func (r *raisedFold) newRowMaker() *rowMaker {
	return &rowMaker{raisedFold: r, reader: r.Source.NewReader()}
}

// entries returns the terms of row x before they are added up by orbit, and the offset of the row of W.
func (m *rowMaker) entries(x int, withOffset bool) (line stored.Line, offset float64, err error) {
	line, err = m.reader.Read(x)
	if err != nil {
		return line, 0, err
	}
	powers := memory.Grow(&m.powers, len(line.Values))
	if withOffset {
		offset = stored.Offset(line.Values, m.power.Alpha-1, powers)
	}
	if m.before != nil {
		for k, w := range line.Values {
			powers[k] = w * m.before[m.column(line.Column(k))]
		}
		line.Distribution = probability.Distribution{Values: powers}
	}
	if m.power.Alpha != 1 {
		line.Power(powers, m.power.Alpha)
		line.Values = powers
	}
	return line, offset, nil
}

// dense writes row x in full, and if that is asked for returns its offset.
func (m *rowMaker) dense(dst []float64, x int, withOffset bool) (offset float64, err error) {
	line, offset, err := m.entries(x, withOffset)
	if m.orbits == nil {
		line.Expand(dst, nil)
		return offset, err
	}
	clear(dst)
	for k, v := range line.Values {
		dst[m.orbits.Of[line.Column(k)]] += v
	}
	kernel.Mul(dst, dst, m.after)
	if withOffset {
		offset += kernel.Dot(dst, m.shift)
	}
	return offset, err
}

// sparse is dense for a row without its zeros, which is valid until the next. It has at least one entry.
func (m *rowMaker) sparse(x int, withOffset bool) (row *stored.Line, offset float64, err error) {
	if m.sums == nil {
		m.sums = operator.NewAccumulator(m.Columns)
	}
	line, offset, err := m.entries(x, withOffset)
	for y, v := range line.NonZeros {
		m.sums.Add(m.column(y), v)
	}
	row = &m.line
	row.Values, row.Columns = m.sums.Drain(row.Values[:0], row.Columns[:0])
	if len(row.Values) == 0 {
		row.Values, row.Columns = append(row.Values, 0), append(row.Columns, 0)
	}
	if m.orbits == nil {
		return row, offset, err
	}
	for k, column := range row.Columns {
		row.Values[k] *= m.after[column]
	}
	if withOffset {
		offset += kernel.Dot(row.Values, row.Pick(m.shift, &m.scratch))
	}
	return row, offset, err
}
