// Package brackets reads lists in brackets, as JSON, Python, NumPy and MATLAB
// write them: as an array of numbers, or as records of cells.
package brackets

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// What may stand before the first bracket: an assignment, and calls that
// leave the numbers as they are.
const prefix = `(?:(?:import |//).*\s+)*(?:[\pL_][\pL\w.]*\s*(?:=|<-|:=)\s*|\pL[\pL\w ]*: *)?(?:(?:\w+\.)*(?i:array|asarray|matrix|mat|tensor|dataframe)\(\s*)*`

var (
	opening = regexp.MustCompile(`^(` + prefix + `)(?:[\[{]|\(\s*[(\[])`)
	// A table's first cell may be in brackets too: [a], [0-5], [0,1) or R's [,1].
	bracketedCell = regexp.MustCompile(`^(?:[\[{]\s*(?:[^\s\d\[\]{(+\-.#%"n]|n[^pu])|\[[^\[\]()\n]*(?:\)|\][ \t,;]*[^\s,;#%'.)/*^]))`)
	// So may a record start, whose first value is no number.
	wordFirst    = regexp.MustCompile(`^[\[{]\s*(?:['"]|(?i:true|false|nan)\s*,).*[\]}],?$`)
	rowOfNumbers = regexp.MustCompile(`^\PL*\d\PL*$|\d[\s,;]+[-+.]?\d\S*$|\[\s*[\d\[]`)
	infinity     = regexp.MustCompile(`(^|[\s\[{(,;])` + number.Infinity + `($|[\s\]}),;])`)
)

// startsList reports whether text that starts with these lines is a list.
func startsList(preview []string) bool {
	start := infinity.ReplaceAllString(strings.Join(preview, "\n"), "${1}0$2")
	return opening.MatchString(start) && !bracketedCell.MatchString(start)
}

// HasRecords reports whether text that starts with these lines is a list, or one to a line.
func HasRecords(preview []string) bool {
	return startsList(preview) || len(preview) > 0 && wordFirst.MatchString(preview[0])
}

// Titles is how many of these lines stand above a list, or -1 if there is
// none. A title has words, and nothing that parts numbers as a row does.
func Titles(preview []string) int {
	const mostTitles = 5
	for i, line := range preview[:min(len(preview), mostTitles+1)] {
		// Below a table's header, {0} would be a label.
		isLabel := i > 0 && strings.HasPrefix(line, "{") && !strings.HasPrefix(line, "{{")
		if startsList(preview[i:]) && !isLabel {
			return i
		}
		if rowOfNumbers.MatchString(infinity.ReplaceAllString(line, "${1}0$2")) {
			break
		}
	}
	return -1
}

// The causes of refusing an array that would do as records.
var (
	ErrObject = errors.New("this is a JSON object, not an array of numbers")
	ErrRagged = errors.New("the rows differ in length")
	ErrText   = errors.New("a value is text")
)

// An array collects numbers.
type array struct {
	parser
	grid.Grid
	numbers number.Parser
}

// ReadArray reads the rest of the lines, which start with so many Titles.
func ReadArray(lines *text.Lines, kind grid.Kind, titles int) (*grid.Grid, error) {
	a := &array{numbers: kind.Parser()}
	a.parser, a.Format = parser{lines: lines, collector: a, wraps: kind == grid.Vector}, "a literal"
	a.numbers.NoCommas = false // quotes may hold thousands
	if titles > 0 {
		a.SetAside = []string{fault.Count(titles, "line") + " above"}
	}
	for range titles {
		lines.NextFilled(false)
	}
	var err error
	for err == nil {
		err = a.step()
	}
	switch {
	case err != io.EOF:
		return nil, err
	case a.rows == 0:
		return nil, fault.At(a.closedOn, 0, "the brackets hold no numbers")
	case a.layers > 0:
		a.Rows, a.Cols, a.Depth = a.layers, a.rows/a.layers, a.Cols
	case a.transposed:
		a.Transpose()
	}
	a.numbers.WarnOfLoss(&a.Warnings)
	return &a.Grid, nil
}

func (a *array) addKey(string) error { return ErrObject }

func (a *array) addValue(word string) error {
	line := a.lines.Number
	value, err := a.numbers.Read(word, line, 0)
	switch {
	case err != nil && a.quoted && !number.Is(word):
		return fault.Reword(ErrText, "%v", err)
	case err != nil:
		return err
	case a.inRow == 0:
		return cmp.Or(grid.Append(&a.Lines, line), grid.Append(&a.Values, value))
	}
	return grid.Append(&a.Values, value)
}

func (a *array) endRow() error {
	if a.Rows > 0 && a.inRow != a.Cols {
		return fault.Reword(ErrRagged, "row %d has %s, but the first has %d", a.Rows+1, fault.Count(a.inRow, "number"), a.Cols)
	}
	a.Rows, a.Cols = a.Rows+1, a.inRow
	return nil
}

// maxValues bounds a record, and all the lists of an object together, as their cells are held at once.
const maxValues = 1 << 24

// Records yields the innermost lists or objects of one list, or of several as in JSON Lines.
type Records struct {
	// Names has the keys of the first object, in whose order all give their cells.
	// With Lists the text is one object of lists, and each record so far has a name.
	Names []string
	Lists bool

	parser
	column   map[string]int
	key      string
	keyDepth int
	cells    []string
	held     int
}

// NewRecords reads the rest of the lines, which have no Titles.
func NewRecords(lines *text.Lines) *Records {
	r := &Records{column: map[string]int{}}
	r.parser = parser{lines: lines, collector: r, wraps: true, several: true}
	return r
}

// Next returns a record, or io.EOF.
func (r *Records) Next() (_ *text.Record, err error) {
	r.cells = r.cells[:0]
	if !r.Lists {
		r.cells, r.held = append(r.cells, make([]string, len(r.Names))...), 0
	}
	for done := r.rows; r.rows == done && err == nil; {
		err = r.step()
	}
	return &text.Record{Line: r.lines.Number, Cells: r.cells}, err
}

var errNested = errors.New("the values must stand in flat records, as in [[0, 5], [1, 7]] or [{\"x\": 0, \"y\": 5}], or in one object of flat lists")

func (r *Records) addKey(word string) error {
	if r.keyDepth != len(r.open) && (r.keyDepth > 0 || r.held+r.rows > 0) {
		return errNested
	}
	r.key, r.keyDepth = word, len(r.open)
	return nil
}

func (r *Records) addValue(cell string) error {
	r.held++
	r.Lists = r.keyDepth > 0 && r.keyDepth < r.depth
	inObject := r.keyDepth == r.depth
	column, known := r.column[r.key]
	switch {
	case r.held > maxValues:
		return fault.TooLarge("the list", maxValues, " values")
	case r.depth > 2, inObject && r.open[r.depth-1] != '}':
		return errNested
	case !inObject:
		r.cells = append(r.cells, cell)
	case known:
		r.cells[column] = cell
	case r.rows == 0:
		r.column[r.key], r.Names, r.cells = len(r.Names), append(r.Names, r.key), append(r.cells, cell)
	}
	return nil
}

func (r *Records) endRow() error {
	if r.Lists {
		r.Names = append(r.Names, r.key)
	}
	return nil
}
