package working

import "github.com/alphacap/alphacap/kernel"

// A sampler picks every item whose weight reaches the threshold, and evenly
// spaced ones among the rest, in proportion to their weight.
type sampler struct{ threshold, carried float64 }

func (s *sampler) next(weight float64) bool {
	if !(weight > 0) || weight >= s.threshold {
		return weight > 0
	}
	s.carried += weight
	if s.carried < s.threshold/2 {
		return false
	}
	s.carried -= s.threshold
	return true
}

// samplerFor returns one that picks about size items.
func samplerFor(weights []float64, size int) sampler {
	// The threshold settles in a few rounds, and the size need not be exact.
	const mostRounds, settled = 8, 0.95
	threshold := kernel.Sum(weights) / float64(size)
	for range mostRounds {
		heavy, light := 0, 0.0
		for _, weight := range weights {
			if weight >= threshold {
				heavy++
			} else {
				light += weight
			}
		}
		next := light / float64(max(size-heavy, 1))
		if !(next < settled*threshold && next > 0) {
			break
		}
		threshold = next
	}
	return sampler{threshold: threshold}
}
