package small

import (
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/kernel"
)

// startBinary moves each 2×2 channel to its optimum, which has a closed form: one ratio of the two
// sums makes the scores equal, and one input gives that ratio. It is only a start, because the form
// loses digits on nearly equal rows and near α = 1.
func (s *Solver) startBinary() {
	width := s.width
	// The entries of V, by row and column.
	v00, v10, v01, v11 := s.v, s.v[width:], s.v[quad*width:], s.v[(quad+1)*width:]
	ratios := s.roots[:width]
	if s.order.Form == objective.Shannon {
		for lane := range ratios {
			ratios[lane] = (s.offsets[lane] - s.offsets[width+lane]) / (v00[lane] - v10[lane])
		}
		kernel.Exp(ratios, ratios)
	} else {
		for lane := range ratios {
			ratios[lane] = (v00[lane] - v10[lane]) / (v11[lane] - v01[lane])
		}
		kernel.Pow(ratios, ratios, s.order.Alpha/s.order.E)
	}
	for lane, ratio := range ratios {
		first, second := v00[lane]-ratio*v01[lane], v10[lane]-ratio*v11[lane]
		p := second / (second - first)
		if p > leastBinaryWeight && p < 1-leastBinaryWeight {
			s.weights[lane], s.weights[width+lane] = p, 1-p
		}
	}
}
