package linear

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A basis is V·diag(√weights) ≈ L·Q for some rows of V. The rows of Q are orthonormal, and span
// the pivot rows. It grows by a block of pivots at a time, for one reading of V.
type basis struct {
	team           *team.Team
	v              channel.Matrix
	squarer        channel.Squarer // nil if v is none
	rows           []int32         // a copy
	weights, roots []float64

	rank, maxRank  int
	lt, q          *table    // Lᵀ and Q
	diagonal, rest []float64 // of the Gram matrix, and what L·Lᵀ leaves of it

	cross              crossProduct
	pivoting           pivoting
	candidates, pivots []int32 // positions among the rows, and among the candidates
	added, origins     []int32
	work, former       []float64
	triangle, scratch  []float64
	formerClaim        memory.Claim
}

// A block of pivots is chosen among this many times as many candidates.
const oversampling = 3

// begin starts with no columns.
func (b *basis) begin(p *Planner, weights []float64) {
	b.team, b.v, b.squarer, b.rank = p.team, p.v, p.squarer, 0
	b.cross.team, b.cross.v = p.team, p.v
	if b.lt == nil {
		b.lt, b.q = new(table), new(table)
	}
	squareRoots(memory.Resize(&b.roots, len(weights)), memory.Copy(&b.weights, weights))
	b.setRows(p.rows)
}

// setRows finds their diagonal, all of which is the rest.
func (b *basis) setRows(list []int32) {
	squares(memory.Grow(&b.diagonal, len(list)), b.v, memory.Copy(&b.rows, list), b.weights)
	copy(memory.Grow(&b.rest, len(b.rows)), b.diagonal)
}

func (b *basis) release() { b.v, b.squarer, b.cross.v = nil, nil, nil }

// subtractSquares takes the columns of L from first on out of the rest.
func (b *basis) subtractSquares(first int) {
	squares := memory.Grow(&b.work, len(b.rows))
	for j := first; j < b.rank; j++ {
		kernel.Mul(squares, b.lt.span(j, j+1), b.lt.span(j, j+1))
		kernel.AddScaled(b.rest, b.rest, -1, squares)
	}
	for i, rest := range b.rest {
		b.rest[i] = aboveRounding(rest, b.diagonal[i])
	}
}

// setRank fails if memory is short.
func (b *basis) setRank(rank int) bool {
	k, outputs := len(b.rows), len(b.weights)
	if rank*k > len(b.lt.data) || rank*outputs > len(b.q.data) {
		// Pages that are never written cost nothing, whereas growing would copy.
		const roomToGrow = 8
		room := min(roomToGrow*rank, b.maxRank)
		if !b.lt.reserve(room*k) || !b.q.reserve(room*outputs) {
			return false
		}
	}
	b.rank = rank
	b.lt.reshape(b.team, rank, k)
	b.q.reshape(b.team, rank, outputs)
	return true
}

// changeRows keeps Q, and finds L for the rows that are new. It fails if memory is short.
func (b *basis) changeRows(list []int32) bool {
	if slices.Equal(b.rows, list) {
		return true
	}
	b.added = b.added[:0]
	for i := range memory.Grow(&b.origins, len(list)) {
		origin, isOld := slices.BinarySearch(b.rows, list[i])
		if !isOld {
			origin, b.added = len(b.rows)+len(b.added), append(b.added, list[i])
		}
		b.origins[i] = int32(origin)
	}
	old, added := len(b.rows), len(b.added)
	if !b.formerClaim.Extend(8 * float64(b.rank*(old+added))) {
		return false
	}
	former := memory.Resize(&b.former, b.rank*(old+added))
	addedPart := former[copy(former, b.lt.span(0, b.rank)):]
	if added > 0 {
		b.cross.multiply(addedPart, b.added, b.q.span(0, b.rank), b.roots)
	}
	b.setRows(list)
	if !b.setRank(b.rank) {
		return false
	}
	for j := range b.rank {
		column := b.lt.span(j, j+1)
		for i, origin := range b.origins {
			if int(origin) < old {
				column[i] = former[j*old+int(origin)]
			} else {
				column[i] = addedPart[j*added+int(origin)-old]
			}
		}
	}
	b.subtractSquares(0)
	return true
}

// extend adds a block of columns where the rest is large beside d, if it may have more. The block ends early if it
// seems to leave only that share of Σ rest/d. extend returns how many rows' worth of the diagonal they explain.
func (b *basis) extend(d []float64, share float64) (explained float64) {
	shares := memory.Copy(&b.former, b.rest)
	if b.squarer != nil && b.v.InMemory(b.rows) {
		width := height
		if blocksPay(b.v, b.rows, len(b.weights), blockWidth) {
			width = blockWidth
		}
		b.addBlock(d, share, oversampling*width, width)
	} else {
		// Without a Gram matrix of candidates, each pivot needs the column before it.
		for range height {
			b.addBlock(d, share, 1, 1)
		}
	}
	for i, before := range shares {
		explained += (before - b.rest[i]) / (before + d[i])
	}
	return explained
}

