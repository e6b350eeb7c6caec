package sparsefactor

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/internal/tier"
)

var unlimited = Cost{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}

func newTeam(workers int) *team.Team {
	t := new(team.Team)
	t.Reset(context.Background(), workers)
	return t
}

// A system is (A·diag(w)·Aᵀ + diag(d))·x = b.
type system struct {
	a       matrix
	w, d, b []float64
}

// newSystem draws d between these powers of ten times the product's diagonal.
func newSystem(a matrix, random *rand.Rand, lowest, highest float64) system {
	s := system{a, make([]float64, a.cols), make([]float64, a.rows()), make([]float64, a.rows())}
	for y := range s.w {
		s.w[y] = math.Exp(random.NormFloat64())
	}
	for i, diagonal := range s.diagonal() {
		if diagonal < 1e-200 {
			diagonal = 1
		}
		s.d[i] = diagonal * math.Pow(10, lowest+(highest-lowest)*random.Float64())
		s.b[i] = random.NormFloat64() * math.Sqrt(diagonal+s.d[i])
	}
	return s
}

func (s system) diagonal() []float64 {
	diagonal := make([]float64, s.a.rows())
	for i := range diagonal {
		for at := s.a.Start[i]; at < s.a.Start[i+1]; at++ {
			diagonal[i] += s.a.Values[at] * s.w[s.a.Index[at]] * s.a.Values[at]
		}
	}
	return diagonal
}

// solveDensely is Gaussian elimination on the whole matrix.
func (s system) solveDensely() []float64 {
	n, x := s.a.rows(), slices.Clone(s.b)
	m := make([][]float64, n)
	for i := range m {
		m[i] = make([]float64, n)
		m[i][i] = s.d[i]
	}
	columns := s.a.transposed()
	for y, w := range s.w {
		column := columns.row(y)
		for _, e := range column {
			for _, other := range column {
				m[e.column][other.column] += e.value * w * other.value
			}
		}
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if factor := m[k][i] / m[k][k]; factor != 0 {
				for j := i; j < n; j++ {
					m[i][j] -= factor * m[k][j]
				}
				x[i] -= factor * x[k]
			}
		}
	}
	for k := n - 1; k >= 0; k-- {
		for j := k + 1; j < n; j++ {
			x[k] -= m[k][j] * x[j]
		}
		x[k] /= m[k][k]
	}
	return x
}

// scales make the diagonal of the whole matrix one.
func (s system) scales() []float64 {
	scales := s.diagonal()
	for i := range scales {
		scales[i] = math.Sqrt(scales[i] + s.d[i])
	}
	return scales
}

// backwardError is the largest residual over the largest sum of the sizes of its terms, after scaling.
func (s system) backwardError(x []float64) float64 {
	sums, sizes := make([]float64, s.a.cols), make([]float64, s.a.cols)
	for i := range x {
		for _, e := range s.a.row(i) {
			sums[e.column] += e.value * x[i]
			sizes[e.column] += e.value * math.Abs(x[i])
		}
	}
	worst, largest := 0.0, math.SmallestNonzeroFloat64
	for i, scale := range s.scales() {
		residual, size := s.d[i]*x[i]-s.b[i], s.d[i]*math.Abs(x[i])+math.Abs(s.b[i])
		for _, e := range s.a.row(i) {
			residual += e.value * s.w[e.column] * sums[e.column]
			size += e.value * s.w[e.column] * sizes[e.column]
		}
		worst, largest = max(worst, math.Abs(residual)/scale), max(largest, size/scale)
	}
	return worst / largest
}

func (s system) solve(t testing.TB, f *Factor, workers *team.Team) []float64 {
	t.Helper()
	if _, ok := f.Analyze(workers, s.a.Sparse, s.a.cols, unlimited); !ok {
		t.Fatal("Analyze failed")
	}
	f.SetWeights(s.w)
	if !f.Factorize(s.d) {
		t.Fatal("Factorize failed")
	}
	x := slices.Clone(s.b)
	f.Solve(x)
	return x
}

func (s system) compareWithDense(t *testing.T, f *Factor, want []float64) {
	t.Helper()
	got, diagonal := s.solve(t, f, newTeam(1)), make([]float64, s.a.rows())
	var worst, largest float64
	for i, scale := range s.scales() {
		worst, largest = max(worst, scale*math.Abs(got[i]-want[i])), max(largest, scale*math.Abs(want[i]))
	}
	if !(worst <= 1e-10*largest) {
		t.Errorf("the solution is off by %g of %g", worst, largest)
	}
	f.Diagonal(diagonal)
	for i, want := range s.diagonal() {
		if !(math.Abs(diagonal[i]-want) <= 1e-13*want+1e-300) {
			t.Fatalf("diagonal %d is %v, want %v", i, diagonal[i], want)
		}
	}
}

// variants are a matrix and its transpose, as they are and shuffled.
func variants(shapes map[string]matrix) map[string]matrix {
	all := map[string]matrix{}
	for name, a := range shapes {
		all[name], all[name+"/shuffled"] = a, a.shuffled()
		all[name+"/transposed"], all[name+"/both"] = a.transposed(), a.transposed().shuffled()
	}
	return all
}

