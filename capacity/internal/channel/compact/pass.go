package compact

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Nanoseconds on one thread.
const entryCost, encodingCost, rowCost = 0.12, 0.5, 10

const (
	blockEntries = 1 << 16 // two blocks fit the second-level cache
	// A block has at most this many rows, and so has a sum in float32.
	longestBlock = 128

	// A vector is scaled for float32 so that its greatest element is just under 2^vectorBits, and what is then below 1
	// is left out. So no product with a code is subnormal.
	vectorBits = 80
	// Weights that turn up later may be this many times that, before a sum needs another scale.
	weightHeadroom = 0x1p30
)

// A roughPass is a pass over the copy.
type roughPass struct {
	channel.Pass
	c        *Channel
	encoding bool // it first writes the rows
	stripes  channel.Stripes
	dealer   team.Dealer
	workers  []*worker

	x, magnitudes []float32 // X in the units of the codes, and its absolute values
	dotFactor     float64
	// sizes, if not nil, receives each row's product with the absolute values of X.
	sizes        []float64
	product, sum []float64
}

// A worker holds a block of rows, filled up to whole groups, and the sum of the latest blocks.
type worker struct {
	rows, next [longestBlock]int32
	dots       [longestBlock]float64
	weights    [longestBlock]float32

	sum         []float32
	summed      int     // rows
	weightScale float64 // of their weights

	room    stored.Room
	scratch []float64
}

func (c *Channel) runRough(pass channel.Pass, encoding bool) int {
	r := &c.pass
	r.Pass, r.c, r.encoding = pass, c, encoding
	cost := float64(len(pass.Rows)) * (rowCost + entryCost*float64(c.stride))
	stripes := channel.StripesFor(&pass, cost) // no more for encoding, as each has a sum to keep
	if encoding {
		cost += encodingCost * c.Entries()
		r.readyWorkers()
	}
	if pass.X != nil {
		r.narrowVector()
	}
	r.Sum = memory.Resize(&r.sum, c.stride)
	r.stripes.Begin(&r.Pass, stripes)
	r.dealer.Run(c.team, r, r.stripes.Count, cost)
	if pass.Weights != nil {
		r.stripes.Merge(c.team)
		kernel.Mul(pass.Sum, r.Sum[:c.Cols], c.unit)
	}
	return r.stripes.Count
}

func (r *roughPass) readyWorkers() {
	for len(r.workers) < r.c.team.Workers() {
		r.workers = append(r.workers, new(worker))
	}
	for _, w := range r.workers[:r.c.team.Workers()] {
		clear(memory.Resize(&w.sum, r.c.stride))
		memory.Resize(&w.scratch, r.c.Cols)
		w.summed = 0
	}
}

// scaleFor is the power of two that takes greatest to just under 2^vectorBits, as far as float64 has one.
func scaleFor(greatest float64) float64 {
	const greatestExponent = 1023
	_, exponent := math.Frexp(greatest)
	return math.Ldexp(1, min(vectorBits-exponent, greatestExponent))
}

func narrow(dst []float32, x []float64, scale float64) {
	for i, element := range x {
		dst[i] = float32(element * scale)
		if math.Abs(element*scale) < 1 {
			dst[i] = 0
		}
	}
	clear(dst[len(x):])
}

func (r *roughPass) narrowVector() {
	product, x := memory.Resize(&r.product, r.c.Cols), r.X
	if r.Squared {
		kernel.Pow(product, x, 0.5)
		x = product
	}
	kernel.Mul(product, x, r.c.unit)
	scale := scaleFor(stored.LargestMagnitude(product))
	narrow(memory.Resize(&r.x, r.c.stride), product, scale)
	r.dotFactor = 1 / codeUnit / scale
	if r.Squared {
		r.dotFactor *= r.dotFactor
	}
	if r.sizes != nil {
		memory.Resize(&r.magnitudes, len(r.x))
		for y, element := range r.x {
			r.magnitudes[y] = max(element, -element)
		}
	}
}

