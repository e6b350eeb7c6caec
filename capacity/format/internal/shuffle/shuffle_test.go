package shuffle

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/tally"
)

const draws = 40000

// checkHypergeometric compares the draws with exact probabilities by Pearson's test.
func checkHypergeometric(t *testing.T, pool, marked, drawn int64, draw func() float64) {
	t.Helper()
	seen := make([]float64, min(marked, drawn)+1)
	for range draws {
		seen[int(draw())]++
	}
	choose := func(n, k int64) *big.Int { return new(big.Int).Binomial(n, k) }
	var statistic, classes, rareSeen, rareExpected float64
	for k, count := range seen {
		ways := new(big.Int).Mul(choose(marked, int64(k)), choose(pool-marked, drawn-int64(k)))
		p, _ := new(big.Rat).SetFrac(ways, choose(pool, drawn)).Float64()
		if expected := p * draws; expected < 10 {
			rareSeen, rareExpected = rareSeen+count, rareExpected+expected
		} else {
			statistic, classes = statistic+(count-expected)*(count-expected)/expected, classes+1
		}
	}
	if statistic > classes+5*math.Sqrt(2*classes) || math.Abs(rareSeen-rareExpected) > 5*math.Sqrt(rareExpected)+1 {
		t.Errorf("%d of %d marked, %d drawn: χ² = %.1f over %v classes; %v rare counts, not %.1f",
			marked, pool, drawn, statistic, classes, rareSeen, rareExpected)
	}
}

func TestHypergeometric(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range [][3]int64{{10, 5, 5}, {10, 9, 8}, {7, 7, 3}, {79, 39, 39}, {80, 40, 40}, {600, 200, 450}, {1e15, 2e14, 30}, {1e15, 3e14, 100}} {
		checkHypergeometric(t, c[0], c[1], c[2], func() float64 {
			return hypergeometric(random, float64(c[0]), float64(c[1]), float64(c[2]))
		})
	}
}

func TestHypergeometricOfHugeCounts(t *testing.T) {
	const pool, marked, drawn = 8e15, 2e15, 3e15
	random := rand.New(rand.NewPCG(3, 4))
	mean := marked * drawn / pool
	deviation := math.Sqrt(mean * (1 - marked/pool) * (1 - drawn/pool))
	var first, second float64
	for range draws {
		z := (hypergeometric(random, pool, marked, drawn) - mean) / deviation
		first, second = first+z/draws, second+z*z/draws
	}
	if math.Abs(first) > 0.02 || math.Abs(second-1) > 0.03 {
		t.Errorf("standardised draws have mean %v and variance %v", first, second)
	}
}

// Every cell of a shuffled table is hypergeometric, whichever way it is dealt.
func TestDealers(t *testing.T) {
	rowSums, colSums := []float64{70, 9, 21}, []float64{30, 50, 20}
	random := rand.New(rand.NewPCG(5, 6))
	for _, newDealer := range []func(*rand.Rand, []float64, float64) dealer{bySample, byCell} {
		checkHypergeometric(t, 100, 50, 9, func() float64 {
			table, deal := tally.NewSummer(3, 3, 9), newDealer(random, colSums, 100)
			for _, sum := range rowSums {
				deal(table, sum)
				table.EndRow()
			}
			if rows, cols, _ := table.Margins(); !slices.Equal(rows, rowSums) || !slices.Equal(cols, colSums) {
				t.Fatalf("the sums became %v and %v", rows, cols)
			}
			if i := slices.Index(table.Col[table.Start[1]:table.Start[2]], 1); i >= 0 {
				return table.Value[table.Start[1]+i]
			}
			return 0
		})
	}
}

func TestDrawHonoursContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Draw(ctx, rand.New(rand.NewPCG(1, 1)), []float64{1}, []float64{1}, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
