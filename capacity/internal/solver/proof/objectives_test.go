package proof

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

func noFailure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func holds(t *testing.T, what string, lower, truth, upper float64) {
	t.Helper()
	if !(lower <= truth && truth <= upper) {
		t.Errorf("%s: [%.17g, %.17g] misses %.17g", what, lower, upper, truth)
	}
}

func entropyOfBit(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log1p(-p) }

// rateOfBits is a fair bit under Hamming's distortion plus a shift, with the reproduction 0 that many times over, and then 1.
func rateOfBits(t *testing.T, slope, shift float64, weights []float64) (*objective.Function, *objective.Point) {
	copies := len(weights) - 1
	d := slices.Concat(slices.Repeat([]float64{shift}, copies), slices.Repeat([]float64{shift + 1}, copies+1), []float64{shift})
	f, r, workers, at := new(objective.Function), new(objective.Rate), new(team.Team), &objective.Point{Weights: weights}
	workers.Reset(t.Context(), 1)
	r.Problem, r.Slope = noFailure(distortion.New([]float64{1, 1}, copies+1, d)), slope
	noFailure(0, r.Allocate())
	noFailure(0, f.PrepareRate(workers, r, at, false))
	f.Score(at, nil, nil)
	return f, at
}

// At the slope log 9 the optimum has sums of 5/9, a distortion of 0.1 and scores of 1. Each figure errs in turn by all that is declared.
func TestRateBoundsAllowForEachFigure(t *testing.T) {
	const miss = 1e-7
	slope, logSums := math.Log(9), math.Log(5.0/9)
	f, _ := rateOfBits(t, slope, 0, []float64{1, 1})
	r := f.Rate
	for _, excess := range []float64{0, 0.1, 0.1 * (1 - miss/2), 0.09, 0.2} {
		r.HasLimit, r.Excess = excess > 0, excess
		for _, sign := range []float64{-1, 1} {
			off, mean := 1+sign*miss, 0.1*slope
			for name, b := range map[string]RateBounds{
				"the sums":       rateErrors{ofSum: miss}.bounds(r, logSums+math.Log(off), mean, 1),
				"their mean":     rateErrors{sumUnits: miss / unit}.bounds(r, logSums*off, mean, 1),
				"the score":      rateErrors{ofScore: miss, sumUnits: 16}.bounds(r, logSums, mean, off),
				"the distortion": rateErrors{ofMean: 1.001 * miss, sumUnits: 16}.bounds(r, logSums, mean*off, 1),
			} {
				limit := max(excess, 0)
				if !r.HasLimit {
					limit = b.Limit
				}
				holds(t, name, b.Lower, math.Ln2-entropyOfBit(limit), b.Upper)
				holds(t, name+", for the test channel", 0, math.Ln2-entropyOfBit(0.1), b.Upper)
				if b.Feasible && limit < 0.1 {
					t.Errorf("%s: a distortion of 0.1 counts as within %v", name, limit)
				}
			}
		}
	}
}

// After the first weight, each of the others is lost in the sums, though not in their total.
func TestRateErrorsCoverLostWeights(t *testing.T) {
	const light = 8000
	weights := slices.Concat([]float64{1}, slices.Repeat([]float64{0.99 * unit}, light), []float64{1})
	f, at := rateOfBits(t, 40, 0, weights)
	e, lost := rateErrorsAt(f), 0.99*light*unit
	holds(t, "the sum", f.Sums()[0]*(1-e.ofSum), (1+lost)/(2+lost), f.Sums()[0]*(1+e.ofSum))
	holds(t, "the score", at.Scores[0]*(1-e.ofScore), (2+lost)/(2+2*lost), at.Scores[0]*(1+e.ofScore))
}

