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
			var kept zoo.Keeper
			options := kept.Load(c)
			for b.Loop() {
				Must(capacity.Compute(b.Context(), kept.Channel, c.Alpha, options))
			}
		})
	}
}
