package capacity

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// A survey checks and rescales rows, and gathers what the solvers need to know of them.
type survey struct {
	channelSettings
	columnMax []float64
	sums      []float64 // as given
	excess    []float64 // under KeepRows, each sum less 1, to full accuracy
	subnormal [][]probability.Subnormal
}

func newSurvey(settings channelSettings, inputs, outputs int) *survey {
	s := &survey{channelSettings: settings, columnMax: make([]float64, outputs), sums: make([]float64, inputs)}
	if settings.keep {
		s.excess = make([]float64, inputs)
	}
	return s
}

// weigh takes the entries of row x as the caller gave them, before any repeats are added up.
func (s *survey) weigh(x int, values []float64) {
	if s.keep {
		s.excess[x] = probability.Excess(values)
	}
}

// add checks a stored row and rescales it.
func (s *survey) add(x int, values []float64, columns []int32) (err error) {
	s.sums[x], err = s.checkRow(x, values, columns)
	if err != nil {
		return err
	}
	subnormal := s.rescaleRow(values, s.sums[x], nil, true)
	if subnormal != nil {
		if s.subnormal == nil {
			s.subnormal = make([][]probability.Subnormal, len(s.sums))
		}
		s.subnormal[x] = subnormal
	}
	stored.RaiseMaxima(s.columnMax, values, columns)
	return nil
}

func validEntry(v float64) bool { return v >= 0 && v <= math.MaxFloat64 }

// A row must sum to within 1% of 1. The rest lets one that sums to 0.99 on paper through.
const rowSumSlack = 0.01 + 1e-12

func (s channelSettings) allowsSum(sum float64) bool {
	return sum != 0 && (s.normalize || math.Abs(sum-1) <= rowSumSlack)
}

// checkRow returns the sum of row x, or why that row cannot be a distribution.
func (s channelSettings) checkRow(x int, values []float64, columns []int32) (float64, error) {
	sum := kernel.Sum(values)
	if low, _ := kernel.Range(values); low < 0 || !validEntry(sum) {
		for k, v := range values {
			if !validEntry(v) {
				if columns != nil {
					k = int(columns[k])
				}
				return sum, &RowError{x, k, v, ErrEntry}
			}
		}
	}
	if !s.allowsSum(sum) {
		return sum, &RowError{x, -1, sum, ErrRowSum}
	}
	return sum, nil
}

// rescaleRow makes a checked row a distribution, unless rows are kept, and appends its
// subnormal entries. The search for those is left out if it is known to find none.
func (s channelSettings) rescaleRow(values []float64, sum float64, subnormal []probability.Subnormal, mayBeSubnormal bool) []probability.Subnormal {
	if s.keep {
		return subnormal
	}
	if mayBeSubnormal {
		subnormal = probability.FindSubnormals(subnormal, values, sum)
	}
	probability.Divide(values, sum, subnormal)
	return subnormal
}

// channel completes a source whose rows have all been added. None was given as more than
// terms numbers, zeros included, and repeats says whether some were for the same entry.
func (s *survey) channel(source stored.Source, terms int, repeats bool) *Channel {
	c := new(Channel)
	s.complete(c, source, terms, repeats)
	return c
}

// complete is channel without the allocation.
func (s *survey) complete(c *Channel, source stored.Source, terms int, repeats bool) {
	*c = Channel{worstSum: s.sums[0]}
	for x, sum := range s.sums {
		if math.Abs(sum-1) > math.Abs(c.worstSum-1) {
			c.worstRow, c.worstSum = x, sum
		}
	}
	source.ColumnMax, source.Subnormal, source.Excess = s.columnMax, s.subnormal, s.excess
	source.HasSubnormals = source.HasSubnormals || s.subnormal != nil
	if repeats {
		// Adding them up rounds both the entry and the sum of its row.
		source.Rounding = 2 * (1 + probability.SumError(terms)*0x1p53)
	}
	if s.keep {
		low, high := kernel.Range(s.excess)
		// The terms, with the −1 among them, have magnitudes that sum to about 2.
		source.Unscaled = &channel.Unscaled{Least: low, Greatest: high, Error: 3 * probability.SumError(terms)}
	} else {
		source.Rounding += rescalingError(terms, source.LongestRow)
	}
	c.source = source
}

// rescalingError bounds the relative error that rescaleRow gives an entry, in units of 2⁻⁵³.
// Of a row's terms only the stored ones count, since adding a zero is exact.
func rescalingError(terms, stored int) float64 {
	return min(channel.SumDepth(terms), float64(stored)) + probability.Rounding
}
