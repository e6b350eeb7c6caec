package generation

import (
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/kernel"
)

// understating products make the last row seem nearer to an output than it is.
type understating struct {
	operator.Products
	w     [][]float64
	share float64
}

func (p understating) Average(dst, x []float64, from int) error {
	for i := range dst {
		dst[i] = kernel.Dot(p.w[from+i], x)
		if from+i == len(p.w)-1 {
			dst[i] *= 1 - p.share
		}
	}
	return nil
}

func skimmed(w [][]float64, depth, rounding float64) *operator.Source {
	source := operator.Stored(fixture.Channel(w).Source)
	source.Rounding += rounding
	products := understating{w: w, share: (depth + rounding) * fixture.Unit}
	source.Raise = func(operator.Power) *operator.Operator {
		return &operator.Operator{NewProducts: func() operator.Products { return products }, Depth: depth}
	}
	return source
}

func levels(t *testing.T, source *operator.Source, saved []*entropy.Block) *entropy.Table {
	table, err := entropy.New(source, true, 1)
	if err != nil {
		t.Fatal(err)
	}
	table.Keep(saved, 0)
	if err := table.Complete(&sweep.Sweeper{Team: fixture.Team(t)}); err != nil {
		t.Fatal(err)
	}
	return table
}

// skimmedBound reads only the row that seems best.
func skimmedBound(t *testing.T, source *operator.Source, table *entropy.Table, output []float64) float64 {
	p := &Problem{Fold: orbits.NewFold(source), Alpha: 1, Entropies: table, Budget: 1 << 20, Sweeper: &sweep.Sweeper{Team: fixture.Team(t)}}
	r, err := newPricer(t.Context(), p, p.Fold.ColumnMax(nil))
	if err != nil {
		t.Fatal(err)
	}
	found, err := r.price(&query{dual: dual{output: output}, bestPlaces: 1, samplePlaces: 1})
	if err != nil {
		t.Fatal(err)
	}
	// The allowance of the row that is read must not stand in for that of the others.
	var lists []*shortlist
	for _, w := range r.workers {
		lists = append(lists, w.best)
	}
	top, err := join(nil, 0, 1, lists)
	if err != nil {
		t.Fatal(err)
	}
	return min(found.upper, top.bar)
}

// The last row is the best, by less than its product errs, on an output next to the least that is allowed.
func TestASkimAllowsForTheErrorOfItsProducts(t *testing.T) {
	const units = 1e9
	w := [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	best := 2 * leastOutput
	output := []float64{math.Pow(best, 1-0.9*units*fixture.Unit), 1, best}
	for _, rounding := range []float64{0, units} {
		source := skimmed(w, units-rounding, rounding)
		if got := skimmedBound(t, source, levels(t, source, nil), output); got < -math.Log(best) {
			t.Errorf("with a rounding of %v the bound is %v, below %v", rounding, got, -math.Log(best))
		}
	}
}

// The last row has lost entropy since its level was saved, by less than a seal can tell.
func TestASkimAllowsForSavedEntropies(t *testing.T) {
	even := []float64{0.5, 0.5}
	probe := skimmed([][]float64{even}, 100, 0)
	unnoticed := levels(t, probe, slices.Collect(levels(t, probe, nil).Sealed)).Error()
	tilted := func(divergence float64) []float64 {
		return []float64{0.5 + math.Sqrt(divergence/2), 0.5 - math.Sqrt(divergence/2)}
	}
	source := skimmed([][]float64{even, even, tilted(0.9 * unnoticed)}, 100, 0)
	saved := slices.Collect(levels(t, source, nil).Sealed)
	for _, b := range saved {
		b.Levels[0] = math.MaxUint16
	}
	if got := skimmedBound(t, source, levels(t, source, saved), even); unnoticed < 1e-9 || got < 0.89*unnoticed {
		t.Errorf("the bound is %v, and the last row's divergence %v", got, 0.9*unnoticed)
	}
}
