package capacity_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"gonum.org/v1/gonum/mat"
)

func failure[T any](_ T, err error) error { return err }

func expectError(t *testing.T, err, mark error, mentions string) {
	t.Helper()
	if err == nil || mark != nil && !errors.Is(err, mark) || !strings.Contains(err.Error(), mentions) {
		t.Errorf("got the error %q, want %q that mentions %q", err, mark, mentions)
	}
}

type vast struct{}

func (vast) Dims() (int, int)    { return 1 << 30, 1 << 30 }
func (vast) At(_, _ int) float64 { panic("read an entry of a matrix that cannot fit") }

func TestBadChannelsNameThePlace(t *testing.T) {
	rows := func(w ...[]float64) error { return failure(capacity.FromRows(w)) }
	sparse := func(start []int, index []int32, values ...float64) error {
		return failure(capacity.NewSparse(2, 3, start, index, values))
	}
	built := func(x, y int, weight float64) error {
		b := capacity.NewBuilder(2, 3)
		b.Add(0, 0, 1)
		b.Add(x, y, weight)
		return failure(b.Channel())
	}
	good := []float64{0.5, 0.5}
	expectError(t, rows(good, []float64{1, math.NaN()}), capacity.ErrEntry, "row 1, column 1 is NaN")
	expectError(t, rows(good, []float64{-0.5, 1.5}), capacity.ErrEntry, "row 1, column 0 is -0.5")
	expectError(t, rows([]float64{math.Inf(1), 0}), capacity.ErrEntry, "row 0, column 0")
	expectError(t, rows(good, []float64{1}), capacity.ErrArgument, "row 1: it has 1 entries")
	expectError(t, rows(good, []float64{0.5, 0.52}), capacity.ErrRowSum, "row 1 sums to 1.02")
	expectError(t, rows(good, []float64{0, 0}), capacity.ErrRowSum, "row 1 has only zeros")
	expectError(t, rows(), capacity.ErrArgument, "0×0")
	expectError(t, rows(nil), capacity.ErrArgument, "1×0")
	expectError(t, failure(capacity.NewDense(2, 2, good)), capacity.ErrArgument, "needs 4 entries")
	expectError(t, failure(capacity.NewDense(math.MaxInt, 2, good)), capacity.ErrTooLarge, "limit")
	expectError(t, failure(capacity.NewDense(1, 2, good, capacity.KeepRows, capacity.NormalizeRows)), capacity.ErrArgument, "exclude")
	expectError(t, failure(capacity.FromMatrix(vast{})), capacity.ErrTooLarge, "needs 9.22 EB")
	expectError(t, sparse([]int{0, 1}, []int32{0}, 1), capacity.ErrArgument, "rowStart")
	expectError(t, sparse([]int{0, 3, 2}, []int32{0, 1}, 1, 1), capacity.ErrArgument, "row 1")
	expectError(t, sparse([]int{0, 1, 2}, []int32{0, 3}, 1, 1), capacity.ErrArgument, "row 1: column 3")
	expectError(t, sparse([]int{0, 1, 3}, []int32{0, 2, 2}, 1, 2, -1), capacity.ErrEntry, "row 1, column 2 is -1")
	expectError(t, built(2, 0, 1), capacity.ErrArgument, "input 2")
	expectError(t, built(1, -1, 1), capacity.ErrArgument, "column -1")
	expectError(t, built(1, 1, 0), capacity.ErrRowSum, "row 1 has only zeros")
}

func TestBadArgumentsToCompute(t *testing.T) {
	ch := channel([][]float64{{1, 0}, {0.5, 0.5}})
	for mentions, options := range map[string]capacity.Options{
		"tolerance is NaN":      {Tolerance: math.NaN()},
		"tolerance is -1":       {Tolerance: -1},
		"unknown algorithm":     {Algorithm: 9},
		"must not be negative":  {Workers: -1},
		"has 1 entries":         {Initial: []float64{1}},
		"-1 at index 1":         {Initial: []float64{2, -1}},
		"no positive entry":     {Initial: []float64{0, 0}},
		"never revives":         {Initial: []float64{1, 0}, Algorithm: capacity.A1},
		"result to resume":      {Resume: &capacity.Result{}},
		"cannot take cost":      {Algorithm: capacity.S1, Constraints: []capacity.Constraint{{Cost: []float64{0, 1}}}},
		"has 0 costs":           {Constraints: []capacity.Constraint{{}}},
		"cost -Inf at index 1":  {Constraints: []capacity.Constraint{{Cost: []float64{0, math.Inf(-1)}}}},
		"the constraint is NaN": {Constraints: []capacity.Constraint{{Cost: []float64{0, 1}, Budget: math.NaN()}}},
	} {
		expectError(t, failure(capacity.Compute(t.Context(), ch, 1, &options)), capacity.ErrArgument, mentions)
	}
	for _, alpha := range []float64{0, -1, math.NaN(), math.Inf(-1)} {
		expectError(t, failure(capacity.Compute(t.Context(), ch, alpha, nil)), capacity.ErrArgument, "order")
	}
	expectError(t, failure(capacity.Compute(t.Context(), nil, 1, nil)), capacity.ErrArgument, "nil")
	expectError(t, failure(capacity.Compute(t.Context(), &capacity.Channel{}, 1, nil)), capacity.ErrArgument, "constructor")
}

