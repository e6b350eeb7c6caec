package constraints_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/kernel"
)

// around returns costs less a budget that lies room above their mean under p.
func around(r *rand.Rand, p []float64, room float64) []float64 {
	costs := fixture.Weights(r, len(p))
	kernel.Affine(costs, costs, 1, -kernel.Dot(costs, p)-room)
	return costs
}

func TestInsideAndProjectionsMeetTheConstraints(t *testing.T) {
	const n = 12
	r := rand.New(rand.NewPCG(1, 1))
	rows := make([]int32, n)
	for x := range rows {
		rows[x] = int32(x)
	}
	for range 300 {
		witness := fixture.Weights(r, n)
		inequalities, equalities := [][]float64{around(r, witness, 1e-3)}, [][]float64{}
		for range r.IntN(3) {
			inequalities = append(inequalities, around(r, witness, 1e-9))
		}
		for range r.IntN(3) {
			equalities = append(equalities, around(r, witness, 0))
		}
		l, err := constraints.New(inequalities, equalities)
		if err != nil {
			t.Fatal(err)
		}
		start, shifts := fixture.Weights(r, n), make([]float64, l.Count())
		projected := slices.Clone(start)
		if !l.Project(rows, projected, 0, nil, shifts) {
			t.Fatal("no projection")
		}
		tilted := slices.Clone(start)
		for j, costs := range l.Costs {
			for _, p := range [][]float64{l.Inside, projected} {
				if mean := kernel.Dot(costs, p); j < l.Inequalities && mean >= 0 || j >= l.Inequalities && math.Abs(mean) > 1e-14 || slices.Min(p) <= 0 {
					t.Fatalf("constraint %d has the mean %v at %v", j, mean, p)
				}
			}
			// These are the conditions for the nearest point.
			if j < l.Inequalities && (shifts[j] < 0 || shifts[j]*kernel.Dot(costs, projected) < -1e-13) {
				t.Errorf("inequality %d has the shift %v", j, shifts[j])
			}
			for x := range tilted {
				tilted[x] *= math.Exp(-l.Unit(int32(x)) * shifts[j] * costs[x])
			}
		}
		kernel.Normalize(tilted, tilted)
		for x := range tilted {
			fixture.Near(t, "a projected weight", projected[x], tilted[x], 1e-12)
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[error]struct{ inequalities, equalities [][]float64 }{
		constraints.ErrInfeasible: {[][]float64{{-1, 3}}, [][]float64{{-1, 1}}},
		constraints.ErrNoRoom:     {[][]float64{{-1, 1}, {2, -2}}, nil},
		constraints.ErrRange:      {nil, [][]float64{{-1e-200, 1e200}}},
	} {
		if _, err := constraints.New(c.inequalities, c.equalities); err != want {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestRowsThatCannotMeetTheConstraintsHaveNoProjection(t *testing.T) {
	l, err := constraints.New([][]float64{{-1, 1, 2}}, nil)
	if err != nil || l.Project([]int32{1, 2}, []float64{0.5, 0.5}, 0, nil, []float64{0}) {
		t.Errorf("they were projected, or %v", err)
	}
}