// The exponent 0.1·d is rounded, and the exponential magnifies that.
func TestRateErrorsCoverSteepEntries(t *testing.T) {
	for d := 3000.0; d < 3300; d += 7 {
		f, r, workers := new(objective.Function), new(objective.Rate), new(team.Team)
		workers.Reset(t.Context(), 1)
		r.Problem, r.Slope = noFailure(distortion.New([]float64{1}, 2, []float64{0, d})), 0.1
		noFailure(0, r.Allocate())
		exponent := 0.1 * d
		entry := math.Exp(-exponent) * (1 - math.FMA(0.1, d, -exponent))
		for _, weights := range [][]float64{{0, 1}, {1, 1}} {
			at := &objective.Point{Weights: weights}
			noFailure(0, f.PrepareRate(workers, r, at, false))
			f.Score(at, nil, nil)
			e, mean, sum := rateErrorsAt(f), f.MeanExponent(at), weights[0]+entry
			holds(t, "the sum", f.Sums()[0]*(1-e.ofSum), sum/at.Total, f.Sums()[0]*(1+e.ofSum))
			holds(t, "the mean", mean*(1-e.ofMean), exponent*entry/sum, mean*(1+e.ofMean))
		}
	}
}

func TestALimitIsRoundedUp(t *testing.T) {
	limit, allowed := limitAbove(1e6, 1e-12, 1)
	holds(t, "the excess", 1e-12, limit-1e6, allowed)
	limit, _ = limitAbove(0, 1e-100, 1e300)
	holds(t, "one that underflows", math.SmallestNonzeroFloat64, limit, 1e-320)
	if brokenShare(1, 1) == 0 {
		t.Error("a limit that has been rounded may lie below a mean that equals it")
	}
}

func TestNoBoundsFromSumsAtTheFloor(t *testing.T) {
	f, at := rateOfBits(t, 400, 0, []float64{1, 0})
	holds(t, "the gap", math.Inf(1), new(BoundRate(f, at, at.Best)).Gap(), math.Inf(1))
}

// The light letters are lost in the mean of the best reproduction, which then seems to meet a limit that it breaks.
func TestASingleReproductionMayBreakItsLimit(t *testing.T) {
	const light = 4000
	source := slices.Concat([]float64{1, 1}, slices.Repeat([]float64{0x1p-54}, light))
	p := noFailure(distortion.New(source, 2, slices.Concat([]float64{1, 0, 0, 2}, slices.Repeat([]float64{1, 0}, light))))
	truth := (1 + light*0x1p-54) / (2 + light*0x1p-54)
	p.SingleExcess = truth * (1 - 1000*unit) // as a sum of this depth may be
	if limit := truth - 8*unit; SingleRate(p, limit).Upper == 0 {
		t.Errorf("a mean of %.17g, computed as %.17g, proves a rate of 0 at %.17g", truth, p.SingleExcess, limit)
	}
}

// augustinAt evaluates some weights on a channel, under a constraint that they meet.
func augustinAt(t *testing.T, w [][]float64, alpha float64, weights []float64) (*Proof, *objective.Function, *objective.Point) {
	source := noFailure(stored.Dense(stored.Rules{Normalize: true}, len(w), len(w[0]), slices.Concat(w...), nil))
	p, f, workers, at := new(Proof), new(objective.Function), new(team.Team), &objective.Point{Weights: weights}
	workers.Reset(t.Context(), 1)
	noFailure(0, f.PrepareAugustin(workers, &stored.Powered{Source: &source}, alpha, 0, at))
	costs := slices.Repeat([]float64{-1}, len(w))
	costs[0] = 1e-3
	p.Begin(f.Facts, alpha, noFailure(constraints.New([][]float64{costs}, nil)))
	f.Evaluate(at)
	return p, f, at
}

var bitsWithErrors = [][]float64{{0.9, 0.1}, {0.1, 0.9}}

