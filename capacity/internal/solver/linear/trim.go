package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/linalg/sparsefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A trim is some rows of V without their negligible entries, and its sparse factor. An entry
// is negligible if V·√w is below a share of its row's greatest.
//
// Trimming V rather than the Gram matrix keeps the latter positive definite, and a share ε perturbs its
// small eigenvalues by only ε².
type trim struct {
	v       channel.Matrix
	rows    []int32
	weights []float64 // a copy
	roots   []float64 // of the weights
	columns []int32   // all
	share   float64
	cutoffs []float64 // for each row
	spans   []int32   // for each row, the first and the end of the stored entries that hold all its kept ones
	scratch []float64 // a row for each worker
	filling bool      // the job writes the entries, which it has counted before

	kept, transpose           kernel.Sparse
	keptClaim, transposeClaim memory.Claim
	factor                    sparsefactor.Factor
	fresh                     bool // the factor has no weights yet
	source                    stored.Source
	products                  stored.Powered
}

const (
	// This many rows, evenly spaced, stand for all in an estimate.
	sampledRows = 16
	// They count as runs if they span at most this many times the columns that they fill.
	runSlack = 1.25
	// Nanoseconds to look at an entry, and to copy and analyse one that is kept.
	scanCost, analysisCost = 0.7, 10
	// Bytes for an entry that is kept, and as many for its transpose.
	entryBytes = 12
	// Rows are shared out in this many parts.
	trimParts = 64
	// The negligible ends of a row are skipped in blocks of this many entries.
	skippedBlock = 64
)

func (t *trim) begin(workers *team.Team, v channel.Matrix, weights []float64, share float64) {
	t.v, t.share = v, share
	squareRoots(memory.Resize(&t.roots, len(weights)), weights)
	memory.Resize(&t.scratch, workers.Workers()*len(weights))
	memory.Indices(&t.columns, len(weights))
}

// row lists the columns of a dense row too.
func (t *trim) row(x int32) (values []float64, columns []int32) {
	values, columns = t.v.Row(x)
	if columns == nil {
		return values, t.columns
	}
	return values, columns
}

// scaled returns some stored entries of a row times the roots. from is the position of the first.
func (t *trim) scaled(worker int, values []float64, columns []int32, from, to int) []float64 {
	scaled := t.scratch[worker*len(t.roots):][:to-from]
	// Entries are raised to this, because subnormal products are slow.
	kernel.Clamp(scaled, values[from:to], densefactor.LeastEntry, math.MaxFloat64)
	if linalg.IsRun(columns[from:to]) {
		kernel.Mul(scaled, scaled, t.roots[columns[from]:][:to-from])
		return scaled
	}
	for i, y := range columns[from:to] {
		scaled[i] *= t.roots[y]
	}
	return scaled
}

// A trimmedRow is what trimming leaves of a row.
type trimmedRow struct {
	kept     int
	from, to int     // the stored entries that hold them
	cutoff   float64 // the least scaled entry that is kept
}

func (t *trim) trimRow(worker int, x int32) trimmedRow {
	values, columns := t.row(x)
	scaled := t.scaled(worker, values, columns, 0, len(values))
	c := trimmedRow{to: len(scaled), cutoff: t.share * greatest(scaled)}
	for c.to-c.from > skippedBlock && greatest(scaled[c.from:][:skippedBlock]) < c.cutoff {
		c.from += skippedBlock
	}
	for c.to-c.from > skippedBlock && greatest(scaled[c.to-skippedBlock:c.to]) < c.cutoff {
		c.to -= skippedBlock
	}
	for c.to-c.from > 1 && !(scaled[c.from] >= c.cutoff) {
		c.from++
	}
	for c.to-c.from > 1 && !(scaled[c.to-1] >= c.cutoff) {
		c.to--
	}
	least, _ := kernel.Range(scaled[c.from:c.to])
	if least >= c.cutoff {
		c.kept = c.to - c.from
		return c
	}
	for _, entry := range scaled[c.from:c.to] {
		if entry >= c.cutoff {
			c.kept++
		}
	}
	return c
}

