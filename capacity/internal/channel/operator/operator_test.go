package operator_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

// The contract test of package channel compares rows and products with their true values.

func exact(w ...[]float64) *operator.Source {
	source := fixture.Channel(w).Source
	source.Rounding = 0
	return operator.Stored(source)
}

// No real input meets all these roundings at once.
func TestKroneckerDeclaresTheRoundingsOfEachFactor(t *testing.T) {
	const factors, outputs = 5, 2
	product, err := operator.Kronecker(slices.Repeat([]*operator.Source{exact([]float64{0.5, 0.5})}, factors))
	if err != nil {
		t.Fatal(err)
	}
	fixture.Covers(t, "a scaled entry", product.Rounding, func(r fixture.Round) float64 {
		entry, top := 1.0, 1.0
		for range factors {
			entry, top = entry*r(1, fixture.OperationUnits), r(top, fixture.OperationUnits)
		}
		return entry * top
	})
	fixture.Covers(t, "a product", product.Operator(operator.Power{Alpha: 0.1}).Depth, func(r fixture.Round) float64 {
		term := 1.0
		for range factors {
			term = r(term*r(1, probability.PowerRounding), outputs)
		}
		return term
	})
}

func TestProductsOfTinyEntriesAreKnownToBeTruncated(t *testing.T) {
	tiny, fair := exact([]float64{1, 1e-200}, []float64{1e-200, 1}), exact([]float64{0.5, 0.5}, []float64{0, 1})
	product := func(parts ...*operator.Source) *operator.Source {
		source, err := operator.Kronecker(parts)
		if err != nil {
			t.Fatal(err)
		}
		return source
	}
	for name, source := range map[string]*operator.Source{"Kronecker": product(tiny, tiny), "cascade": operator.Cascade(tiny, tiny)} {
		if !source.Truncated || !source.Subnormal || product(source, fair).Operator(operator.Power{Alpha: 0.1}) != nil {
			t.Errorf("%s: entries of 1e-400 pass for exact ones", name)
		}
	}
	if line, _ := product(tiny, tiny).NewReader().Read(0); slices.Min(line.Values) == 0 {
		t.Errorf("a positive entry has become zero: %v", line.Values)
	}
	if product(tiny, fair).Truncated || operator.Cascade(fair, tiny).Truncated {
		t.Error("entries of 1e-200 count as truncated")
	}
}

// identity has products that are too large by a share, in the last row alone.
func identity(n int, accuracy, wrongBy float64) operator.Functions {
	return operator.Functions{
		Rows: n, Cols: n, Accuracy: accuracy,
		Row: func(x int, row []float64) error {
			row[x] = 1
			return nil
		},
		Average: func(dst, values []float64, _ int) error {
			copy(dst, values)
			dst[n-1] *= 1 + wrongBy
			return nil
		},
		Spread: func(sum, weights []float64, _ int) error {
			for x, weight := range weights {
				sum[x] += weight
			}
			return nil
		},
	}
}

func TestCallerProductsMustAgreeWithTheRows(t *testing.T) {
	for wrongBy, want := range map[float64]error{1e-10: nil, 1e-8: operator.ErrMismatch, math.Inf(1): operator.ErrMismatch} {
		if _, err := operator.FromCaller(t.Context(), identity(100, 1e-9, wrongBy), stored.Rules{}); !errors.Is(err, want) {
			t.Errorf("products that are wrong by %v give %v", wrongBy, err)
		}
	}
}

func TestCallerProductsAllowForTheWorstRowThatPassesItsCheck(t *testing.T) {
	const n = 400
	for _, units := range []float64{1, 1e6} {
		source, err := operator.FromCaller(t.Context(), identity(n, units*fixture.Unit, 0), stored.Rules{})
		if err != nil {
			t.Fatal(err)
		}
		allowed := source.Operator(operator.Power{Alpha: 1}).Depth + source.Rounding
		fixture.Covers(t, fmt.Sprint("an accuracy of ", units), allowed, func(r fixture.Round) float64 {
			computedSum := r(1, units+channel.SumDepth(n))
			return r(1, units) * r(computedSum, channel.SumDepth(n))
		})
	}
}

func TestAccumulatorSortsAddsAndEmpties(t *testing.T) {
	a := operator.NewAccumulator(10_000)
	for range 2 {
		for i, column := range []int32{9999, 64, 4096, 0, 64} {
			a.Add(column, float64(i+1))
		}
		values, columns := a.Drain(nil, nil)
		if !slices.Equal(columns, []int32{0, 64, 4096, 9999}) || !slices.Equal(values, []float64{4, 7, 3, 1}) {
			t.Errorf("it has %v in the columns %v", values, columns)
		}
	}
}
