package capacity_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"gonum.org/v1/gonum/mat"
)

func ExampleCompute() {
	ch, err := capacity.FromRows([][]float64{{1, 0}, {0.5, 0.5}})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.7f ≤ C ≤ %.7f nats, at %.4f\n", res.Lower, res.Upper, res.Input)
	// Output: 0.2231436 ≤ C ≤ 0.2231436 nats, at [0.6000 0.4000]
}

func ExampleCompute_endingEarly() {
	ch, _ := capacity.FromRows([][]float64{{1, 0}, {0.5, 0.5}})
	part, err := capacity.Compute(context.Background(), ch, 1, &capacity.Options{MaxIterations: 1})
	fmt.Println(errors.Is(err, capacity.ErrMaxIterations), part.Lower < math.Log(1.25) && math.Log(1.25) < part.Upper)

	res, err := capacity.Compute(context.Background(), ch, 1, &capacity.Options{Resume: part})
	fmt.Println(res.Status, err)
	// Output:
	// true true
	// converged <nil>
}

func ExampleNewDense() {
	ch, err := capacity.NewDense(2, 3, []float64{
		0.75, 0.25, 0,
		0, 0.25, 0.75,
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output: 0.750000 bits <nil>
}

func ExampleFromRows() {
	counts := [][]float64{{30, 10, 0}, {0, 5, 15}}
	_, err := capacity.FromRows(counts)
	fmt.Println(err)
	ch, err := capacity.FromRows(counts, capacity.NormalizeRows)
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output:
	// row 0 sums to 40, not 1; for weights or counts use NormalizeRows
	// 0.750000 bits <nil>
}

func ExampleFromMatrix() {
	ch, err := capacity.FromMatrix(mat.NewDiagDense(4, []float64{1, 1, 1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output: 2.000000 bits <nil>
}

func ExampleNewSparse() {
	ch, err := capacity.NewSparse(2, 3, []int{0, 2, 4}, []int32{0, 1, 1, 2}, []float64{0.75, 0.25, 0.25, 0.75})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output: 0.750000 bits <nil>
}

func ExampleBuilder() {
	b := capacity.NewBuilder(2, 1000)
	for _, seen := range [][2]int{{0, 7}, {1, 900}, {0, 7}, {1, 901}} {
		b.Add(seen[0], seen[1], 1)
	}
	ch, err := b.Channel(capacity.NormalizeRows)
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output: 1.000000 bits <nil>
}

func ExampleNewComputed() {
	// A typewriter that hits the next key half the time.
	const keys = 1024
	ch, err := capacity.NewComputed(context.Background(), keys, keys, func(x int, row []float64) error {
		row[x], row[(x+1)%keys] = 0.5, 0.5
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.6f bits %v\n", res.Capacity/math.Ln2, err)
	// Output: 9.000000 bits <nil>
}

func ExampleSolver() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	var solver capacity.Solver
	for _, alpha := range []float64{0.5, math.Inf(1)} {
		res, err := solver.Solve(context.Background(), symmetric, alpha, &capacity.Options{Workers: 1})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.6f\n", math.Exp(res.Capacity))
	}
	// Output:
	// 1.250000
	// 1.800000
}

func ExampleComputeBatch() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	clean, _ := capacity.FromRows([][]float64{{1, 0}, {0, 1}})
	results, err := capacity.ComputeBatch(context.Background(), []*capacity.Channel{clean, symmetric}, 1, nil)
	fmt.Printf("%.4f %.4f %v\n", results[0].Capacity, results[1].Capacity, err)
	// Output: 0.6931 0.3681 <nil>
}

func ExampleComputeFlat() {
	data := []float64{
		90, 10, 10, 90, // counts of a symmetric channel
		50, 0, 25, 25, // and of a Z channel
	}
	var results capacity.FlatResult
	err := capacity.ComputeFlat(context.Background(), &results, 2, 2, data, 1, nil, capacity.NormalizeRows)
	if err != nil {
		log.Fatal(err)
	}
	for i, c := range results.Capacity {
		fmt.Printf("%.4f nats with the input %.2f\n", c, results.Input[2*i:2*i+2])
	}
	// Output:
	// 0.3681 nats with the input [0.50 0.50]
	// 0.2231 nats with the input [0.60 0.40]
}

func ExampleCurve() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	results, err := capacity.Curve(context.Background(), symmetric, []float64{0.5, 1, 2}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, res := range results {
		fmt.Printf("α = %v: %.4f\n", res.Alpha, res.Capacity)
	}
	// Output:
	// α = 0.5: 0.2231
	// α = 1: 0.3681
	// α = 2: 0.4947
}

func ExampleLiteral() {
	ch, _ := capacity.FromRows([][]float64{
		{0.600, 0.100, 0.100, 0.100, 0.100},
		{0.100, 0.600, 0.100, 0.100, 0.100},
		{0.231, 0.231, 0.066, 0.179, 0.292},
		{0.161, 0.341, 0.226, 0.226, 0.046},
		{0.341, 0.161, 0.226, 0.046, 0.226},
	}, capacity.KeepRows)
	s2, err := capacity.NewLiteral(ch, 1.5, capacity.S2, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("F(0) = %.7f\n", s2.Objective())
	s2.UpdateInput()
	s2.UpdateReverse()
	fmt.Printf("F(1) = %.7f\n", s2.Objective())
	// Output:
	// F(0) = 0.2295233
	// F(1) = 0.2390631
}

func ExampleConstraint() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	// At most a quarter of the bits sent may be ones.
	limit := capacity.Constraint{Cost: []float64{0, 1}, Budget: 0.25}
	res, err := capacity.Compute(context.Background(), symmetric, 1, &capacity.Options{Constraints: []capacity.Constraint{limit}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f nats at %.2f, %.3f more per unit\n", res.Capacity, res.Input, res.Multipliers[0])
	// Output: 0.2858 nats at [0.75 0.25], 0.678 more per unit
}

func ExampleBudgetCurve() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	options := &capacity.Options{Constraints: []capacity.Constraint{{Cost: []float64{0, 1}}}}
	results, err := capacity.BudgetCurve(context.Background(), symmetric, 1, 0, []float64{0.1, 0.25, 1}, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, res := range results {
		fmt.Printf("%.4f nats with %.2f ones\n", res.Capacity, res.Input[1])
	}
	// Output:
	// 0.1463 nats with 0.10 ones
	// 0.2858 nats with 0.25 ones
	// 0.3681 nats with 0.50 ones
}

func ExampleSupport() {
	// The middle input is a mixture of the others, and so of no use.
	ch, _ := capacity.FromRows([][]float64{{1, 0}, {0.75, 0.25}, {0.5, 0.5}})
	res, err := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%v %.3f %v\n", res.Support.Rows, res.Support.Weights, err)
	// Output: [0 2] [0.600 0.400] <nil>
}

func ExampleErrorExponents() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	all, err := capacity.ErrorExponents(context.Background(), symmetric, []float64{0.1, 0.7}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("random coding %.4f, correct decoding %.4f\n", all[0].RandomCoding.Value, all[1].CorrectDecoding.Value)
	// Output: random coding 0.1231, correct decoding 0.1122
}

func ExampleTilt() {
	tilted, err := capacity.Tilt([]float64{0.25, 0.75}, 2)
	fmt.Printf("%.2f %v\n", tilted, err)
	// Output: [0.10 0.90] <nil>
}

func ExampleRenyiEntropy() {
	value, err := capacity.RenyiEntropy([]float64{0.5, 0.25, 0.25}, math.Inf(1))
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.6931 <nil>
}

func ExampleRenyiDivergence() {
	value, err := capacity.RenyiDivergence([]float64{0.9, 0.1}, []float64{0.5, 0.5}, 2)
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.4947 <nil>
}

func ExampleShannonInformation() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	value, err := capacity.ShannonInformation(context.Background(), symmetric, []float64{0.75, 0.25})
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.2858 <nil>
}

func ExampleSibsonInformation() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	value, err := capacity.SibsonInformation(context.Background(), symmetric, nil, 2)
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.4947 <nil>
}

func ExampleArimotoInformation() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	// Seeing the output raises the chance of guessing the input from 0.75 to 0.9.
	value, err := capacity.ArimotoInformation(context.Background(), symmetric, []float64{0.75, 0.25}, math.Inf(1))
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.1823 <nil>
}

func ExampleArimotoConditionalEntropy() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	value, err := capacity.ArimotoConditionalEntropy(context.Background(), symmetric, nil, math.Inf(1))
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.1054 <nil>
}

func ExampleAugustinInformation() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	value, err := capacity.AugustinInformation(context.Background(), symmetric, nil, 2)
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.4947 <nil>
}

func ExampleGallagerE0() {
	symmetric, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	value, err := capacity.GallagerE0(context.Background(), symmetric, nil, 1)
	fmt.Printf("%.4f %v\n", value, err)
	// Output: 0.2231 <nil>
}
