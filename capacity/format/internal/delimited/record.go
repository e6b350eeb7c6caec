package delimited

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// Record is a row that is kept while the layout of its table is worked out.
type Record struct {
	Line  int
	Cells []string
	// AfterGap says that a blank row stands above it.
	AfterGap bool
	// Quoted counts the cells at the left that have quotes though no comma.
	Quoted int
	// filled is the Width of the whole row, of which Cells may be the start.
	filled int
}

// MostRecords is the greatest length of a head.
const MostRecords = 100

// Head reads the first records.
func (s *Scanner) Head() []Record {
	// Huge rows are too costly to keep for their layout, unless one is a header.
	const fewestRecords, fewestHugeRows = 4, 2
	var head []Record
	cells, hugeRows := 0, 0
	isEnough := func() bool {
		return len(head) == MostRecords || cells >= manyCells && len(head) >= fewestRecords || hugeRows == fewestHugeRows
	}
	for !isEnough() && s.Next() {
		r := Record{s.Line, Strings(s.Cells), s.afterGap, s.quoted, s.Filled}
		head, cells = append(head, r), cells+len(r.Cells)
		if r.filled > len(r.Cells) && r.HasNumber() {
			hugeRows++
		}
	}
	return head
}

// PeekHead is Head, but leaves the records unread. A cell as text takes more memory than
// an entry, so unless they must be whole, very wide records all lose the same number of cells.
func (s *Scanner) PeekHead(whole bool) (head []Record, unseen int) {
	if !whole {
		s.Keep = manyCells
	}
	s.lines.Mark()
	head = s.Head()
	s.lines.Rewind()
	s.started, s.Comments = false, 0
	for _, r := range head {
		unseen = max(unseen, r.filled-s.Keep)
	}
	for i, r := range head {
		if unseen > 0 && r.filled > s.Keep/2 {
			head[i].Cells = r.Cells[:max(1, r.filled-unseen)]
		}
	}
	return head, unseen
}

// Strings copies cells.
func Strings(cells [][]byte) []string {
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
func (r Record) IsNumeric() bool { return !slices.ContainsFunc(r.Cells, number.IsWord) }

// Filled is the number of cells up to the last that is not empty.
func Filled[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}
