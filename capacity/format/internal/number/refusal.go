package number

import (
	"errors"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// IsMissing reports whether a trimmed cell is a usual way to write no value.
func IsMissing[T string | []byte](cell T) bool {
	switch string(cell) {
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
func (p *Parser) Refuse(cell []byte, line, column int) error {
	quoted := fault.Quote(cell)
	switch {
	case len(cell) == 0:
		return fault.At(line, column, "the cell is empty; write 0 if that is what it means")
	case IsMissing(cell):
		return fault.At(line, column, "the value is missing (%s); write 0 if that is what it means", quoted)
	case isInfinite(string(cell)):
		return fault.At(line, column, "%s is not a finite number", quoted)
	case p.Decimal != 0 && Is(string(cell)):
		return fault.At(line, column, "%s is not a number with the decimal mark %q", quoted, p.Decimal)
	}
	return fault.At(line, column, "%s is not a number", quoted)
}

// Negative is the error for a probability or weight below zero.
func Negative(value float64, line, column int) error {
	return fault.At(line, column, "%w", fault.Reword(capacity.ErrEntry, "%v is negative, which no probability or weight can be", value))
}
