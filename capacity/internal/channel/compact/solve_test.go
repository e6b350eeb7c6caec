package compact_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/compact"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/verify"
)

const rows, cols = 2000, 33

// attacks are channels made to mislead a rough copy.
var attacks = map[string]func(r *rand.Rand, x, y int) float64{
	"random":      func(r *rand.Rand, _, _ int) float64 { return r.ExpFloat64() },
	"nearly tied": func(r *rand.Rand, x, y int) float64 { return float64(1+(x%9*y)%11) * (1 + 1e-7*r.Float64()) },
	"tied but for one": func(_ *rand.Rand, x, y int) float64 {
		if x == 1234 && y == 6 {
			return 20.0001
		}
		return 1 + 19*float64(max(1-(x+y)%cols, 0))
	},
	"bells": func(_ *rand.Rand, x, y int) float64 {
		return math.Exp(-math.Pow(float64(x)*23/rows+5-float64(y), 2) / 4)
	},
	"underflow": func(r *rand.Rand, _, _ int) float64 { return math.Exp(-740 * math.Pow(r.Float64(), 3)) },
	"zeros":     func(r *rand.Rand, x, y int) float64 { return float64((x+y)%3*min(y, 1)) * r.Float64() },
	"a rare output": func(r *rand.Rand, x, y int) float64 {
		if y == 0 {
			return 1e-200 * float64(x%2)
		}
		return r.Float64()
	},
	"an output of one poor row": func(r *rand.Rand, x, y int) float64 {
		if y == 0 {
			return 1e-3 * float64(max(1-x, 0))
		}
		return math.Exp(3 * r.NormFloat64() * float64(min(x, 1)))
	},
	"nearly useless": func(r *rand.Rand, _, _ int) float64 { return 1 + 1e-3*r.Float64() },
}

func weightsOf(name string) []float64 {
	r, w := rand.New(rand.NewPCG(1, 2)), make([]float64, rows*cols)
	for i := range w {
		w[i] = attacks[name](r, i/cols, i%cols)
	}
	return w
}

// solve returns a result as the checker takes it.
func solve(ctx context.Context, t *testing.T, w []float64, settings solver.Settings) (verify.Claim, solver.Result) {
	t.Helper()
	source, err := stored.Borrowed(stored.Rules{Normalize: true}, rows, cols, w)
	if err != nil || source.IsSparse() {
		t.Fatalf("the source is sparse, or %v", err)
	}
	var s solver.Solver
	var c compact.Channel
	c.Source, settings.MemoryBudget = &source, 1<<30
	defer c.Release()
	r, err := s.Solve(ctx, &c, settings)
	if err != nil {
		t.Fatalf("α = %v: %v", settings.Alpha, err)
	}
	claim := verify.Claim{Alpha: settings.Alpha, Lower: r.Lower, Upper: r.Upper, Capacity: r.Value}
	claim.Input, claim.Output, claim.Multipliers = make([]float64, rows), make([]float64, cols), make([]float64, settings.Constraints.Count())
	s.WriteInput(claim.Input)
	s.WriteOutput(claim.Output)
	s.WriteMultipliers(claim.Multipliers)
	return claim, r
}

func confirm(t *testing.T, w []float64, claim verify.Claim) {
	t.Helper()
	report, err := verify.Capacity(t.Context(), verify.Dense(rows, cols, w), claim, nil)
	if err != nil || !report.Confirmed() {
		t.Errorf("α = %v: [%v, %v] is not confirmed: %+v, %v", claim.Alpha, claim.Lower, claim.Upper, report, err)
	}
}

func to(alpha, tolerance float64, iterations int) solver.Settings {
	return solver.Settings{Alpha: alpha, Stop: solver.StopRule{Tolerance: tolerance, MaxIterations: iterations}}
}

