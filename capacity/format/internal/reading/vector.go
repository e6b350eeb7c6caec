package reading

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// Advice about summaries has flags that reach no vector.
var ofMatrices = regexp.MustCompile(`; [^;]*--(?:summaries|drop-).*`)

// Vector reads one row or one column of numbers, and returns it as a dense column.
func (o Options) Vector(ctx context.Context, r io.Reader, allowInfinite bool) (*grid.Grid, error) {
	o.kind = grid.Vector
	g, err := o.readGrid(ctx, r)
	if err != nil {
		return nil, err
	}
	if g.Rows > 1 && g.Cols > 1 {
		message := fmt.Sprintf("the file holds %d rows of %d numbers, but one row or one column is needed; %s", g.Rows, g.Cols, g.Advice)
		return nil, errors.New(strings.TrimSuffix(message, "; "))
	}
	if g.Cols > 1 || g.Rows == 1 && g.RowLabels == nil {
		g.Transpose()
	}
	g.ByColumn = false // one column is stored alike either way
	for e := range g.Entries() {
		if allowed := math.Abs(e.Value) <= math.MaxFloat64 || allowInfinite && e.Value > 0; !allowed {
			line, column := g.Place(e.Row, e.Col)
			return nil, fault.Place(line, column, fault.Reword(capacity.ErrEntry, "value %d is %v, not a finite number", e.Row+1, e.Value))
		}
	}
	if o.Length > 0 && g.Rows != o.Length {
		return nil, fmt.Errorf("the file holds %s, not the %d needed", fault.Count(g.Rows, "number"), o.Length)
	}
	// Only the caller can vouch for a length that a few entries do not bear out.
	if err := g.CheckUnlisted(g.Rows - o.Length); err != nil {
		return nil, err
	}
	for i, warning := range g.Warnings {
		g.Warnings[i] = ofMatrices.ReplaceAllString(warning, "")
	}
	if isShuffledIndex(g.RowLabels) {
		g.Warnings.Add("its index is out of order; unless the channel's inputs have the same labels, the values are taken in the file's order, so sort it first")
	}
	return g, g.MakeDense()
}

// isShuffledIndex reports whether labels count up from 0 or 1, but only once they are sorted.
func isShuffledIndex(labels []string) bool {
	values := number.Values(labels)
	return !slices.IsSorted(values) && sequence.Of(slices.Sorted(slices.Values(values))) == sequence.Counting
}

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
	if r.header > plain.header && r.cols() == 1 && !math.IsNaN(t.row(0)[0]) {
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
		rise := length > 2 && len(names) == length && sequence.Of(names) >= sequence.Rising
		return rise && (names[0] < 0 || names[length-1] > 1)
	}
	// pandas numbers columns without a decimal point, and a single one 0.
	numbered := sequence.Of(names) == sequence.Counting && !strings.Contains(t.top[len(t.top)-1], ".") && (r.cols() > 1 || names[0] == 0)
	mayBeHeader := numbered || vouched(names) || t.isMarked(r) && t.mayBeHeader(r)
	header := r.header == 0 || t.Header == Present || mayBeHeader
	switch {
	case !header || r.labels == 0:
		return header && !hasText(side)
	case t.Labels == Present:
		return true
	case t.isMarked(r) || hasText(side):
		return t.mayBeLabels(r)
	case t.hasHeader(r):
		return sequence.Of(side) == sequence.Counting || r.rows() > 1 && sequence.Of(side) >= sequence.Distinct
	}
	return r.rows() > 1 && (sequence.Of(side) == sequence.Counting || vouched(side))
}

var wholeOrDecimalComma = regexp.MustCompile(`^(?:[-+]?\d+(,\d+([eE][-+]?\d+)?)?|` + number.Infinity + `)\s*%?;*$`)

// vectorDelimiter settles whether lines such as "0,25" are one number or a
// label and a number.
func (o Options) vectorDelimiter(preview []string) (byte, error) {
	if o.Delimiter != 0 || o.Decimal != 0 || o.Labels == Present {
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
			return 0, nil
		}
		if m[2] >= 0 {
			wholeParts = append(wholeParts, line[:m[2]])
		}
	}
	hasTwoNames := len(body) < len(preview) && strings.Contains(preview[len(preview)-len(body)-1], ",")
	if len(wholeParts) == 0 || len(body) < 2 || hasTwoNames {
		return o.Delimiter, nil
	}
	if len(wholeParts) == len(body) && distinct(wholeParts) && o.Labels == Detect {
		return o.Delimiter, fault.At(0, 0, "%s could be one number or a label and a number; use --decimal comma or --labels yes", fault.Quote(body[0]))
	}
	return ';', nil
}
