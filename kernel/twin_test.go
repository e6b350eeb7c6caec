package kernel_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"unsafe"

	"github.com/alphacap/alphacap/fallback"
	"github.com/alphacap/alphacap/internal/tier"
	"github.com/alphacap/alphacap/kernel"
)

func eachTier(t *testing.T, test func(*testing.T)) {
	for active := range tier.Each {
		t.Run(active.String(), test)
	}
}

// Emulated runs set this variable, so that a tier cannot be skipped unnoticed.
func TestExpectedBackend(t *testing.T) {
	want := os.Getenv("ALPHACAP_TEST_EXPECT_BACKEND")
	if want == "" {
		t.Skip("no backend is expected")
	}
	if got := kernel.Backend(); got != want {
		t.Fatalf("the backend is %s, want %s", got, want)
	}
}

// A source hands out random slices that touch an unreadable page.
type source struct {
	*rand.Rand
	pages [][]byte
	used  int
	atEnd bool
}

func place[T any](s *source, values []T) []T {
	page := s.pages[s.used]
	s.used++
	all := unsafe.Slice((*T)(unsafe.Pointer(&page[0])), len(page)/int(unsafe.Sizeof(*new(T))))
	if s.atEnd {
		all = all[len(all)-len(values):]
	}
	return all[:copy(all, values):len(values)]
}

func (s *source) floats(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = 0.1 + 2*s.Float64()
	}
	return place(s, values)
}

// rows lists n of count rows, and always the first and the last if it can.
func (s *source) rows(n, count int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32([]int{count - 1, 0, s.IntN(count)}[min(i, 2)])
	}
	return place(s, rows)
}

// sparse has an empty row, runs at both ends, and scattered rows of n entries.
func (s *source) sparse(n, cols int) kernel.Sparse {
	start, index := []int{0}, []int32(nil)
	for row := range 5 {
		columns := s.Perm(cols)[:n]
		slices.Sort(columns)
		for k, column := range columns {
			if row != 2 {
				index = append(index, int32([]int{k, column, 0, cols - n + k, column}[row]))
			}
		}
		start = append(start, len(index))
	}
	return kernel.Sparse{Start: place(s, start), Index: place(s, index), Values: s.floats(len(index)), Flush: n%2 == 0}
}

// A trial prepares one call of a kernel and of its twin. Both write to out.
type trial func(s *source, n int) (out []float64, run, twin func())

func mapping(run, twin func(dst, x, y []float64)) trial {
	return func(s *source, n int) ([]float64, func(), func()) {
		dst, x, y := s.floats(n), s.floats(n), s.floats(n)
		return dst, func() { run(dst, x, y) }, func() { twin(dst, x, y) }
	}
}

func unary(run, twin func(dst, x []float64)) trial {
	return mapping(func(dst, x, _ []float64) { run(dst, x) }, func(dst, x, _ []float64) { twin(dst, x) })
}

func inPlace(run, twin func(dst, x []float64, a, b float64), a, b float64) trial {
	return unary(func(dst, _ []float64) { run(dst, dst, a, b) }, func(dst, _ []float64) { twin(dst, dst, a, b) })
}

func reduction(run, twin func(x, y []float64) float64) trial {
	return func(s *source, n int) ([]float64, func(), func()) {
		out, x, y := s.floats(1), s.floats(n), s.floats(n)
		return out, func() { out[0] = run(x, y) }, func() { out[0] = twin(x, y) }
	}
}

func power(e float64) trial {
	return unary(func(dst, x []float64) { kernel.Pow(dst, x, e) }, func(dst, x []float64) { fallback.Pow(dst, x, e) })
}

func powerDot(e float64) trial {
	return reduction(func(w, q []float64) float64 { return kernel.PowDot(w, q, e) },
		func(w, q []float64) float64 { return fallback.PowDot(w, q, e) })
}

