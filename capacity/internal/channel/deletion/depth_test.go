package deletion

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// With one bit kept a product adds one term for each bit, and after a large one the others are all lost.
func TestDepthCoversAProductThatLosesATermAtEachBit(t *testing.T) {
	const sent, unit, lost = 30, 0x1p-53, 0.99 * 0x1p-53
	source := New(sent, 1)
	products, dots := source.Operator(operator.Power{Alpha: 1}), make([]float64, source.Block)
	want := bm.Div(bm.Add(bm.New(1), bm.New((sent-1)*lost)), bm.New(sent))
	worst := 0.0
	for _, word := range []int{1<<(sent-1) - 1, 1<<sent - 2} {
		if err := products.NewProducts().Average(dots, []float64{1, lost}, word&^(source.Block-1)); err != nil {
			t.Fatal(err)
		}
		worst = max(worst, math.Abs(bm.Float(bm.Sub(bm.Div(bm.New(dots[word%source.Block]), want), bm.New(1))))/unit)
	}
	if allowed := products.Depth + source.Rounding; worst > allowed || worst < sent-4 {
		t.Errorf("the error is %v units, of %v that are allowed", worst, allowed)
	}
}
