package verify_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/alphacap/alphacap/capacity/verify"
)

// Every input has weight, which is the slowest case.
func BenchmarkDense1024(b *testing.B) {
	const n = 1024
	r, weights := rand.New(rand.NewPCG(1, 1)), make([]float64, n*n)
	for i := range weights {
		weights[i] = r.ExpFloat64()
	}
	for _, alpha := range []float64{1, 1.5} {
		b.Run(fmt.Sprint("alpha=", alpha), func(b *testing.B) {
			claim := verify.Claim{Alpha: alpha, Upper: 1, Input: weights[:n], Output: weights[:n]}
			for b.Loop() {
				if _, err := verify.Capacity(b.Context(), verify.Dense(n, n, weights), claim, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
