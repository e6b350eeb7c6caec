// Package kronecker recognises a channel that is two independent ones side by side, as noise on a plane and
// repeated uses of a channel are. Its inputs may come in any order, but its outputs must be in Kronecker's.
// It looks at only some rows in full, so what it finds can serve as a guess and never as a proof.
package kronecker

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Factors say which row of a channel goes with each pair of its factors' inputs. They keep their buffers from one channel to the next.
type Factors struct {
	// Inputs counts those of each factor.
	Inputs [2]int

	rowAt   []int32 // for each pair, or empty if the rows are in Kronecker's order
	inputOf [2][]int32
	split   split

	team              team.Team
	view              stored.Powered
	marks, signatures []float64
	order, sampled    []int32
}

// Declare is for a channel whose rows are in Kronecker's order.
func (f *Factors) Declare(first, second int) { f.Inputs, f.rowAt = [2]int{first, second}, f.rowAt[:0] }

// Row is that of a pair of inputs.
func (f *Factors) Row(first, second int) int {
	place := first*f.Inputs[1] + second
	if len(f.rowAt) == 0 {
		return place
	}
	return int(f.rowAt[place])
}

// Find reports whether a channel, whose rows sum to 1, seems to be a Kronecker product. If so it
// writes the two factors, in the storage that they have.
func (f *Factors) Find(ctx context.Context, workers int, w *stored.Source, factors *[2]stored.Source) bool {
	f.split.source, f.split.failed = w, false
	defer func() { f.split.source = nil }()
	if !f.split.find() {
		return false
	}
	f.team.Reset(ctx, workers)
	defer f.team.Reset(context.Background(), 1)
	defer f.view.Release()
	if f.view.View(&f.team, w) != nil || !f.pairRows() {
		return false
	}
	// append may double a factor's room.
	const entryBytes = 2 * 12
	if memory.Check("the factors", entryBytes*float64(f.Inputs[0]*f.split.widths[0]+f.Inputs[1]*f.split.widths[1])) != nil {
		return false
	}
	f.write(&factors[0], 0)
	f.write(&factors[1], 1)
	return !f.split.failed
}

// pairRows reports whether each pair of inputs has a row. Of equal rows one stands for all.
func (f *Factors) pairRows() bool {
	// A sample has no more inputs of each factor than all rows have, and so refutes most channels for next to nothing.
	if sample := f.sample(); 2*len(sample) < f.view.Rows && f.hasTooManyPairs(sample) {
		return false
	}
	if f.hasTooManyPairs(f.view.All) || f.team.Stopped() {
		return false
	}
	const none = -1
	memory.Fill(memory.Resize(&f.rowAt, f.Inputs[0]*f.Inputs[1]), none)
	for x := range f.view.Rows {
		f.rowAt[int(f.inputOf[0][x])*f.Inputs[1]+int(f.inputOf[1][x])] = int32(x)
	}
	return !slices.Contains(f.rowAt, none)
}

// sample lists so many rows, all over the channel, that they make far more pairs than it has rows if most of them differ.
func (f *Factors) sample() []int32 {
	const oversampling = 3
	rows := f.view.Rows
	size := min(oversampling*int(math.Sqrt(float64(rows))), rows)
	for i := range memory.Resize(&f.sampled, size) {
		first, end := team.Cut(rows, size, i), team.Cut(rows, size, i+1)
		f.sampled[i] = int32(first + i%(end-first))
	}
	return f.sampled
}

// hasTooManyPairs classifies the listed rows, and reports whether their factors' inputs make more pairs than the channel has rows.
func (f *Factors) hasTooManyPairs(rows []int32) bool {
	f.classify(0, rows)
	f.classify(1, rows)
	return int64(f.Inputs[0])*int64(f.Inputs[1]) > int64(f.view.Rows)
}

// Signatures closer than this differ by rounding alone.
const sameSignature = 1e-13

// classify gives rows the same input of factor k if they have the same marginal, which one number
// stands for. The inputs are numbered as they first appear, so a band stays one.
func (f *Factors) classify(k int, rows []int32) {
	f.sign(k, rows)
	order := memory.Copy(&f.order, f.view.All[:len(rows)])
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(f.signatures[a], f.signatures[b]) })
	inputOf := memory.Resize(&f.inputOf[k], len(order))
	for rest := order; len(rest) > 0; {
		size := 1
		for size < len(rest) && f.signatures[rest[size]]-f.signatures[rest[size-1]] <= sameSignature {
			size++
		}
		first := slices.Min(rest[:size])
		for _, x := range rest[:size] {
			inputOf[x] = first
		}
		rest = rest[size:]
	}
	f.Inputs[k] = 0
	for x, first := range inputOf {
		if int(first) < x {
			inputOf[x] = inputOf[first]
			continue
		}
		inputOf[x] = int32(f.Inputs[k])
		f.Inputs[k]++
	}
}

// sign finds each row's mean of marks that depend on part k of the output alone.
func (f *Factors) sign(k int, rows []int32) {
	// The sine of a square follows no pattern that a channel would share.
	mark := func(part int) float64 { return math.Sin(float64(part+1) * float64(part+1)) }
	width, marks := f.split.widths[1], memory.Resize(&f.marks, f.view.Cols)
	if k == 0 {
		for block := range f.split.widths[0] {
			memory.Fill(marks[block*width:][:width], mark(block))
		}
	} else {
		for part := range width {
			marks[part] = mark(part)
		}
		for from := width; from < len(marks); from += width {
			copy(marks[from:], marks[:width])
		}
	}
	f.view.Run(channel.Pass{Rows: rows, X: marks, Dots: memory.Resize(&f.signatures, len(rows))})
}

// write takes each input of factor k beside the other factor's first.
func (f *Factors) write(dst *stored.Source, k int) {
	*dst = stored.Source{Cols: f.split.widths[k], Start: dst.Start, Index: dst.Index[:0], Values: dst.Values[:0], ColumnMax: dst.ColumnMax}
	for input := range f.Inputs[k] {
		var pair [2]int
		pair[k] = input
		row := f.split.read(f.Row(pair[0], pair[1]), 0)
		marginal := f.split.lineThrough(&row, k)
		kernel.Normalize(marginal.Values, marginal.Values)
		dst.AppendRow(marginal)
	}
	clear(memory.Resize(&dst.ColumnMax, dst.Cols))
	stored.RaiseMaxima(dst.ColumnMax, dst.Values, dst.Index)
	dst.Rounding = channel.SumDepth(dst.LongestRow) + 1
}