func TestConstructorsAgreeAndLeaveTheirArgumentsAlone(t *testing.T) {
	data := []float64{3, 0, 1, 1e308, 1e308, 0, 5e-324, 0, 15e-324}
	start, index, values := []int{0, 3, 5, 7}, []int32{2, 0, 0, 0, 1, 0, 2}, []float64{1, 2, 1, 1e308, 1e308, 5e-324, 15e-324}
	channels := []*capacity.Channel{
		must(capacity.NewDense(3, 3, data, capacity.NormalizeRows)),
		must(capacity.FromMatrix(mat.NewDense(3, 3, data), capacity.NormalizeRows)),
		must(capacity.NewSparse(3, 3, start, index, values, capacity.NormalizeRows)),
		computedForm(t, slices.Collect(slices.Chunk(slices.Clone(data), 3))),
	}
	if data[0] != 3 || index[0] != 2 || start[1] != 3 || values[0] != 1 {
		t.Error("a constructor changed its argument")
	}
	clear(data)
	clear(values)
	for _, ch := range channels {
		allNear(t, "the channel", slices.Concat(rowsOf(ch)...), []float64{0.75, 0, 0.25, 0.5, 0.5, 0, 0.25, 0, 0.75}, 2e-16)
	}
	if row, sum := channel(paperRows).WorstRowSum(); row != 2 || math.Abs(sum-0.999) > 1e-15 {
		t.Errorf("the worst row is %d with sum %v", row, sum)
	}
}

func TestFaultsOfARowFunctionNameTheRow(t *testing.T) {
	errDisk := errors.New("disk failed")
	for mentions, fault := range map[string]func(row []float64) error{
		"row 700: disk failed":               func([]float64) error { return errDisk },
		"row 700: the row function panicked": func(row []float64) error { row[len(row)] = 1; return nil },
		"row 700, column 3 is NaN":           func(row []float64) error { row[3] = math.NaN(); return nil },
		"row 700 sums to 2":                  func(row []float64) error { row[9]++; return nil },
	} {
		var broken atomic.Bool
		fill := func(x int, row []float64) error {
			if row[x%200] = 1; x == 700 && broken.Load() {
				return fault(row)
			}
			return nil
		}
		ch := must(capacity.NewComputed(t.Context(), 1000, 200, fill))
		broken.Store(true)
		for _, err := range []error{
			failure(capacity.NewComputed(t.Context(), 1000, 200, fill)),
			failure(capacity.Compute(t.Context(), ch, 2, nil)),
			failure(capacity.Compute(t.Context(), ch, 1, &capacity.Options{MemoryBudget: 1})),
			failure(capacity.AugustinInformation(t.Context(), ch, nil, 2)),
		} {
			if expectError(t, err, nil, mentions); !errors.As(err, new(*capacity.RowError)) {
				t.Errorf("%v is no RowError", err)
			}
		}
	}
}

func TestARowThatChangesIsRefused(t *testing.T) {
	var calls atomic.Int64
	ch := must(capacity.NewComputed(t.Context(), 1, 2, func(_ int, row []float64) error {
		row[0], row[1] = 1, float64(calls.Add(1))
		return nil
	}, capacity.NormalizeRows))
	expectError(t, failure(capacity.Compute(t.Context(), ch, 1, nil)), nil, "row 0: it has changed")
}

func TestUnscaledRowsAreBoundedAsGiven(t *testing.T) {
	// Scaling every row by c scales Shannon's formula to c·(C + log c), and adds α/(α−1)·log c otherwise.
	const c = 0.995
	scaled := must(capacity.FromRows([][]float64{{0.8 * c, 0.2 * c}, {0.3 * c, 0.7 * c}}, capacity.KeepRows))
	for _, alpha := range []float64{0.5, 0.99, 1, 1.01, 2, 9} {
		plain := solve(t, channel([][]float64{{0.8, 0.2}, {0.3, 0.7}}), alpha, nil).Capacity
		want := c * (plain + math.Log(c))
		if alpha != 1 {
			want = plain + alpha/(alpha-1)*math.Log(c)
		}
		r := solve(t, scaled, alpha, nil)
		encloses(t, "the unscaled channel", r, want-1e-14, want+1e-9)
		near(t, "its information", must(capacity.SibsonInformation(t.Context(), scaled, r.Input, alpha)), want, 2e-9)
	}
}
