package entropy_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

const inputs = 1001 // so that the last block is short

func share(x int) float64 { return float64(x) / (inputs - 1) }

func offset(x int) float64 {
	p := share(x)
	return p*math.Log(max(p, 1e-300)) + (1-p)*math.Log(max(1-p, 1e-300))
}

func coins(t *testing.T, rough bool, failure error) *entropy.Table {
	fill := func(x int, row []float64) error {
		row[0], row[1] = share(x), 1-share(x)
		return nil
	}
	source, err := stored.Computed(t.Context(), stored.Rules{}, inputs, 2, func(x int, row []float64) error { return fill(x, row) })
	if err != nil {
		t.Fatal(err)
	}
	if failure != nil {
		fill = func(int, []float64) error { return failure }
	}
	table, err := entropy.New(operator.Stored(&source), rough, 1)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func complete(t *testing.T, table *entropy.Table) error {
	return table.Complete(&sweep.Sweeper{Team: fixture.Team(t)})
}

func TestOffsetsAreExactAndLevelsNeverBelowThem(t *testing.T) {
	exact, rough := coins(t, false, nil), coins(t, true, nil)
	if err := errors.Join(complete(t, exact), complete(t, rough)); err != nil {
		t.Fatal(err)
	}
	for x := range inputs {
		block, at := x/operator.PlainBlock(inputs), x%operator.PlainBlock(inputs)
		fixture.Near(t, "an offset", exact.Block(block).Exact[at], offset(x), 1e-15)
		above := -rough.Step()*float64(rough.Block(block).Levels[at]) - offset(x)
		if above < -1e-15 || above > rough.Step()+1e-15 {
			t.Fatalf("the level of row %d lies %v steps above its offset", x, above/rough.Step())
		}
	}
}

func TestARowThatFailsLeavesNoBlock(t *testing.T) {
	failure := errors.New("no row")
	table := coins(t, false, failure)
	if err := complete(t, table); !errors.Is(err, failure) || table.Block(0) != nil {
		t.Errorf("the error is %v, and the first block %+v", err, table.Block(0))
	}
}

func TestOnlyTheSavedBlocksOfUnchangedRowsAreUsed(t *testing.T) {
	const change, tolerance = 1e-10, 1e-9
	table := func(last float64, saved []*entropy.Block) *entropy.Table {
		rows := operator.Stored(fixture.Channel([][]float64{{1, 0}, {0.5, 0.5}, {last, 1 - last}}).Source)
		table, err := entropy.New(operator.Cascade(rows, operator.Stored(fixture.Channel([][]float64{{1, 0}, {0, 1}}).Source)), false, 1)
		if err != nil {
			t.Fatal(err)
		}
		table.Keep(saved, tolerance)
		if err := complete(t, table); err != nil {
			t.Fatal(err)
		}
		return table
	}
	first := table(0, nil)
	saved := slices.Collect(first.Sealed)
	same, edited := table(0, saved), table(change, saved)
	if first.Error() != 0 || !slices.Equal(slices.Collect(same.Sealed), saved) || !(same.Error() > 0 && same.Error() < tolerance) {
		t.Errorf("the errors are %v when new and %v when restored", first.Error(), same.Error())
	}
	offsets := edited.Block(len(saved) - 1).Exact
	fixture.Near(t, "the offset of the edited row", offsets[len(offsets)-1], change*(math.Log(change)-1), 1e-15)
}
