package stored

import (
	"math"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// A survey checks and rescales rows, and gathers what the solvers need to know of them.
type survey struct {
	Rules
	columnMax []float64
	sums      []float64 // as given
	excess    []float64 // under KeepRows, each sum less 1, to full accuracy
	subnormal [][]probability.Subnormal
	mutex     sync.Mutex // for those
}

func newSurvey(rules Rules, inputs, outputs int) *survey {
	s := &survey{Rules: rules, columnMax: make([]float64, outputs), sums: make([]float64, inputs)}
	if rules.Keep {
		s.excess = make([]float64, inputs)
	}
	return s
}

// weigh takes the entries of row x as the caller gave them, before any repeats are added up.
func (s *survey) weigh(x int, values []float64) {
	if s.Keep {
		s.excess[x] = probability.Excess(values)
	}
}

// add checks a stored row and rescales it.
func (s *survey) add(x int, values []float64, columns []int32) (err error) {
	s.sums[x], err = s.checkRow(x, values, columns)
	if err != nil {
		return err
	}
	s.keep(x, s.RescaleRow(values, s.sums[x], nil, true))
	RaiseMaxima(s.columnMax, values, columns)
	return nil
}

// keep stores the subnormal entries of row x.
func (s *survey) keep(x int, subnormal []probability.Subnormal) {
	if len(subnormal) == 0 {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.subnormal == nil {
		s.subnormal = make([][]probability.Subnormal, len(s.sums))
	}
	s.subnormal[x] = subnormal
}

// source completes one whose rows have all been added. None was given as more than
// terms numbers, zeros included, and repeats says whether some were for the same entry.
func (s *survey) source(source Source, terms int, repeats bool) Source {
	source.WorstSum = s.sums[0]
	for x, sum := range s.sums {
		if math.Abs(sum-1) > math.Abs(source.WorstSum-1) {
			source.WorstRow, source.WorstSum = x, sum
		}
	}
	source.ColumnMax, source.Subnormal, source.Excess = s.columnMax, s.subnormal, s.excess
	source.HasSubnormals = source.HasSubnormals || s.subnormal != nil
	if repeats {
		// Adding them up rounds both the entry and the sum of its row.
		source.Rounding = 2 * (1 + probability.SumError(terms)*0x1p53)
	}
	if s.Keep {
		low, high := kernel.Range(s.excess)
		// The terms, with the −1 among them, have magnitudes that sum to about 2.
		source.Unscaled = &channel.Unscaled{Least: low, Greatest: high, Error: 3 * probability.SumError(terms)}
	} else {
		source.Rounding += RescalingError(terms, source.LongestRow)
	}
	return source
}
