package bench

import (
	"testing"

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
)

// BenchmarkCliff is a cold solve to a proven 1e-9.
func BenchmarkCliff(b *testing.B) {
	for _, c := range zoo.Cliffs {
		b.Run("channel="+c.Name, func(b *testing.B) {
			m := c.Make()
			ch, options := Tame(m), &capacity.Options{MemoryBudget: c.Memory}
			if c.Budget > 0 {
				options.Constraints = []capacity.Constraint{{Cost: m.Power, Budget: c.Budget}}
			}
			for b.Loop() {
				Must(capacity.Compute(b.Context(), ch, c.Alpha, options))
			}
		})
	}
}
