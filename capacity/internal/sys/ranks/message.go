package ranks

import (
	"encoding/binary"
	"math"

	"github.com/alphacap/alphacap/kernel"
)

// A Topic is a digest of what an exchange is about.
type Topic uint64

// About returns the topic of a name.
func About(name string) Topic { return Topic(0).With(name) }

// With adds a text to the digest.
func (t Topic) With(text string) Topic {
	for _, r := range text {
		t = Topic(Mix(uint64(t) + uint64(r)))
	}
	return t
}

// And adds the bits of numbers to the digest.
func (t Topic) And(numbers ...float64) Topic {
	const odd = 0x9e3779b97f4a7c15
	for _, x := range numbers {
		t = (t ^ t>>32 ^ Topic(math.Float64bits(x))) * odd
	}
	return t
}

// Mix scrambles a number, as splitmix64 does.
func Mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform turns a number into one in (0, 1) that looks random.
func Uniform(z uint64) float64 { return (float64(int64(Mix(z)>>12)) + 0.5) * 0x1p-52 }

// Owner is the rank that works on a block. Each gets one of every size blocks, in an order that
// changes, because the cost of a block often follows the bits of its number.
func (l *Link) Owner(block int) int {
	size := l.Size()
	return (block + int(Mix(uint64(block/size))%uint64(size))) % size
}

// Owns reports whether this rank is the block's Owner.
func (l *Link) Owns(block int) bool { return l == nil || l.Owner(block) == l.Rank() }

// Numbers is Exchange for lists of numbers, which include all whole ones below 2^53.
func (l *Link) Numbers(topic Topic, mine []float64) ([][]float64, error) {
	if l == nil {
		return [][]float64{mine}, nil
	}
	message := make([]byte, 8*len(mine))
	for i, x := range mine {
		binary.LittleEndian.PutUint64(message[8*i:], math.Float64bits(x))
	}
	messages, err := l.Exchange(topic, message)
	lists := make([][]float64, len(messages))
	for rank, message := range messages {
		list := make([]float64, len(message)/8)
		for i := range list {
			list[i] = math.Float64frombits(binary.LittleEndian.Uint64(message[8*i:]))
		}
		lists[rank] = list
	}
	return lists, err
}

// Sum replaces a vector by the sum of every rank's, added in their order, so that all get the same bits.
func (l *Link) Sum(topic Topic, vector []float64) error {
	lists, err := l.Numbers(topic.And(float64(len(vector))), vector)
	if l == nil || err != nil {
		return err
	}
	clear(vector)
	for _, list := range lists {
		for i, x := range list {
			vector[i] += x
		}
	}
	return nil
}

// Max returns the greatest of every rank's numbers, place by place. A rank may give none.
func (l *Link) Max(topic Topic, mine []float64) (top []float64, err error) {
	lists, err := l.Numbers(topic, mine)
	for _, list := range lists {
		if len(top) == 0 {
			top = list
		} else if len(list) > 0 {
			kernel.Max(top, top, list)
		}
	}
	return top, err
}
