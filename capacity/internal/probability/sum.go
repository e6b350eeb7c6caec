package probability

// A Sum adds numbers and keeps what rounding takes from each addition.
type Sum struct{ rounded, lost float64 }

// Add adds x.
func (s *Sum) Add(x float64) {
	next := s.rounded + x
	taken := next - s.rounded
	s.lost += (s.rounded - (next - taken)) + (x - taken)
	s.rounded = next
}

// Value is the sum. After n additions its error is one rounding, plus SumError(n) times
// the sum of the magnitudes.
func (s *Sum) Value() float64 {
	if s.lost != s.lost { // the sum has overflowed
		return s.rounded
	}
	return s.rounded + s.lost
}

// SumError is the factor in the error of a Sum of n terms.
func SumError(n int) float64 {
	depth := float64(n+1) * 0x1p-53
	return 2 * depth * depth
}

// Excess is Σ weights − 1, to the accuracy of a Sum.
func Excess(weights []float64) float64 {
	sum := Sum{rounded: -1}
	for _, w := range weights {
		sum.Add(w)
	}
	return sum.Value()
}

// CountPositive is the size of the support of some weights.
func CountPositive(weights []float64) (count int) {
	for _, weight := range weights {
		if weight > 0 {
			count++
		}
	}
	return count
}
