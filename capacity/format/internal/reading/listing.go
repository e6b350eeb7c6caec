package reading

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A rowFunc yields rows of cells, each valid until the next call, and then io.EOF.
type rowFunc func() (cells [][]byte, line int, err error)

// A listing gives the rows of every kind of sample file one form.
type listing struct {
	// kind is a phrase such as "a table".
	kind string
	// head has the first rows, at least one, and rest yields the others.
	head []record
	rest rowFunc
	// bare says that the format keeps titles and headers out of its rows. Names
	// then has the names of the columns, if they have any.
	bare  bool
	names []string
	// turned says that the columns were the file's rows, and arranged that the pairs were made from another layout.
	turned, arranged bool
	// split, for two files side by side, is the number of columns in the first.
	split    int
	parser   number.Parser
	warnings fault.Warnings
	// file is that of the rows, if they come straight from one. Otherwise it is empty.
	*file
}

// list gives a file's rows. A long pair of rows stands for two columns, unless the layout says what rows are.
func (o Options) list(f *file) (l *listing, err error) {
	l = &listing{kind: f.format, bare: f.table == nil, parser: f.parser(), file: f}
	mayTurn := o.Layout != Rows && o.Layout != Columns
	switch g := f.array; {
	case g != nil && g.Sparse:
		return nil, errors.New("this is a sparse matrix, not a list of samples; try without --samples")
	case g != nil:
		l.turned = mayTurn && g.Rows <= 2 && g.Cols > g.Rows
		if l.turned {
			g.Transpose()
		}
		l.kind, l.warnings, l.rest = g.Format, g.Warnings, rowsOfArray(g)
	case f.instances != nil:
		l.kind, l.names, l.rest = "an ARFF file", f.instances.Names, f.instances.Next
	case f.records != nil:
		err = l.takeRecords(mayTurn)
		l.bare = l.bare && (l.names != nil || o.Header != Present)
	default:
		l.head = f.table.Head()
		l.rest = func() ([][]byte, int, error) {
			if !f.table.Next() {
				return nil, 0, cmp.Or(f.table.Err(), io.EOF)
			}
			return f.table.Cells, f.table.Line, nil
		}
	}
	if err == nil && l.head == nil {
		err = l.readHead()
	}
	return l, err
}

// takeRecords serves lists in brackets. The lists of one object are always columns.
func (l *listing) takeRecords(mayTurn bool) error {
	l.kind, l.rest = "a list in brackets", l.records.Next
	if err := l.readHead(); err != nil {
		return err
	}
	l.names = l.records.Names
	isPairOfRows := mayTurn && l.names == nil && len(l.head) <= 2 && len(l.head[0].Cells) > len(l.head)
	switch {
	case l.records.Lists && len(l.head) == delimited.MostRecords:
		return fmt.Errorf("the object is %w: the limit is %d lists", memory.ErrTooLarge, delimited.MostRecords-1)
	case l.records.Lists || isPairOfRows:
		l.turned, l.rest = isPairOfRows, chain(transposed(l.head), nil)
		return l.readHead()
	}
	l.bare = l.names != nil || l.head[0].HasNumber() // words may be a header
	return nil
}

// readHead takes the first rows from the rest.
func (l *listing) readHead() error {
	for l.head = nil; len(l.head) < delimited.MostRecords; {
		cells, line, err := l.rest()
		if err == io.EOF && l.head == nil {
			return errEmpty
		} else if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
		l.head = append(l.head, record{Line: line, Cells: delimited.Strings(cells)})
	}
	return nil
}

func bytesOf(r record) [][]byte {
	cells := make([][]byte, len(r.Cells))
	for i, cell := range r.Cells {
		cells[i] = []byte(cell)
	}
	return cells
}

// chain yields some records, and then the rest if there is any.
func chain(first []record, rest rowFunc) rowFunc {
	return func() ([][]byte, int, error) {
		switch {
		case len(first) > 0:
			r := first[0]
			first = first[1:]
			return bytesOf(r), r.Line, nil
		case rest == nil:
			return nil, 0, io.EOF
		}
		return rest()
	}
}

// transposed returns the columns of some records, each as long as the others.
func transposed(records []record) (columns []record) {
	for i, r := range records {
		for j, cell := range r.Cells {
			if j == len(columns) {
				columns = append(columns, record{Line: r.Line, Cells: make([]string, len(records))})
			}
			columns[j].Cells[i] = cell
		}
	}
	return columns
}

// rowsOfArray spells the rows of a dense array, and counts them as lines.
func rowsOfArray(g *grid.Grid) rowFunc {
	cells, line := make([][]byte, g.Cols), 0
	return func() ([][]byte, int, error) {
		if line == g.Rows {
			return nil, 0, io.EOF
		}
		for i := range cells {
			at := g.Index(line, i)
			value, imaginary := g.Values[at], 0.0
			if g.Complex != "" {
				value, imaginary = g.Values[2*at], g.Values[2*at+1]
			}
			switch {
			case math.IsNaN(value + imaginary):
				cells[i] = append(cells[i][:0], "NaN"...)
			case imaginary != 0:
				cells[i] = fmt.Appendf(cells[i][:0], "%g%+gi", value+0, imaginary)
			case math.Abs(value) < 1<<53 && grid.IsWhole(value):
				cells[i] = strconv.AppendInt(cells[i][:0], int64(value), 10)
			case math.Abs(value) >= 1<<53 && !math.IsInf(value, 0):
				return nil, 0, fault.At(line+1, i+1, "numbers as large as %v lose digits in an array, which could merge labels; save the samples as text", value)
			default:
				cells[i] = strconv.AppendFloat(cells[i][:0], value, 'g', -1, 64)
			}
		}
		line++
		return cells, line, nil
	}
}
