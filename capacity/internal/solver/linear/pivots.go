package linear

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A pivoting is a pivoted Cholesky factorisation of the Gram matrix of a few rows, the candidates.
type pivoting struct {
	rows    []int32
	negated densefactor.Matrix // the Gram matrix times −1
	// Each candidate has a row of the factor, of which rank entries are known.
	factor       []float64
	rank, stride int
	// What the factor leaves of each diagonal entry, and the size against which that is measured.
	rest, unit []float64
	lastRatio  float64 // of the one to the other, at the last pivot
}

// begin starts on the candidates at those positions of the list, with room for a factor of that rank.
func (p *pivoting) begin(list, positions []int32, maxRank int) {
	for c := range memory.Grow(&p.rows, len(positions)) {
		p.rows[c] = list[positions[c]]
	}
	p.rank, p.stride = 0, maxRank
	memory.Grow(&p.factor, len(positions)*maxRank)
	memory.ResizeAll(len(positions), &p.rest, &p.unit)
}

// beginAfresh is begin for rows in memory and an empty factor. Each row is measured against itself.
func (p *pivoting) beginAfresh(v channel.Squarer, list, positions []int32, weights []float64) {
	p.begin(list, positions, len(positions))
	v.Gram(&p.negated, p.rows, weights)
	for c := range p.rest {
		p.rest[c] = -p.negated.At(c, c)
		p.unit[c] = max(p.rest[c], leastWeight)
	}
}

func (p *pivoting) row(c int) []float64 { return p.factor[c*p.stride:][:p.rank] }

// best is the candidate that the factor explains least, and its rest in its unit.
func (p *pivoting) best() (pivot int, ratio float64) {
	for c, rest := range p.rest {
		if rest > ratio*p.unit[c] {
			pivot, ratio = c, rest/p.unit[c]
		}
	}
	return pivot, ratio
}

// A rest below this share of its diagonal entry is rounding error, and counts as none.
const roundingShare = 1e-13

// eliminate adds the column of a candidate whose rest is positive. Only if there are others does it read the Gram matrix.
func (p *pivoting) eliminate(pivot int) {
	root := math.Sqrt(p.rest[pivot])
	p.lastRatio = p.rest[pivot] / p.unit[pivot]
	for c := range p.rest {
		entry := root
		if c != pivot {
			entry = (-p.negated.At(max(c, pivot), min(c, pivot)) - kernel.Dot(p.row(c), p.row(pivot))) / root
			p.rest[c] = aboveRounding(p.rest[c]-entry*entry, -p.negated.At(c, c))
		}
		p.factor[c*p.stride+p.rank] = entry
	}
	p.rest[pivot] = 0
	p.rank++
}

func aboveRounding(rest, diagonal float64) float64 {
	if rest > roundingShare*diagonal {
		return rest
	}
	return 0
}

// advance eliminates until the factor has that rank, or explains them all. It returns the mean ratio of the candidates that are left.
func (p *pivoting) advance(rank int) float64 {
	for p.rank < rank {
		pivot, ratio := p.best()
		if ratio == 0 {
			break
		}
		p.eliminate(pivot)
	}
	return p.meanRatio(p.rank)
}

// meanRatio is over the candidates that are left after that many pivots.
func (p *pivoting) meanRatio(pivots int) float64 {
	total := 0.0
	for c, rest := range p.rest {
		total += rest / p.unit[c]
	}
	return total / float64(max(len(p.rest)-pivots, 1))
}

// scattered is the i-th of a sequence of positions below k that covers them evenly, and falls in step with no grid.
func scattered(i, k int) int32 {
	_, fraction := math.Modf(float64(i) * math.Phi)
	return int32(fraction * float64(k))
}

// appendGreatest appends the positions of up to count scores that are positive and the greatest, in no order.
func appendGreatest(dst []int32, scores []float64, count int) []int32 {
	first, threshold := len(dst), 0.0
	keepGreatest := func() {
		slices.SortFunc(dst[first:], func(a, b int32) int { return cmp.Compare(scores[b], scores[a]) })
		dst = dst[:min(len(dst), first+count)]
	}
	for i, score := range scores {
		if score > threshold {
			dst = append(dst, int32(i))
		}
		if len(dst) == first+2*count {
			keepGreatest()
			threshold = scores[dst[len(dst)-1]]
		}
	}
	keepGreatest()
	return dst
}
