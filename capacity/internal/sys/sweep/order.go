package sweep

import (
	"math"
	"math/bits"
)

// An order scatters the blocks, so that those done are always a fair sample, and their share tells the
// time left. In their own order it would not: a symmetry may leave the whole second half without work.
type order struct{ blocks, stride uint64 }

func newOrder(blocks int) order {
	o := order{uint64(blocks), uint64(float64(blocks) / math.Phi)}
	for blocks > 0 && commonDivisor(o.stride, o.blocks) != 1 {
		o.stride++
	}
	return o
}

// at is the block that has that turn.
func (o order) at(turn int) int {
	high, low := bits.Mul64(uint64(turn), o.stride)
	return int(bits.Rem64(high, low, o.blocks))
}

func commonDivisor(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
