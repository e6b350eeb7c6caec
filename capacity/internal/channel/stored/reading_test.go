package stored

import (
	"math"
	"testing"

	"github.com/alphacap/alphacap/internal/tier"
)

// The lengths reach every tail of every vector loop, and cross a chunk.
func lengths() (all []int) {
	for n := 1; n <= 70; n++ {
		all = append(all, n)
	}
	return append(all, chunkLength+37)
}

func TestInspectSeesEachPlace(t *testing.T) {
	for backend := range tier.Each {
		for _, n := range lengths() {
			// The element beyond the end would spoil all three results.
			row := append(make([]float64, n), -1e9)[:n]
			for i := range row {
				row[i] = float64(i % 3)
			}
			for at := max(n-70, 0); at < n; at++ {
				for _, odd := range []float64{0.25, -4, math.NaN()} {
					old := row[at]
					row[at] = odd
					wantSum, wantZeros := 0.0, 0.0
					for _, element := range row {
						wantSum += element
						if element == 0 {
							wantZeros++
						}
					}
					sum, least, zeros := inspect(row)
					isRight := sum == wantSum && least == odd && zeros == wantZeros
					if math.IsNaN(odd) {
						isRight = math.IsNaN(sum)
					}
					if !isRight {
						t.Fatalf("%v: %d entries with %v at %d give the sum %v, the least %v and %v zeros", backend, n, odd, at, sum, least, zeros)
					}
					row[at] = old
				}
			}
		}
	}
}

func TestWidenIsExact(t *testing.T) {
	for backend := range tier.Each {
		for _, n := range lengths() {
			row, wide := make([]float32, n), make([]float64, n+1)
			for i := range row {
				row[i] = math.Float32frombits(uint32(i*i*i) % 0x7f800000) // from subnormals up
			}
			widen(wide[:n], row)
			for i, element := range append(row, 0) {
				if wide[i] != float64(element) {
					t.Fatalf("%v: element %d of %d is %v, not %v", backend, i, n, wide[i], element)
				}
			}
		}
	}
}

func TestWhatLooksSymmetric(t *testing.T) {
	for name, c := range map[string]struct {
		entries []float64
		want    bool
	}{
		"a ring":               {[]float64{5, 3, 2, 2, 5, 3, 3, 2, 5}, true},
		"rows that are unlike": {[]float64{6, 3, 1, 2, 6, 2, 3, 1, 6}, false},
		"a favoured output":    {[]float64{5, 3, 2, 5, 2, 3, 3, 5, 2}, false},
	} {
		source, err := Dense(Rules{Normalize: true}, 3, 3, c.entries, nil)
		if err != nil || source.LooksSymmetric() != c.want {
			t.Errorf("%s: want %v; the error is %v", name, c.want, err)
		}
	}
}
