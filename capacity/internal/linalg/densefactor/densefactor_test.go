package densefactor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

// system returns diagonal·I + A·Aᵀ, and the rows of A. These have small whole entries, so that the product is exact.
func system(ctx context.Context, size, depth int, diagonal float64) (*Matrix, [][]float64) {
	r, workers, m := rand.New(rand.NewPCG(uint64(size), 1)), new(team.Team), new(Matrix)
	workers.Reset(ctx, 2)
	a, packed := make([][]float64, size), kernel.Panels{Data: make([]float64, (size+height)*depth), Stride: height * depth}
	for i := range a {
		for k := range depth {
			a[i] = append(a[i], float64(r.IntN(7)-3))
			packed.Data[i/height*packed.Stride+k*height+i%height] = a[i][k]
		}
	}
	m.Reset(workers, size)
	m.Clear()
	m.SubtractSquare(packed, depth)
	m.SetDifference(slices.Repeat([]float64{diagonal}, size), m)
	return m, a
}

func TestASystemIsBuiltExactlyAndSolvedAtSizesAroundEachBoundary(t *testing.T) {
	const diagonal = 50
	for active := range tier.Each {
		for _, size := range []int{1, height - 1, height, height + 1, group * height, group*height + 1, Depth + height + 3} {
			m, a := system(t.Context(), size, Depth+5, diagonal)
			b := make([]float64, size) // for the solution 0, 1, 2, …
			for i := range size {
				b[i] = diagonal * float64(i)
				for j := range size {
					entry := kernel.Dot(a[i], a[j])
					b[i] += entry * float64(j)
					if j < i && m.At(i, j) != entry {
						t.Fatalf("%v, size %d: entry %d, %d is %v, want %v", active, size, i, j, m.At(i, j), entry)
					}
				}
			}
			if !m.Factor() {
				t.Fatalf("%v, size %d: it is not positive definite", active, size)
			}
			m.Solve(b)
			for i, x := range b {
				if !(math.Abs(x-float64(i)) < 1e-9) {
					t.Fatalf("%v, size %d: element %d of the solution is %v", active, size, i, x)
				}
			}
		}
	}
}

func TestFactorRefusesAnIndefiniteMatrixOrAStoppedTeam(t *testing.T) {
	const size = 30
	m, _ := system(t.Context(), size, 4, 1)
	m.SubtractFromRow(size-1, 2, []int32{size - 1}, []float64{m.At(size-1, size-1)})
	if m.Factor() {
		t.Error("it has factored a matrix with a negative last entry")
	}
	ctx, cancel := context.WithCancel(t.Context())
	m, _ = system(ctx, size, 4, 1)
	cancel()
	if m.Factor() {
		t.Error("it has reported a factor after the stop")
	}
}
