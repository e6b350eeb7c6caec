package reading

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// margins are what tells a channel from its transpose, counts and the like.
type margins struct {
	rows  []float64
	cols  []float64
	whole bool // every entry is a whole number
	// decimals is how many it takes to write every entry, up to mostDecimals.
	decimals int
}

// Rounding to more decimals than this hardly moves a sum by 1e-6.
const mostDecimals = 9

// hasDecimals allows for a value that has been stored as a float32.
func hasDecimals(value float64, decimals int) bool {
	scaled := value * math.Pow10(decimals)
	return math.Abs(scaled-math.Round(scaled)) <= 0x1p-23*scaled
}

// sumGrid is sumEntries with a short cut for the usual case, a dense channel
// that needs no diagnosis. Its margins have only the rows.
func (o Options) sumGrid(g *grid.Grid) (margins, error) {
	var m margins
	for row := 0; row < g.Rows && !g.Sparse; row++ {
		values := g.Values[row*g.Cols:][:g.Cols]
		sum := kernel.Sum(values)
		if least, _ := kernel.Range(values); least < 0 || !grid.NearOne(sum) {
			break
		}
		m.rows = append(m.rows, sum)
	}
	columnsMayDoBetter := !grid.All(m.rows, grid.IsOne) && grid.NearOne(float64(g.Rows)/float64(g.Cols))
	if len(m.rows) < g.Rows || columnsMayDoBetter {
		return o.sumEntries(g, g.Entries())
	}
	return m, nil
}

// sumEntries adds up the entries of g, and refuses any that is no weight, and any row that the policy does not allow.
func (o Options) sumEntries(g *grid.Grid, entries iter.Seq[grid.Entry]) (margins, error) {
	if err := memory.Check("the sums of the rows and columns", 8*(float64(g.Rows)+float64(g.Cols))); err != nil {
		return margins{}, err
	}
	m := margins{rows: make([]float64, g.Rows), cols: make([]float64, g.Cols), whole: true}
	for e := range entries {
		if !(e.Value >= 0 && e.Value <= math.MaxFloat64) {
			return m, refuseEntry(g, e)
		}
		m.rows[e.Row] += e.Value
		m.cols[e.Col] += e.Value
		m.whole = m.whole && grid.IsWhole(e.Value)
		for !m.whole && m.decimals < mostDecimals && !hasDecimals(e.Value, m.decimals) {
			m.decimals++
		}
	}
	return m, o.judge(g, m)
}

func refuseEntry(g *grid.Grid, e grid.Entry) error {
	what := "the entry"
	line, column := g.Place(e.Row, e.Col)
	if line == 0 {
		if g.Transposed {
			e.Row, e.Col = e.Col, e.Row
		}
		what = fmt.Sprintf("the entry in row %d, column %d", e.Row+1, e.Col+1)
	}
	advice := samplesAdvice(g)
	if g.Advice != "" {
		advice = "; " + g.Advice
	}
	return fault.Place(line, column, fault.Reword(capacity.ErrEntry, "%s is %v, but probabilities and weights must be finite and not negative%s", what, e.Value, advice))
}

// judge refuses the first row that the policy does not allow.
func (o Options) judge(g *grid.Grid, m margins) error {
	if o.DropEmptyRows && slices.Max(m.rows) == 0 {
		return fault.Reword(capacity.ErrRowSum, "every entry is 0")
	}
	row := slices.IndexFunc(m.rows, func(sum float64) bool {
		if sum == 0 {
			return !o.DropEmptyRows
		}
		return !o.Normalize && !grid.NearOne(sum)
	})
	// Near-noise channels pass for their transposes within 1%, so if the
	// columns are exact, only rounding excuses a row.
	isChecked := !o.Normalize && !o.KeepRows
	if row < 0 && isChecked && grid.All(m.cols, grid.IsOne) {
		rounding := float64(g.Cols)/2*math.Pow10(-m.decimals) + 1e-12
		row = slices.IndexFunc(m.rows, func(sum float64) bool { return sum > 0 && !grid.IsOne(sum) && math.Abs(sum-1) > rounding })
	}
	switch {
	case row < 0:
		return nil
	case m.rows[row] == 0 && !m.looksTransposed():
		return o.refuseZeros(g, row)
	}
	return refuseRow(g, row, "%s sums to %.6g, not 1; %s", o.rowName(g, row), m.rows[row], o.advise(g, m))
}

func (m margins) looksTransposed() bool { return grid.All(m.cols, grid.NearOne) }

func (o Options) refuseZeros(g *grid.Grid, row int) error {
	return refuseRow(g, row, "%s is all zeros, which says nothing about that input; fill it in, or leave it out with --empty-rows drop%s", o.rowName(g, row), samplesAdvice(g))
}

// refuseEmptyRow serves a sparse grid with more rows than entries, without
// spending memory on the rows that its header claims.
func (o Options) refuseEmptyRow(g *grid.Grid) error {
	used := make([]bool, len(g.Values)+1)
	for _, row := range g.RowOf {
		if int(row) < len(used) {
			used[row] = true
		}
	}
	return o.refuseZeros(g, slices.Index(used, false))
}

func refuseRow(g *grid.Grid, row int, format string, args ...any) error {
	line, column := g.Place(row, -1)
	return fault.Place(line, column, fault.Reword(capacity.ErrRowSum, format, args...))
}

// rowName names a row of the channel as the user sees it in the file.
func (o Options) rowName(g *grid.Grid, row int) string {
	name := "row " + strconv.Itoa(row+1)
	if o.Transpose {
		name = "the column of input " + strconv.Itoa(row+1)
	}
	if g.RowLabels != nil {
		name += " (" + fault.Quote(g.RowLabels[row]) + ")"
	}
	return name
}

// Explain words a channel's refusal of a row. Repeated entries can overflow, and a sum can round across the limit.
func (o Options) Explain(g *grid.Grid, row int, sum float64) error {
	return refuseRow(g, row, "%s cannot be made a distribution: its sum is %v", o.rowName(g, row), sum)
}

// WarnOfRowSums tells of rows that missed 1.
func (o Options) WarnOfRowSums(g *grid.Grid, channel *capacity.Channel) {
	row, sum := channel.WorstRowSum()
	switch {
	case o.Normalize || grid.IsOne(sum):
	case o.KeepRows:
		g.Warnings.Add("rows that do not sum to 1 were left as they are; the furthest is %s, at %.8g", o.rowName(g, row), sum)
	default:
		g.Warnings.Add("rows were rescaled to sum to 1; the furthest was %s, at %.8g", o.rowName(g, row), sum)
	}
}
