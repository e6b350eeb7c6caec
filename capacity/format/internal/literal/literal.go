// Package literal reads a matrix or vector pasted from MATLAB, NumPy, JSON
// and their like.
package literal

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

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
	numpyScalar   = regexp.MustCompile(`^(?:np|numpy)\.(?:float|int|uint)\d+\(([^()]*)\)`)
	rowOfNumbers  = regexp.MustCompile(`^\PL*\d\PL*$|\d[\s,;]+[-+.]?\d\S*$|\[\s*[\d\[]`)
	infinity      = regexp.MustCompile(`(^|[\s\[{(,;])` + number.Infinity + `($|[\s\]}),;])`)
	// What may follow the last bracket.
	suffix = regexp.MustCompile(`^(?:\s*,\s*(?:dtype\s*=\s*[\w.'"<>]+|shape\s*=\s*\([\d, ]*\)|float))*[\s,)]*('|\.'|\.T)?[\s;]*$`)
)

// Is reports whether text that starts with these lines is a literal.
func Is(preview []string) bool {
	start := infinity.ReplaceAllString(strings.Join(preview, "\n"), "${1}0$2")
	return opening.MatchString(start) && !bracketedCell.MatchString(start)
}

// Titles is how many of these lines stand above a literal, or -1 if there is
// none. A title has words, and nothing that parts numbers as a row does.
func Titles(preview []string) int {
	const mostTitles = 5
	for i, line := range preview[:min(len(preview), mostTitles+1)] {
		// Below a table's header, {0} would be a label.
		if Is(preview[i:]) && (i == 0 || !strings.HasPrefix(line, "{") || strings.HasPrefix(line, "{{")) {
			return i
		}
		if rowOfNumbers.MatchString(infinity.ReplaceAllString(line, "${1}0$2")) {
			break
		}
	}
	return -1
}

type parser struct {
	kind    grid.Kind
	numbers number.Parser
	g       grid.Grid

	line   []byte
	number int
	// open holds the closing brackets that are due.
	open []byte
	// nested says that each row has brackets of its own.
	nested     bool
	inRow      int // values in the current row
	afterComma bool
	semicolons bool
	continued  bool // the line ends in MATLAB's ...
	closed     bool
	after      []byte
}

