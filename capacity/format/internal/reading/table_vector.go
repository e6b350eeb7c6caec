package reading

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// chooseVector takes the reading that leaves one row or one column, if there is one.
// A Length other than 0 is the number of values expected, and helps to choose.
func (t *sheet) chooseVector() (*grid.Grid, error) {
	length := t.Length
	allowed := t.readings()
	plain := allowed[0]
	left := prefer(filter(allowed, func(r reading) bool { return t.isList(r, length) }), t.isMarked)
	left = prefer(left, func(r reading) bool { return r.rows()*r.cols() == length })
	if len(left) == 0 {
		g, err := t.cut(plain)
		if err == nil && (t.width == 2 || t.height() == 2) {
			g.Advice = "use --labels yes if the first column holds labels, or --header yes if the first row does"
		}
		return g, err
	}
	r := left[0]
	if r.labels > plain.labels && slices.ContainsFunc(left, func(other reading) bool { return other.labels < r.labels }) {
		return nil, fault.At(t.lines[0], 0, "the first row or the first column could name the values; use --header yes or --labels yes")
	}
	if r.header > plain.header && r.cols() == 1 && !math.IsNaN(t.values[0]) {
		t.warnOfHeader(t.lines[0])
	}
	return t.cut(r)
}

// isList reports whether r leaves a single row or column of numbers, and sets
// aside only what a flag or its look shows to be names.
func (t *sheet) isList(r reading, length int) bool {
	if min(r.rows(), r.cols()) != 1 {
		return false
	}
	names, side := t.firstRow(r), t.column(r, 0)
	// Nothing but the expected length can vouch for other bare numbers.
	vouched := func(names []float64) bool {
		return length > 2 && len(names) == length && sequence.Of(names) >= sequence.Rising && (names[0] < 0 || names[length-1] > 1)
	}
	// pandas numbers columns without a decimal point, and a single one 0.
	numbered := sequence.Of(names) == sequence.Counting && !strings.Contains(t.top[len(t.top)-1], ".") && (r.cols() > 1 || names[0] == 0)
	mayBeHeader := numbered || vouched(names) || t.isMarked(r) && t.mayBeHeader(r)
	header := r.header == 0 || t.Header == Present || mayBeHeader
	named := t.header != nil || r.header == 1
	switch {
	case !header || r.labels == 0:
		return header && !hasText(side)
	case t.Labels == Present:
		return true
	case t.isMarked(r) || hasText(side):
		return t.mayBeLabels(r)
	case named:
		return sequence.Of(side) == sequence.Counting || r.rows() > 1 && sequence.Of(side) >= sequence.Distinct
	}
	return r.rows() > 1 && (sequence.Of(side) == sequence.Counting || vouched(side))
}

var wholeOrDecimalComma = regexp.MustCompile(`^(?:[-+]?\d+(,\d+([eE][-+]?\d+)?)?|` + number.Infinity + `)\s*%?;*$`)

// vectorDelimiter settles whether lines such as "0,25" are one number or a
// label and a number.
func (o Options) vectorDelimiter(preview []string) (byte, error) {
	if o.Delimiter != 0 || o.Decimal != 0 || o.Labels == Present || len(preview) < 2 {
		return o.Delimiter, nil
	}
	body := preview
	for len(body) > 0 && !wholeOrDecimalComma.MatchString(body[0]) {
		body = body[1:]
	}
	var wholeParts []string
	for _, line := range body {
		m := wholeOrDecimalComma.FindStringSubmatchIndex(line)
		if m == nil {
			return o.Delimiter, nil
		}
		if m[2] >= 0 {
			wholeParts = append(wholeParts, line[:m[2]])
		}
	}
	above := preview[:len(preview)-len(body)]
	if len(wholeParts) == 0 || len(body) < 2 || len(above) > 0 && slices.Contains([]byte(above[len(above)-1]), ',') {
		return o.Delimiter, nil
	}
	if len(wholeParts) == len(body) && distinct(wholeParts) && o.Labels == Detect {
		return o.Delimiter, fault.At(0, 0, "%s could be one number or a label and a number; use --decimal comma or --labels yes", fault.Quote(body[0]))
	}
	return ';', nil
}
