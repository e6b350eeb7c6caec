// Package number reads numbers as people and programs write them.
package number

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// Parser reads the numbers of one file. It remembers which decimal marks it
// has met, because 1,200 and 1.200 cannot be understood alone.
type Parser struct {
	// Decimal is '.' or ',' if the mark is known. The other then groups thousands.
	Decimal byte
	// DistrustPoint says that the file comes from where 1.200 may be 1200.
	DistrustPoint bool
	// Infinite lets Parse read +Inf where it is spelt out.
	Infinite bool
	// Weights makes Read refuse what is negative, and NoCommas what has one.
	Weights, NoCommas bool

	point, comma evidence
	// lost is the first number that was too small for float64, and lostAs what it became.
	lost         placed
	lostAs       float64
	line, column int
}

// evidence is what a file has shown about one mark.
type evidence struct {
	decimal  bool   // some number can only be read with it as the decimal mark
	doubtful placed // the first number that reads either way
}

type placed struct {
	text         string
	line, column int
}

// Parse reads a trimmed cell as a finite number: a decimal, a fraction or a
// percentage. The place is kept for Doubt and WarnOfLoss.
func (p *Parser) Parse(cell string, line, column int) (float64, bool) {
	p.line, p.column = line, column
	if value, ok := p.decimal(cell); ok {
		return value, true
	}
	if p.Infinite && isInfinity(cell) {
		return math.Inf(1), true
	}
	if len(cell) == 0 || len(cell) > longestUnusual {
		return 0, false
	}
	value, ok := p.unusual(cell)
	return value, ok && !math.IsInf(value, 0) && !math.IsNaN(value)
}

// Value reads a cell on its own, taking a doubtful mark as the decimal mark.
func Value(cell string) (float64, bool) {
	var p Parser
	return p.Parse(cell, 0, 0)
}

// Is reports whether the cell is a number, though perhaps +Inf.
func Is(cell string) bool {
	_, ok := Value(cell)
	return ok || isInfinity(cell)
}

// IsWord reports whether a cell is text: no number, and no failed number.
func IsWord(cell string) bool { return !Is(cell) && !IsBroken(cell) }

// Values gives NaN for each cell that is no finite number.
func Values(cells []string) []float64 {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		value, ok := Value(cell)
		if !ok {
			value = math.NaN()
		}
		values[i] = value
	}
	return values
}

var complexSpelling = strings.NewReplacer(" ", "", "j", "i", "im", "i")

// Complex reads a number such as 1+2i, (1+2j), 1 + 2im or 3.
func Complex(cell string) (complex128, bool) {
	value, err := strconv.ParseComplex(complexSpelling.Replace(cell), 128)
	return value, err == nil && !cmplx.IsNaN(value) && !cmplx.IsInf(value)
}

// Infinity is a pattern for the ways to spell +Inf.
const Infinity = `\+?(?:(?:np\.|numpy\.|math\.)?(?i:inf(?:inity)?)|∞)`

var isInfinity = regexp.MustCompile(`^` + Infinity + `$`).MatchString

// Doubt returns an error if some number may have been misread by a factor of
// 1000 and no other number settles the matter.
func (p *Parser) Doubt() error {
	commaIsDecimal := p.comma.decimal && !p.point.decimal
	pointMayGroup := p.comma.decimal || p.DistrustPoint && !p.point.decimal
	doubtful := p.comma.doubtful
	if doubtful.text == "" || commaIsDecimal {
		doubtful = p.point.doubtful
		if doubtful.text == "" || !pointMayGroup {
			return nil
		}
	}
	return fault.At(doubtful.line, doubtful.column, "%s %w", fault.Quote(doubtful.text), ErrMark)
}

// ErrMark is the cause of a Doubt.
var ErrMark = errors.New("could have a decimal mark or a thousands separator")

func (p *Parser) note(cell string, mark byte, doubtful bool) {
	e := &p.point
	if mark == ',' {
		e = &p.comma
	}
	if !doubtful {
		e.decimal = true
	} else if e.doubtful.text == "" {
		e.doubtful = placed{cell, p.line, p.column}
	}
}

const longestUnusual = 200