// Every score and Z err by all that the channel declares, and in the same direction.
func TestAugustinBoundsAllowForErringProducts(t *testing.T) {
	const depth = 1e8
	for _, alpha := range []float64{0.5, 2} {
		truth := math.Ln2 + math.Log(math.Pow(0.9, alpha)+math.Pow(0.1, alpha))/(alpha-1)
		for _, sign := range []float64{-1, 1} {
			p, f, at := augustinAt(t, bitsWithErrors, alpha, []float64{1, 1})
			a := f.Augustin
			a.Sibson.Raised.Depth = depth
			a.Tilted.LogZ += sign * depth * unit
			for x := range a.AllScores {
				a.AllScores[x] *= 1 + math.Copysign(depth*unit, sign*(alpha-1))
			}
			p.OfferOutput(f, at, []float64{0})
			holds(t, "the capacity", p.LowerBound(f, at), truth, p.Upper)
		}
	}
}

// Without noise the information is the entropy, and the mean divergence from any other output is more.
func TestAugustinBoundAllowsForAnotherInputsOutput(t *testing.T) {
	for _, alpha := range []float64{0.1, 0.6, 3} {
		for _, share := range []float64{0.3, 0.49} {
			p, f, at := augustinAt(t, [][]float64{{1, 0}, {0, 1}}, alpha, []float64{1, 1})
			p.OfferOutput(f, at, []float64{0})
			at.Weights = []float64{2 * share, 2 - 2*share}
			holds(t, "the entropy", p.LowerBound(f, at), entropyOfBit(share), 1)
		}
	}
}

func TestMismatchIsAboveTheDivergence(t *testing.T) {
	const ratioError = 1e-3
	for _, gamma := range []float64{1.01, 1.5, 2, 20} {
		for _, ratio := range []float64{0, 0.5, 0.999, 1, 1.001, 1.5, 4} {
			for _, r := range []float64{ratio * (1 - ratioError), ratio * (1 + ratioError)} {
				phi := (math.Pow(r, gamma) - 1 - gamma*(r-1)) / (gamma - 1)
				holds(t, "φ", 0, phi, mismatch([]float64{ratio}, []float64{1}, gamma, ratioError))
			}
		}
	}
}

func TestAugustinBoundAllowsForChargesThatCancel(t *testing.T) {
	for multiplier := 1e9; multiplier < 2e9; multiplier *= 1.07 {
		p := Proof{constraints: &constraints.Set{Costs: [][]float64{{0.1}}}}
		divergence := 0.1 * multiplier
		upper := p.chargedMaximum(&augustinOutput{divergences: []float64{divergence}, errors: []float64{0}}, []int32{0}, []float64{multiplier})
		holds(t, "the charged divergence", -1, -math.FMA(0.1, multiplier, -divergence), upper)
	}
}

// The light rows have no divergence. They are lost in the total of the weights, which raises the mean.
func TestAugustinBoundAllowsForTheMean(t *testing.T) {
	const light = 4000
	w := slices.Concat([][]float64{{1, 0}, {0, 1}}, slices.Repeat([][]float64{{1, 1}}, light))
	p, f, at := augustinAt(t, w, 2, slices.Concat([]float64{1, 1}, slices.Repeat([]float64{0.99 * unit}, light)))
	p.OfferOutput(f, at, []float64{0})
	at.Total *= 1 - 500*unit // as a sum of this depth may be
	truth, _ := new(big.Float).Quo(big.NewFloat(2*math.Ln2), big.NewFloat(2+0.99*light*unit)).Float64()
	holds(t, "the information", p.augustinBelow(f, at), truth, 1)
}

// At this order the powers of the last row underflow. Its divergence from the even output is 0.
func TestAugustinBoundsDistrustScoresThatUnderflow(t *testing.T) {
	p, f, at := augustinAt(t, [][]float64{{1, 0}, {0, 1}, {1, 1}}, 2000, []float64{1, 1, 1e-200})
	p.OfferOutput(f, at, []float64{0})
	at.Weights, at.Total = []float64{1, 1, 1e-300}, 2
	holds(t, "the lower bound", 0, p.augustinBelow(f, at), 0)
	holds(t, "the upper bound", math.Ln2, p.Upper, 0.7)
	if !p.hasOutput {
		t.Error("the output proves nothing")
	}
}
