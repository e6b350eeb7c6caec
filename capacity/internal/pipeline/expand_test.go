package pipeline

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

// The small entry errs one way, and the large one takes the sum the other way.
func TestStoredRowsAllowForTheErrorOfAnEntryAndOfItsSum(t *testing.T) {
	const small, units = 0x1p-10, 1e6
	source := operator.Stored(fixture.Channel([][]float64{{small * (1 + units*fixture.Unit), (1 - small) * (1 - units*fixture.Unit)}}).Source)
	source.Rounding = units + 1
	matrix, err := storeRows(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	if wrongBy := math.Abs(matrix.Values[0]/small-1) / fixture.Unit; wrongBy > matrix.Rounding {
		t.Errorf("an entry is wrong by %v units, of %v that are declared", wrongBy, matrix.Rounding)
	}
}
