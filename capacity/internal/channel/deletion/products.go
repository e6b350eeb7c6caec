package deletion

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// The products walk the input's prefixes. After place bits, of which d were deleted, table d is indexed
// by the output bits still to come. Keeping the next bit picks a half of that table, and deleting it
// carries the table over to d+1. Near the end of the word the tables are short, so there all
// continuations are done side by side. A product takes about 2·(kept+1)·2^sent additions.

const (
	// The tables for this many last bits fill the first-level cache.
	leafBits = 10
	// Nanoseconds for an addition.
	additionCost = 0.2
)

func (s shape) raise(power operator.Power) *operator.Operator {
	if power.Alpha != 1 {
		return nil // W^α does not factor
	}
	cost := additionCost * math.Ldexp(2*float64(s.kept+1), s.sent)
	if power.LeadersOnly {
		// The walk skips half of the early work and three quarters of the late.
		cost /= 3
	}
	return &operator.Operator{
		NewProducts: func() operator.Products { return newWalk(s, power.LeadersOnly) },
		// A term meets one addition for each bit, and is scaled as an entry is. In Spread it meets up to two more
		// for each bit, which is within the one for each input that every operator is allowed.
		Depth: float64(s.sent),
		Cost:  cost,
		Bytes: 8 * math.Ldexp(2*float64(s.sent-s.kept+2), s.kept),
	}
}

type walk struct {
	shape
	leadersOnly bool
	share       float64       // of one way to keep the bits
	tables      [][][]float64 // by place and by the number deleted
	values      []float64     // for the inputs from the first on
	first       int
}

func newWalk(s shape, leadersOnly bool) *walk {
	w := &walk{shape: s, leadersOnly: leadersOnly, share: 1 / Ways(s.sent, s.kept)}
	for place := range w.leafPlace() + 1 {
		level := make([][]float64, s.sent-s.kept+1)
		for d := max(w.fewest(place), 1); d <= w.most(place); d++ {
			level[d] = memory.Make[float64](1 << (s.kept + d - place))
		}
		w.tables = append(w.tables, level)
	}
	leaf := w.tables[w.leafPlace()]
	for d := w.most(w.leafPlace()) + 1; d < len(leaf); d++ {
		leaf[d] = memory.Make[float64](1 << (s.kept + d - w.leafPlace()))
	}
	return w
}

func (s shape) leafPlace() int { return s.sent - min(leafBits, s.blockBits()) }

// fewest and most are how many of the first place bits can have been deleted.
func (s shape) fewest(place int) int { return max(place-s.kept, 0) }
func (s shape) most(place int) int   { return min(place, s.sent-s.kept) }

// wants reports whether any input that begins with the first place bits of word is asked for.
func (w *walk) wants(word, place int) bool {
	free := w.sent - place
	if word >= w.first+len(w.values) || word+1<<free <= w.first {
		return false
	}
	return !w.leadersOnly || w.leadership(word, free) != none
}

// continuations yields each bit that is wanted after a prefix, with the longer prefix.
func (w *walk) continuations(word, place int) func(func(bit, longer int) bool) {
	return func(yield func(int, int) bool) {
		for bit := range 2 {
			longer := word | bit<<(w.sent-place-1)
			if !w.wants(longer, place+1) {
				continue
			}
			if w.fewest(place+1) == 0 {
				// With nothing deleted, the table is a part of the vector over the outputs itself.
				w.tables[place+1][0] = half(w.tables[place][0], bit)
			}
			if !yield(bit, longer) {
				return
			}
		}
	}
}

func half(table []float64, bit int) []float64 { return table[bit*len(table)/2:][:len(table)/2] }

// Average implements operator.Products.
func (w *walk) Average(dst, x []float64, from int) error {
	w.tables[0][0], w.values, w.first = x, dst, from
	w.descend(0, 0)
	return nil
}

func (w *walk) descend(word, place int) {
	if place == w.leafPlace() {
		w.averageLeaf(word, place)
		return
	}
	now, next := w.tables[place], w.tables[place+1]
	for bit, longer := range w.continuations(word, place) {
		for d := w.fewest(place) + 1; d <= w.most(place+1); d++ {
			if d > w.most(place) {
				copy(next[d], now[d-1])
			} else {
				add(next[d], half(now[d], bit), now[d-1])
			}
		}
		w.descend(longer, place+1)
	}
}

func (w *walk) averageLeaf(word, first int) {
	tables := w.tables[first]
	for _, table := range tables[w.most(first)+1:] {
		clear(table)
	}
	for place := first; place < w.sent; place++ {
		for d := w.most(place + 1); d > w.fewest(place); d-- {
			fork(tables[d], tables[d-1], 1<<(w.kept+d-1-place))
		}
	}
	last := tables[w.sent-w.kept]
	kernel.Affine(w.values[word-w.first:][:len(last)], last, w.share, 0)
}

// Spread implements operator.Products: the same additions, transposed and in reverse.
func (w *walk) Spread(sum, p []float64, from int) error {
	w.tables[0][0], w.values, w.first = sum, p, from
	w.ascend(0, 0)
	return nil
}

func (w *walk) ascend(word, place int) {
	for _, table := range w.tables[place][1:] {
		clear(table)
	}
	if place == w.leafPlace() {
		w.spreadLeaf(word, place)
		return
	}
	now, next := w.tables[place], w.tables[place+1]
	for bit, longer := range w.continuations(word, place) {
		w.ascend(longer, place+1)
		for d := w.fewest(place) + 1; d <= w.most(place+1); d++ {
			add(now[d-1], now[d-1], next[d])
			if d <= w.most(place) {
				add(half(now[d], bit), half(now[d], bit), next[d])
			}
		}
	}
}

func (w *walk) spreadLeaf(word, first int) {
	tables := w.tables[first]
	last := tables[w.sent-w.kept]
	kernel.AddScaled(last, last, w.share, w.values[word-w.first:][:len(last)])
	for place := w.sent - 1; place >= first; place-- {
		for d := w.fewest(place) + 1; d <= w.most(place+1); d++ {
			join(tables[d], tables[d-1], 1<<(w.kept+d-1-place))
		}
	}
}