func TestSolutionsMatchDenseElimination(t *testing.T) {
	random := seeded()
	var f Factor // shared, so that what one problem leaves behind meets the next
	for name, a := range variants(map[string]matrix{
		"nothing":       empty(0, 0),
		"no columns":    empty(11, 0),
		"no entries":    empty(9, 20),
		"one entry":     line(1, 1),
		"one row":       line(1, 300),
		"diagonal":      line(100, 1),
		"narrow band":   line(500, 3),
		"band":          line(500, 57),
		"wide band":     line(500, 300),
		"steep band":    band(60, 700, 40),
		"ring":          grid(9, true, 500),
		"plane":         grid(3, false, 24, 21),
		"torus":         grid(1.5, true, 25, 25),
		"solid":         grid(1, false, 7, 7, 8),
		"binary tree":   tree(600, func(i int) int { return (i - 1) / 2 }),
		"random tree":   tree(600, random.IntN),
		"arrow":         line(400, 1).withDenseRows(1),
		"bordered":      line(400, 9).withDenseRows(3).withDenseColumns(2),
		"few columns":   empty(400, 0).withDenseColumns(11),
		"blocks":        blockDiagonal(line(100, 5), empty(7, 3), grid(2, true, 12, 12), line(3, 40), line(1, 1), scattered(40, 40, 9)),
		"small blocks":  blockDiagonal(slices.Repeat([]matrix{line(3, 2), line(5, 5)}, 50)...),
		"scattered":     scattered(400, 300, 5),
		"sparse random": scattered(500, 700, 2),
		"kronecker":     kronecker(8),
	}) {
		t.Run(name, func(t *testing.T) {
			s := newSystem(a, seeded(), -2, 2)
			want := s.solveDensely()
			for range tier.Each {
				s.compareWithDense(t, &f, want)
			}
		})
	}
}

func TestRandomPatternsMatchDenseElimination(t *testing.T) {
	random := seeded()
	var f Factor
	for trial := range 300 {
		var blocks []matrix
		for range 1 + random.IntN(3) {
			rows, cols := 1+random.IntN(90), 1+random.IntN(90)
			blocks = append(blocks, []matrix{scattered(rows, cols, random.IntN(5)), band(rows, cols, 1+random.IntN(cols))}[random.IntN(2)])
		}
		a := blockDiagonal(blocks...).withDenseRows(random.IntN(5) / 3).withDenseColumns(random.IntN(6) / 2)
		if random.IntN(2) == 0 {
			a = a.shuffled()
		}
		s := newSystem(a, random, -2, 20)
		s.w[random.IntN(a.cols)] = 0
		t.Run(fmt.Sprint(trial), func(t *testing.T) { s.compareWithDense(t, &f, s.solveDensely()) })
	}
}

// These are large enough for every order, and for the workers.
func largeShapes() map[string]matrix {
	return map[string]matrix{
		"band":           line(9000, 40),
		"wide band":      line(2000, 400),
		"shuffled ring":  grid(12, true, 6000).shuffled(),
		"plane":          grid(1.5, false, 90, 90),
		"shuffled plane": grid(4, false, 50, 50).shuffled(),
		"solid":          grid(1, true, 13, 13, 13).shuffled(),
		"tree":           tree(20000, seeded().IntN).shuffled(),
		"bordered":       line(9000, 30).withDenseRows(2).withDenseColumns(5).shuffled(),
	}
}

func TestLargeSystemsHaveSmallResidualsAndTheSameBitsForAnyWorkers(t *testing.T) {
	for name, a := range largeShapes() {
		t.Run(name, func(t *testing.T) {
			var f Factor
			s := newSystem(a, seeded(), -12, 20)
			alone := s.solve(t, &f, newTeam(1))
			if e := s.backwardError(alone); !(e <= 1e-14) {
				t.Errorf("the backward error is %g", e)
			}
			for _, workers := range []int{2, 7} {
				if !slices.Equal(s.solve(t, &f, newTeam(workers)), alone) {
					t.Errorf("%d workers give other bits", workers)
				}
			}
		})
	}
}

func TestDenseColumnsStayAccurateWhenTheRestIsSingular(t *testing.T) {
	for _, c := range []struct {
		name          string
		rest          matrix
		lowest, error float64
	}{
		{"more rows than columns", band(600, 597, 4), -20, 1e-14},
		{"empty rows", blockDiagonal(line(300, 3), empty(3, 0), line(300, 3)), -20, 1e-14},
		{"repeated rows", blockDiagonal(line(300, 3), band(4, 2, 2), line(300, 3)), -20, 1e-14},
		{"smooth", line(1500, 57), -11, 1e-14},
		{"smoother", line(1500, 121), -11, 1e-14},
		// Here the whole matrix is singular to rounding, and no refinement converges.
		{"smooth beyond repair", line(1500, 57), -20, 1e-9},
	} {
		for _, highest := range []float64{c.lowest, -8, 20} {
			for _, a := range []matrix{c.rest.withDenseColumns(3), c.rest.withDenseColumns(3).shuffled()} {
				var f Factor
				s := newSystem(a, seeded(), c.lowest, highest)
				x := s.solve(t, &f, newTeam(1))
				if len(f.plan.pattern.dense) != 3 {
					t.Fatalf("%s: %d columns were split off, want 3", c.name, len(f.plan.pattern.dense))
				}
				if e := s.backwardError(x); !(e <= c.error) {
					t.Errorf("%s, d up to 1e%g: the backward error is %g", c.name, highest, e)
				}
			}
		}
	}
}

