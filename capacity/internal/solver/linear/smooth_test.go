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

func gaussian(distance float64) float64 { return math.Exp(-distance * distance / 0.04) }

func cusp(distance float64) float64 { return math.Exp(-12 * distance) }

// smoothProblem has even weights, beside which the barrier is about that share of the Gram matrix's diagonal.
func smoothProblem(t *testing.T, w [][]float64, barrier float64) *problem {
	p := newProblem(t, w, barrier*float64(len(w))*kernel.Dot(w[0], w[0]), 1, 1e9)
	p.system.Begin(fixture.Team(t), p, len(w[0]), 1e9, 1e-9)
	p.system.UseRows(p.Inputs())
	kernel.Affine(p.matrix.Weights, p.matrix.Weights, 0, 1)
	return p
}

func (p *problem) prepare(t *testing.T, want linear.Method) {
	t.Helper()
	if !p.system.Prepare(&p.matrix) || p.system.Method() != want {
		t.Fatalf("the method is %d, want %d", p.system.Method(), want)
	}
}

// energyError solves for a rough solution, and returns the relative error in the matrix's own norm, which is what a Newton step loses.
func (p *problem) energyError() float64 {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range p.x {
		p.x[i] = r.NormFloat64()
	}
	clear(p.y)
	p.centre()
	x, y := slices.Clone(p.b), make([]float64, len(p.y))
	p.system.Solve(x, p.r, y, slices.Repeat([]float64{math.Inf(1)}, len(x)))
	kernel.AddScaled(x, x, -1, p.x)
	return math.Sqrt(kernel.Dot(x, p.times(x, p.y)) / kernel.Dot(p.x, p.b))
}

func (p *problem) expectGoodStep(t *testing.T, what string) {
	t.Helper()
	if worst := p.energyError(); !(worst < 0.1) {
		t.Errorf("%s: the step errs by %v at rank %d", what, worst, p.system.Rank())
	}
}

func TestLowRankFactorFollowsTheBarrierAndTheWeights(t *testing.T) {
	// Neither size is a whole number of panels.
	p := smoothProblem(t, fixture.Plane(45, 35, 0, gaussian), 1e-2)
	p.prepare(t, linear.LowRankFactor)
	p.expectGoodStep(t, "at first")
	first := p.system.Rank()

	kernel.Affine(p.matrix.Diagonal, p.matrix.Diagonal, 1e-5, 0)
	p.prepare(t, linear.LowRankFactor)
	p.expectGoodStep(t, "under a lower barrier")
	if rank := p.system.Rank(); rank <= first || rank > 300 {
		t.Errorf("the rank went from %d to %d", first, rank)
	}

	for y := range p.matrix.Weights {
		p.matrix.Weights[y] = 1 + 2*float64(y)/float64(len(p.matrix.Weights))
	}
	p.passes = 0
	p.prepare(t, linear.LowRankFactor)
	if p.passes != 0 {
		t.Errorf("new weights took %d passes", p.passes)
	}
	p.expectGoodStep(t, "under other weights")
}

// onRows is the problem of some of the rows, with the same system.
func (p *problem) onRows(t *testing.T, all [][]float64, keep func(x int) bool) {
	var list []int32
	var w [][]float64
	for x, row := range all {
		if keep(x) {
			list, w = append(list, int32(x)), append(w, row)
		}
	}
	part := smoothProblem(t, w, 1e-6)
	p.w, p.matrix, p.x = w, part.matrix, part.x
	p.system.UseRows(list)
}

func TestLowRankFactorSurvivesAChangeOfRows(t *testing.T) {
	w := fixture.Plane(50, 35, 0, gaussian)
	p := smoothProblem(t, w, 1e-6)
	p.onRows(t, w, func(x int) bool { return x%5 != 0 })
	p.prepare(t, linear.LowRankFactor)
	before := p.system.Rank()
	p.onRows(t, w, func(x int) bool { return x%7 != 0 })
	p.passes = 0
	p.prepare(t, linear.LowRankFactor)
	if p.system.Rank() < before || p.passes > 50 {
		t.Errorf("the rank went from %d to %d in %d passes", before, p.system.Rank(), p.passes)
	}
	p.expectGoodStep(t, "on other rows")
}

