package pipeline

import (
	"cmp"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
)

func dense(inputs, outputs int) Form {
	return Form{Inputs: inputs, Outputs: outputs, Entries: float64(inputs * outputs)}
}

func rowsOnly(inputs, outputs int) Form {
	return Form{Storage: Operator, Inputs: inputs, Outputs: outputs}
}

func with(f Form, changes ...func(*Form)) Form {
	for _, change := range changes {
		change(&f)
	}
	return f
}

func computed(f *Form)       { f.Storage, f.Entries = Computed, 0 }
func fewStored(f *Form)      { f.Entries /= 8 }
func sparse(f *Form)         { f.Sparse = true }
func scalar(f *Form)         { f.Scalar = true }
func looksSymmetric(f *Form) { f.LooksSymmetric = true }
func unscaled(f *Form)       { f.Unscaled = true }
func subnormals(f *Form)     { f.Subnormals = true }
func truncated(f *Form)      { f.LacksRows = true }
func fillingIn(f *Form)      { f.FillsIn = true }
func products(f *Form) {
	f.Products, f.ProductCost, f.Entries = ProductsOnly, 1e4, float64(f.Inputs)*float64(f.Outputs)
}
func fastProducts(f *Form) { f.ProductCost /= 10 }
func aKronecker(f *Form) {
	products(f)
	f.Products, f.Kronecker = ProductsAndMore, true
}
func symmetric(f *Form)   { f.Orbits = f.Inputs / 4 }
func replicated(f *Form)  { f.Ranks = Replicated }
func sharded(f *Form)     { f.Storage, f.Ranks = Computed, Sharded }
func constrained(f *Form) { f.Constrained = true }
func binding(f *Form)     { f.Constrained, f.CanBind = true, true }
func tight(f *Form)       { f.Constrained, f.CanBind, f.LikelyBinds = true, true, true }
func forbidding(f *Form)  { f.Constrained, f.Forbids = true, true }
func unevenCosts(f *Form) { f.Constrained, f.UnevenCosts = true, true }
func solved(f *Form)      { f.FactorsSolved = true }
func declined(f *Form)    { f.ShortPathDeclined = true }

