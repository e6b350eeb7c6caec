package verify_test

import (
	"context"
	"fmt"
	"log"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

// Check a result against the weights that the solver was given.
func Example() {
	ctx, weights := context.Background(), [][]float64{{0.8, 0.2}, {0.3, 0.7}}
	channel, err := capacity.FromRows(weights)
	if err != nil {
		log.Fatal(err)
	}
	r, err := capacity.Compute(ctx, channel, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	claim := verify.Claim{Alpha: r.Alpha, Lower: r.Lower, Upper: r.Upper, Input: r.Input, Output: r.Output}
	report, err := verify.Capacity(ctx, verify.FromRows(weights), claim, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Confirmed())
	// Output: true
}

// The Z channel has the capacity log 1.25 = 0.22314…, so this upper bound is false.
func ExampleCapacity() {
	z := verify.Dense(2, 2, []float64{1, 0, 0.5, 0.5})
	claim := verify.Claim{Alpha: 1, Lower: 0.223, Upper: 0.223, Input: []float64{3, 2}, Output: []float64{4, 1}}
	report, err := verify.Capacity(context.Background(), z, claim, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("lower: %v, margin %+.2e\n", report.Lower.Confirmed, report.Lower.Margin)
	fmt.Printf("upper: %v, margin %+.2e\n", report.Upper.Confirmed, report.Upper.Margin)
	// Output:
	// lower: true, margin +1.44e-04
	// upper: false, margin -1.44e-04
}