func (r *roughPass) Do(number, stripe int) {
	c, w := r.c, r.workers[number]
	start, end, sum := r.stripes.Open(stripe)
	step := min(max(blockEntries/c.stride&^(group-1), group), longestBlock)
	for from := start; from < end && !c.team.Stopped(); from += step {
		to := min(from+step, end)
		rows := wholeGroups(&w.rows, r.Rows[from:to])
		if r.encoding {
			r.encodeRows(w, r.Rows[from:to])
		}
		if r.X != nil {
			r.dot(w, r.Dots[from:to], rows, r.x)
			c.Score(r.Scoring, r.Dots[from:to], r.Rows[from:to])
		}
		if r.sizes != nil {
			r.dot(w, r.sizes[from:to], rows, r.magnitudes)
		}
		if r.Visitor != nil {
			r.Visitor.Visit(from, to)
		}
		if r.Weights == nil {
			continue
		}
		next := rows
		if !r.encoding && to+step <= end {
			next = wholeGroups(&w.next, r.Rows[to:to+step])
		}
		r.accumulate(w, sum, rows, r.Weights[from:to], next)
	}
	w.drain(sum)
	if r.Visitor != nil {
		r.Visitor.Finish(stripe, start, end)
	}
}

// wholeGroups fills a list up with its last row.
func wholeGroups(room *[longestBlock]int32, rows []int32) []int32 {
	if len(rows)%group == 0 {
		return rows
	}
	filled := room[:(len(rows)+group-1)&^(group-1)]
	memory.Fill(filled[copy(filled, rows):], rows[len(rows)-1])
	return filled
}

func (r *roughPass) encodeRows(w *worker, rows []int32) {
	c := r.c
	for _, x := range rows {
		row, err := c.Read(int(x), &w.room)
		if err != nil {
			c.team.Fail(err)
			return
		}
		encode(c.codes[int(x)*c.stride:][:c.stride], row.Values, c.scale, c.alpha)
		c.offsets.write(x, row.Values, c.alpha, w.scratch)
	}
}

func (r *roughPass) dot(w *worker, dst []float64, rows []int32, x []float32) {
	c, dots := r.c, w.dots[:len(rows)]
	clear(dots)
	for from := 0; from < c.stride; from += chunkColumns {
		part := x[from:min(from+chunkColumns, c.stride)]
		if r.Squared {
			squareCodesChunk(c.codes[from:], c.stride/4, dots, rows, part)
		} else {
			dotCodesChunk(c.codes[from:], c.stride/4, dots, rows, part)
		}
	}
	kernel.Affine(dst, dots[:len(dst)], r.dotFactor, 0)
}

// accumulate adds a block to the worker's sum, and that to the stripe's when it is full or of the wrong scale.
func (r *roughPass) accumulate(w *worker, sum []float64, rows []int32, weights []float64, next []int32) {
	c, greatest := r.c, stored.LargestMagnitude(weights)
	if greatest == 0 {
		return
	}
	if w.summed+len(rows) > longestBlock || greatest*w.weightScale > weightHeadroom*(1<<vectorBits) {
		w.drain(sum)
	}
	if w.summed == 0 {
		w.weightScale = scaleFor(greatest)
	}
	w.summed += len(rows)
	narrow(w.weights[:len(rows)], weights, w.weightScale)
	for from := 0; from < c.stride; from += chunkColumns {
		part := w.sum[from:min(from+chunkColumns, c.stride)]
		accumulateCodesChunk(c.codes[from:], c.stride/4, part, rows, w.weights[:len(rows)], next)
	}
}

func (w *worker) drain(sum []float64) {
	for from := 0; from < len(sum) && w.summed > 0; from += chunkColumns {
		to := min(from+chunkColumns, len(sum))
		drainChunk(sum[from:to], 1/codeUnit/w.weightScale, w.sum[from:to])
	}
	w.summed = 0
}