func TestLowRankFactorFollowsAChangeOfEntries(t *testing.T) {
	p := smoothProblem(t, fixture.Plane(45, 35, 0, gaussian), 1e-6)
	p.prepare(t, linear.LowRankFactor)
	wider := smoothProblem(t, fixture.Plane(45, 35, 0, func(distance float64) float64 { return gaussian(0.8 * distance) }), 1e-6)
	p.Powered, p.w = wider.Powered, wider.w
	p.system.ForgetEntries()
	p.prepare(t, linear.LowRankFactor)
	p.expectGoodStep(t, "with other entries")
}

func TestLowRankFactorGivesWayIfItsRankGrowsTooHigh(t *testing.T) {
	p := smoothProblem(t, fixture.Plane(40, 30, 0, gaussian), 1)
	p.prepare(t, linear.LowRankFactor)
	p.system.LimitRank(p.system.Rank() + 1)
	kernel.Affine(p.matrix.Diagonal, p.matrix.Diagonal, 1e-8, 0)
	if !p.system.Prepare(&p.matrix) || p.system.Method() == linear.LowRankFactor {
		t.Errorf("the method is %d, at rank %d", p.system.Method(), p.system.Rank())
	}
}

func TestLocalInverseServesACuspInAnyOrderOfRows(t *testing.T) {
	w := fixture.Plane(46, 46, 0, cusp)
	rand.New(rand.NewPCG(3, 3)).Shuffle(len(w), func(i, j int) { w[i], w[j] = w[j], w[i] })
	p := smoothProblem(t, w, 1e-6)
	p.centre()
	var passes []int
	for _, method := range []linear.Method{linear.LocalInverse, linear.Diagonal} {
		if method == linear.LocalInverse {
			p.prepare(t, method)
		} else if !p.system.PrepareBy(method, &p.matrix) {
			t.Fatal("no diagonal")
		}
		p.passes = 0
		worst := p.solve()
		if solved := worst < 1e-5; solved != (method == linear.LocalInverse) {
			t.Errorf("method %d errs by %v after %d passes", method, worst, p.passes)
		}
		passes = append(passes, p.passes)
	}
	if passes[0] > 80 {
		t.Errorf("the local inverse took %d passes", passes[0])
	}
}

// Equal rows all go to one centre, and rows that share no output with any centre go to the first.
func TestLocalInverseTakesEqualAndUnrelatedRows(t *testing.T) {
	w := ring(700)
	for x := 100; x < 400; x++ {
		w[x] = w[99]
	}
	for _, source := range []*stored.Source{fixture.Channel(w).Source, fixture.Sparse(w)} {
		p := newProblem(t, w, 1, 1, 1e9)
		p.View(fixture.Team(t), source)
		p.centre()
		if !p.system.PrepareBy(linear.LocalInverse, &p.matrix) {
			t.Fatal("no preconditioner")
		}
		if worst := p.solve(); !(worst < 1e-6) {
			t.Errorf("the solution errs by %v", worst)
		}
	}
}

func TestUnrelatedRowsGetNeitherMethod(t *testing.T) {
	p := smoothProblem(t, fixture.Random(rand.New(rand.NewPCG(4, 4)), 1800, 1500), 1e-6)
	p.centre()
	for range 2 {
		if !p.system.Prepare(&p.matrix) {
			t.Fatal("no method")
		}
		if method := p.system.Method(); method == linear.LowRankFactor || method == linear.LocalInverse {
			t.Fatalf("the method is %d", method)
		}
		p.solve()
	}
}

func TestLowRankFactorTakesSparseRows(t *testing.T) {
	w := fixture.Plane(45, 35, 0, gaussian)
	for _, row := range w {
		for y := 0; y < len(row); y += 3 {
			row[y] = 0
		}
	}
	p := smoothProblem(t, w, 1e-6)
	p.View(fixture.Team(t), fixture.Sparse(w))
	p.prepare(t, linear.LowRankFactor)
	p.expectGoodStep(t, "on sparse rows")
}

func TestCopiesOfRowsAreNoSignOfLowRank(t *testing.T) {
	// These rows are of full rank, though their spectrum falls at first.
	distinct := fixture.Plane(20, 30, 0, func(distance float64) float64 { return math.Exp(-distance) })
	p := smoothProblem(t, slices.Repeat(distinct, 8), 1e-6)
	if !p.system.Prepare(&p.matrix) || p.system.Rank() > 0 {
		t.Errorf("the method is %d, at rank %d", p.system.Method(), p.system.Rank())
	}
}