func TestTheCheckerConfirmsEveryResult(t *testing.T) {
	for name := range attacks {
		t.Run(name, func(t *testing.T) {
			w := weightsOf(name)
			for _, alpha := range []float64{compact.LeastOrder, 0.99, 1, 2, compact.GreatestOrder} {
				claim, r := solve(t.Context(), t, w, to(alpha, 1e-9, 2000))
				confirm(t, w, claim)
				if r.Outcome != solver.Converged {
					t.Errorf("α = %v: the outcome is %v, with a gap of %v", alpha, r.Outcome, r.Upper-r.Lower)
				}
			}
		})
	}
}

func TestBoundsFromRoughPassesAreConfirmed(t *testing.T) {
	for name := range attacks {
		t.Run(name, func(t *testing.T) {
			w := weightsOf(name)
			for _, settings := range []solver.Settings{to(0.3, 1e-9, 1), to(1, 1e-9, 3), to(5, 0.01, 100)} {
				claim, _ := solve(t.Context(), t, w, settings)
				confirm(t, w, claim)
			}
		})
	}
}

func TestConstrainedResultsAreConfirmed(t *testing.T) {
	cost := make([]float64, rows)
	for x := range cost {
		cost[x] = math.Pow(float64(x-700)/rows, 2)
	}
	const budget = 0.01
	reduction, err := constraints.Reduce([]constraints.Constraint{{Cost: cost, Budget: budget}}, rows)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"random", "bells", "underflow"} {
		w := weightsOf(name)
		for _, settings := range []solver.Settings{to(0.5, 1e-9, 2000), to(1, 1e-9, 2000), to(5, 1e-9, 2000), to(1, 1e-9, 4), to(2, 1e-9, 4)} {
			settings.Constraints = reduction.Set
			claim, r := solve(t.Context(), t, w, settings)
			claim.Constraints, claim.Multipliers = []verify.Constraint{{Cost: cost, Budget: budget}}, reduction.FromSet(claim.Multipliers)
			confirm(t, w, claim)
			if r.Outcome != solver.Converged && r.Iterations < settings.Stop.MaxIterations {
				t.Errorf("%s, α = %v: the outcome is %v, with a gap of %v", name, settings.Alpha, r.Outcome, r.Upper-r.Lower)
			}
		}
	}
}

func TestWorkersDoNotChangeTheBits(t *testing.T) {
	w := weightsOf("bells")
	for _, alpha := range []float64{0.7, 1} {
		var claims []verify.Claim
		for _, workers := range []int{1, 2, 5} {
			settings := to(alpha, 1e-9, 2000)
			settings.Workers = workers
			claim, _ := solve(t.Context(), t, w, settings)
			claims = append(claims, claim)
		}
		if !reflect.DeepEqual(claims, slices.Repeat(claims[:1], len(claims))) {
			t.Errorf("α = %v: the results differ", alpha)
		}
	}
}

func TestAResultResumesAtOnce(t *testing.T) {
	w := weightsOf("random")
	for _, alpha := range []float64{0.7, 1, 5} {
		settings := to(alpha, 1e-10, 2000)
		first, _ := solve(t.Context(), t, w, settings)
		settings.Start, settings.StartOutput, settings.Stop.Tolerance = first.Input, first.Output, 1e-9
		claim, r := solve(t.Context(), t, w, settings)
		confirm(t, w, claim)
		if r.Iterations > 0 {
			t.Errorf("α = %v: resuming takes %d iterations", alpha, r.Iterations)
		}
	}
}

// A countdown ends when it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestBoundsHoldWheneverASolveIsCancelled(t *testing.T) {
	w := weightsOf("bells")
	for _, alpha := range []float64{1, 2} {
		settings := to(alpha, 1e-9, 2000)
		settings.Workers = 1
		truth, _ := solve(t.Context(), t, w, settings)
		for asked, outcome := 0, solver.Canceled; outcome == solver.Canceled; asked += 1 + asked/25 {
			_, r := solve(&countdown{t.Context(), asked}, t, w, settings)
			if r.Lower > truth.Upper || r.Upper < truth.Lower {
				t.Fatalf("α = %v, after %d looks: the bounds are [%v, %v] on %v", alpha, asked, r.Lower, r.Upper, truth.Capacity)
			}
			outcome = r.Outcome
		}
	}
}
