package operator

import (
	"slices"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A factor is one of the channels of a product, as compressed rows.
type factor struct{ stored.Source }

func (f *factor) row(x int) ([]float64, []int32) {
	return f.Values[f.Start[x]:f.Start[x+1]], f.Index[f.Start[x]:f.Start[x+1]]
}

func readFactor(s *Source) (*factor, error) {
	// It is held three times: as it is, raised, and transposed.
	if err := memory.Check("a factor of the product", 3*12*float64(s.Inputs)*float64(s.LongestRow)); err != nil {
		return nil, err
	}
	f, reader := &factor{stored.Source{Cols: s.Outputs, ColumnMax: make([]float64, s.Outputs)}}, s.NewReader()
	for x := range s.Inputs {
		line, err := reader.Read(x)
		if err != nil {
			return nil, err
		}
		stored.RaiseMaxima(f.ColumnMax, line.Values, line.Columns)
		f.AppendRow(&line)
	}
	return f, nil
}

// Kronecker uses the channels side by side, independently. The first has the highest digit of the
// inputs and the outputs. It has products at every order at which its parts have exact rows.
func Kronecker(parts []*Source) (*Source, error) {
	const (
		entryCost = 2
		// Blocks are ranges of the first channel's inputs.
		mostBlocks = 8
		// A grid of more dimensions than this has no small separators.
		mostSeparable = 3
	)
	s := &Source{Inputs: 1, Outputs: 1, LongestRow: 1, RowCost: entryCost, FillsIn: len(parts) > mostSeparable}
	var factors []*factor
	least, truncated := 1.0, false
	for _, part := range parts {
		f, err := readFactor(part)
		if err != nil {
			return nil, err
		}
		factors = append(factors, f)
		least, truncated = least*slices.Min(f.Values), truncated || part.Truncated
		s.Inputs, s.Outputs, s.LongestRow = s.Inputs*f.Rows, s.Outputs*f.Cols, s.LongestRow*part.LongestRow
		s.RowCost *= float64(len(f.Values)) / float64(f.Rows)
		s.Rounding += part.Rounding + 2 // for its product with the others, and its column's scale
	}
	s.Block = s.Inputs / factors[0].Rows * ((factors[0].Rows-1)/mostBlocks + 1)
	s.NewReader = func() Reader { return &kroneckerReader{factors: factors, inputs: s.Inputs} }
	s.ColumnMax = sync.OnceValue(func() []float64 { return productOfMaxima(factors) })
	if truncated {
		least = 0 // the rows that were read may lack it
	}
	s.setLeast(least)
	s.Halves = parts[0].Halves
	if len(parts) > 1 {
		s.Halves = sync.OnceValues(func() ([2]*Source, error) { return halves(parts) })
	}
	s.Raise = func(power Power) *Operator {
		if truncated && probability.SubnormalsMatter(power.Alpha) {
			return nil
		}
		return raiseFactors(factors, power)
	}
	return s, nil
}

func halves(parts []*Source) (both [2]*Source, err error) {
	middle := len(parts) / 2
	for k, half := range [...][]*Source{parts[:middle], parts[middle:]} {
		both[k] = half[0]
		if len(half) > 1 && err == nil {
			both[k], err = Kronecker(half)
		}
	}
	return both, err
}

func productOfMaxima(factors []*factor) []float64 {
	tops := []float64{1}
	for _, f := range factors {
		longer := make([]float64, 0, len(tops)*f.Cols)
		for _, top := range tops {
			for _, own := range f.ColumnMax {
				longer = append(longer, positiveProduct(top, own))
			}
		}
		tops = longer
	}
	return tops
}

// positiveProduct does not underflow to zero.
func positiveProduct(a, b float64) float64 {
	const least = 0x1p-1074
	if a == 0 || b == 0 {
		return 0
	}
	return max(a*b, least)
}

type kroneckerReader struct {
	factors     []*factor
	inputs      int
	line, other stored.Line
}

func (r *kroneckerReader) Read(x int) (stored.Line, error) {
	r.line.Values, r.line.Columns = append(r.line.Values[:0], 1), append(r.line.Columns[:0], 0)
	unit := r.inputs
	for _, f := range r.factors {
		unit /= f.Rows
		values, columns := f.row(x / unit % f.Rows)
		longer := stored.Line{Columns: r.other.Columns[:0]}
		longer.Values = r.other.Values[:0]
		for i, w := range r.line.Values {
			for k, y := range columns {
				longer.Values = append(longer.Values, positiveProduct(w, values[k]))
				longer.Columns = append(longer.Columns, r.line.Columns[i]*int32(f.Cols)+y)
			}
		}
		r.line, r.other = longer, r.line
	}
	return r.line, nil
}

// raised returns the factor's V, and its offsets if it is not scaled.
func (f *factor) raised(power Power) (v *factor, offsets []float64) {
	v = &factor{f.Source}
	v.Values = slices.Clone(f.Values)
	var scratch []float64
	for x := range f.Rows {
		row, _ := v.Read(x, nil)
		values, columns := row.Values, row.Columns
		if power.Scaled {
			for k, y := range columns {
				values[k] /= f.ColumnMax[y]
			}
		} else {
			offsets = append(offsets, stored.Offset(values, power.Alpha-1, memory.Grow(&scratch, len(values))))
		}
		if power.Alpha != 1 {
			row.Power(values, power.Alpha)
		}
	}
	return v, offsets
}

func raiseFactors(factors []*factor, power Power) *Operator {
	var raised []*factor
	var offsets [][]float64
	depth := 0.0
	for _, f := range factors {
		v, own := f.raised(power)
		raised, offsets = append(raised, v), append(offsets, own)
		// Each factor brings a power and a sum over a row. An offset has no power, and far fewer roundings where it joins the others.
		depth += float64(f.Cols) + probability.PowerRounding
	}
	o := newContraction(raised).operator()
	// Spread adds up the rows of one factor after another, which are no more than one for each input.
	o.Depth = depth
	o.Offsets = func(dst []float64, from int) { joinOffsets(dst, offsets, power.Alpha-1, from) }
	return o
}

// joinOffsets uses that Σ_y W^α is the product of the factors' own.
func joinOffsets(dst []float64, offsets [][]float64, e float64, from int) {
	unit := 1
	for _, own := range offsets[1:] {
		unit *= len(own)
	}
	count := copy(dst, offsets[0][from/unit:][:len(dst)/unit])
	for _, own := range offsets[1:] {
		for i := count - 1; i >= 0; i-- {
			outer := dst[i]
			for j, inner := range own {
				dst[i*len(own)+j] = outer + inner*(1+e*outer)
			}
		}
		count *= len(own)
	}
}
