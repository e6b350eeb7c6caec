package brackets

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

var numpyScalar = regexp.MustCompile(`^(?:np|numpy)\.(?:float|int|uint)\d+\(([^()]*)\)`)

// What may follow the last bracket.
var suffix = regexp.MustCompile(`^(?:\s*,\s*(?:dtype\s*=\s*[\w.'"<>]+|shape\s*=\s*\([\d, ]*\)|float))*[\s,)]*('|\.'|\.T)?[\s;]*$`)

// A collector is handed what the parser finds.
type collector interface {
	addKey(word string) error
	addValue(word string) error
	endRow() error
}

// A parser follows the brackets. The values must all stand equally deep.
type parser struct {
	lines     *text.Lines
	collector collector
	// wraps says that a flat list may spread over lines, as in NumPy and JSON. In MATLAB a line is a row.
	wraps bool
	// several lets one list follow another.
	several bool

	line string
	at   int
	// open holds the closing brackets that are due, and depth is the most that have been.
	open  []byte
	depth int
	// inRow counts the values of the current row. Rows and layers count those that have ended.
	inRow, rows, layers, layerRows int
	quoted                         bool // the last word
	afterComma, semicolons         bool
	continued                      bool // the line ends in MATLAB's ...
	closedOn                       int  // the line of the last bracket, or 0
	after                          []byte
	transposed                     bool
}

// step reads one token or one line's end. It returns io.EOF after the last.
func (p *parser) step() error {
	if p.at == len(p.line) {
		return p.nextLine()
	}
	size, err := p.readToken(p.line[p.at:])
	if err != nil {
		// Columns are counted only now, because doing so is slow on a long line.
		return fault.Place(p.lines.Number, utf8.RuneCountInString(p.line[:p.at])+1, err)
	}
	p.at += size
	return nil
}

func (p *parser) nextLine() error {
	const longestSuffix = 1 << 10
	endsRow := p.depth == 1 && !p.continued && (p.semicolons || !p.wraps)
	if endsRow && p.inRow > 0 {
		return fault.Place(p.lines.Number, 0, p.closeRow())
	}
	line, ok := p.lines.Next()
	if !ok || len(p.after) > longestSuffix {
		return cmp.Or(p.lines.Err, p.finish())
	}
	p.line, p.at, p.continued = line, 0, false
	if trimmed := text.Trim(line); text.IsComment(trimmed) || text.IsRemark(trimmed) {
		p.at = len(line)
	} else if p.depth == 0 {
		p.at = firstBracket(line)
	}
	return nil
}

func (p *parser) finish() error {
	m := suffix.FindSubmatch(p.after)
	p.transposed = m != nil && len(m[1]) > 0
	switch {
	case p.closedOn == 0:
		return fault.At(p.lines.Number, 0, "the text ends before the closing bracket")
	case m == nil, p.transposed && (p.several || p.layers > 0):
		return fault.At(p.closedOn, 0, "%s follows the closing bracket; only a single literal of plain numbers can be read", fault.Quote(text.Trim(string(p.after))))
	}
	return io.EOF
}

// firstBracket finds where the values open, passing the parentheses of calls.
func firstBracket(line string) int {
	for i, b := range line {
		isCall := i > 0 && unicode.IsLetter(rune(line[i-1]))
		if strings.ContainsRune("[{", b) || b == '(' && !isCall {
			return i
		}
	}
	return len(line)
}

