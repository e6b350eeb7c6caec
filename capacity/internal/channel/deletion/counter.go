package deletion

import (
	"math"
	"math/bits"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A counter finds how often each subsequence occurs in a word, one prefix after another, so that
// neighbouring words share all but their last steps.
//
// It keeps no zeros and no indices. Appending a bit changes only the subsequences that end in it: each
// gains the count of its own prefix. Let the subsequences of each length be listed in the order in which
// they first occur. Those that end in one bit then run parallel to the whole list of their prefixes, and
// that list is a few pieces of its own two halves, one for each run of the word. So a step is a few sums of vectors.
type counter struct {
	shape
	share, logWays float64
	levels         []level // by the length of the prefix
	// The levels have the counts of the first word, and the outputs of the second. Each is −1 at first.
	counted, spelled int
	line             stored.Line
}

// A level is a prefix, with the subsequences that end in its last bit, by their length.
type level struct {
	bit int
	// before is the longest shorter prefix that ends in each bit, or 0.
	before [2]int
	// runEnds are the prefixes that end a run, this one included.
	runEnds []int
	counts  [][]float64
	outputs [][]int32
	// sum is Σ count·log count at the full length, by the method that summed names.
	sum    float64
	summed method
}

type method int

const (
	notYet method = iota
	roughly
	exactly
)

func newCounter(s shape) *counter {
	ways := Ways(s.sent, s.kept)
	c := &counter{shape: s, share: 1 / ways, logWays: math.Log(ways), levels: make([]level, s.sent+1), counted: -1, spelled: -1}
	for n := range c.levels {
		c.levels[n].counts, c.levels[n].outputs = make([][]float64, s.kept+1), make([][]int32, s.kept+1)
	}
	return c
}

// lengths are those of the subsequences of a prefix that can still become an output.
func (c *counter) lengths(n int) (shortest, longest int) {
	return max(c.kept-(c.sent-n), 1), min(n, c.kept)
}

// firstChange is the shortest prefix in which two words differ.
func (c *counter) firstChange(a, b int) int { return c.sent - min(bits.Len(uint(a^b)), c.sent) + 1 }

func (c *counter) count(word int) {
	for n := c.firstChange(word, c.counted); n <= c.sent; n++ {
		c.extend(n, word>>(c.sent-n)&1)
		shortest, longest := c.lengths(n)
		for r := shortest; r <= longest; r++ {
			c.countLength(n, r)
		}
	}
	c.counted = word
}

func (c *counter) extend(n, bit int) {
	l, last := &c.levels[n], &c.levels[n-1]
	l.bit, l.before, l.summed = bit, last.before, notYet
	l.before[last.bit] = n - 1
	earlier := last.runEnds
	if n > 1 && last.bit == bit {
		earlier = earlier[:len(earlier)-1]
	}
	l.runEnds = append(append(l.runEnds[:0], earlier...), n)
}

// A piece is a range of the subsequences of a level, and where it lies in the whole list.
type piece struct{ level, from, to, at int }

// pieces yields those of the list of length r before the prefix n.
func (c *counter) pieces(n, r int) func(func(piece) bool) {
	return func(yield func(piece) bool) {
		latest, size := c.levels[n].before, c.listSize(n, r)
		var taken [2]int
		for _, end := range c.levels[n-1].runEnds {
			l := &c.levels[end]
			p := piece{latest[l.bit], taken[l.bit], len(l.counts[r]), taken[0] + taken[1]}
			if p.at == size || p.to > p.from && !yield(p) {
				return
			}
			taken[l.bit] = p.to
		}
	}
}

// listSize is the number of subsequences of length r before the prefix n.
func (c *counter) listSize(n, r int) int {
	if r == 0 {
		return 1
	}
	latest := c.levels[n].before
	return len(c.levels[latest[0]].counts[r]) + len(c.levels[latest[1]].counts[r])
}

func (c *counter) countLength(n, r int) {
	l := &c.levels[n]
	old := c.levels[l.before[l.bit]].counts[r]
	counts := memory.Grow(&l.counts[r], c.listSize(n, r-1))
	if r == 1 {
		counts[0] = 1
		add(counts[:len(old)], counts, old)
		return
	}
	for p := range c.pieces(n, r-1) {
		prefixes := c.levels[p.level].counts[r-1][p.from:p.to]
		// A piece lies among the subsequences that had occurred before, or beyond them, or across the border.
		known := min(max(len(old)-p.at, 0), len(prefixes))
		if known > 0 {
			add(counts[p.at:][:known], old[p.at:], prefixes)
		}
		if known < len(prefixes) {
			copy(counts[p.at+known:], prefixes[known:])
		}
	}
}

// spell finds the outputs that the counts of the word stand for.
func (c *counter) spell(word int) {
	for n := c.firstChange(word, c.spelled); n <= c.sent; n++ {
		l := &c.levels[n]
		shortest, longest := c.lengths(n)
		for r := shortest; r <= longest; r++ {
			outputs, bit := memory.Grow(&l.outputs[r], len(l.counts[r])), int32(l.bit)
			if r == 1 {
				outputs[0] = bit
				continue
			}
			for p := range c.pieces(n, r-1) {
				longer := outputs[p.at:][:p.to-p.from]
				for i, prefix := range c.levels[p.level].outputs[r-1][p.from:p.to] {
					longer[i] = prefix<<1 | bit
				}
			}
		}
	}
	c.spelled = word
}

// halves are the levels with the subsequences of the whole word.
func (c *counter) halves() [2]*level {
	whole := &c.levels[c.sent]
	return [2]*level{whole, &c.levels[whole.before[1-whole.bit]]}
}

// Read implements implicit.Reader.
func (c *counter) Read(x int) (stored.Line, error) {
	line := &c.line
	if c.kept == 0 {
		line.Values, line.Columns = append(line.Values[:0], 1), append(line.Columns[:0], 0)
		return *line, nil
	}
	c.count(x)
	c.spell(x)
	line.Values, line.Columns = line.Values[:0], line.Columns[:0]
	for _, l := range c.halves() {
		line.Values = append(line.Values, l.counts[c.kept]...)
		line.Columns = append(line.Columns, l.outputs[c.kept]...)
	}
	kernel.Affine(line.Values, line.Values, c.share, 0)
	return *line, nil
}

// Offset implements implicit.EntropyReader.
func (c *counter) Offset(x int) float64 { return c.offset(x, exactly) }

// OffsetAbove implements implicit.EntropyReader.
func (c *counter) OffsetAbove(x int) float64 { return c.offset(x, roughly) + roughLogError }

func (c *counter) offset(x int, by method) float64 {
	c.count(x)
	sum := 0.0
	for _, l := range c.halves() {
		switch {
		case l.summed >= by:
		case by == exactly:
			l.sum, l.summed = kernel.SumXLogX(l.counts[c.kept]), by
		default:
			l.sum, l.summed = roughSumXLogX(l.counts[c.kept]), by
		}
		sum += l.sum
	}
	return sum*c.share - c.logWays
}
