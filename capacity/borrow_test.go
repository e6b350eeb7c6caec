package capacity_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

// The size of a channel that is just too large to be copied when it is borrowed.
const borrowedRows, borrowedCols = 700, 101

// borrowedKinds have float32 weights, but for the one whose rows sum to 1 in float64.
func borrowedKinds() map[string][][]float64 {
	r := rand.New(rand.NewPCG(1, 2))
	kinds := map[string][][]float64{}
	for name, entry := range map[string]func(x, y int) float32{
		"weights":      func(int, int) float32 { return r.Float32() },
		"rescaled":     func(int, int) float32 { return r.Float32() },
		"mostly zeros": func(x, y int) float32 { return r.Float32() * float32(max(3-(x+y)%borrowedCols, 0)) },
		"tiny":         func(x, y int) float32 { return 1e-45 * float32(1+(x*y)%7) },
	} {
		for x := range borrowedRows {
			row := make([]float64, borrowedCols)
			total := 0.0
			for y := range row {
				row[y] = float64(entry(x, y))
				total += row[y]
			}
			for y := 0; y < len(row) && name == "rescaled"; y++ {
				row[y] /= total
			}
			kinds[name] = append(kinds[name], row)
		}
	}
	return kinds
}

func narrowed(data []float64) (narrow []float32) {
	for _, entry := range data {
		narrow = append(narrow, float32(entry))
	}
	return narrow
}

func TestBorrowedEntriesAreNeverWritten(t *testing.T) {
	for name, w := range borrowedKinds() {
		data := slices.Concat(w...)
		ch := must(capacity.NewDense(borrowedRows, borrowedCols, data, capacity.Borrow, capacity.NormalizeRows))
		for _, alpha := range []float64{0.1, 1, 6} {
			confirm(t, w, converge(t, ch, alpha, nil))
		}
		if !slices.Equal(data, slices.Concat(w...)) {
			t.Errorf("%s: the caller's entries have changed", name)
		}
	}
}

func TestBoundsConcernTheFloat32Weights(t *testing.T) {
	for name, w := range borrowedKinds() {
		if name == "rescaled" {
			continue
		}
		data := narrowed(slices.Concat(w...))
		borrowed := must(capacity.NewDense32(borrowedRows, borrowedCols, data, capacity.Borrow, capacity.NormalizeRows))
		copied := must(capacity.NewDense32(borrowedRows, borrowedCols, data, capacity.NormalizeRows))
		r := converge(t, borrowed, 2, nil)
		confirm(t, w, r)
		clear(data)
		if again := converge(t, copied, 2, nil); !reflect.DeepEqual(r, again) {
			t.Errorf("%s: a copy gives %v, and the borrowed entries %v", name, again.Capacity, r.Capacity)
		}
	}
}

func TestSmallFloat32Channels(t *testing.T) {
	const flip = float32(0.11)
	ch := must(capacity.NewDense32(2, 2, []float32{1 - flip, flip, flip, 1 - flip}))
	p := float64(flip) / (float64(flip) + float64(1-flip))
	near(t, "the capacity", converge(t, ch, 1, nil).Capacity, math.Ln2+p*math.Log(p)+(1-p)*math.Log1p(-p), 1e-14)
}

func TestBorrowedRowsAreChecked(t *testing.T) {
	for _, c := range []struct {
		entry float64
		col   int
		want  error
	}{{-1e-30, 7, capacity.ErrEntry}, {math.NaN(), 7, capacity.ErrEntry}, {math.Inf(1), 7, capacity.ErrEntry}, {2, -1, capacity.ErrRowSum}} {
		const rows, first = 2 * borrowedRows, 650
		data := slices.Repeat([]float64{1.0 / borrowedCols}, rows*borrowedCols)
		for x := first; x < rows; x++ {
			data[x*borrowedCols+7] = c.entry
		}
		_, borrowed := capacity.NewDense(rows, borrowedCols, data, capacity.Borrow)
		_, copied := capacity.NewDense(rows, borrowedCols, data)
		_, narrow := capacity.NewDense32(rows, borrowedCols, narrowed(data))
		for _, err := range []error{borrowed, copied, narrow} {
			if row, ok := errors.AsType[*capacity.RowError](err); !ok || row.Row != first || row.Col != c.col || !errors.Is(err, c.want) {
				t.Errorf("the entry %v gives the error %v", c.entry, err)
			}
		}
	}
	if _, err := capacity.NewDense32(2, 2, make([]float32, 3)); !errors.Is(err, capacity.ErrArgument) {
		t.Errorf("three entries for four give the error %v", err)
	}
	if _, err := capacity.NewDense(1, 1, []float64{1}, capacity.Borrow, capacity.NoCopy); !errors.Is(err, capacity.ErrArgument) {
		t.Errorf("Borrow with NoCopy gives the error %v", err)
	}
}

func TestBorrowedRowsCanBeKept(t *testing.T) {
	const n, entry = 300, float32(0.995)
	data := slices.Repeat([]float32{entry / n}, n*n)
	ch, row := must(capacity.NewDense32(n, n, data, capacity.Borrow, capacity.KeepRows)), make([]float64, n)
	sum := n * float64(entry/n)
	if err := ch.Row(row, 5); err != nil || row[0] != float64(entry/n) {
		t.Errorf("the row starts with %v, and the error is %v", row[0], err)
	}
	// Equal rows that sum to s have the value α/(α−1)·log s.
	r := converge(t, ch, 2, nil)
	encloses(t, "equal rows", r, 2*math.Log(sum)-1e-15, 2*math.Log(sum)+1e-15)
}
