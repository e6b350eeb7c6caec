package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/alphacap/alphacap/capacity/format/internal/look"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// Record is a row that is kept while the layout of its table is worked out.
type Record struct {
	Line  int
	Cells []string
	// AfterGap says that a blank row stands above it.
	AfterGap bool
	// quoted counts the cells at the left that have quotes though no comma.
	// filled is the Width of the whole row, of which Cells may be the start.
	quoted, filled int
}

const mostRecords = 100

// Head reads the first records.
func (s *Scanner) Head() []Record {
	// Huge rows are too dear to keep for their layout, unless one is a header.
	const fewestRecords, fewestHugeRows = 4, 2
	var head []Record
	cells, hugeRows := 0, 0
	isEnough := func() bool {
		return len(head) == mostRecords || cells >= manyCells && len(head) >= fewestRecords || hugeRows == fewestHugeRows
	}
	for !isEnough() && s.Next() {
		r := Record{s.Line, toStrings(s.Cells), s.afterGap, s.quoted, s.filled}
		head, cells = append(head, r), cells+len(r.Cells)
		if r.filled > len(r.Cells) && r.HasNumber() {
			hugeRows++
		}
	}
	return head
}

func toStrings(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = string(cell)
	}
	return texts
}

// Width is the number of cells up to the last that is not empty.
func (r Record) Width() int { return Filled(r.Cells) }

// Cell returns cell i, which is empty beyond the end of the record.
func (r Record) Cell(i int) string {
	if i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// HasNumber reports whether any cell is a number.
func (r Record) HasNumber() bool { return slices.ContainsFunc(r.Cells, number.Is) }

// IsNumeric reports whether every cell is a number or stands in for one.
func (r Record) IsNumeric() bool { return !slices.ContainsFunc(r.Cells, IsWord) }

// IsWord reports whether a cell is text: no number, and no failed number.
func IsWord(cell string) bool { return !number.Is(cell) && !number.IsBroken(cell) }

// Commonest returns the most frequent value, and the later one in a tie.
func Commonest(values []int) int {
	counts, best := map[int]int{}, 0
	for _, value := range values {
		if counts[value]++; counts[value] >= counts[best] {
			best = value
		}
	}
	return best
}

// Distinct reports whether no cell occurs twice.
func Distinct(cells []string) bool { return len(kinds(cells)) == len(cells) }

// kinds returns each different cell once.
func kinds(cells []string) []string { return slices.Compact(slices.Sorted(slices.Values(cells))) }

// Label gives equal text equal bytes, however its accents were stored.
func Label(cell string) string { return norm.NFC.String(cell) }

// IsIndex reports whether cells count up from 0 or from 1.
func IsIndex(cells []string) bool { return look.OfCells(cells) == look.Counting }

// IsHeading reports whether a cell is a usual name for a column of inputs or
// outputs, which no one would give to a single input or output.
func IsHeading(cell string) bool {
	switch strings.ToLower(cell) {
	case "input", "inputs", "output", "outputs", "input/output", "in/out", "x/y", "index", "id", "label", "name", "symbol",
		"secret", "observation", "stimulus", "response", "sent", "received", "unnamed: 0", "row_0":
		return true
	}
	return strings.Count(cell, `\`) == 1 && len(cell) > 2 && !strings.Contains(cell, ":") // as in x\y
}
