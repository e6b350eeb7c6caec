package stored_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

// The contract test of package channel compares rows and products with their true values. These are
// the terms that no real input needs in full.

// blocks records the lengths of the blocks of a wide pass.
type blocks struct {
	mutex   sync.Mutex
	lengths []int
}

func (b *blocks) Respond(from, to int) float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.lengths = append(b.lengths, to-from)
	return 0
}

func TestDepthOfAWidePassCoversAddingUpItsBlocks(t *testing.T) {
	const outputs = 3 << 12
	row := slices.Repeat([]float64{1.0 / outputs}, outputs)
	pass := channel.Pass{Rows: []int32{0}, X: row, Dots: []float64{0}, Weights: []float64{1}, Sum: make([]float64, outputs)}
	raised, err := fixture.Channel([][]float64{row}).Raise(fixture.Team(t), channel.Power{Alpha: 1, Offsets: true}, pass.Weights, pass.Sum)
	if err != nil || raised.Wide == nil {
		t.Fatal("no wide pass: ", err)
	}
	var seen blocks
	raised.Wide.RunWide(pass, &seen)
	// The first block's product then meets one addition for each block.
	if worst := channel.SumDepth(slices.Max(seen.lengths)) + float64(len(seen.lengths)); raised.Depth < worst {
		t.Errorf("the depth is %v, but blocks of %v can have %v", raised.Depth, seen.lengths, worst)
	}
}

func TestRoundingCoversRepeatsAndRescaling(t *testing.T) {
	for _, repeats := range []int{1, 2, 1000} {
		columns := slices.Concat(make([]int32, repeats), []int32{1})
		source, err := stored.Sparse(stored.Rules{Normalize: true}, 1, 2, []int{0, len(columns)}, columns, slices.Repeat([]float64{1}, len(columns)))
		if err != nil {
			t.Fatal(err)
		}
		fixture.Covers(t, fmt.Sprint(repeats, " repeats"), source.Rounding, func(r fixture.Round) float64 {
			added := func() float64 { return r(1, min(float64(repeats-1), fixture.OperationUnits)) }
			return r(added()/r(added(), channel.SumDepth(2)), probability.Rounding)
		})
	}
}
