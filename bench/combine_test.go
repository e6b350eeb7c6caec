package bench

import (
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
)

// A way is a means of asking for the same capacity.
type way struct {
	name    string
	channel *capacity.Channel
	options capacity.Options
}

func swap(count int) func(int) int {
	side := int(math.Round(math.Sqrt(float64(count))))
	return func(i int) int { return i%side*side + i/side }
}

func waysOf(b *testing.B, pair zoo.Pair) []way {
	m := pair.Make()
	bare := m.Channel()
	symmetric := Must(bare.WithSymmetry(b.Context(), capacity.Permutation{Input: swap(m.Rows()), Output: swap(m.Cols)}))
	ways := []way{
		{name: "bare", channel: bare},
		{name: "checkpoint", channel: bare, options: capacity.Options{Checkpoint: filepath.Join(b.TempDir(), "run.ckpt")}},
		{name: "symmetry", channel: symmetric},
		{name: "slack-limit", channel: bare, options: capacity.Options{Constraints: []capacity.Constraint{{Cost: m.Power, Budget: 1}}}},
	}
	// A cascade with a noiseless channel is the same matrix, as an operator with products.
	noiseless := capacity.NewBuilder(m.Cols, m.Cols)
	for y := range m.Cols {
		noiseless.Add(y, y, 1)
	}
	if pair.Factor == nil {
		return append(ways, way{name: "operator", channel: Must(capacity.Cascade(bare, Must(noiseless.Channel())))})
	}
	factor := pair.Factor().Channel()
	return append(ways, way{name: "kronecker", channel: Must(capacity.Kronecker(factor, factor))})
}

// writingTime is that of the two saves of a brief solve, as plain writes of the same bytes. It removes the file.
func writingTime(path string) time.Duration {
	content, start := Must(os.ReadFile(path)), time.Now()
	for range 2 {
		file := Must(os.Create(path + ".part"))
		Must(file.Write(content))
		Must(0, file.Sync())
		Must(0, file.Close())
		Must(0, os.Rename(file.Name(), path))
		folder := Must(os.Open(filepath.Dir(path)))
		Must(0, folder.Sync())
		Must(0, folder.Close())
	}
	defer os.Remove(path)
	return time.Since(start)
}

// BenchmarkCombine solves each channel in every way by turns, to a proven 1e-9, and reports the median
// time of each way over that of the bare matrix. The checkpoint's own writing is left out.
func BenchmarkCombine(b *testing.B) {
	for _, pair := range zoo.Pairs {
		b.Run("channel="+pair.Name, func(b *testing.B) {
			ways := waysOf(b, pair)
			times := make([]Series, len(ways))
			for b.Loop() {
				for i, w := range ways {
					start := time.Now()
					Must(capacity.Compute(b.Context(), w.channel, pair.Alpha, &w.options))
					taken := time.Since(start)
					if w.options.Checkpoint != "" {
						taken -= writingTime(w.options.Checkpoint)
					}
					times[i] = append(times[i], float64(taken))
				}
			}
			b.ReportMetric(times[0].Median(), "ns/op")
			for i, w := range ways[1:] {
				b.ReportMetric(times[i+1].Over(times[0]), w.name+"/bare")
			}
		})
	}
}
