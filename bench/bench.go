// Package bench holds the workloads that the Go benchmarks and the comparison
// with other libraries share.
package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/kernel"
)

// Order is the α of every iteration benchmark.
const Order = 1.5

// Must panics on an error, which in a benchmark is a fault of the benchmark.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Bases returns n numbers in (0, 1] to raise to a power.
func Bases(n int) []float64 {
	x, r := allocate(n), rand.New(rand.NewPCG(1, 2))
	for i := range x {
		x[i] = 1 - r.Float64()
	}
	return x
}

// A Matrix is a random channel whose entries the peers can read too.
type Matrix struct {
	Rows, Cols int
	Data       []float64
	Channel    *capacity.Channel
	solver     capacity.Solver
}

// NewMatrix makes a random channel.
func NewMatrix(rows, cols int) *Matrix {
	m := &Matrix{Rows: rows, Cols: cols, Data: Bases(rows * cols)}
	m.Channel = Must(capacity.NewDense(rows, cols, m.Data, capacity.NormalizeRows, capacity.NoCopy))
	return m
}

func (m *Matrix) String() string { return fmt.Sprintf("%dx%d", m.Rows, m.Cols) }

// Iteration times one of count iterations of S1, bounds included and W^α left out.
func (m *Matrix) Iteration(workers, count int) time.Duration {
	return Iteration(&m.solver, m.Channel, workers, count)
}

// Iteration is Matrix.Iteration for any channel.
func Iteration(s *capacity.Solver, ch *capacity.Channel, workers, count int) time.Duration {
	var start time.Time
	var elapsed time.Duration
	options := &capacity.Options{Algorithm: capacity.S1, Workers: workers, Tolerance: 1e-300}
	options.Observer = func(p capacity.Progress) {
		if p.Iteration == 0 {
			start = time.Now()
		}
	}
	// A small channel stalls at the limit of float64 before count is reached.
	for done := 0; done < count; {
		options.MaxIterations = count - done
		r, err := s.Solve(context.Background(), ch, Order, options)
		elapsed += time.Since(start)
		if r == nil || r.Iterations == 0 {
			panic(fmt.Sprint("no iteration to time: ", err))
		}
		done += r.Iterations
	}
	return elapsed / time.Duration(count)
}

// Read times one of count readings of the matrix, as one stream for each worker
// or as four, whichever is faster. The workers never wait for each other.
func (m *Matrix) Read(workers, count int) time.Duration {
	const piece = 1024
	ones, streams := Bases(piece), []int32{0, 1, 2, 3}
	best := time.Duration(math.MaxInt64)
	for _, read := range []func(part []float64){
		func(part []float64) { kernel.Sum(part) },
		func(part []float64) {
			var dots [4]float64
			for quarter, from := len(part)/4, 0; from < quarter; from += piece {
				four := kernel.Dense{Data: part[from:], Stride: quarter}
				four.DotRows(dots[:], streams, ones[:min(piece, quarter-from)])
			}
		},
	} {
		var running sync.WaitGroup
		start, share := time.Now(), len(m.Data)/workers
		for worker := range workers {
			running.Go(func() {
				for range count {
					read(m.Data[worker*share:][:share])
				}
			})
		}
		running.Wait()
		best = min(best, time.Since(start)/time.Duration(count))
	}
	return best
}

// A Case is a line of the reference values.
type Case struct {
	Channel             string
	Alpha, Lower, Upper float64
}

// Cases lists one set of the reference values. The working directory is bench.
func Cases(set string) (cases []Case) {
	number := func(text string) float64 { return Must(strconv.ParseFloat(text, 64)) }
	for line := range strings.Lines(string(Must(os.ReadFile("../capacity/testdata/values.tsv")))) {
		if f := strings.Fields(line); f[0] == set {
			cases = append(cases, Case{f[1], number(f[2]), number(f[3]), number(f[4])})
		}
	}
	return cases
}

// Solve times a cold solve to a proven 1e-9, with W^α and all allocation.
func (c Case) Solve(ch *capacity.Channel) time.Duration {
	start := time.Now()
	r := Must(capacity.Compute(context.Background(), ch, c.Alpha, nil))
	elapsed := time.Since(start)
	c.Check(r.Lower, r.Upper)
	return elapsed
}

// Check panics if the bounds miss the reference.
func (c Case) Check(lower, upper float64) {
	if lower > c.Upper || upper < c.Lower {
		panic(fmt.Sprintf("%v: the bounds [%v, %v] miss the reference", c, lower, upper))
	}
}

// CaseOf has the reference value of a problem from the zoo, if it has one.
func CaseOf(p zoo.Problem) Case {
	const accuracy = 1e-9
	if p.Capacity == 0 {
		return Case{p.Name, p.Alpha, 0, math.Inf(1)}
	}
	return Case{p.Name, p.Alpha, p.Capacity - accuracy, p.Capacity + accuracy}
}