func TestEntriesOfAnySize(t *testing.T) {
	for name, a := range variants(map[string]matrix{"band": line(300, 121), "scattered": scattered(300, 900, 4)}) {
		t.Run(name, func(t *testing.T) {
			// The tails of the band decay through the subnormals to zero.
			a.Values = slices.Clone(a.Values)
			for k, value := range a.Values {
				if value < 0.01 {
					a.Values[k] = math.Pow(value, 32)
				}
			}
			s := newSystem(a, seeded(), -2, 2)
			// Columns are scaled against their weights, which leaves the product as it was.
			scaled := system{matrix{a.Sparse, a.cols}, slices.Clone(s.w), s.d, s.b}
			scaled.a.Values = slices.Clone(a.Values)
			scales := []float64{1, 0x1p-480, 0x1p480}
			for k, y := range a.Index {
				scaled.a.Values[k] *= scales[y%3]
			}
			for y := range s.w {
				scaled.w[y] /= scales[y%3] * scales[y%3]
			}
			scaled.compareWithDense(t, new(Factor), s.solveDensely())
		})
	}
}

func TestWeightsAndDiagonalChangeIndependently(t *testing.T) {
	for name, a := range largeShapes() {
		var f Factor
		random := seeded()
		s := newSystem(a, random, -3, 3)
		s.solve(t, &f, newTeam(2))
		for step := range 2 {
			other := newSystem(a, random, -3, 3)
			s.d = other.d
			if step == 1 {
				s.w = other.w
				f.SetWeights(s.w)
			}
			x, ok := slices.Clone(s.b), f.Factorize(s.d)
			f.Solve(x)
			if e := s.backwardError(x); !ok || !(e <= 1e-14) {
				t.Errorf("%s, step %d: factored %v, with a backward error of %g", name, step, ok, e)
			}
		}
	}
}

func TestFactorizeRefusesWhatIsNotDefinite(t *testing.T) {
	for _, a := range []matrix{line(2000, 400), line(9000, 40), line(900, 5).withDenseColumns(1)} {
		var f Factor
		s := newSystem(a, seeded(), -1, 1)
		want := s.solve(t, &f, newTeam(3))
		for _, bad := range []float64{-1e9, math.NaN(), math.Inf(1)} {
			d := slices.Clone(s.d)
			d[len(d)/3] = bad
			if f.Factorize(d) {
				t.Errorf("a diagonal with %v was factored", bad)
			}
		}
		got, ok := slices.Clone(s.b), f.Factorize(s.d)
		f.Solve(got)
		if !ok || !slices.Equal(got, want) {
			t.Error("a failure spoiled the next factorisation")
		}
	}
}

// A countdown is a context that ends once it has been asked often enough.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestTheTeamMayStopAtAnyMoment(t *testing.T) {
	for name, a := range largeShapes() {
		var f Factor
		s := newSystem(a, seeded(), -1, 1)
		want := s.solve(t, new(Factor), newTeam(1))
		for polls, finished := int64(0), false; !finished; polls += 1 + polls {
			ctx, workers := &countdown{Context: context.Background()}, new(team.Team)
			ctx.left.Store(polls)
			workers.Reset(ctx, 3)
			_, ok := f.Analyze(workers, a.Sparse, a.cols, unlimited)
			if ok {
				f.SetWeights(s.w)
				finished = f.Factorize(s.d)
			}
			if stopped := ctx.left.Load() < 0; stopped == finished {
				t.Fatalf("%s, after %d polls: stopped %v, factored %v", name, polls, stopped, finished)
			}
		}
		if !slices.Equal(s.solve(t, &f, newTeam(1)), want) {
			t.Errorf("%s: stopping spoiled the next solve", name)
		}
	}
}

// The count is for the whole process, in which the runtime allocates now and then. A repeat allocates the same
// every time, so the least of several tries is its own count.
func TestARepeatAllocatesNothing(t *testing.T) {
	for name, a := range largeShapes() {
		s, workers := newSystem(a, seeded(), -1, 1), newTeam(1)
		x := make([]float64, a.rows())
		least := math.Inf(1)
		for try := 0; try < 5 && least > 0; try++ {
			var f Factor
			least = min(least, testing.AllocsPerRun(1, func() {
				f.Analyze(workers, a.Sparse, a.cols, unlimited)
				f.SetWeights(s.w)
				f.Diagonal(x)
				f.Factorize(s.d)
				f.Solve(x)
			}))
		}
		if least != 0 {
			t.Errorf("%s: %v allocations", name, least)
		}
	}
}
