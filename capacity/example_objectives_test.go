package capacity_test

import (
	"context"
	"fmt"
	"log"

	"github.com/alphacap/alphacap/capacity"
)

// Sending a 1 costs a unit of energy, and there is enough for a fifth of the bits.
func ExampleInformation() {
	ch, err := capacity.FromRows([][]float64{{0.9, 0.1}, {0.1, 0.9}})
	if err != nil {
		log.Fatal(err)
	}
	energy := []capacity.Constraint{{Cost: []float64{0, 1}, Budget: 0.2}}
	for _, information := range []capacity.Information{capacity.InformationSibson, capacity.InformationAugustin} {
		res, err := capacity.Compute(context.Background(), ch, 2, &capacity.Options{Constraints: energy, Information: information})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: %.7f nats\n", res.Information, res.Capacity)
	}
	// Output:
	// sibson: 0.3953008 nats
	// augustin: 0.3254396 nats
}

// A biased bit may be reproduced wrongly one time in ten.
func ExampleRateAtLimit() {
	problem, err := capacity.NewDistortion([]float64{0.7, 0.3}, 2, 2, []float64{0, 1, 1, 0})
	if err != nil {
		log.Fatal(err)
	}
	res, err := capacity.RateAtLimit(context.Background(), problem, 0.1, nil)
	if err != nil {
		log.Fatal(err)
	}
	testChannel, err := problem.TestChannel(res)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.7f nats, at a slope of %.4f\n", res.Rate, res.Slope)
	fmt.Printf("%.4f %.4f\n", res.Reproduction, testChannel)
	// Output:
	// 0.2857813 nats, at a slope of 2.1972
	// [0.7500 0.2500] [0.9643 0.0357 0.2500 0.7500]
}

func ExampleRateCurve() {
	problem, err := capacity.NewDistortion(nil, 2, 2, []float64{0, 1, 1, 0})
	if err != nil {
		log.Fatal(err)
	}
	curve, err := capacity.RateCurve(context.Background(), problem, []float64{0, 0.25, 0.5}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range curve {
		fmt.Printf("R(%v) = %.6f\n", point.Limit, point.Rate)
	}
	// Output:
	// R(0) = 0.693147
	// R(0.25) = 0.130812
	// R(0.5) = 0.000000
}
