package proof_test

import (
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/kernel"
)

// A rough channel errs by all that it declares: by a share or a floor, in its dots or, to either side in turn, in its first sums.
type rough struct {
	*stored.Powered
	share, floor float64
	inSums       bool
}

func (r rough) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	raised, err := r.Powered.Raise(t, power, weights, sum)
	for y := range sum {
		if side := float64(1 - y%2*2); r.inSums {
			sum[y] += side * (r.share*sum[y] + r.floor)
		}
	}
	relative := math.Abs(r.share) / (1 - math.Abs(r.share))
	raised.Rough = &channel.Roughness{Relative: relative, Floor: slices.Repeat([]float64{math.Abs(r.floor)}, len(sum))}
	return raised, err
}

func (r rough) Run(pass channel.Pass) int {
	if pass.Rough && pass.X != nil && !r.inSums {
		// Each row of V sums to the same, so a constant in the vector is one in each dot.
		row, _ := r.Row(0)
		shift := r.floor * pass.X[0] * float64(len(row)) / kernel.Sum(row)
		pass.X = slices.Clone(pass.X)
		kernel.Affine(pass.X, pass.X, 1+r.share, shift)
	}
	return r.Powered.Run(pass)
}

func TestBoundsHoldIfARoughCopyErrsByAllItDeclares(t *testing.T) {
	const n, diagonal, other = 4, 13.0 / 16, 1.0 / 16
	w := symmetric(n, diagonal, other)
	for _, alpha := range []float64{0.125, 0.5, 0.98, 1, 1.02, 2, 4, 16} {
		truth := symmetricCapacity(n, diagonal, other, alpha)
		for _, by := range []float64{-1e-3, 1e-3} {
			for _, ch := range []rough{{fixture.Channel(w), by, 0, false}, {fixture.Channel(w), 0, by / 10, false}} {
				p, f, at := evaluate(t, ch, alpha)
				lower, upper := bounds(p, f, at)
				encloses(t, "rough products", alpha, lower, truth, upper)
				if p.Allowance > 1e-11 || upper-lower > 0.1 {
					t.Errorf("α = %v: the allowance is %v, and the gap %v", alpha, p.Allowance, upper-lower)
				}
			}
		}
	}
}

// The scores are exact here, so nothing but the slack for the sums can hold the bound.
func TestLowerBoundsAllowForRoughSums(t *testing.T) {
	const n = 4
	w := symmetric(n, 1, 0)
	for _, alpha := range []float64{0.125, 0.5, 1, 2, 16} {
		for _, by := range []float64{1e-4, 5e-3, 0.45} {
			for _, ch := range []rough{{fixture.Channel(w), by, 0, true}, {fixture.Channel(w), 0, by / n, true}} {
				p, f, at := evaluate(t, ch, alpha)
				prepare := func() {
					if err := f.Prepare(fixture.Team(t), ch, alpha, 0, at); err != nil {
						t.Fatal(err)
					}
				}
				prepare()
				at.Rough = false
				f.Score(at, nil, nil)
				encloses(t, "rough sums", alpha, p.LowerBound(f, at), bm.Log(bm.New(n)), math.Inf(1))

				// All of the weight is in the background now, whose sums are those of the first pass.
				prepare()
				f.KeepUniformBase()
				at.Rough, at.Background, at.Weights = false, 1, slices.Repeat([]float64{1e-12}, n)
				f.Evaluate(at)
				encloses(t, "a rough background", alpha, p.LowerBound(f, at), bm.Log(bm.New(n)), math.Inf(1))
			}
		}
	}
}
