package stored

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Pass is that of package channel.
type Pass = channel.Pass

const maxStripes = channel.MaxStripes

// Nanoseconds per entry on one thread. They only steer choices, and are fixed
// so that the choices, and with them the results, can be repeated.
const (
	denseCost    = 0.35
	runCost      = 0.6 // in a sparse row of neighbouring columns
	sparseCost   = 1.5
	computedCost = 3
	powerCost    = 1.5
	rowCost      = 6
)

const (
	blockEntries = 1 << 15 // long enough for the prefetcher, and two blocks fit the second-level cache
	longestBlock = 128     // rows; the kernel prefetches about this far
	// Short sparse rows take so little time that the calls for each block would show.
	longestSparseBlock = 256
)

func (v *Powered) rowLength() float64 { return v.Entries() / float64(v.Rows) }

// PassCost estimates the nanoseconds that one thread needs for a pass over that many rows.
func (v *Powered) PassCost(rows int) float64 {
	perEntry := denseCost
	if v.IsSparse() {
		perEntry = v.runShare*runCost + (1-v.runShare)*sparseCost
	}
	missing := 0.0
	if v.Recomputes() {
		missing = float64(max(0, rows-v.Capacity()))
	}
	return float64(rows)*(rowCost+perEntry*v.rowLength()) + missing*computedCost*float64(v.Cols)
}

// findRunShare estimates the share of sparse rows that are runs of neighbouring columns.
func (v *Powered) findRunShare() {
	const probes = 16
	v.runShare = 0
	for i := 0; i < probes && v.IsSparse(); i++ {
		x := team.Cut(v.Rows, 2*probes, 2*i+1)
		if linalg.IsRun(v.Index[v.Start[x]:v.Start[x+1]]) {
			v.runShare += 1.0 / probes
		}
	}
}

func (v *Powered) blockRows() int {
	length := int(v.rowLength())
	// Two blocks of four such rows would overflow the second-level cache.
	if length > 12_000 {
		return 2
	}
	longest := longestBlock
	if v.IsSparse() {
		longest = longestSparseBlock
	}
	return min(max(blockEntries/length&^3, 4), longest)
}

// A rowPass is a pass under way.
type rowPass struct {
	Pass
	v        *Powered
	stripes  channel.Stripes
	sparse   *kernel.Sparse
	listed   []int32 // the rows as the caller knows them, whereas Rows may be places in a copy
	prepare  bool
	windowed bool
	dealer   team.Dealer
}

// Run does a pass and returns its number of stripes. If the team stops, the results are incomplete.
func (v *Powered) Run(pass Pass) int { return v.run(pass, false) }

// run with prepare computes each row before it uses it.
func (v *Powered) run(pass Pass, prepare bool) int {
	r := &v.rowPass
	r.Pass, r.v, r.listed, r.prepare = pass, v, pass.Rows, prepare
	cost, entries := v.PassCost(len(pass.Rows)), float64(len(pass.Rows))*v.rowLength()
	if prepare {
		cost += powerCost * entries
	}
	stripes := channel.StripesFor(&pass, cost)
	r.sparse, r.windowed = &v.sparse, false
	if v.focus.holds(pass.Rows) && !pass.Squared {
		r.sparse, r.Rows, r.windowed = &v.focus.Sparse, v.All[:len(pass.Rows)], v.focus.stripes > 0
	}
	if r.windowed {
		stripes = v.focus.stripes
	}
	r.stripes.Begin(&pass, stripes)
	if !v.IsInMemory() {
		v.team.Run(r, stripes, cost) // in order, so that the first bad row is the one to fail
	} else {
		r.dealer.Run(v.team, r, stripes, cost)
	}
	r.stripes.Merge(v.team)
	return stripes
}

func (r *rowPass) Do(worker, stripe int) {
	start, end, sum := r.stripes.Open(stripe)
	if r.windowed {
		r.v.focus.runWindowed(r, sum, start, end)
	} else {
		r.pipeline(worker, sum, start, end)
	}
	if r.Visitor != nil {
		r.Visitor.Finish(stripe, start, end)
	}
}

// pipeline adds each block to the sum while it reads the next from memory.
func (r *rowPass) pipeline(worker int, sum []float64, start, end int) {
	var weights []float64
	var held []int32
	v, step := r.v, r.v.blockRows()
	for turn, from := 0, start; from < end; turn, from = turn+1, from+step {
		to := min(from+step, end)
		places := v.fetch(worker, turn, r.Rows[from:to], r.prepare)
		if v.team.Stopped() {
			return
		}
		switch {
		case r.X == nil:
			r.accumulate(sum, held, weights)
		case r.Squared:
			v.dotSquares(worker, r.Dots[from:to], places, r.X)
		case v.IsSparse():
			r.accumulate(sum, held, weights)
			r.sparse.DotRows(r.Dots[from:to], places, r.X)
		case held == nil:
			v.dense.DotRows(r.Dots[from:to], places, r.X)
		default:
			v.dense.DotAccumulateRows(r.Dots[from:to], places, r.X, sum, held, weights)
		}
		r.visit(from, to)
		if r.Weights != nil {
			held, weights = places, r.Weights[from:to]
		}
	}
	r.accumulate(sum, held, weights)
}

// visit follows the dots of a block.
func (r *rowPass) visit(from, to int) {
	if r.X != nil {
		r.v.Score(r.Scoring, r.Dots[from:to], r.listed[from:to])
	}
	if r.Visitor != nil {
		r.Visitor.Visit(from, to)
	}
}

func (r *rowPass) accumulate(sum []float64, places []int32, weights []float64) {
	switch {
	case places == nil:
	case r.v.IsSparse():
		r.sparse.AccumulateRows(sum, places, weights)
	default:
		r.v.dense.AccumulateRows(sum, places, weights)
	}
}

func (v *Powered) dotSquares(worker int, dots []float64, places []int32, x []float64) {
	for i, place := range places {
		row := v.stored(place)
		if v.IsSparse() && len(row) < longRow {
			dots[i] = dotShortSquares(row, v.Index[v.Start[place]:], x)
			continue
		}
		squares := v.rowScratch(worker, len(row))
		kernel.Clamp(squares, row, leastSquared, 1/leastSquared)
		kernel.Mul(squares, squares, squares)
		if v.IsSparse() {
			one := kernel.Sparse{Start: []int{0, len(row)}, Index: v.Index[v.Start[place]:], Values: squares}
			one.DotRows(dots[i:i+1], v.All[:1], x)
		} else {
			dots[i] = kernel.Dot(squares, x)
		}
	}
}

// The square of an entry is normal from here up.
const leastSquared = 1e-150

// dotShortSquares serves rows on which calling the kernels would cost more than the work.
func dotShortSquares(values []float64, columns []int32, x []float64) (dot float64) {
	for k, value := range values {
		if value < leastSquared {
			value = leastSquared
		}
		dot += value * value * x[columns[k]]
	}
	return dot
}