// routes is the manual of routes. The order is 1 and the options are the defaults, unless a line says otherwise.
var routes = []struct {
	name    string
	form    Form
	alpha   float64
	options Options
	want    string
}{
	{"a small matrix", dense(4, 4), 1, Options{}, "short path"},
	{"the largest that is small", dense(32, 32), 32, Options{}, "short path"},
	{"a small one with a symmetry", with(dense(8, 8), symmetric), 1, Options{}, "short path"},
	{"one that the short path declined", with(dense(4, 4), declined), 1, Options{}, "listed; no factors: the channel is small"},
	{"one input more", dense(33, 4), 1, Options{}, "listed; no factors: the channel is small"},
	{"mostly zeros", with(dense(32, 32), fewStored), 1, Options{}, "listed; no factors: the channel is small"},
	{"subnormal entries", with(dense(4, 4), subnormals), 1, Options{}, "listed; no factors: the channel is small"},
	{"unscaled rows", with(dense(4, 4), unscaled), 1, Options{}, "listed; no factors: the channel is small"},
	{"computed rows", with(dense(4, 4), computed), 1, Options{}, "listed; no factors: the channel is small"},
	{"a constraint that can bind", with(dense(4, 4), constrained), 1, Options{}, "listed; no factors: the channel is small"},
	{"a small order", dense(4, 4), 0.1, Options{}, "listed; no factors: the channel is small"},
	{"a fine tolerance", dense(4, 4), 1, Options{Tolerance: 1e-13}, "listed; no factors: the channel is small"},
	{"few iterations", dense(4, 4), 1, Options{MaxIterations: 39}, "listed; no factors: the channel is small"},
	{"little memory", dense(4, 4), 1, Options{MemoryBudget: 16 << 10}, "listed; no factors: the channel is small"},

	{"a large matrix", dense(1000, 1000), 1, Options{}, "listed; searched factors"},
	{"a file or a row function", with(dense(1000, 1000), computed), 1, Options{}, "listed; searched factors"},
	{"a matrix, however tall", dense(1<<24, 4), 1, Options{}, "listed; searched factors"},
	{"under constraints", with(dense(1000, 1000), forbidding), 2, Options{}, "listed; searched factors"},
	{"under one that the uniform input breaks", with(dense(1000, 1000), tight), 1, Options{}, "listed; searched factors"},
	{"and at another order", with(dense(1000, 1000), tight), 2, Options{}, "listed; no factors: under a limit that binds, only Shannon's optimum is a product"},
	{"left unscaled", with(dense(1000, 1000), unscaled), 1, Options{}, "listed; no factors: rows that do not sum to 1 have no marginals"},
	{"on every rank", with(dense(1000, 1000), replicated), 1, Options{}, "listed; searched factors"},
	{"in shards", with(dense(1000, 1000), sharded), 1, Options{}, "listed; no factors: no rank has all the rows"},
	{"a huge order", dense(1000, 1000), math.Inf(1), Options{}, "closed form; no factors: the route has a start of its own"},
	{"the paper's algorithms", dense(1000, 1000), 1, Options{Algorithm: A2}, "alternating; no factors: the route has a start of its own"},
	{"step by step", rowsOnly(1000, 10), 1, Options{Algorithm: S1, Literal: true}, "literal; no factors: the route has a start of its own"},

	{"a matrix beyond the cache", dense(4096, 4096), 1, Options{}, "listed; compact copy; searched factors"},
	{"under constraints too", with(dense(4096, 4096), forbidding), 16, Options{}, "listed; compact copy; searched factors"},
	{"but not at a larger order", dense(4096, 4096), 17, Options{}, "listed; searched factors"},
	{"or a small one", dense(4096, 4096), 0.1, Options{}, "listed; searched factors"},
	{"or with few rows", dense(1000, 1<<20), 1, Options{}, "listed; searched factors"},
	{"or if it is sparse", with(dense(4096, 4096), sparse), 1, Options{}, "listed; searched factors"},
	{"or its factors are solved", with(dense(4096, 4096), solved), 1, Options{}, "listed; searched factors"},
	{"or it looks symmetric", with(dense(4096, 4096), looksSymmetric), 2, Options{}, "listed; searched factors"},
	{"unless a constraint breaks that symmetry", with(dense(4096, 4096), looksSymmetric, forbidding), 2, Options{}, "listed; compact copy; searched factors"},
	{"or in pure Go", with(dense(4096, 4096), scalar), 1, Options{}, "listed; searched factors"},
	{"or on several ranks", with(dense(4096, 4096), replicated), 1, Options{}, "listed; searched factors"},
	{"or for exact iterates", dense(4096, 4096), 1, Options{Algorithm: S1}, "alternating; no factors: the route has a start of its own"},

	{"an operator with rows", rowsOnly(1000, 1000), 1, Options{}, "listed; by rows; searched factors"},
	{"one with products", with(rowsOnly(1000, 1000), products), 1, Options{}, "listed; by products; exact entropies; searched factors"},
	{"one with sparse rows", with(rowsOnly(1000, 1000), products, fewStored), 1, Options{}, "listed; by rows; searched factors"},
	{"that do not fit", with(rowsOnly(1000, 1000), products, fewStored), 1, Options{MemoryBudget: 1 << 20}, "listed; by products; exact entropies; searched factors"},
	{"or would fill a factor in", with(rowsOnly(1000, 1000), products, fewStored, fillingIn), 1, Options{}, "listed; by products; exact entropies; searched factors"},
	{"or are far slower", with(rowsOnly(1000, 1000), products, fewStored, fastProducts), 1, Options{}, "listed; by products; exact entropies; searched factors"},
	{"or are needed for one pass", with(rowsOnly(1000, 1000), aKronecker, fewStored, solved), 1, Options{}, "listed; by products; declared factors"},
	{"a Kronecker product", with(rowsOnly(1000, 1000), aKronecker), 9, Options{}, "listed; by products; declared factors"},
	{"one with forbidden inputs", with(rowsOnly(1000, 1000), aKronecker, forbidding), 2, Options{}, "listed; by products; declared factors"},
	{"and at a large order", with(rowsOnly(1000, 1000), aKronecker, forbidding), 9, Options{}, "listed; by rows; declared factors"},
	{"one whose rows may lose entries", with(rowsOnly(1<<23, 4), aKronecker, truncated), 0.1, Options{}, "listed; by products; declared factors"},

	{"a symmetry", with(dense(1000, 1000), symmetric), 1, Options{}, "listed; by rows; on orbits; searched factors"},
	{"with even costs", with(rowsOnly(1000, 1000), symmetric, constrained), 1, Options{}, "listed; by rows; on orbits; searched factors"},
	{"with uneven costs", with(dense(1000, 1000), symmetric, unevenCosts), 1, Options{}, "listed; no orbits: a cost differs along an orbit; searched factors"},
	{"with factors that are solved", with(dense(1000, 1000), symmetric, solved), 1, Options{},
		"listed; no orbits: proving the factors' optima is quicker than folding the matrix; searched factors"},
	{"at a huge order", with(dense(8, 8), symmetric), 1e13, Options{}, "closed form; no orbits: the closed form needs every input; no factors: the channel is small"},
	{"in the paper's algorithms", with(dense(8, 8), symmetric), 1, Options{Algorithm: S1},
		"alternating; no orbits: the paper's algorithms keep their own iterates; no factors: the channel is small"},

	{"too many inputs for any list", rowsOnly(1<<27, 1<<20), 2, Options{}, "column generation; by rows; no factors: the search needs a list of the inputs"},
	{"too many for the budget, and tall", rowsOnly(1<<23, 1<<13), 2, Options{}, "column generation; by rows; no factors: the search needs a list of the inputs"},
	{"too many for the budget, but wide", rowsOnly(1<<23, 1<<14), 2, Options{}, "listed; by rows; searched factors"},
	{"but few enough orbits", with(rowsOnly(1<<23, 1<<13), symmetric), 2, Options{}, "listed; by rows; on orbits; searched factors"},
	{"very tall, with products", with(rowsOnly(1<<19, 1<<7), products), 1, Options{},
		"column generation; by products; rough entropies; no factors: the search needs a list of the inputs"},
	{"tall, on orbits and under constraints", with(rowsOnly(1<<25, 4), symmetric, forbidding, replicated), 2, Options{},
		"column generation; by rows; on orbits; no factors: the search needs a list of the inputs"},
	{"a tall Kronecker product", with(rowsOnly(1<<27, 64), aKronecker), 1, Options{}, "column generation; by rows; declared factors"},
	{"tall, at a huge order", rowsOnly(1<<27, 4), math.Inf(1), Options{}, "column generation; by rows; no factors: the route has a start of its own"},
	{"tall, in the paper's algorithms", rowsOnly(1<<23, 4), 1, Options{Algorithm: S1}, "alternating; by rows; no factors: the route has a start of its own"},

	{"Augustin's information", with(dense(4, 4), binding), 2, Options{Augustin: true}, "listed; Augustin; no factors: the channel is small"},
	{"on a large matrix", with(dense(4096, 4096), binding), 2, Options{Augustin: true}, "listed; Augustin; searched factors"},
	{"on a tall operator", with(rowsOnly(1<<23, 4), binding), 2, Options{Augustin: true}, "listed; Augustin; by rows; searched factors"},
	{"at α = 1", with(dense(4, 4), binding), 1, Options{Augustin: true}, "listed; no factors: the channel is small"},
	{"with only forbidden inputs", with(dense(4, 4), forbidding), 2, Options{Augustin: true}, "listed; no factors: the channel is small"},
	{"without constraints", dense(4, 4), 2, Options{Augustin: true}, "short path"},
	{"at a huge order", with(dense(4, 4), binding), math.Inf(1), Options{Augustin: true}, "refused: Augustin capacity under a constraint needs an order from 5e-13 to 1e+12"},
	{"on unscaled rows", with(dense(4, 4), binding, unscaled), 2, Options{Augustin: true}, "refused: Augustin capacity under a constraint needs rows that sum to 1"},
	{"on too many inputs", with(rowsOnly(1<<27, 4), binding), 2, Options{Augustin: true}, "refused: Augustin capacity under a constraint needs a list of the inputs"},

	{"a rate", Form{Distortion: true}, 1, Options{}, "listed; rate"},
	{"a rate of 0", Form{Distortion: true, SingleSuffices: true}, 1, Options{}, "closed form; rate"},
	{"a rate by the paper's algorithms", Form{Distortion: true}, 1, Options{Algorithm: S1}, "refused: a rate–distortion problem needs the algorithm auto"},
	{"a rate by Augustin's information", Form{Distortion: true}, 1, Options{Augustin: true}, "refused: a rate–distortion problem has only Shannon's information"},
	{"a rate under costs", Form{Distortion: true}, 1, Options{Constraints: make([]constraints.Constraint, 1)}, "refused: a rate–distortion problem takes no cost constraints"},
	{"a rate with a checkpoint", Form{Distortion: true}, 1, Options{Checkpoint: "run.ckpt"}, "refused: a rate–distortion problem cannot resume from a capacity's result or checkpoint"},

	{"constraints in the paper's algorithms", with(dense(4, 4), constrained), 1, Options{Algorithm: S1}, "refused: algorithm s1 cannot take cost constraints"},
	{"a literal form on a cluster", with(dense(4, 4), replicated), 1, Options{Algorithm: S1, Literal: true}, "refused: the literal forms run in one process"},
	{"lost entries that count", with(rowsOnly(9, 9), truncated), 0.1, Options{}, "refused: the channel may have entries below 1e-300"},
	{"the same at a vanishing order", with(rowsOnly(9, 9), aKronecker, truncated), 1e-13, Options{}, "refused: the channel may have entries below 1e-300"},
}

