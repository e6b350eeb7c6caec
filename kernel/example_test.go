package kernel_test

import (
	"fmt"

	"github.com/alphacap/alphacap/kernel"
)

func ExamplePow() {
	p := []float64{0.5, 0.25, 0.25, 0}
	kernel.Pow(p, p, 2)
	kernel.Normalize(p, p)
	fmt.Printf("%.4f, entropy %.4f\n", p, -kernel.SumXLogX(p))
	// Output: [0.6667 0.1667 0.1667 0.0000], entropy 0.8676
}

func ExampleDense() {
	m := kernel.Dense{Data: []float64{1, 2, 3, 4, 5, 6}, Stride: 2}
	rows, dots, sum := []int32{2, 0}, make([]float64, 2), make([]float64, 2)
	m.DotRows(dots, rows, []float64{1, 10})
	m.AccumulateRows(sum, rows, []float64{1, 100})
	fmt.Println(dots, sum)
	// Output: [65 21] [105 206]
}

func ExampleSparse() {
	m := kernel.Sparse{Start: []int{0, 2, 3}, Index: []int32{0, 2, 1}, Values: []float64{1, 2, 3}}
	dots := make([]float64, 2)
	m.DotRows(dots, []int32{0, 1}, []float64{1, 10, 100})
	fmt.Println(dots)
	// Output: [201 30]
}

func ExampleSubtractPanelColumns() {
	panel := []float64{
		1, 1, 1, 1, 1, 1, 1, 1, // the first column
		0, 1, 2, 3, 4, 5, 6, 7,
	}
	var y [kernel.PanelRows]float64
	kernel.SubtractPanelColumns(&y, panel, []float64{10, 1})
	fmt.Println(y)
	// Output: [-10 -11 -12 -13 -14 -15 -16 -17]
}

func ExampleSubtractPanelRows() {
	panel := []float64{
		1, 1, 1, 1, 1, 1, 1, 1, // the first column
		0, 1, 2, 3, 4, 5, 6, 7,
	}
	x := []float64{100, 100}
	kernel.SubtractPanelRows(x, panel, &[kernel.PanelRows]float64{1, 0, 0, 0, 0, 0, 0, 2})
	fmt.Println(x)
	// Output: [97 86]
}
