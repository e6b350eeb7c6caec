package stored

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

const (
	narrowestBlock    = 256 // columns
	firstLevelEntries = 1 << 12
)

// isWide reports whether the rows are few and long enough for RunWide.
func (v *Powered) isWide() bool {
	const mostRows, fewestColumns = 256, 8192
	isDenseInPlace := !v.IsSparse() && !v.Recomputes()
	return isDenseInPlace && v.Rows <= mostRows && v.Cols >= fewestColumns
}

type columnPass struct {
	Pass
	v         *Powered
	responder channel.Responder
	stripes   int
	dealer    team.Dealer
	partials  []float64 // for each stripe: its dots, its total, and one block's dots
}

// RunWide implements channel.Wide. A long row does not stay in cache, but a few
// short pieces do, so the matrix is still read once.
func (v *Powered) RunWide(pass Pass, responder channel.Responder) (total float64) {
	c, cost, n := &v.columns, v.PassCost(len(pass.Rows)), len(pass.Rows)
	c.Pass, c.v, c.responder = pass, v, responder
	c.stripes = int(min(max(cost/15e3, 1), maxStripes, float64(v.Cols/narrowestBlock)))
	clear(memory.Resize(&c.partials, c.stripes*padded(2*n+1)))
	c.dealer.Run(v.team, c, c.stripes, cost)
	clear(pass.Dots)
	for stripe := range c.stripes {
		partial := c.partials[stripe*padded(2*n+1):]
		kernel.AddScaled(pass.Dots, pass.Dots, 1, partial[:n])
		total += partial[n]
	}
	return total
}

func (c *columnPass) Do(_, stripe int) {
	v, n := c.v, len(c.Rows)
	partial := c.partials[stripe*padded(2*n+1):]
	dots, block := partial[:n], partial[n+1:][:n]
	width := max(firstLevelEntries/n&^63, narrowestBlock)
	if n > 16 {
		// The block outgrows the first-level cache anyway, and whole pages prefetch better.
		width = 512
	}
	boundary := func(stripe int) int { return min(8*team.Cut(padded(v.Cols)/8, c.stripes, stripe), v.Cols) }
	for from, end := boundary(stripe), boundary(stripe+1); from < end && !v.team.Stopped(); from += width {
		to, m := min(from+width, end), v.dense
		m.Data = m.Data[from:]
		clear(c.Sum[from:to])
		m.AccumulateRows(c.Sum[from:to], c.Rows, c.Weights)
		partial[n] += c.responder.Respond(from, to)
		m.DotRows(block, c.Rows, c.X[from:to])
		kernel.AddScaled(dots, dots, 1, block)
	}
}
