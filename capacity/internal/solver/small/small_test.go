package small

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/internal/tier"
)

// The bounds are checked in high precision by the tests of package capacity.

var orders = []float64{leastOrder, 0.5, 0.99, 1, 1.5, 4}

// Each kind gives a weight from an exponential number and the distance from the diagonal.
var kinds = map[string]func(u, distance float64) float64{
	"random":   func(u, _ float64) float64 { return u },
	"spiky":    func(u, _ float64) float64 { return math.Pow(u, 6) },
	"counts":   func(u, _ float64) float64 { return math.Floor(u) },
	"faint":    func(u, _ float64) float64 { return 1 + u/1000 },
	"blurred":  func(u, distance float64) float64 { return (1 + u/10) * math.Exp(-20*distance*distance) },
	"confused": func(u, distance float64) float64 { return u + 20*math.Exp(-1000*distance*distance) },
}

func draw(r *rand.Rand, kind string, n, m int) (entries []float64) {
	for x := range n {
		row := make([]float64, m)
		for y := range row {
			row[y] = kinds[kind](r.ExpFloat64(), float64(x)/float64(n)-float64(y)/float64(m))
		}
		if slices.Max(row) == 0 {
			row[r.IntN(m)] = 1
		}
		entries = append(entries, probability.New(row).Values...)
	}
	return entries
}

type answer struct {
	Result
	input, tilt, output []float64
}

func solveAll(s *Solver, n, m int, alpha float64, channels ...[]float64) (answers []answer) {
	s.Begin(&Problem{Inputs: n, Outputs: m, Alpha: alpha, Tolerance: 1e-9, MaxIterations: 1000}, len(channels))
	for lane, entries := range channels {
		copy(s.Entries(lane, float64(m+probability.Rounding)), entries)
	}
	for lane, result := range s.Solve() {
		var a answer
		if result.Solved {
			a = answer{result, make([]float64, n), make([]float64, n), make([]float64, m)}
			s.WriteInput(a.input, lane)
			s.WriteTilt(a.tilt, lane)
			s.WriteOutput(a.output, lane)
		}
		answers = append(answers, a)
	}
	return answers
}

// eachShape covers every remainder of a quad, and the limits.
func eachShape(do func(n, m int)) {
	for _, n := range []int{2, 3, 4, 5, 6, 7, 8, 9, 14, mostInputs - 1, mostInputs} {
		for _, m := range []int{1, 2, 3, 4, 5, 11} {
			do(n, m)
		}
	}
	do(2, mostOutputs)
	do(mostInputs, mostProducts/(mostInputs*mostInputs))
}

// A mistake in a step gives no wrong bound. It only sends the channel to a listed solve.
func TestNearlyEveryChannelIsSolvedInAFewSteps(t *testing.T) {
	const trials, mostDeclined, mostMeanSteps = 50, 2, 13
	var s Solver
	for active := range tier.Each {
		for kind := range kinds {
			for _, shape := range [][2]int{{2, 2}, {2, 9}, {3, 3}, {6, 7}, {13, 3}, {17, 20}} {
				for _, alpha := range orders {
					r, n, m := rand.New(rand.NewPCG(1, 2)), shape[0], shape[1]
					declined, steps := 0, 0
					for range trials {
						a := solveAll(&s, n, m, alpha, draw(r, kind, n, m))[0]
						steps += a.Iterations
						if !a.Solved {
							declined++
						}
					}
					if declined > mostDeclined || steps > mostMeanSteps*trials {
						t.Errorf("%v, %s %d×%d, α = %v: %d of %d declined, and %d steps in all", active, kind, n, m, alpha, declined, trials, steps)
					}
				}
			}
		}
	}
}

func TestBinaryChannelsNeedNoStep(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for active := range tier.Each {
		for _, alpha := range orders {
			entries := draw(r, "random", 2, 2)
			if a := solveAll(new(Solver), 2, 2, alpha, entries)[0]; !a.Solved || a.Iterations > 0 {
				t.Errorf("%v, α = %v: %v gave %+v", active, alpha, entries, a)
			}
		}
	}
}

func TestALaneGetsTheBitsOfASolveAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 2))
	var together, alone Solver
	for active := range tier.Each {
		eachShape(func(n, m int) {
			for _, alpha := range orders {
				broken := draw(r, "random", n, m)
				broken[r.IntN(n*m)] = math.NaN()
				channels := [][]float64{draw(r, "spiky", n, m), draw(r, "counts", n, m), draw(r, "faint", n, m), draw(r, "random", n, m), broken}
				r.Shuffle(len(channels), reflect.Swapper(channels))
				channels = channels[:max(Width()-r.IntN(3), 1)]
				for lane, got := range solveAll(&together, n, m, alpha, channels...) {
					if want := solveAll(&alone, n, m, alpha, channels[lane])[0]; !reflect.DeepEqual(got, want) {
						t.Fatalf("%v, %d×%d, α = %v: lane %d has %+v, but alone %+v", active, n, m, alpha, lane, got, want)
					}
					if got.Solved && slices.ContainsFunc(channels[lane], math.IsNaN) {
						t.Fatalf("%v, %d×%d, α = %v: a channel with NaN has %+v", active, n, m, alpha, got)
					}
				}
			}
		})
	}
}

func TestTheKernelsTakeTheStepsOfTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 2))
	eachShape(func(n, m int) {
		if m == 1 {
			return // the rows are equal, so no step is ever taken
		}
		entries := draw(r, "random", n, m)
		for _, alpha := range orders {
			var want []float64
			for active := range tier.Each {
				var s Solver
				s.Begin(&Problem{Inputs: n, Outputs: m, Alpha: alpha, Tolerance: 1e-9, MaxIterations: 1000}, 1)
				copy(s.Entries(0, 0), entries)
				s.load(nil)
				d, damping, kept := derivativesOf(&s.order), perChannel{0.01}, perChannel{0.1}
				s.evaluate()
				centreChunk(s.gradient, s.scores, s.weights, new(perChannel), new(perChannel), d.perScore, 1)
				s.direct(&d, &damping)
				advanceChunk(s.weights, s.direction, &kept, 1)
				if active == tier.Generic {
					want = s.weights
				}
				for x, weight := range s.weights {
					if !(math.Abs(weight-want[x]) < 1e-9) {
						t.Fatalf("%v, %d×%d, α = %v: the weights are %v, want %v", active, n, m, alpha, s.weights, want)
					}
				}
			}
		}
	})
}

// The kernels check no lengths. A NaN from beyond a buffer would spoil the result.
func TestNothingBeyondABufferIsUsed(t *testing.T) {
	const margin = 2 * quad * Lanes
	r := rand.New(rand.NewPCG(5, 2))
	for active := range tier.Each {
		eachShape(func(n, m int) {
			for _, count := range []int{1, Width()} {
				var s Solver
				channels := slices.Repeat([][]float64{draw(r, "random", n, m)}, count)
				want := solveAll(&s, n, m, 0.99, channels...)
				buffers := []*[]float64{
					&s.entries, &s.terms, &s.v, &s.h, &s.offsets, &s.weights, &s.scores, &s.gradient, &s.direction,
					&s.sums, &s.response, &s.curvature, &s.roots,
				}
				var fenced [][]float64
				for _, buffer := range buffers {
					whole := slices.Repeat([]float64{math.NaN()}, len(*buffer)+2*margin)
					*buffer, fenced = whole[margin:len(whole)-margin], append(fenced, whole)
				}
				s.problem = Problem{}
				if got := solveAll(&s, n, m, 0.99, channels...); !reflect.DeepEqual(got, want) {
					t.Fatalf("%v, %d of %d×%d: among NaNs the answers are %+v, want %+v", active, count, n, m, got, want)
				}
				for i, whole := range fenced {
					fences := slices.Concat(whole[:margin], whole[len(whole)-margin:])
					if slices.ContainsFunc(fences, func(v float64) bool { return v == v }) {
						t.Fatalf("%v, %d of %d×%d: buffer %d was overrun", active, count, n, m, i)
					}
				}
			}
		})
	}
}
