package linear_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/linear"
	"github.com/alphacap/alphacap/kernel"
)

type problem struct {
	*stored.Powered
	passes int
	system linear.System
	w      [][]float64
	matrix linear.Matrix
	x, y   []float64 // the solution
	b, r   []float64
}

// newProblem has one slack, and two equalities besides the total that differ only by it and by skew.
func newProblem(t *testing.T, w [][]float64, barrier, skew, budget float64) *problem {
	r, n, m := rand.New(rand.NewPCG(1, 1)), len(w), len(w[0])
	f, at := fixture.Function(t, w, 1, fixture.Weights(r, n))
	p := &problem{w: w, x: fixture.Weights(r, n+1), y: []float64{0.3, -0.2, 0.1}}
	p.Powered = f.Channel.(*stored.Powered)
	p.system.Begin(fixture.Team(t), p, m, budget, 1e-20)
	p.system.UseRows(at.Rows)
	costs, other := append(fixture.Weights(r, n), 0), append(fixture.Weights(r, n), 0)
	kernel.AddScaled(other, costs, skew, other)
	other[n] = skew
	p.matrix = linear.Matrix{
		Weights: fixture.Weights(r, m), Masses: fixture.Weights(r, m), Diagonal: fixture.Weights(r, n+1),
		Equalities: [][]float64{append(slices.Repeat([]float64{1}, n), 0), costs, other},
	}
	kernel.Affine(p.matrix.Diagonal, p.matrix.Diagonal, barrier, 0)
	p.b = p.times(p.x, p.y)
	for _, row := range p.matrix.Equalities {
		p.r = append(p.r, kernel.Dot(row, p.x))
	}
	return p
}

// Run counts the passes.
func (p *problem) Run(pass stored.Pass) int {
	p.passes++
	return p.Powered.Run(pass)
}

// times is M·x + Eᵀ·y in plain loops.
func (p *problem) times(x, y []float64) []float64 {
	sums, out := make([]float64, len(p.w[0])), make([]float64, len(x))
	for i, row := range p.w {
		for k, v := range row {
			sums[k] += x[i] * v * p.matrix.Weights[k]
		}
	}
	for i := range out {
		out[i] = p.matrix.Diagonal[i] * x[i]
		for k := 0; i < len(p.w) && k < len(sums); k++ {
			out[i] += p.w[i][k] * sums[k]
		}
		for j, row := range p.matrix.Equalities {
			out[i] += y[j] * row[i]
		}
	}
	return out
}

// solve returns the largest error of the solution, relative to a typical element.
func (p *problem) solve() (worst float64) {
	x, y := slices.Clone(p.b), make([]float64, len(p.y))
	p.system.Solve(x, p.r, y, slices.Repeat([]float64{1e-15}, len(x)))
	for i := range x {
		worst = max(worst, math.Abs(x[i]-p.x[i])*float64(len(x)))
	}
	return worst
}

// centre makes the solution meet the equalities with r = 0, as conjugate gradients assume but for a small correction.
func (p *problem) centre() {
	var done [][]float64
	for _, row := range p.matrix.Equalities {
		row = slices.Clone(row)
		for _, earlier := range done {
			kernel.AddScaled(row, row, -kernel.Dot(row, earlier)/kernel.Dot(earlier, earlier), earlier)
		}
		kernel.AddScaled(p.x, p.x, -kernel.Dot(p.x, row)/kernel.Dot(row, row), row)
		done = append(done, row)
	}
	p.b = p.times(p.x, p.y)
	clear(p.r)
}

func TestEveryMethodSolvesTheSameSystem(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		sparse     linear.Method
	}{{900, 1000, linear.Sparse}, {3000, 700, linear.SparseOverOutputs}} {
		w := fixture.Bells(c.rows, c.cols, 1.5)
		for _, method := range []linear.Method{linear.Diagonal, linear.LowRank, linear.LocalInverse, linear.Dense, linear.DenseOverOutputs, c.sparse} {
			p := newProblem(t, w, 10, 1, 1e9)
			p.centre()
			if !p.system.PrepareBy(method, &p.matrix) {
				t.Fatalf("%+v: method %d failed", c, method)
			}
			if worst := p.solve(); !(worst < 1e-6) {
				t.Errorf("%+v: method %d errs by %v", c, method, worst)
			}
		}
	}
}