// denseRows lists dotted rows for the dot product and summed for the accumulation.
func denseRows(dotted, summed int) trial {
	return func(s *source, n int) ([]float64, func(), func()) {
		m := kernel.Dense{Data: s.floats(4*(n+3) + n), Stride: n + 3, Flush: n%2 == 0}
		out, x, weights := s.floats(n+dotted), s.floats(n), s.floats(summed)
		dots, sum := out[:dotted], out[dotted:]
		if !s.atEnd {
			sum, dots = out[:n], out[n:]
		}
		dotRows, sumRows := s.rows(dotted, 5), s.rows(summed, 5)
		run := func() {
			// The other form is the two kernels that have trials of their own.
			defer func(before bool) { tier.Interleave = before }(tier.Interleave)
			tier.Interleave = true
			m.DotAccumulateRows(dots, dotRows, x, sum, sumRows, weights)
		}
		return out, run, func() {
			clear(dots)
			fallback.DotAccumulateRows(m.Data, m.Stride, dots, dotRows, x, sum, sumRows, weights, false)
		}
	}
}

var trials = map[string]trial{
	"Exp":          unary(kernel.Exp, fallback.Exp),
	"Expm1":        unary(kernel.Expm1, fallback.Expm1),
	"Log":          unary(kernel.Log, fallback.Log),
	"Pow/short":    power(1.25),
	"Pow/root":     power(1.5),
	"Pow/whole":    power(7),
	"Pow/long":     power(-17.25),
	"PowDot/short": powerDot(-0.5),
	"PowDot/long":  powerDot(9),
	"Mul":          mapping(kernel.Mul, fallback.Mul),
	"Max":          mapping(kernel.Max, fallback.Max),
	"Affine":       inPlace(kernel.Affine, fallback.Affine, 1.5, 2),
	"Clamp":        inPlace(kernel.Clamp, fallback.Clamp, 0.5, 1.5),
	"AddScaled": mapping(func(dst, x, y []float64) { kernel.AddScaled(dst, x, 3, y) },
		func(dst, x, y []float64) { fallback.AddScaled(dst, x, 3, y) }),
	"Normalize": unary(func(dst, x []float64) { kernel.Normalize(dst, x) },
		func(dst, x []float64) { fallback.Affine(dst, x, 1/fallback.Sum(x), 0) }),
	"Dot": reduction(kernel.Dot, fallback.Dot),
	"Sum": reduction(func(x, _ []float64) float64 { return kernel.Sum(x) },
		func(x, _ []float64) float64 { return fallback.Sum(x) }),
	"SumXLogX": reduction(func(x, _ []float64) float64 { return kernel.SumXLogX(x) },
		func(x, _ []float64) float64 { return fallback.SumXLogX(x) }),
	"Range": func(s *source, n int) ([]float64, func(), func()) {
		out, x := s.floats(2), s.floats(n)
		return out, func() { out[0], out[1] = kernel.Range(x) }, func() { out[0], out[1] = fallback.Range(x) }
	},
	"Dense/dot":        denseRows(15, 0),
	"Dense/accumulate": denseRows(0, 15),
	"Dense/both":       denseRows(15, 15),
	"Dense/uneven":     denseRows(4, 9),
	"Sparse/dot": func(s *source, n int) ([]float64, func(), func()) {
		m, dots, rows, x := s.sparse(n, n+9), s.floats(12), s.rows(12, 5), s.floats(n+9)
		return dots, func() { m.DotRows(dots, rows, x) }, func() {
			clear(dots)
			fallback.DotSparseRows(m.Start, m.Index, m.Values, dots, rows, x, false)
		}
	},
	"Sparse/accumulate": func(s *source, n int) ([]float64, func(), func()) {
		m, sum, rows, weights := s.sparse(n, n+9), s.floats(n+9), s.rows(12, 5), s.floats(12)
		return sum, func() { m.AccumulateRows(sum, rows, weights) },
			func() { fallback.AccumulateSparseRows(m.Start, m.Index, m.Values, sum, rows, weights, false) }
	},
	"Panels/product": func(s *source, n int) ([]float64, func(), func()) {
		count := 1 + n%5
		c, a := kernel.Panels{Data: s.floats(72*count - 8), Stride: 72}, kernel.Panels{Data: s.floats(8 * n * count), Stride: 8 * n}
		b := s.floats(8 * n)
		return c.Data, func() { c.SubtractProduct(count, a, b) },
			func() { fallback.SubtractPanelProduct(c.Data, c.Stride, a.Data, a.Stride, count, b) }
	},
	"Panels/solve": func(s *source, n int) ([]float64, func(), func()) {
		count := n % 131
		c, factor := kernel.Panels{Data: s.floats(64 * count), Stride: 64}, s.floats(64)
		fallback.Affine(factor, factor, -0.5, 0)
		for i := range 8 {
			factor[9*i] = 0.75
		}
		return c.Data, func() { c.Solve(count, factor) }, func() { fallback.SolvePanels(c.Data, c.Stride, count, factor) }
	},
	"Panels/columns": func(s *source, n int) ([]float64, func(), func()) {
		y, panel, x := s.floats(8), s.floats(8*n), s.floats(n)
		fallback.Affine(y, y, -1, 0) // so that nothing cancels
		return y, func() { kernel.SubtractPanelColumns((*[8]float64)(y), panel, x) }, func() { fallback.SubtractPanelColumns(y, panel, x) }
	},
	"Panels/rows": func(s *source, n int) ([]float64, func(), func()) {
		x, panel, y := s.floats(n), s.floats(8*n), s.floats(8)
		return x, func() { kernel.SubtractPanelRows(x, panel, (*[8]float64)(y)) }, func() { fallback.SubtractPanelRows(x, panel, y) }
	},
	"Panels/pack": func(s *source, n int) ([]float64, func(), func()) {
		m, panel, rows, scale := kernel.Dense{Data: s.floats(5 * n), Stride: n}, s.floats(8*n), s.rows(8, 5), s.floats(n)
		return panel, func() { m.PackPanel(panel, rows, scale) }, func() { fallback.PackPanel(panel, m.Data, n, rows, scale) }
	},
}