func (b *basis) addBlock(d []float64, share float64, candidates, width int) {
	first, k, p := b.rank, len(b.rows), &b.pivoting
	b.sampleCandidates(d, candidates)
	p.begin(b.rows, b.candidates, first+width)
	p.rank = first
	for c, i := range b.candidates {
		p.rest[c], p.unit[c] = b.rest[i], d[i]
		for j := range p.row(c) {
			p.row(c)[j] = b.lt.data[j*k+int(i)]
		}
	}
	if len(b.candidates) > 1 {
		b.squarer.Gram(&p.negated, p.rows, b.weights)
	}
	b.pivots = b.pivots[:0]
	enough := share * p.meanRatio(0)
	for p.rank < min(first+width, b.maxRank) {
		pivot, ratio := p.best()
		fillsPanels := len(b.pivots) > 0 && len(b.pivots)%height == 0
		if ratio == 0 || fillsPanels && p.meanRatio(len(b.pivots)) < enough {
			break
		}
		p.eliminate(pivot)
		b.pivots = append(b.pivots, int32(pivot))
	}
	if p.rank == first || !b.setRank(p.rank) {
		return
	}
	for j, pivot := range b.pivots {
		scaledRow(b.q.span(first+j, first+j+1), b.v, p.rows, int(pivot), b.roots)
	}
	b.orthogonalize()
	b.cross.multiply(b.lt.span(first, b.rank), b.rows, b.q.span(first, b.rank), b.roots)
	b.subtractSquares(first)
}

// sampleCandidates lists up to count rows, evenly spaced by the root of rest/d. The very worst rows are often nearly the same one.
func (b *basis) sampleCandidates(d []float64, count int) {
	needs := memory.Grow(&b.work, len(b.rows))
	for i, rest := range b.rest {
		needs[i] = math.Sqrt(rest / d[i])
	}
	if count == 1 {
		b.candidates = appendGreatest(b.candidates[:0], needs, 1)
		return
	}
	b.candidates = b.candidates[:0]
	spacing := kernel.Sum(needs) / float64(count)
	carried := spacing / 2
	for i, need := range needs {
		carried += need
		if carried > spacing {
			b.candidates, carried = append(b.candidates, int32(i)), math.Mod(carried, spacing)
		}
	}
}

// orthogonalize turns the newest rows of Q from pivot rows into what each adds to the rows before it.
// That is forward substitution with the pivots' rows of L, which it first lays out in panels.
func (b *basis) orthogonalize() {
	first, width := b.rank-len(b.pivots), b.paddedRank()
	clear(memory.Grow(&b.triangle, (width-first)*width))
	for n := range width - first {
		panel, diagonal := b.triangle[n/height*height*width+n%height:], 1.0
		if n < len(b.pivots) {
			row := b.pivoting.row(int(b.pivots[n]))
			for j, entry := range row[:first+n] {
				panel[j*height] = entry
			}
			diagonal = row[first+n]
		}
		panel[(first+n)*height] = 1 / diagonal
	}
	outputs := len(b.weights)
	memory.Grow(&b.scratch, b.team.Workers()*groupRows*width)
	b.team.Run((*orthogonalJob)(b), (outputs-1)/groupRows+1, blockCost(b.rank, outputs, len(b.pivots)))
}

// paddedRank makes whole panels of the newest pivots.
func (b *basis) paddedRank() int { return b.rank + (height-len(b.pivots)%height)%height }

type orthogonalJob basis

// Do takes a few columns of Q as the rows of panels.
func (b *orthogonalJob) Do(worker, part int) {
	first, width, outputs := b.rank-len(b.pivots), (*basis)(b).paddedRank(), len(b.weights)
	from, to := part*groupRows, min((part+1)*groupRows, outputs)
	data, stride := b.scratch[worker*groupRows*width:][:groupRows*width], height*width
	clear(data)
	for j := range b.rank {
		for y := from; y < to; y += height {
			copy(data[(y-from)*width+j*height:][:height], b.q.data[j*outputs+y:j*outputs+to])
		}
	}
	for j := first; j < width; j += height {
		target, pivots := kernel.Panels{Data: data[j*height:], Stride: stride}, b.triangle[(j-first)*width:]
		target.SubtractProduct(crossPanels, kernel.Panels{Data: data, Stride: stride}, pivots[:j*height])
		target.Solve(crossPanels, pivots[j*height:][:height*height])
	}
	for j := first; j < b.rank; j++ {
		for y := from; y < to; y += height {
			copy(b.q.data[j*outputs+y:j*outputs+to], data[(y-from)*width+j*height:][:height])
		}
	}
}