// readToken takes one token from the start of rest and returns its size.
func (p *parser) readToken(rest string) (int, error) {
	r, size := utf8.DecodeRuneInString(rest)
	opener := strings.IndexByte("[{(", rest[0])
	startsRow := p.inRow == 0 && len(p.open) == p.depth
	between := p.closedOn > 0 && p.several && p.after == nil
	switch {
	case r == '#', r == '%', text.IsRemark(rest):
		return len(rest), nil
	case text.IsPadding(r) && p.after == nil, between && r == ',':
		return size, nil
	case p.closedOn > 0 && !(between && opener >= 0):
		p.after = append(p.after, rest[:size]...)
		return size, nil
	case opener >= 0:
		return 1, p.openBracket("]})"[opener])
	case r == ']', r == '}', r == ')':
		return 1, p.closeBracket(rest[0])
	case r == ',' && (p.afterComma || startsRow):
		return 0, errors.New("there is no number before this comma; write 0 if that is what it means")
	case r == ',':
		p.afterComma = true
		return 1, nil
	case r == ';' && len(p.open) > 1:
		return 0, errors.New("a semicolon cannot stand inside the brackets of a row")
	case r == ';':
		p.semicolons = true
		return 1, p.closeRow()
	}
	if after, ok := strings.CutPrefix(rest, "..."); ok {
		after = text.Trim(after)
		endsLine, isNumPy := after == "" || after[0] == '%', p.depth > 1 && !p.semicolons
		if !endsLine || isNumPy {
			return 0, errors.New(`"..." stands for numbers that were not printed; save the array with numpy.save or numpy.savetxt`)
		}
		p.continued = true
		return len(rest), nil
	}
	return p.readWord(rest)
}

func (p *parser) readWord(rest string) (int, error) {
	p.quoted, p.afterComma = text.IsQuote(rest[0]), false
	cut := cutNumber
	if p.quoted {
		cut = text.CutString
	}
	word, size := cut(rest)
	after := strings.TrimLeft(rest[size:], " \t")
	switch {
	case size == 0:
		return 0, errors.New("the quote is never closed")
	case p.quoted && strings.HasPrefix(after, ":"):
		return len(rest) - len(after) + 1, p.collector.addKey(word)
	case len(p.open) < p.depth:
		return 0, errors.New("this value stands outside the brackets of a row")
	}
	err := p.collector.addValue(word)
	p.inRow++
	return size, err
}

var endsWord = [256]bool{' ': true, '\t': true, ',': true, ';': true, '#': true, '[': true, ']': true, '{': true, '}': true, '(': true, ')': true}

func wordLength(s string) int {
	n := 0
	for n < len(s) && !endsWord[s[n]] {
		n++
	}
	return n
}

func cutNumber(rest string) (word string, size int) {
	if rest[0] == 'n' {
		if m := numpyScalar.FindStringSubmatch(rest); m != nil {
			return m[1], len(m[0])
		}
	}
	size = wordLength(rest)
	// Spaces may surround the bar of a fraction.
	for range 2 {
		after := strings.TrimLeft(rest[size:], " ")
		if rest[size-1] == '/' || strings.HasPrefix(after, "/") && !text.IsRemark(after) {
			size = len(rest) - len(after) + wordLength(after)
		}
	}
	size = len(strings.TrimSuffix(rest[:size], "..."))
	return text.Trim(rest[:size]), size
}

func (p *parser) openBracket(closer byte) error {
	const mostDimensions = 3
	p.open, p.afterComma, p.closedOn = append(p.open, closer), false, 0
	switch {
	case len(p.open) > mostDimensions:
		return errors.New("the brackets are more than three deep")
	case len(p.open) > p.depth && p.rows+p.inRow > 0:
		return errors.New("a bracket cannot open among values; only plain values can be read")
	}
	p.depth = max(p.depth, len(p.open))
	return nil
}

func (p *parser) closeBracket(closer byte) error {
	last := len(p.open) - 1
	switch {
	case p.open[last] != closer:
		return fmt.Errorf("%q stands where %q is due", closer, p.open[last])
	case last > 0 && last+1 == p.depth && p.inRow == 0:
		return errors.New("the row is empty")
	case last == 0:
		p.closedOn = p.lines.Number
	case last == 1 && p.depth == 3:
		p.layers, p.layerRows = p.layers+1, cmp.Or(p.layerRows, p.rows)
		if p.rows != p.layers*p.layerRows {
			return fmt.Errorf("matrix %d does not have the %s of the first", p.layers, fault.Count(p.layerRows, "row"))
		}
	}
	p.open = p.open[:last]
	return p.closeRow()
}

func (p *parser) closeRow() (err error) {
	if p.inRow > 0 {
		err = p.collector.endRow()
		p.rows++
	}
	p.inRow, p.afterComma = 0, false
	return err
}
