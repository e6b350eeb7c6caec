// Package number reads numbers as people and programs write them.
package number

import (
	"errors"
	"math"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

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

	point, comma evidence
	lost         loss
	line, column int
}

// evidence is what a file has shown about one mark.
type evidence struct {
	decimal bool // some number can only be read with it as the decimal mark
	// The first number that reads either way, and its place.
	doubtful     string
	line, column int
}

// Parse reads a trimmed cell as a finite number: a decimal, a fraction or a
// percentage. The place is kept for Doubt and WarnOfLoss.
func (p *Parser) Parse(cell []byte, line, column int) (float64, bool) {
	p.line, p.column = line, column
	if value, ok := p.decimal(cell); ok {
		return value, true
	}
	if p.Infinite && isInfinity(string(cell)) {
		return math.Inf(1), true
	}
	if len(cell) == 0 || len(cell) > longestUnusual {
		return 0, false
	}
	value, ok := p.unusual(string(cell))
	return value, ok && !math.IsInf(value, 0) && !math.IsNaN(value)
}

// Value reads a cell on its own, taking a doubtful mark as the decimal mark.
func Value(cell string) (float64, bool) {
	var p Parser
	return p.Parse([]byte(cell), 0, 0)
}

// Is reports whether the cell is a number, though perhaps +Inf.
func Is(cell string) bool {
	_, ok := Value(cell)
	return ok || isInfinity(cell)
}

// IsWord reports whether a cell is text: no number, and no failed number.
func IsWord(cell string) bool { return !Is(cell) && !IsBroken(cell) }

// AreAll reports whether every cell is a number.
func AreAll(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !Is(cell) })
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
	e := p.comma
	if e.doubtful == "" || e.decimal && !p.point.decimal {
		e = p.point
		if e.doubtful == "" || !p.comma.decimal && (e.decimal || !p.DistrustPoint) {
			return nil
		}
	}
	return fault.At(e.line, e.column, "%s %w", fault.Quote(e.doubtful), ErrMark)
}

// ErrMark is the cause of a Doubt.
var ErrMark = errors.New("could have a decimal mark or a thousands separator")

func (p *Parser) note(cell []byte, mark byte, doubtful bool) {
	e := &p.point
	if mark == ',' {
		e = &p.comma
	}
	if !doubtful {
		e.decimal = true
	} else if e.doubtful == "" {
		e.doubtful, e.line, e.column = string(cell), p.line, p.column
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
		if value, ok := p.decimal([]byte(amount + "e-2")); ok {
			return value, true
		}
		above, below, isFraction = amount, "100", true
	}
	if !isFraction {
		return p.decimal([]byte(p.plain(cell)))
	}
	// Only the quotient can be too small, not its parts.
	lost := p.lost
	above, below = p.plain(strings.TrimSpace(above)), p.plain(strings.TrimSpace(below))
	_, okAbove := p.decimal([]byte(above))
	_, okBelow := p.decimal([]byte(below))
	p.lost = lost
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
	if _, ok := trial.decimal([]byte(cell)); ok {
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
