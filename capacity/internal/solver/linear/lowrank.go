package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// lowRank is the first columns L of a Cholesky factor of the Gram matrix, pivoted to where
// it most exceeds d, with the diagonal of the rest: P = L·Lᵀ + diag(rest + d). Where rows are
// nearly alike a few columns explain them all, and those are just the systems on which the
// diagonal alone fails. It needs only passes and one row at a time.
type lowRank struct {
	team    *team.Team
	v       channel.Matrix
	rows    []int32
	weights []float64
	maxRank int

	rank           int
	columns        []float64 // of L, one after another
	indices        []int32
	diagonal, rest []float64
	inverse, roots []float64 // 1/(rest + d), and its root
	// The factor of Woodbury's capacitance matrix, I + Lᵀ·diag(inverse)·L.
	capacitance densefactor.Matrix

	rowWork, outputWork, rankWork, packed []float64
}

const (
	// Beyond this rank the columns cost more to apply than they save.
	greatestRank = 512
	// Columns come in batches. If those of one explain fewer rows than this each, on
	// average, the rows are too unlike for any more to help.
	batch, leastExplained = kernel.PanelRows, 2
	// The capacitance matrix is formed from slabs of this many rows.
	slab = 2 * densefactor.Depth
)

func (l *lowRank) use(t *team.Team, v channel.Matrix, list []int32, outputs int, budget float64) *lowRank {
	k := len(list)
	l.team, l.v, l.rows = t, v, list
	l.maxRank = int(min(greatestRank, float64(k), float64(outputs), budget/(8*float64(k+slab+greatestRank))))
	memory.ResizeAll(k, &l.diagonal, &l.rest, &l.inverse, &l.roots, &l.rowWork)
	memory.Resize(&l.outputWork, outputs)
	for i := range memory.Resize(&l.indices, l.maxRank) {
		l.indices[i] = int32(i)
	}
	return l
}

func (l *lowRank) SetWeights(w []float64) {
	l.weights, l.rank = w, 0
	squares(l.diagonal, l.v, l.rows, w)
	copy(l.rest, l.diagonal)
}

func (l *lowRank) Diagonal(dst []float64) { copy(dst, l.diagonal) }

func (l *lowRank) matrix() kernel.Dense {
	return kernel.Dense{Data: l.columns, Stride: len(l.rows), Flush: true}
}

// Factorize keeps the columns that it has, and adds those that a smaller d calls for.
func (l *lowRank) Factorize(d []float64) bool {
	for l.rank < l.maxRank && l.makeRoom() && !l.team.Stopped() {
		before, explained := l.rank, 0.0
		for range min(batch, l.maxRank-l.rank) {
			explained += l.addColumn(d)
		}
		if explained < leastExplained*batch {
			if before == 0 {
				l.rank = 0
				copy(l.rest, l.diagonal)
			}
			break
		}
	}
	kernel.AddScaled(l.inverse, l.rest, 1, d)
	reciprocals(l.inverse, l.inverse)
	return l.rank == 0 || l.factorCapacitance()
}

// makeRoom makes sure of memory for another batch.
func (l *lowRank) makeRoom() bool {
	k := len(l.rows)
	if need := min(l.rank+batch, l.maxRank) * k; need > len(l.columns) {
		size := min(2*need, l.maxRank*k)
		if memory.Check("a preconditioner", 8*float64(size)) != nil {
			return false
		}
		larger := memory.Make[float64](size)
		copy(larger, l.columns[:l.rank*k])
		l.columns = larger
	}
	return true
}

// addColumn returns how many rows' worth of the diagonal the new column explains, or 0 if none is needed.
func (l *lowRank) addColumn(d []float64) (explained float64) {
	pivot, ratio := -1, 1.0
	for i, rest := range l.rest {
		if rest > ratio*d[i] {
			pivot, ratio = i, rest/d[i]
		}
	}
	if pivot < 0 {
		return 0
	}
	k, one := len(l.rows), l.rowWork[:1]
	column := l.columns[l.rank*k:][:k]
	one[0] = 1
	l.v.Run(channel.Pass{Rows: l.rows[pivot : pivot+1], Weights: one, Sum: l.outputWork})
	kernel.Mul(l.outputWork, l.outputWork, l.weights)
	l.v.Run(channel.Pass{Rows: l.rows, X: l.outputWork, Dots: column})
	for j := range memory.Grow(&l.rankWork, l.rank) {
		l.rankWork[j] = -l.columns[j*k+pivot]
	}
	earlier := l.matrix()
	earlier.AccumulateRows(column, l.indices[:l.rank], l.rankWork)
	kernel.Affine(column, column, 1/math.Sqrt(l.rest[pivot]), 0)
	for i, entry := range column {
		taken := min(entry*entry, l.rest[i])
		explained += taken / (l.rest[i] + d[i])
		l.rest[i] -= taken
	}
	l.rest[pivot] = 0
	l.rank++
	return explained
}

func (l *lowRank) factorCapacitance() bool {
	const height = kernel.PanelRows
	for i, inverse := range l.inverse {
		l.roots[i] = math.Sqrt(inverse)
	}
	l.capacitance.Reset(l.team, l.rank)
	l.capacitance.Clear()
	panels := (l.rank + height - 1) / height
	for from := 0; from < len(l.rows); from += slab {
		depth := min(slab, len(l.rows)-from)
		memory.Grow(&l.packed, panels*height*depth)
		part := kernel.Dense{Data: l.columns[from:], Stride: len(l.rows)}
		for panel := range panels {
			var list [height]int32
			for i := range list {
				list[i] = int32(min(panel*height+i, l.rank-1))
			}
			part.PackPanel(l.packed[panel*height*depth:][:height*depth], list[:], l.roots[from:][:depth])
		}
		l.capacitance.SubtractSquare(kernel.Panels{Data: l.packed, Stride: height * depth}, depth)
	}
	memory.Fill(memory.Grow(&l.rankWork, l.rank), 1)
	l.capacitance.SetDifference(l.rankWork, &l.capacitance)
	return l.capacitance.Factor()
}

// Solve is Woodbury's identity.
func (l *lowRank) Solve(b []float64) {
	if l.rank > 0 {
		columns, list := l.matrix(), l.indices[:l.rank]
		kernel.Mul(l.rowWork, b, l.inverse)
		columns.DotRows(l.rankWork, list, l.rowWork)
		l.capacitance.Solve(l.rankWork)
		kernel.Affine(l.rankWork, l.rankWork, -1, 0)
		columns.AccumulateRows(b, list, l.rankWork)
	}
	kernel.Mul(b, b, l.inverse)
}