func inWords(p Plan, refusal error) string {
	if errors.Is(refusal, fault.ErrArgument) {
		cause, _, _ := strings.Cut(strings.ReplaceAll(refusal.Error(), ";", ","), ",")
		return "refused: " + cause
	}
	words := []string{[]string{"", "short path", "listed", "column generation", "alternating", "literal", "closed form"}[p.Route]}
	add := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	add(p.Objective == Augustin, "Augustin")
	add(p.Objective == Rate, "rate")
	add(p.Rows == OfOperator, "by rows")
	add(p.Rows == ByProducts, "by products")
	add(p.Compact, "compact copy")
	add(p.Entropies == ExactEntropies, "exact entropies")
	add(p.Entropies == RoughEntropies, "rough entropies")
	add(p.Orbits, "on orbits")
	add(p.NoOrbits != "", "no orbits: "+p.NoOrbits)
	add(p.Factors == DeclaredFactors, "declared factors")
	add(p.Factors == SearchedFactors, "searched factors")
	add(p.NoFactors != "", "no factors: "+p.NoFactors)
	return strings.Join(words, "; ")
}

func TestRoutes(t *testing.T) {
	for _, c := range routes {
		o := c.options
		o.Tolerance, o.MaxIterations, o.MemoryBudget = cmp.Or(o.Tolerance, 1e-9), cmp.Or(o.MaxIterations, 100_000), cmp.Or(o.MemoryBudget, 1<<30)
		hooked := o
		hooked.Initial, hooked.Resume, hooked.Checkpoint = []float64{1}, Resume{IsSet: true}, "run.ckpt"
		if c.form.Distortion {
			hooked.Resume, hooked.Checkpoint = o.Resume, o.Checkpoint
		}
		hooked.Observer, hooked.Meter = struct{ Observer }{}, struct{ Meter }{}
		for _, options := range []*Options{&o, &hooked} {
			var p Plan
			err := p.Choose(&c.form, c.alpha, options)
			if got := inWords(p, err); got != c.want {
				t.Errorf("%s: got %q, want %q", c.name, got, c.want)
			}
		}
	}
}