// ring has three entries in most rows, and one in every seventh. The last rows reach round to the first columns.
func ring(n int) [][]float64 {
	w := make([][]float64, n)
	for x := range w {
		w[x] = make([]float64, n)
		if x%7 == 0 {
			w[x][x] = 1
			continue
		}
		w[x][x], w[x][(x+1)%n], w[x][(x+2)%n] = 0.25, 0.625, 0.125
	}
	return w
}

func TestNarrowRingGetsASkyline(t *testing.T) {
	p := newProblem(t, ring(1000), 1e-3, 1, 1e9)
	p.View(fixture.Team(t), fixture.Sparse(p.w))
	for _, sampled := range []int{0, 500} {
		// A look at other rows must not displace the factor of those in use.
		if sampled > 0 {
			p.system.EstimateSparsity(p.Inputs()[:sampled], p.matrix.Weights)
		}
		if !p.system.Prepare(&p.matrix) || p.system.Method() != linear.Skyline {
			t.Fatalf("the method is %d", p.system.Method())
		}
		if worst := p.solve(); !(worst < 1e-6) {
			t.Errorf("the solution errs by %v", worst)
		}
	}
}

func TestNearlyRepeatedEqualitiesStayAccurate(t *testing.T) {
	p := newProblem(t, fixture.Bells(40, 30, 2), 1, 1e-9, 1e9)
	if !p.system.PrepareBy(linear.Dense, &p.matrix) {
		t.Fatal("no factor")
	}
	if worst := p.solve(); !(worst < 1e-5) {
		t.Errorf("the solution errs by %v", worst)
	}
}

// Without room for a factor the planner must find out by itself that the diagonal fails.
func TestColumnsOfAFactorRescueConjugateGradients(t *testing.T) {
	p := newProblem(t, fixture.Bells(600, 700, 30), 1e-7, 1, 1e6)
	p.centre()
	var errors []float64
	var passes []int
	for _, want := range []linear.Method{linear.Diagonal, linear.LowRank} {
		if !p.system.Prepare(&p.matrix) || p.system.Method() != want {
			t.Fatalf("the method is %d, want %d", p.system.Method(), want)
		}
		p.passes = 0
		errors = append(errors, p.solve())
		passes = append(passes, p.passes)
	}
	if !(errors[1] <= errors[0] && passes[1] < passes[0]/2) {
		t.Errorf("the errors are %v after %v passes", errors, passes)
	}
}

func TestAShuffledBandIsFoundOnceConjugateGradientsAreSlow(t *testing.T) {
	const size, width = 2000, 10
	r := rand.New(rand.NewPCG(4, 4))
	w, columns := make([][]float64, size), r.Perm(size+width)
	for x := range w {
		w[x] = make([]float64, len(columns))
		for _, y := range columns[x:][:width] {
			w[x][y] = 1.0 / width
		}
	}
	for run, want := range map[int]linear.Method{30: linear.Diagonal, 50: linear.Sparse} {
		p := newProblem(t, w, 1, 1, 1e9)
		p.View(fixture.Team(t), fixture.Sparse(w))
		p.prepare(t, linear.Diagonal)
		p.system.RecordRun(run)
		p.prepare(t, want)
	}
}

func TestVeryShortRowsGetNoColumnsOfAFactor(t *testing.T) {
	const size = 2000
	for length, want := range map[int]linear.Method{3: linear.Diagonal, 8: linear.LowRank} {
		r := rand.New(rand.NewPCG(5, 5))
		w := make([][]float64, size)
		for x := range w {
			w[x] = make([]float64, size)
			for _, y := range r.Perm(size)[:length] {
				w[x][y] = 1 / float64(length)
			}
		}
		p := newProblem(t, w, 1e-7, 1, 1e6)
		p.View(fixture.Team(t), fixture.Sparse(w))
		p.prepare(t, linear.Diagonal)
		p.system.RecordRun(150)
		p.prepare(t, want)
	}
}