func newSource(t *testing.T) *source {
	s := &source{Rand: rand.New(rand.NewPCG(1, 2))}
	for range 8 {
		s.pages = append(s.pages, guardedBytes(t, 3<<20))
	}
	return s
}

func compare(got, want []float64, tolerance float64) error {
	for i := range want {
		if got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= tolerance*max(1, math.Abs(want[i]))) {
			return fmt.Errorf("element %d is %v, want %v", i, got[i], want[i])
		}
	}
	return nil
}

func TestKernelsMatchTheirTwinsBetweenUnreadablePages(t *testing.T) {
	lengths := []int{4095, 4096, 4097, 8203}
	for n := range 131 {
		lengths = append(lengths, n)
	}
	s := newSource(t)
	eachTier(t, func(t *testing.T) {
		for name, prepare := range trials {
			for _, n := range lengths {
				for _, atEnd := range []bool{false, true} {
					s.used, s.atEnd = 0, atEnd
					out, run, twin := prepare(s, n)
					before := slices.Clone(out)
					twin()
					want := slices.Clone(out)
					copy(out, before)
					run()
					if err := compare(out, want, 1e-13); err != nil {
						t.Fatalf("%s, length %d: %v", name, n, err)
					}
				}
			}
		}
	})
}

func TestBothRowLoopsGiveTheBitsOfSeparateCalls(t *testing.T) {
	defer func(before bool) { tier.Interleave = before }(tier.Interleave)
	s := newSource(t)
	eachTier(t, func(t *testing.T) {
		for _, n := range []int{1, 7, 8, 29, 64, 75, 4100} {
			for lengths := range 20 * 20 {
				s.used, s.atEnd = 0, lengths%3 == 0
				m, x, weights := kernel.Dense{Data: s.floats(9 * n), Stride: n}, s.floats(n), s.floats(lengths%20)
				dotRows, sumRows := s.rows(lengths/20, 9), s.rows(len(weights), 9)
				got, want := s.floats(n+len(dotRows)), make([]float64, n+len(dotRows))
				m.DotRows(want[n:], dotRows, x)
				m.AccumulateRows(want[:n], sumRows, weights)
				for _, tier.Interleave = range []bool{false, true} {
					clear(got)
					m.DotAccumulateRows(got[n:], dotRows, x, got[:n], sumRows, weights)
					if err := compare(got, want, 0); err != nil {
						t.Fatalf("interleaved %v, %d and %d rows of %d: %v", tier.Interleave, len(dotRows), len(sumRows), n, err)
					}
				}
			}
		}
	})
}