var (
	typography = strings.NewReplacer("\u2212", "-", "\u2044", "/", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'")
	grouped    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:(,)\d{3})+(?:\.\d+)?|(?:(\.)\d{3})+(?:,\d+)?|(?:'\d{3})+(?:[.,]\d+)?)$`)
	fortran    = regexp.MustCompile(`^([-+]?\d*\.\d*)[dD]([-+]?\d+)$`)
)

func (p *Parser) unusual(cell string) (float64, bool) {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > 0x7f }) {
		cell = typography.Replace(width.Fold.String(cell))
	}
	above, below, isFraction := strings.Cut(cell, "/")
	if amount, ok := strings.CutSuffix(cell, "%"); ok {
		// Shifting the exponent rounds once, so 70.1% is the same number as 0.701.
		amount = strings.TrimRight(amount, " '")
		if value, ok := p.decimal(amount + "e-2"); ok {
			return value, true
		}
		above, below, isFraction = amount, "100", true
	}
	if !isFraction {
		return p.decimal(p.plain(cell))
	}
	// Only the quotient can be too small, not its parts.
	lost, lostAs := p.lost, p.lostAs
	above, below = p.plain(strings.TrimSpace(above)), p.plain(strings.TrimSpace(below))
	_, okAbove := p.decimal(above)
	_, okBelow := p.decimal(below)
	p.lost, p.lostAs = lost, lostAs
	if !okAbove || !okBelow {
		return 0, false
	}
	return p.quotient(cell, above, below)
}

// plain rewrites a decimal that has thousands separators or Fortran's exponent.
func (p *Parser) plain(cell string) string {
	if !strings.ContainsAny(cell, ".,'") {
		return cell
	}
	trial := Parser{Decimal: p.Decimal}
	if _, ok := trial.decimal(cell); ok {
		return cell
	}
	if m := fortran.FindStringSubmatch(cell); m != nil {
		return m[1] + "e" + m[2]
	}
	m := grouped.FindStringSubmatch(cell)
	if m == nil {
		return cell
	}
	separator := "'"
	switch {
	case m[1] != "" && p.Decimal != ',':
		separator, p.point.decimal = ",", true
	case m[2] != "" && p.Decimal != '.':
		separator, p.comma.decimal = ".", true
	}
	return strings.ReplaceAll(cell, separator, "")
}

// IsMissing reports whether a trimmed cell is a usual way to write no value.
func IsMissing(cell string) bool {
	switch cell {
	case "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "-nan", "NAN", "NULL", "null":
		return true
	}
	return false
}

// IsBroken reports whether a cell stands where a program failed to give a
// number, so that it is evidence of data and not of a label.
func IsBroken(cell string) bool {
	spreadsheetError := strings.HasPrefix(cell, "#") && strings.ContainsAny(cell, "!?")
	return IsMissing(cell) || isInfinite(cell) || spreadsheetError
}

func isInfinite(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return errors.Is(err, strconv.ErrRange) || isInfinity(strings.TrimLeft(cell, "-\u2212"))
}

// Refuse explains why Parse could not read a cell.
func (p *Parser) Refuse(cell string) error {
	quoted := fault.Quote(cell)
	switch {
	case cell == "":
		return errors.New("the cell is empty; write 0 if that is what it means")
	case IsMissing(cell):
		return fmt.Errorf("the value is missing (%s); write 0 if that is what it means", quoted)
	case isInfinite(cell):
		return fmt.Errorf("%s is not a finite number", quoted)
	case p.Decimal != 0 && Is(cell):
		return fmt.Errorf("%s is not a number with the decimal mark %q", quoted, p.Decimal)
	}
	return fmt.Errorf("%s is not a number", quoted)
}

// Read is Parse with an error, which has no place.
func (p *Parser) Read(cell string, line, column int) (float64, error) {
	value, ok := p.Parse(cell, line, column)
	switch {
	case !ok || p.NoCommas && strings.Contains(cell, ","):
		return 0, p.Refuse(cell)
	case value < 0 && p.Weights:
		return 0, Negative(value)
	}
	return value, nil
}

// Negative is the error for a probability or weight below zero.
func Negative(value float64) error {
	return fault.Reword(capacity.ErrEntry, "%v is negative, which no probability or weight can be", value)
}
