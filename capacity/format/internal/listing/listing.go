// Package listing gives the rows of every kind of sample file one form.
package listing

import (
	"errors"
	"math"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// Rows yields rows of cells. The cells are valid until the next call.
type Rows interface {
	Next() (cells [][]byte, line int, ok bool)
	// Err is the reason why Next stopped, or nil at the end.
	Err() error
}

// A Listing is a file with one observation to a row.
type Listing struct {
	// Kind is a phrase such as "a table".
	Kind string
	// Head has the first rows, at least one, and Rest yields the others.
	Head []table.Record
	Rest Rows
	// Bare says that the format keeps titles and headers out of its rows. Names
	// then has the names of the columns, if they have any.
	Bare  bool
	Names []string
	// Split, for two files side by side, is the number of columns in the first.
	Split  int
	Parser number.Parser
	// Scanner and Lines are nil unless the rows come straight from delimited text.
	Scanner *table.Scanner
	Lines   *text.Lines
}

// OfTable lists the records that s scans from lines.
func OfTable(kind string, s *table.Scanner, lines *text.Lines, dialect table.Dialect) (*Listing, error) {
	l := &Listing{Kind: kind, Head: s.Head(), Rest: scanned{s}, Parser: s.NewParser(dialect), Scanner: s, Lines: lines}
	return l, l.checkHead()
}

// OfRows lists rows that are all observations.
func OfRows(kind string, names []string, rows Rows) (*Listing, error) {
	l := &Listing{Kind: kind, Head: readHead(rows, 1), Rest: rows, Bare: true, Names: names, Parser: number.Parser{Decimal: '.'}}
	return l, l.checkHead()
}

func (l *Listing) checkHead() error {
	if err := l.Rest.Err(); err != nil {
		return err
	}
	if len(l.Head) == 0 {
		return table.ErrEmpty
	}
	return nil
}

func readHead(rows Rows, most int) (head []table.Record) {
	for range most {
		cells, line, ok := rows.Next()
		if !ok {
			break
		}
		record := table.Record{Line: line}
		for _, cell := range cells {
			record.Cells = append(record.Cells, string(cell))
		}
		head = append(head, record)
	}
	return head
}

// Cells returns a record's cells as Rows would.
func Cells(r table.Record) [][]byte {
	cells := make([][]byte, len(r.Cells))
	for i, cell := range r.Cells {
		cells[i] = []byte(cell)
	}
	return cells
}

// Chain yields some records, and then the rest.
func Chain(first []table.Record, rest Rows) Rows { return &chain{first, rest} }

type chain struct {
	first []table.Record
	Rows
}

func (c *chain) Next() ([][]byte, int, bool) {
	if len(c.first) == 0 {
		return c.Rows.Next()
	}
	r := c.first[0]
	c.first = c.first[1:]
	return Cells(r), r.Line, true
}

type scanned struct{ *table.Scanner }

func (s scanned) Next() ([][]byte, int, bool) {
	ok := s.Scanner.Next()
	return s.Cells, s.Line, ok
}

// OfArray lists a dense array along its longer side if the shorter one is at
// most two, as for numpy.array([inputs, outputs]), and otherwise by rows.
func OfArray(g *grid.Grid) (*Listing, error) {
	if g.Sparse {
		return nil, errors.New("this is a sparse matrix, not a list of samples; try without --samples")
	}
	if g.Rows <= 2 && g.Cols > g.Rows {
		g.Transpose()
	}
	if err := g.MakeRowMajor(); err != nil {
		return nil, err
	}
	return OfRows(g.Format, nil, &array{values: g.Values, cells: make([][]byte, g.Cols)})
}

// array spells the rows of an array, and counts them as lines.
type array struct {
	values []float64
	cells  [][]byte
	line   int
	err    error
}

func (a *array) Err() error { return a.err }

func (a *array) Next() ([][]byte, int, bool) {
	if len(a.values) == 0 || a.err != nil {
		return nil, 0, false
	}
	a.line++
	for i, value := range a.values[:len(a.cells)] {
		switch {
		case math.Abs(value) >= 1<<53 && !math.IsInf(value, 0):
			a.err = fault.At(a.line, i+1, "numbers as large as %v lose digits in an array, which could merge labels; save the samples as text", value)
			return nil, 0, false
		case math.Abs(value) < 1<<53 && grid.IsWhole(value):
			a.cells[i] = strconv.AppendInt(a.cells[i][:0], int64(value), 10)
		default:
			a.cells[i] = strconv.AppendFloat(a.cells[i][:0], value, 'g', -1, 64)
		}
	}
	a.values = a.values[len(a.cells):]
	return a.cells, a.line, true
}