func TestKernelsAllocateNothing(t *testing.T) {
	s := newSource(t)
	eachTier(t, func(t *testing.T) {
		for name, prepare := range trials {
			s.used = 0
			_, run, _ := prepare(s, 4100)
			if n := testing.AllocsPerRun(10, run); n != 0 {
				t.Errorf("%s allocates %v times", name, n)
			}
		}
		onStack := func() {
			var x [16]float64
			kernel.Pow(x[:], x[:], 1.5)
		}
		if n := testing.AllocsPerRun(10, onStack); n != 0 {
			t.Errorf("an argument escapes to the heap")
		}
	})
}

func TestWrongSparseColumnsStayInsideTheVector(t *testing.T) {
	s := newSource(t)
	eachTier(t, func(t *testing.T) {
		for _, first := range []int32{-9, 8, 1 << 30} {
			for _, step := range []int32{1, 3} {
				s.used, s.atEnd = 0, first > 0
				m := kernel.Sparse{Start: []int{0, 11}, Index: make([]int32, 11), Values: s.floats(11)}
				for k := range m.Index {
					m.Index[k] = first + step*int32(k)
				}
				x := s.floats(12)
				// A stray access would be a fatal fault, which recover cannot catch.
				if failure := recovered(func() { m.AccumulateRows(x, []int32{0}, []float64{1}) }); failure != nil && tier.Active != tier.Generic {
					t.Errorf("columns from %d: %v", first, failure)
				}
			}
		}
	})
}

func recovered(f func()) (failure any) {
	defer func() { failure = recover() }()
	f()
	return nil
}

func TestBadArgumentsPanic(t *testing.T) {
	x, one := make([]float64, 8), []float64{1}
	dense, sparse := kernel.Dense{Data: x, Stride: 4}, kernel.Sparse{Start: []int{0, 9}, Index: make([]int32, 8), Values: x}
	huge := kernel.Dense{Data: x, Stride: math.MaxInt/2 + 1}
	for name, call := range map[string]func(){
		"short dst":       func() { kernel.Pow(x[:7], x, 2) },
		"short operand":   func() { kernel.Dot(x, x[:7]) },
		"row beyond":      func() { dense.DotRows(one, []int32{2}, x[:4]) },
		"negative row":    func() { dense.AccumulateRows(x[:4], []int32{-1}, one) },
		"row too wide":    func() { dense.DotRows(one, []int32{1}, x[:5]) },
		"offset overflow": func() { huge.DotRows(one, []int32{4}, x[:4]) },
		"sparse extent":   func() { sparse.DotRows(one, []int32{0}, make([]float64, 20)) },
		"few columns":     func() { kernel.SubtractPanelColumns(new([8]float64), x, x[:2]) },
		"short rows":      func() { kernel.SubtractPanelRows(x[:2], x, new([8]float64)) },
		"short panel":     func() { kernel.Panels{Data: x}.Solve(1, make([]float64, 64)) },
	} {
		if recovered(call) == nil {
			t.Errorf("%s: no panic", name)
		}
	}
}

func TestSubnormalsSurviveUnlessFlushed(t *testing.T) {
	eachTier(t, func(t *testing.T) {
		m, dots := kernel.Dense{Data: []float64{5e-324, 1e-310}, Stride: 2, Flush: true}, []float64{0}
		m.DotRows(dots, []int32{0}, []float64{1, 1})
		m.Flush = false // and the flushing mode must not have outlived its call
		m.DotRows(dots, []int32{0}, []float64{2, 1})
		if want := math.Float64bits(1e-310) + 2; math.Float64bits(dots[0]) != want {
			t.Errorf("got %v", dots[0])
		}
		x := []float64{5e-324, 15e-324}
		if kernel.Normalize(x, x); x[0] != 0.25 || x[1] != 0.75 {
			t.Errorf("normalised to %v", x)
		}
	})
}
