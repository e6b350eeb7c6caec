package capacity_test

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

// A square is a channel used twice, so swapping the two uses is a symmetry.
type square struct {
	factor, w [][]float64
}

func swapping(side int) func(int) int { return func(i int) int { return i%side*side + i/side } }

func (s square) symmetric(t *testing.T, ch *capacity.Channel) *capacity.Channel {
	return must(ch.WithSymmetry(t.Context(), capacity.Permutation{Input: swapping(len(s.factor)), Output: swapping(len(s.factor[0]))}))
}

func (s square) kronecker() *capacity.Channel {
	return must(capacity.Kronecker(channel(s.factor), channel(s.factor)))
}

func (s square) operator(t *testing.T) *capacity.Channel {
	return must(capacity.NewOperator(t.Context(), operatorOf(s.w, 64)))
}

// inFile leaves the rows in a .npy file.
func (s square) inFile(t *testing.T) *capacity.Channel {
	path := filepath.Join(t.TempDir(), "w.npy")
	must(0, os.WriteFile(path, npyOf(s.w), 0o666))
	m := must(format.OpenMatrix(t.Context(), path, &format.MatrixOptions{Rows: format.NormalizeRows, MemoryBudget: 1}))
	t.Cleanup(func() { m.Close() })
	return m.Channel
}

type solveFunc func(alpha float64, options *capacity.Options) (*capacity.Result, error)

// forms has a way to solve the channel in each of its forms.
func (s square) forms(t *testing.T) map[string]solveFunc {
	forms := map[string]solveFunc{}
	for name, ch := range map[string]*capacity.Channel{
		"dense": channel(s.w), "sparse": sparseForm(s.w), "computed": computedForm(t, s.w), "file": s.inFile(t),
		"operator": s.operator(t), "product": s.kronecker(),
		"orbits": s.symmetric(t, channel(s.w)), "orbits of an operator": s.symmetric(t, s.operator(t)), "orbits of a product": s.symmetric(t, s.kronecker()),
	} {
		forms[name] = func(alpha float64, options *capacity.Options) (*capacity.Result, error) {
			return capacity.Compute(t.Context(), ch, alpha, options)
		}
	}
	for name, join := range map[string]func(capacity.Cluster) (*capacity.Channel, error){
		"shards": func(c capacity.Cluster) (*capacity.Channel, error) {
			return capacity.NewShard(t.Context(), c, len(s.w), func(from, to int) (*capacity.Channel, error) { return channel(s.w[from:to]), nil })
		},
		"orbits on a cluster": s.symmetric(t, s.operator(t)).OnCluster,
	} {
		forms[name] = func(alpha float64, options *capacity.Options) (*capacity.Result, error) {
			first := onRanks(2, func(c capacity.Cluster) (*capacity.Result, error) {
				return capacity.Compute(t.Context(), must(join(c)), alpha, options)
			})[0]
			return first.result, first.err
		}
	}
	return forms
}

// constraints has each kind that the plan tells apart.
func (s square) constraints(r *rand.Rand) map[string][]capacity.Constraint {
	n, own := len(s.factor), randomWeights(r, len(s.factor))
	sums, barred, uneven := make([]float64, n*n), make([]float64, n*n), randomWeights(r, n*n)
	for x := range sums {
		sums[x] = own[x/n] + own[x%n]
		if x/n == x%n || x/n == 0 || x%n == 0 {
			barred[x] = math.Inf(1)
		}
	}
	between := func(cost []float64, share float64) float64 {
		return (1-share)*slices.Min(cost) + share*slices.Max(cost)
	}
	// This input meets both of the uneven constraints.
	witness := slices.Repeat([]float64{0.2 / float64(n*n)}, n*n)
	witness[slices.Index(uneven, slices.Min(uneven))] += 0.8
	return map[string][]capacity.Constraint{
		"none":       nil,
		"vacuous":    {{Cost: uneven, Budget: 2}},
		"slack":      {{Cost: sums, Budget: between(sums, 0.999)}},
		"additive":   {{Cost: uneven, Budget: 2}, {Cost: sums, Budget: between(sums, 0.15)}},
		"uneven":     {{Cost: uneven, Budget: meanCost(witness, uneven)}, {Cost: sums, Budget: meanCost(witness, sums), Equal: true}},
		"forbidding": {{Cost: barred, Budget: 1}},
	}
}

// withStart adds a start or a callback, which must not change the route.
func withStart(t *testing.T, r *rand.Rand, o capacity.Options, earlier *capacity.Result) (string, *capacity.Options) {
	kinds := []string{"cold", "initial", "resume", "support", "observed", "checkpoint"}
	kind := kinds[r.IntN(len(kinds))]
	switch kind {
	case "initial":
		o.Initial = randomWeights(r, len(earlier.Input))
	case "resume":
		o.Resume = earlier
	case "support":
		o.Resume = &capacity.Result{Support: earlier.Support}
	case "observed":
		o.Observer, o.Meter = func(capacity.Progress) {}, func(capacity.Sweep) {}
	case "checkpoint":
		o.Checkpoint = newCheckpoint(t)
	}
	return kind, &o
}

