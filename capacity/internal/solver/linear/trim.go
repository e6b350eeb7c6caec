package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/rows"
	"github.com/alphacap/alphacap/capacity/internal/sparsefactor"
	"github.com/alphacap/alphacap/capacity/internal/team"
	"github.com/alphacap/alphacap/kernel"
)

// A trim is some rows of V without their negligible entries, and its sparse factor. An entry
// is negligible if V·√w is below a share of its row's greatest.
//
// Trimming V rather than the product keeps that positive definite, and a share ε perturbs its
// small eigenvalues by only ε².
type trim struct {
	v       rows.Matrix
	rows    []int32
	weights []float64 // a copy
	roots   []float64 // of the weights
	share   float64
	cutoffs []float64 // for each row
	scratch []float64 // a row for each worker
	filling bool      // the job writes the entries, which it has counted before

	kept, transpose kernel.Sparse
	factor          sparsefactor.Factor
	fresh           bool // the factor has no weights yet
	source          matrix.Source
	products        matrix.Powered
}

const (
	// This many rows, evenly spaced, stand for all in an estimate.
	probedRows = 16
	// They count as runs if they span at most this many times the columns that they fill.
	runSlack = 1.25
	// Nanoseconds to look at an entry, and to copy and analyse one that is kept.
	scanCost, analysisCost = 1.5, 8
	// Bytes for an entry that is kept, and as many for its transpose.
	entryBytes = 12
	// Rows are shared out in this many parts.
	trimParts = 64
)

func (t *trim) begin(crew *team.Team, v rows.Matrix, weights []float64, share float64) {
	t.v, t.share = v, share
	memory.Resize(&t.roots, len(weights))
	for y, w := range weights {
		t.roots[y] = math.Sqrt(w)
	}
	memory.Resize(&t.scratch, crew.Workers()*len(weights))
}

// scaled returns row x with its entries times the roots.
func (t *trim) scaled(worker int, x int32) (scaled, values []float64, columns []int32) {
	values, columns = t.v.Row(x)
	scaled = t.scratch[worker*len(t.roots):][:len(values)]
	// No product of these is subnormal, and so slow.
	const leastEntry = 1e-150
	kernel.Clamp(scaled, values, leastEntry, math.MaxFloat64)
	if columns == nil {
		kernel.Mul(scaled, scaled, t.roots)
	}
	for i, y := range columns {
		scaled[i] *= t.roots[y]
	}
	return scaled, values, columns
}

// count returns how many of a row's scaled entries are kept, and the least that is.
func (t *trim) count(scaled []float64) (kept int, cutoff float64) {
	_, top := kernel.Range(scaled)
	cutoff = t.share * top
	for _, entry := range scaled {
		if entry >= cutoff {
			kept++
		}
	}
	return kept, cutoff
}

// A glance is what a few rows suggest of all.
type glance struct {
	kept, stored float64 // entries in a row
	runs         bool    // those that are kept fill most of the columns between them
}

func (t *trim) probe(list []int32) (g glance) {
	probes, span := min(probedRows, len(list)), 0.0
	for i := range probes {
		scaled, _, columns := t.scaled(0, list[int(int64(2*i+1)*int64(len(list))/int64(2*probes))])
		kept, cutoff := t.count(scaled)
		first, last := 0, len(scaled)-1
		for first < last && !(scaled[first] >= cutoff) {
			first++
		}
		for first < last && !(scaled[last] >= cutoff) {
			last--
		}
		if columns != nil {
			first, last = int(columns[first]), int(columns[last])
		}
		g.kept += float64(kept) / float64(probes)
		g.stored += float64(len(scaled)) / float64(probes)
		span += float64(last-first+1) / float64(probes)
	}
	g.runs = span < runSlack*g.kept
	return g
}

// build copies what is kept of the listed rows, unless that would take more than budget bytes.
func (t *trim) build(crew *team.Team, list []int32, weights []float64, budget, cost float64) (bytes float64, ok bool) {
	t.rows = list
	memory.Copy(&t.weights, weights)
	memory.Grow(&t.cutoffs, len(list))
	start := memory.Grow(&t.kept.Start, len(list)+1)
	start[0], t.filling = 0, false
	crew.Run(t, trimParts, cost)
	if crew.Stopped() {
		return 0, false
	}
	for i := range list {
		start[i+1] += start[i]
	}
	entries := start[len(list)]
	bytes = entryBytes * float64(entries)
	if bytes > budget || entries > cap(t.kept.Values) && memory.Check("a sparse copy", bytes) != nil {
		return 0, false
	}
	memory.Resize(&t.kept.Index, entries)
	memory.Resize(&t.kept.Values, entries)
	t.filling = true
	crew.Run(t, trimParts, cost)
	return bytes, !crew.Stopped()
}

func (t *trim) Do(worker, part int) {
	cut := func(part int) int { return int(int64(len(t.rows)) * int64(part) / trimParts) }
	for i := cut(part); i < cut(part+1); i++ {
		if t.filling {
			t.fill(worker, i)
		} else {
			scaled, _, _ := t.scaled(worker, t.rows[i])
			t.kept.Start[i+1], t.cutoffs[i] = t.count(scaled)
		}
	}
}

func (t *trim) fill(worker, i int) {
	scaled, values, columns := t.scaled(worker, t.rows[i])
	at, cutoff := t.kept.Start[i], t.cutoffs[i]
	for k, entry := range scaled {
		if entry >= cutoff {
			t.kept.Index[at], t.kept.Values[at] = int32(k), values[k]
			if columns != nil {
				t.kept.Index[at] = columns[k]
			}
			at++
		}
	}
}

// asMatrix gives the kept entries the passes of any channel.
func (t *trim) asMatrix(crew *team.Team, outputs int) rows.Matrix {
	t.source = matrix.Source{Rows: len(t.rows), Cols: outputs, Start: t.kept.Start, Index: t.kept.Index, Values: t.kept.Values}
	for i := range t.rows {
		t.source.LongestRow = max(t.source.LongestRow, t.kept.Start[i+1]-t.kept.Start[i])
	}
	t.products.View(crew, &t.source)
	return &t.products
}
