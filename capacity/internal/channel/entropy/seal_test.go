package entropy

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

const sealedAccuracy = 1e-9

// movedBy has the rows (1 − δ, δ) and (½, ½), and products that are those of δ = shown.
func movedBy(t *testing.T, delta, shown float64) *operator.Source {
	source, err := operator.FromCaller(t.Context(), operator.Functions{
		Rows: 2, Cols: 2, Accuracy: sealedAccuracy,
		Row: func(x int, row []float64) error {
			row[1] = []float64{delta, 0.5}[x]
			row[0] = 1 - row[1]
			return nil
		},
		Average: func(dst, values []float64, _ int) error {
			dst[0], dst[1] = (1-shown)*values[0]+shown*values[1], (values[0]+values[1])/2
			return nil
		},
		Spread: func(sum, p []float64, _ int) error {
			sum[0], sum[1] = sum[0]+(1-shown)*p[0]+p[1]/2, sum[1]+shown*p[0]+p[1]/2
			return nil
		},
	}, stored.Rules{})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func completed(t *testing.T, source *operator.Source, tolerance float64, saved ...*Block) *Table {
	var crew team.Team
	crew.Reset(t.Context(), 1)
	table, err := New(source, false, 1)
	if err == nil {
		table.Keep(saved, tolerance)
		err = table.Complete(&sweep.Sweeper{Team: &crew})
	}
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestASavedEntropyIsWithinItsErrorOrComputedAgain(t *testing.T) {
	const tolerance = 1e-4
	saved := completed(t, movedBy(t, 0, 0), tolerance).Block(0)
	for _, c := range []struct {
		delta, shown float64
		reused       bool
	}{{0, 0, true}, {sealedAccuracy / 2, 0, true}, {1e-13, 1e-13, false}, {0.1, 0.1, false}} {
		table := completed(t, movedBy(t, c.delta, c.shown), tolerance, saved)
		want := (1 - c.delta) * math.Log1p(-c.delta)
		if c.delta > 0 {
			want += c.delta * math.Log(c.delta)
		}
		got := table.Block(0)
		if (got == saved) != c.reused || math.Abs(got.Exact[0]-want) > table.Error()+1e-15 || table.Error() > tolerance/8 {
			t.Errorf("%+v: the entropy is %v ± %v, want %v", c, got.Exact[0], table.Error(), want)
		}
	}
}

func TestNothingIsSavedThatWouldCostTheTolerance(t *testing.T) {
	for range completed(t, movedBy(t, 0, 0), sealedAccuracy).Sealed {
		t.Error("a block is saved")
	}
}

func TestTheErrorCoversTheLargestChangeThatProbesMayMiss(t *testing.T) {
	const productError = 1e-13
	for _, m := range []float64{2, 100, 1e6} {
		for _, probes := range []int{4, 32} {
			// Each probe passes with a chance of 2√2·ε/‖Δ‖₂, and all together with 2⁻⁶⁴.
			norm := 2 * math.Sqrt2 * productError / math.Pow(0x1p-64, 1/float64(probes))
			// Half of the outputs share all the mass, and each gives norm/√m to one that had none.
			moved := m / 2 * norm / math.Sqrt(m)
			change := -moved*math.Log(moved) - (1-moved)*math.Log1p(-moved)
			if got := unnoticed(probes, int(m), productError); got < change {
				t.Errorf("%v outputs and %d probes: %v is below %v", m, probes, got, change)
			}
		}
	}
}
