package compact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	bm "github.com/alphacap/alphacap/internal/bigmath"
	"github.com/alphacap/alphacap/internal/tier"
)

func value(code uint16) float64 { return float64(decode(code)) / codeUnit }

func wholeLines(n int) int { return (n + line - 1) / line * line }

func encoded(w, scale []float64, alpha float64) []uint16 {
	codes := make([]uint16, wholeLines(len(w)))
	encode(codes, w, append(slices.Clone(scale), make([]float64, len(codes)-len(w))...), alpha)
	return codes
}

// The reference is math.Pow, whose error is ten digits below that of a code.
func TestEncodeKeepsWithinItsError(t *testing.T) {
	const samples = 1<<17 + 5
	for active := range tier.Each {
		for _, alpha := range []float64{LeastOrder, 0.7, 1, 2, 3.3, 15.9, GreatestOrder} {
			r := rand.New(rand.NewPCG(1, 2))
			w, scale := make([]float64, samples), make([]float64, samples)
			for i := range w {
				// Powers from 1 down to below the least code, and half of them just above a power of two, where a code is coarsest.
				bits := 66 * r.Float64()
				if i%2 == 0 {
					bits = math.Ceil(bits) - 0.01*r.Float64()
				}
				scale[i] = math.Exp2(300 * r.Float64())
				w[i] = math.Exp2(-bits/alpha) / scale[i]
			}
			worst := 0.0
			for i, code := range encoded(w, scale, alpha)[:samples] {
				worst = max(worst, math.Abs(value(code)/max(math.Pow(w[i]*scale[i], alpha), leastEntry)-1))
			}
			t.Logf("%v, α = %v: the worst error is %.3e of %.3e", active, alpha, worst, powerError(alpha))
			if !(worst <= powerError(alpha)) {
				t.Errorf("%v, α = %v: a code is wrong by %v, beyond %v", active, alpha, worst, powerError(alpha))
			}
		}
	}
}

func TestEncodeTakesTheEndsOfTheRange(t *testing.T) {
	w := []float64{0, math.Copysign(0, -1), 5e-324, 0x1p-1022, 1e-300, 1, 1 + 0x1p-52, 1 - 0x1p-53}
	want := []float64{leastEntry, leastEntry, leastEntry, leastEntry, leastEntry, 1, 1, 1}
	for active := range tier.Each {
		for _, alpha := range []float64{LeastOrder, 1, GreatestOrder} {
			for i, code := range encoded(w, slices.Repeat([]float64{1}, len(w)), alpha)[:len(w)] {
				if value(code) != want[i] {
					t.Errorf("%v, α = %v: %v becomes %v, want %v", active, alpha, w[i], value(code), want[i])
				}
			}
		}
	}
}

func TestRoughXLogXKeepsWithinItsError(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 31, 32, 33, 100, chunkColumns + 40} {
		for _, spread := range []float64{0, 1, 30, 700} {
			w, total := make([]float64, n), 0.0
			for y := range w {
				w[y] = math.Exp(-spread * float64(r.IntN(8)) / 7)
				total += w[y]
			}
			exact, terms := bm.New(0), map[float64]float64{}
			for y := range w {
				w[y] /= total
				terms[w[y]]++
			}
			for entry, count := range terms {
				exact = bm.Add(exact, bm.Mul(bm.Mul(bm.New(count), bm.New(entry)), bm.Log(bm.New(entry))))
			}
			w = append([]float64{0, math.Copysign(0, -1)}, w...)
			for active := range tier.Each {
				got, want := roughXLogX(w), bm.Float(exact)
				if !(math.Abs(got-want) <= entropyError*(1+math.Abs(got))) {
					t.Errorf("%v: %d entries of spread %v give %v, want %v", active, n, spread, got, want)
				}
			}
		}
	}
}

// After a one in each of its lanes, every term is just lost in a sum in float32.
func TestProductsKeepWithinTheirError(t *testing.T) {
	const ones, one, lost = 16, 63 << fractionBits, 0.99 * 0x1p-24
	codes, rows := slices.Repeat([]uint16{one}, chunkColumns), make([]int32, longestBlock)
	x := slices.Repeat([]float32{lost / codeUnit}, chunkColumns)
	copy(x, slices.Repeat([]float32{1 / codeUnit}, ones))
	for active := range tier.Each {
		dots, sum := make([]float64, group), make([]float32, line)
		dotCodesChunk(codes, 0, dots, rows[:group], x)
		accumulateCodesChunk(codes, 0, sum, rows, x[ones-1:][:len(rows)], rows)
		for _, share := range []float64{dots[0] / (ones + lost*(chunkColumns-ones)), float64(sum[0]) / (1 + lost*(longestBlock-1))} {
			if !(math.Abs(share-1) <= productError) {
				t.Errorf("%v: a product is wrong by %v", active, share-1)
			}
		}
	}
}

func TestKernelsAgreeWithTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	const stride, count = 5 * line, 12
	codes, rows := make([]uint16, 20*stride), make([]int32, count)
	for i := range codes {
		codes[i] = uint16(58<<fractionBits + r.IntN(5<<fractionBits))
	}
	x := make([]float32, stride)
	for i := range x {
		x[i], rows[i%count] = float32(0x1p70*(1+r.Float64())), r.Int32N(20)
	}
	results := func(length int) []float64 {
		dots, squares, sum := make([]float64, count), make([]float64, count), make([]float32, length)
		dotCodesChunk(codes, stride/4, dots, rows, x[:length])
		squareCodesChunk(codes, stride/4, squares, rows, x[:length])
		accumulateCodesChunk(codes, stride/4, sum, rows, x[:count], rows)
		total := slices.Repeat([]float64{100}, length)
		drainChunk(total, 3, sum)
		if slices.Max(sum) != 0 {
			t.Errorf("%v: a drained sum is left with %v", tier.Active, slices.Max(sum))
		}
		return slices.Concat(dots, squares, total)
	}
	for length := line; length <= stride; length += line {
		var twins []float64
		for active := range tier.Each {
			if active == tier.Generic {
				twins = results(length)
			}
			for i, got := range results(length) {
				if !(math.Abs(got/twins[i]-1) < 1e-6) {
					t.Errorf("%v, %d columns: result %d is %v, want %v", active, length, i, got, twins[i])
				}
			}
		}
	}
}
