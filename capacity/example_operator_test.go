package capacity_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/alphacap/alphacap/capacity"
)

// The output is the input or the next number, on a ring.
func ExampleNewOperator() {
	const n = 1000
	ctx := context.Background()
	ch, err := capacity.NewOperator(ctx, capacity.Operator{
		Rows: n, Cols: n,
		Row: func(x int, row []float64) error {
			row[x], row[(x+1)%n] = 0.5, 0.5
			return nil
		},
		Average: func(dst, values []float64, from int) error {
			for i := range dst {
				dst[i] = (values[from+i] + values[(from+i+1)%n]) / 2
			}
			return nil
		},
		Spread: func(sum, weights []float64, from int) error {
			for i, weight := range weights {
				sum[from+i] += weight / 2
				sum[(from+i+1)%n] += weight / 2
			}
			return nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.Compute(ctx, ch, 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("as good as %.3f clean inputs\n", math.Exp(res.Capacity))
	// Output: as good as 500.000 clean inputs
}

func ExampleKronecker() {
	z, _ := capacity.FromRows([][]float64{{1, 0}, {0.5, 0.5}})
	thrice, _ := capacity.Kronecker(z, z, z)
	res, _ := capacity.Compute(context.Background(), thrice, 1, nil)
	fmt.Printf("%.6f = %.6f\n", res.Capacity, 3*math.Log(1.25))
	// Output: 0.669431 = 0.669431
}

func ExampleCascade() {
	noise, _ := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	twice, _ := capacity.Cascade(noise, noise)
	row := make([]float64, 2)
	err := twice.Row(row, 0)
	fmt.Printf("%.2f %v\n", row, err)
	// Output: [0.82 0.18] <nil>
}

func ExampleDeletion() {
	ch, _ := capacity.Deletion(12, 8)
	res, _ := capacity.Compute(context.Background(), ch, 1, nil)
	fmt.Printf("%.7f bits\n", res.Capacity/math.Ln2)
	// Output: 4.1033747 bits
}

func ExampleChannel_WithSymmetry() {
	ctx := context.Background()
	erasure, _ := capacity.FromRows([][]float64{{0.75, 0.25, 0}, {0, 0.25, 0.75}})
	mirrored, err := erasure.WithSymmetry(ctx, capacity.Permutation{
		Input:  func(x int) int { return 1 - x },
		Output: func(y int) int { return 2 - y },
	})
	if err != nil {
		log.Fatal(err)
	}
	res, _ := capacity.Compute(ctx, mirrored, 1, nil)
	fmt.Printf("%.4f bits at %v\n", res.Capacity/math.Ln2, res.Input)
	// Output: 0.7500 bits at [0.5 0.5]
}

func ExampleCompute_checkpoint() {
	folder, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(folder)
	ch, _ := capacity.Deletion(10, 6)
	for _, limit := range []int{5, 1000} {
		res, _ := capacity.Compute(context.Background(), ch, 1, &capacity.Options{Checkpoint: filepath.Join(folder, "run.ckpt"), MaxIterations: limit})
		fmt.Println(res.Status)
	}
	// Output:
	// max-iterations
	// converged
}
