package verify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// An entry is a positive weight in a row, with room for its logarithm.
type entry struct {
	column      int
	weight, log interval
}

// A reader serves one goroutine. It returns the entries of row x, each column once, which last until its next call.
type reader func(x int) ([]entry, error)

// rescale makes a row sum to 1.
func rescale(row []entry) {
	var sum interval
	for i := range row {
		sum = sum.add(row[i].weight)
	}
	scale := sum.inverse()
	for i := range row {
		row[i].weight = row[i].weight.mul(scale)
	}
}

// joinRepeats adds up the entries of each column, in place.
func joinRepeats(row []entry) []entry {
	slices.SortFunc(row, func(a, b entry) int { return cmp.Compare(a.column, b.column) })
	joined := row[:1]
	for i := 1; i < len(row); i++ {
		if last := &joined[len(joined)-1]; last.column == row[i].column {
			last.weight = last.weight.add(row[i].weight)
		} else {
			joined = append(joined, row[i])
		}
	}
	return joined
}

// A callerReader guards the caller's row function.
type callerReader struct {
	cols int
	fill func(x int) error // calls add for each entry

	entries []entry
	inOrder bool  // their columns increase
	fault   error // the first in this row
}

func newCallerReader(cols int, row func(x int, add func(y int, weight float64)) error) reader {
	r := &callerReader{cols: cols}
	add := r.add // made once, as it allocates
	r.fill = func(x int) error { return row(x, add) }
	return r.read
}

func (r *callerReader) add(y int, weight float64) {
	switch {
	case r.fault != nil:
	case y < 0 || y >= r.cols:
		r.fault = fmt.Errorf("it has an entry in column %d, but they count from 0 to %d", y, r.cols-1)
	case !isWeight(weight):
		r.fault = fmt.Errorf("column %d is %v; weights must be finite and not negative", y, weight)
	case weight > 0:
		r.inOrder = len(r.entries) == 0 || r.inOrder && r.entries[len(r.entries)-1].column < y
		r.entries = append(r.entries, entry{column: y, weight: exact(weight)})
	}
}

func (r *callerReader) call(x int) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("the row function panicked: %v", failure)
		}
	}()
	return r.fill(x)
}

func (r *callerReader) read(x int) ([]entry, error) {
	r.entries, r.fault = r.entries[:0], nil
	err := r.call(x)
	switch {
	case err != nil || r.fault != nil:
		return nil, cmp.Or(err, r.fault)
	case len(r.entries) == 0:
		return nil, errors.New("it has no positive weight")
	case r.inOrder:
		return r.entries, nil
	}
	return joinRepeats(r.entries), nil
}
