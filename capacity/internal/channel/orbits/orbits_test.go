package orbits_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// The contract test of package channel compares rows and products with their true values.

// folded is one exact and even row, whose outputs form orbits of that size.
func folded(outputs, size int) *orbits.Fold {
	stored := fixture.Channel([][]float64{slices.Repeat([]float64{1 / float64(outputs)}, outputs)}).Source
	stored.Rounding = 0
	columns := &operator.Orbits{Sizes: slices.Repeat([]float64{float64(size)}, outputs/size)}
	for y := range outputs {
		columns.Of = append(columns.Of, int32(y%len(columns.Sizes)))
	}
	source := operator.Stored(stored)
	source.Symmetry = &operator.Symmetry{Columns: func() *operator.Orbits { return columns }}
	return orbits.NewFold(source)
}

func raise(t *testing.T, fold *orbits.Fold, power channel.Power) (channel.Raised, error) {
	return orbits.ByRows(fold, []int{0}, fold.ColumnMax(nil)).Raise(fixture.Team(t), power, []float64{1}, make([]float64, fold.Columns))
}

// No real input meets all these roundings at once.
func TestFoldingDeclaresItsOwnRoundings(t *testing.T) {
	const size, operation, byKernel = 2, fixture.OperationUnits, fixture.KernelUnits
	for _, outputs := range []int{2, 4096} {
		fold := folded(outputs, size)
		fixture.Covers(t, "an entry against its column's maximum", fold.Facts(1, nil).Rounding, func(r fixture.Round) float64 {
			return r(size, operation) / r(size, operation)
		})
		raised, err := raise(t, fold, channel.Power{Alpha: 1.01, Offsets: true})
		if err != nil {
			t.Fatal(err)
		}
		fixture.Covers(t, "the offset of the row of W", raised.Depth, func(r fixture.Round) float64 { return r(1, channel.SumDepth(outputs)) })
		fixture.Covers(t, "what the orbits add to it", raised.Depth, func(r fixture.Round) float64 {
			entry := r(r(1, size-1)*r(1, byKernel), operation)
			shift := r(r(r(r(1, byKernel), operation), fixture.Expm1Units), operation)
			return r(entry*shift, channel.SumDepth(fold.Columns))
		})
	}
}

func TestScatterUndoesGatherOnEvenValues(t *testing.T) {
	fold, values := folded(6, 3), []float64{1, 4, 1, 4, 1, 4}
	totals := fold.Gather(values)
	if !slices.Equal(totals, []float64{3, 12}) || !slices.Equal(fold.Scatter(totals), values) || !slices.Equal(fold.Uniform(), []float64{0.5, 0.5}) {
		t.Errorf("the totals are %v, and give back %v", totals, fold.Scatter(totals))
	}
	if got := fold.ColumnMax([]float64{1, 2, 5, 2, 1, 3}); !slices.Equal(got, []float64{15, 9}) {
		t.Errorf("the maxima are %v", got)
	}
}

func TestTruncatedRowsAreRefusedAtSmallOrders(t *testing.T) {
	fold := folded(4, 2)
	fold.Source.Truncated = true
	for alpha, want := range map[float64]error{0.1: orbits.ErrTruncated, 0.2: nil} {
		if _, err := raise(t, fold, channel.Power{Alpha: alpha}); !errors.Is(err, want) {
			t.Errorf("α = %v gives %v", alpha, err)
		}
	}
}

func TestSurveyFindsTheFirstInputWithEachMaximum(t *testing.T) {
	source := operator.Stored(fixture.Channel([][]float64{{0.5, 0.5, 0}, {0.75, 0.25, 0}, {0.75, 0, 0.25}, {0, 0.5, 0.5}}).Source)
	for _, c := range []struct{ inputs, want []int }{{nil, []int{1, 0, 3}}, {[]int{2, 3}, []int{2, 3, 3}}} {
		maxima, err := orbits.Survey(&sweep.Sweeper{Team: fixture.Team(t)}, source, c.inputs)
		if err != nil || !slices.Equal(maxima.Inputs, c.want) || !slices.Equal(maxima.Tops, []float64{0.75, 0.5, 0.5}) {
			t.Errorf("the inputs %v give %+v, %v", c.inputs, maxima, err)
		}
	}
}