// Read reads the rest of the lines, which start with so many Titles.
func Read(lines *text.Lines, kind grid.Kind, titles int) (*grid.Grid, error) {
	p := parser{kind: kind, numbers: number.Parser{Decimal: '.', Infinite: kind == grid.Vector}}
	if titles > 0 {
		p.g.SetAside = []string{fault.Count(titles, "line") + " above"}
	}
	for titles > 0 {
		line, ok := lines.Next()
		line = text.Trim(line)
		if !ok || len(line) > 0 && !text.IsComment(line) {
			titles--
		}
	}
	closedOn := 0
	for {
		line, ok := lines.Next()
		if !ok {
			break
		}
		if comment := bytes.Index(line, []byte("//")); comment >= 0 && (comment == 0 || line[comment-1] == ' ') {
			line = line[:comment]
		}
		if text.IsComment(text.Trim(line)) {
			continue
		}
		p.line, p.number = line, lines.Number()
		if err := p.readLine(); err != nil {
			return nil, err
		}
		if p.closed && closedOn == 0 {
			closedOn = p.number
		}
		if len(p.after) > 1<<10 {
			break
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if !p.closed {
		return nil, fault.At(p.number, 0, "the text ends before the closing bracket")
	}
	m := suffix.FindSubmatch(p.after)
	if m == nil {
		return nil, fault.At(closedOn, 0, "%s follows the closing bracket; only a single literal of plain numbers can be read", fault.Quote(text.Trim(p.after)))
	}
	if len(p.g.Values) == 0 {
		return nil, fault.At(closedOn, 0, "the brackets hold no numbers")
	}
	if len(m[1]) > 0 {
		p.g.Transpose()
	}
	p.g.Format = "a literal"
	p.numbers.WarnOfLoss(&p.g.Warnings)
	return &p.g, nil
}

func (p *parser) readLine() error {
	at := 0
	if len(p.open) == 0 && !p.closed {
		if at = firstBracket(p.line); at < 0 {
			return nil
		}
	}
	for p.continued = false; at < len(p.line) && !p.closed; {
		size, err := p.readToken(p.line[at:])
		if err != nil {
			// Columns are counted only now, because doing so is slow on a long line.
			return fault.At(p.number, utf8.RuneCount(p.line[:at])+1, "%w", err)
		}
		at += size
	}
	if p.closed {
		rest := p.line[at:]
		if comment := bytes.IndexAny(rest, "#%"); comment >= 0 {
			rest = rest[:comment]
		}
		if rest = text.Trim(rest); len(rest) > 0 {
			p.after = append(append(p.after, rest...), ' ')
		}
		return nil
	}
	// NumPy and JSON spread a vector over lines; MATLAB starts a new row.
	if p.nested || p.continued || p.kind == grid.Vector && !p.semicolons {
		return nil
	}
	if err := p.endRow(); err != nil {
		return fault.At(p.number, 0, "%w", err)
	}
	return nil
}

// firstBracket finds where the numbers open, passing the parentheses of calls.
func firstBracket(line []byte) int {
	for i, b := range line {
		if b == '[' || b == '{' || b == '(' && (i == 0 || line[i-1]|0x20 < 'a' || line[i-1]|0x20 > 'z') {
			return i
		}
	}
	return -1
}

// readToken takes one token from the start of rest and returns its size.
func (p *parser) readToken(rest []byte) (int, error) {
	switch b := rest[0]; b {
	case ' ', '\t':
		return 1, nil
	case '#', '%':
		return len(rest), nil
	case '[', '{', '(':
		return 1, p.openBracket("]})"[strings.IndexByte("[{(", b)])
	case ']', '}', ')':
		return 1, p.closeBracket(b)
	case ',':
		betweenRows := p.nested && len(p.open) == 1
		if p.afterComma || p.inRow == 0 && !betweenRows {
			return 0, errors.New("there is no number before this comma; write 0 if that is what it means")
		}
		p.afterComma = true
		return 1, nil
	case ';':
		if len(p.open) > 1 {
			return 0, errors.New("a semicolon cannot stand inside the brackets of a row")
		}
		p.semicolons = true
		return 1, p.endRow()
	}
	if r, size := utf8.DecodeRune(rest); text.IsPadding(r) {
		return size, nil
	}
	if after, ok := bytes.CutPrefix(rest, []byte("...")); ok {
		if after = text.Trim(after); len(after) > 0 && after[0] != '%' || p.nested && !p.semicolons {
			return 0, errors.New(`"..." stands for numbers that were not printed; save the array with numpy.save or numpy.savetxt`)
		}
		p.continued = true
		return len(rest), nil
	}
	return p.readNumber(rest)
}

var endsNumber = [256]bool{' ': true, '\t': true, ',': true, ';': true, '#': true, '[': true, ']': true, '{': true, '}': true, '(': true, ')': true}

func wordLength(s []byte) int {
	n := 0
	for n < len(s) && !endsNumber[s[n]] {
		n++
	}
	return n
}

func (p *parser) readNumber(rest []byte) (int, error) {
	size := wordLength(rest)
	// Spaces may surround the bar of a fraction.
	if after := bytes.TrimLeft(rest[size:], " "); len(after) > 0 && after[0] == '/' {
		size = len(rest) - len(after) + wordLength(after)
	}
	if rest[size-1] == '/' {
		after := bytes.TrimLeft(rest[size:], " ")
		size = len(rest) - len(after) + wordLength(after)
	}
	word := text.Trim(rest[:size])
	switch {
	case rest[0] == 'n':
		if m := numpyScalar.FindSubmatch(rest); m != nil {
			word, size = m[1], len(m[0])
		}
	case rest[0] == '"' && p.open[0] == '}':
		return 0, errors.New("this is a JSON object; save just its array of numbers")
	case rest[0] == '"':
		word = bytes.Trim(word, `"`)
	case len(word) > 3 && bytes.HasSuffix(word, []byte("...")):
		word, size = word[:len(word)-3], len(word)-3
	}
	value, ok := p.numbers.Parse(word, p.number, 0)
	switch {
	case !ok:
		return 0, p.numbers.Refuse(word, 0, 0)
	case value < 0 && p.kind == grid.Matrix:
		return 0, number.Negative(value, 0, 0)
	case p.nested && len(p.open) == 1:
		return 0, errors.New("this number stands outside the brackets of a row")
	}
	if p.inRow == 0 {
		if err := grid.Append(&p.g.Lines, p.number); err != nil {
			return 0, err
		}
	}
	p.inRow, p.afterComma = p.inRow+1, false
	return size, grid.Append(&p.g.Values, value)
}

func (p *parser) openBracket(closer byte) error {
	switch {
	case len(p.open) == 2:
		return errors.New("the brackets are three deep, but a matrix has two dimensions")
	case len(p.open) == 1 && !p.nested && len(p.g.Values) > 0:
		return errors.New("a bracket cannot open among numbers; only plain numbers can be read")
	}
	p.nested, p.afterComma = len(p.open) == 1, false
	p.open = append(p.open, closer)
	return nil
}

func (p *parser) closeBracket(closer byte) error {
	last := len(p.open) - 1
	switch {
	case p.open[last] != closer:
		return fmt.Errorf("%q stands where %q is due", closer, p.open[last])
	case last == 1 && p.inRow == 0:
		return errors.New("the row is empty")
	}
	p.open, p.closed = p.open[:last], last == 0
	return p.endRow()
}

func (p *parser) endRow() error {
	if p.afterComma = false; p.inRow == 0 {
		return nil
	}
	if p.g.Rows > 0 && p.inRow != p.g.Cols {
		return fmt.Errorf("row %d has %s, but the first has %d", p.g.Rows+1, fault.Count(p.inRow, "number"), p.g.Cols)
	}
	p.g.Rows, p.g.Cols, p.inRow = p.g.Rows+1, p.inRow, 0
	return nil
}