// The sizes are for the short path, for the start from factors, and for column generation.
func TestEveryFormCombinesWithEveryOption(t *testing.T) {
	trials(t, 1, func(t *testing.T, r *rand.Rand) {
		methods := map[capacity.Method]bool{}
		for _, inputs := range []int{4, 18, 65} {
			s := square{factor: wholeRows(r, inputs, max(2, 3-inputs/64))}
			s.w = multiplied(s.factor, s.factor)
			forms, constraints := s.forms(t), s.constraints(r)
			for _, kind := range slices.Sorted(maps.Keys(constraints)) {
				for _, alpha := range []float64{1, []float64{0.4, 1.01, 3, 9, math.Inf(1)}[r.IntN(5)]} {
					options := capacity.Options{Constraints: constraints[kind], MemoryBudget: tightBudget}
					want := converge(t, channel(s.w), alpha, &options)
					for _, form := range slices.Sorted(maps.Keys(forms)) {
						if inputs > 64 && r.IntN(3) > 0 {
							continue // the checker takes most of the time here
						}
						start, started := withStart(t, r, options, want)
						t.Run(fmt.Sprintf("%d inputs, %s, %s, α=%v, %s", len(s.w), form, kind, alpha, start), func(t *testing.T) {
							cold := must(forms[form](alpha, &options))
							methods[cold.Method] = true
							checkCell(t, s.w, forms[form], started, cold.Method, want)
						})
					}
				}
			}
		}
		if !methods[capacity.MethodShortPath] || !methods[capacity.MethodListed] || !methods[capacity.MethodColumnGeneration] {
			t.Errorf("only these methods ran: %v", methods)
		}
	})
}

// checkCell solves twice if there is a checkpoint to go on from.
func checkCell(t *testing.T, w [][]float64, solve solveFunc, options *capacity.Options, method capacity.Method, want *capacity.Result) {
	got, err := solve(want.Alpha, options)
	if err == nil && options.Checkpoint != "" {
		got, err = solve(want.Alpha, options)
	}
	if err != nil || got.Method != method {
		t.Fatalf("got %v, and the method should be %v", err, method)
	}
	encloses(t, "the plain matrix", got, want.Lower, want.Upper)
	confirm(t, w, got, options.Constraints...)
	checkSupport(t, got)
}

func TestThePapersAlgorithmsCombineOrAreRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	s := square{factor: wholeRows(r, 3, 2)}
	s.w = multiplied(s.factor, s.factor)
	want, constraints := converge(t, channel(s.w), 2, nil), s.constraints(r)
	for form, solve := range s.forms(t) {
		for _, literal := range []bool{false, true} {
			options := &capacity.Options{Algorithm: capacity.A2, Literal: literal, Tolerance: 1e-4, Constraints: constraints["vacuous"], Checkpoint: newCheckpoint(t)}
			if onCluster := form == "shards" || strings.Contains(form, "cluster"); literal && onCluster {
				expectError(t, failure(solve(2, options)), capacity.ErrArgument, "the literal forms run in one process")
				continue
			}
			checkCell(t, s.w, solve, options, map[bool]capacity.Method{false: capacity.MethodAlternating, true: capacity.MethodLiteral}[literal], want)
			options.Constraints = constraints["additive"]
			expectError(t, failure(solve(2, options)), capacity.ErrArgument, "cannot take cost constraints")
		}
	}
}

func TestAKroneckerProductStartsFromItsFactorsHoweverItWasGiven(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	s := square{factor: randomRows(r, 20, 5)}
	s.w = multiplied(s.factor, s.factor)
	constraints := s.constraints(r)
	for form, solve := range s.forms(t) {
		for kind, alpha := range map[string]float64{"none": 0.5, "vacuous": 2, "slack": 3, "additive": 1} {
			for most, options := range []*capacity.Options{{Checkpoint: newCheckpoint(t)}, {Initial: randomWeights(r, len(s.w))}} {
				options.Constraints = constraints[kind]
				if got := must(solve(alpha, options)); got.Iterations > most && form != "shards" {
					t.Errorf("%s with %s constraints took %d iterations, want %d", form, kind, got.Iterations, most)
				}
			}
		}
	}
}

func npyOf(w [][]float64) []byte {
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", len(w), len(w[0])))
	content := append([]byte("\x93NUMPY\x01\x00\x76\x00"), header...)
	return must(binary.Append(content, binary.LittleEndian, slices.Concat(w...)))
}