func greatest(x []float64) float64 {
	_, top := kernel.Range(x)
	return top
}

// A rowShape is the mean shape of a few rows, which stands for that of all.
type rowShape struct {
	kept, stored float64 // entries in a row
	runs         bool    // those that are kept fill most of the columns between them
}

func (t *trim) sampleShape(list []int32) (g rowShape) {
	samples, span := min(sampledRows, len(list)), 0.0
	for i := range samples {
		x := list[int(int64(2*i+1)*int64(len(list))/int64(2*samples))]
		values, columns := t.row(x)
		c := t.trimRow(0, x)
		g.kept += float64(c.kept) / float64(samples)
		g.stored += float64(len(values)) / float64(samples)
		span += float64(columns[c.to-1]-columns[c.from]+1) / float64(samples)
	}
	g.runs = span < runSlack*g.kept
	return g
}

// build copies what is kept of the listed rows, unless that would take more than budget bytes.
func (t *trim) build(workers *team.Team, list []int32, weights []float64, budget, cost float64) (bytes float64, ok bool) {
	t.rows = list
	memory.Copy(&t.weights, weights)
	memory.Grow(&t.cutoffs, len(list))
	memory.Grow(&t.spans, 2*len(list))
	start := memory.Grow(&t.kept.Start, len(list)+1)
	start[0], t.filling = 0, false
	workers.Run(t, trimParts, cost)
	if workers.Stopped() {
		return 0, false
	}
	for i := range list {
		start[i+1] += start[i]
	}
	entries := start[len(list)]
	bytes = entryBytes * float64(entries)
	if bytes > budget || !t.keptClaim.Extend(bytes) {
		return 0, false
	}
	room := t.room(bytes, budget)
	memory.Stretch(&t.kept.Index, entries, room)
	memory.Stretch(&t.kept.Values, entries, room)
	t.filling = true
	workers.Run(t, trimParts, cost)
	return bytes, !workers.Stopped()
}

// room is the share by which buffers of that many bytes should allow for more rows. A set that
// began as a sample grows round by round, and each outgrown buffer would add to the peak memory.
func (t *trim) room(bytes, budget float64) float64 {
	// The copy and the factor may each stretch to this share of the budget, and to this many times their size.
	const shareOfBudget, mostGrowth = 0.25, 3
	return min(float64(len(t.v.Inputs()))/float64(len(t.rows)), shareOfBudget*budget/bytes, mostGrowth) - 1
}

func (t *trim) Do(worker, part int) {
	from, to := team.Cut(len(t.rows), trimParts, part), team.Cut(len(t.rows), trimParts, part+1)
	for i := from; i < to; i++ {
		if t.filling {
			t.fill(worker, i)
			continue
		}
		c := t.trimRow(worker, t.rows[i])
		t.kept.Start[i+1], t.cutoffs[i] = c.kept, c.cutoff
		t.spans[2*i], t.spans[2*i+1] = int32(c.from), int32(c.to)
	}
}

func (t *trim) fill(worker, i int) {
	values, columns := t.row(t.rows[i])
	from, to := int(t.spans[2*i]), int(t.spans[2*i+1])
	index, kept := t.kept.Index, t.kept.Values
	at, cutoff := t.kept.Start[i], t.cutoffs[i]
	if keepsAll := t.kept.Start[i+1]-at == to-from; keepsAll {
		copy(index[at:], columns[from:to])
		copy(kept[at:], values[from:to])
		return
	}
	for k, entry := range t.scaled(worker, values, columns, from, to) {
		if entry >= cutoff {
			index[at], kept[at] = columns[from+k], values[from+k]
			at++
		}
	}
}

// asMatrix gives the kept entries the passes of any channel.
func (t *trim) asMatrix(workers *team.Team, outputs int) channel.Matrix {
	t.source = stored.Source{Rows: len(t.rows), Cols: outputs, Start: t.kept.Start, Index: t.kept.Index, Values: t.kept.Values}
	for i := range t.rows {
		t.source.LongestRow = max(t.source.LongestRow, t.kept.Start[i+1]-t.kept.Start[i])
	}
	t.products.View(workers, &t.source)
	return &t.products
}
