package distortion

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/fault"
)

var forbidden = math.Inf(1)

// twoLetters has the least distortions −1 and 2, whose mean is 1.25.
func twoLetters(t *testing.T) *Problem {
	p, err := New([]float64{1, 3}, 3, []float64{-1, 0, 3, forbidden, 4, 2})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestDistortionsBecomeExcesses(t *testing.T) {
	p := twoLetters(t)
	for y, want := range [][]float64{{0, forbidden}, {1, 2}, {4, 0}} {
		if got := p.Excesses(y); !slices.Equal(got, want) {
			t.Errorf("reproduction %d has the excesses %v, want %v", y, got, want)
		}
	}
	if p.Least != 1.25 || p.GreatestExcess != 4 || p.Single != 2 || p.SingleExcess != 1 {
		t.Errorf("got %+v; want a least of 1.25, a greatest excess of 4, and reproduction 2 alone with an excess of 1", p)
	}
}

func TestALimitBecomesAnExcess(t *testing.T) {
	p := twoLetters(t)
	for limit, want := range map[float64]float64{1.25: 0, math.Nextafter(1.25, 0): 0, 2: 0.75, 100: 4} {
		if got, err := p.ExcessOf(limit); got != want || err != nil {
			t.Errorf("the limit %v has the excess %v, %v; want %v", limit, got, err, want)
		}
	}
	if _, err := p.ExcessOf(1.2); !errors.Is(err, fault.ErrInfeasible) || !strings.Contains(err.Error(), "1.25") {
		t.Errorf("a limit below the least gave %v", err)
	}
}

func TestTheTestChannelTiltsTheReproduction(t *testing.T) {
	// At this slope each unit of excess halves a weight.
	got, want := make([]float64, 6), []float64{32.0 / 41, 8.0 / 41, 1.0 / 41, 0, 0.2, 0.8}
	twoLetters(t).WriteTestChannel(got, []float64{0.5, 0.25, 0.25}, math.Ln2)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A uniform source of n letters under Hamming's distortion has D = (n−1)/(n−1 + e^β).
func TestTheGuessOfTheSlopeIsClose(t *testing.T) {
	for _, n := range []int{2, 300} {
		d := slices.Repeat([]float64{1}, n*n)
		for x := range n {
			d[x*n+x] = 0
		}
		p, _ := New(slices.Repeat([]float64{1}, n), n, d)
		for _, limit := range []float64{0.2, 1e-100} {
			want := math.Log(float64(n-1) * (1/limit - 1))
			if got := p.GuessSlope(nil, limit); math.Abs(got/want-1) > 0.03 {
				t.Errorf("%d letters, limit %v: the guess is %v, want %v", n, limit, got, want)
			}
		}
	}
}

func TestABadRowIsNamed(t *testing.T) {
	for _, second := range [][]float64{{0, math.NaN()}, {0, math.Inf(-1)}, {forbidden, forbidden}, {-math.MaxFloat64, math.MaxFloat64}} {
		_, err := New([]float64{1, 1}, 2, append([]float64{0, 1}, second...))
		if bad, ok := errors.AsType[*fault.RowError](err); !ok || bad.Row != 1 {
			t.Errorf("the row %v gave %v", second, err)
		}
	}
}
