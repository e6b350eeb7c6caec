// Package kronecker recognises a stored channel that is two independent ones side by side, as
// noise on a plane and repeated uses of a channel are. Its inputs may come in any order, but
// its outputs must be in Kronecker's. It looks at only some rows in full, so what it finds
// can serve as a guess and never as a proof.
package kronecker

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Factors keeps its buffers from one channel to the next.
type Factors struct {
	// Inputs counts those of each factor, and InputOf has the one that each row of the channel stands for.
	Inputs  [2]int
	InputOf [2][]int32

	split split
	rowAt []int32 // for each pair of inputs

	view              stored.Powered
	marks, signatures []float64
	order             []int32
}

// Find reports whether a stored channel, whose rows sum to 1, seems to be a product.
func (f *Factors) Find(t *team.Team, w *stored.Source) bool {
	if !f.split.find(w) {
		return false
	}
	f.view.View(t, w)
	defer f.view.Release()
	f.classify(0)
	f.classify(1)
	if t.Stopped() || int64(f.Inputs[0])*int64(f.Inputs[1]) != int64(w.Rows) {
		return false
	}
	const none = -1
	memory.Fill(memory.Resize(&f.rowAt, w.Rows), none)
	for x := range w.Rows {
		f.rowAt[f.place(int(f.InputOf[0][x]), int(f.InputOf[1][x]))] = int32(x)
	}
	return !slices.Contains(f.rowAt, none)
}

func (f *Factors) place(first, second int) int { return first*f.Inputs[1] + second }

// Outputs counts those of factor k.
func (f *Factors) Outputs(k int) int { return f.split.widths[k] }

// rowBeside is the channel's row for an input of factor k, with the other factor's input as in row x.
func (f *Factors) rowBeside(x, k, input int) int {
	pair := [2]int{int(f.InputOf[0][x]), int(f.InputOf[1][x])}
	pair[k] = input
	return int(f.rowAt[f.place(pair[0], pair[1])])
}

// Signatures closer than this differ by rounding alone.
const sameSignature = 1e-13

// classify gives rows the same input of factor k if they have the same marginal, which one number
// stands for. The inputs are numbered as they first appear, so a band stays one.
func (f *Factors) classify(k int) {
	f.sign(k)
	order := memory.Copy(&f.order, f.view.All)
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(f.signatures[a], f.signatures[b]) })
	inputOf := memory.Resize(&f.InputOf[k], len(order))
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
func (f *Factors) sign(k int) {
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
	f.view.Run(channel.Pass{Rows: f.view.All, X: marks, Dots: memory.Resize(&f.signatures, f.view.Rows)})
}

// Write makes dst the listed factors of w: one of them, or their direct sum, in
// which each has inputs and outputs of its own. It reuses the storage of dst.
func (f *Factors) Write(dst, w *stored.Source, factors ...int) {
	*dst = stored.Source{Start: append(dst.Start[:0], 0), Index: dst.Index[:0], Values: dst.Values[:0], ColumnMax: dst.ColumnMax}
	for _, k := range factors {
		for input := range f.Inputs[k] {
			row := storedRow(w, f.rowBeside(0, k, input))
			f.split.addUp(row)
			f.appendMarginal(dst, row, k)
			f.split.forget(row)
		}
		dst.Cols += f.Outputs(k)
	}
	clear(memory.Resize(&dst.ColumnMax, dst.Cols))
	stored.RaiseMaxima(dst.ColumnMax, dst.Values, dst.Index)
	dst.Rounding = channel.SumDepth(dst.LongestRow) + 1
}

// appendMarginal puts that of the row last added up in the columns from dst.Cols on.
func (f *Factors) appendMarginal(dst *stored.Source, row stored.Line, k int) {
	marginal := f.split.marginals[k]
	from, low, high := len(dst.Values), len(marginal), 0
	for pair := range f.split.pairs(row) {
		low, high = min(low, pair[k]), max(high, pair[k])
	}
	for part := low; part <= high; part++ {
		if marginal[part] > 0 {
			dst.Index, dst.Values = append(dst.Index, int32(dst.Cols+part)), append(dst.Values, marginal[part])
		}
	}
	kernel.Normalize(dst.Values[from:], dst.Values[from:])
	dst.Start, dst.LongestRow = append(dst.Start, len(dst.Values)), max(dst.LongestRow, len(dst.Values)-from)
	dst.Rows++
}

// SplitCost returns costs for the inputs of the direct sum, which add up to those of the rows, or nil if none do.
func (f *Factors) SplitCost(cost []float64) (parts []float64) {
	const rounding = 1e-12
	// Beside the cheapest row no huge cost hides a small one.
	least := slices.Min(cost)
	cheapest := slices.Index(cost, least)
	for k, inputs := range f.Inputs {
		for input := range inputs {
			parts = append(parts, cost[f.rowBeside(cheapest, k, input)]-least/2)
		}
	}
	for x, whole := range cost {
		first, second := parts[f.InputOf[0][x]], parts[f.Inputs[0]+int(f.InputOf[1][x])]
		size := min(math.Abs(whole)+math.Abs(least), math.MaxFloat64)
		if whole != first+second && !(math.Abs(whole-first-second) <= rounding*size) {
			return nil
		}
	}
	return parts
}

// Join writes the channel's input and output from those of its factors.
func (f *Factors) Join(input, output []float64, inputs, outputs [2][]float64) {
	for x := range input {
		input[x] = inputs[0][f.InputOf[0][x]] * inputs[1][f.InputOf[1][x]]
	}
	width := f.Outputs(1)
	for block, mass := range outputs[0] {
		kernel.Affine(output[block*width:][:width], outputs[1], mass, 0)
	}
}
