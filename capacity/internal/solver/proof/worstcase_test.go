package proof

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// No real input makes every rounding go the wrong way at once. So these tests write out each computation
// with its roundings marked, and hold each part of the allowance against that computation's worst case.

type round = fixture.Round

const (
	operation = fixture.OperationUnits
	byKernel  = fixture.KernelUnits
	byMath    = fixture.MathUnits
)

// A group is outputs that are alike: their number, a row's entry in each, and Q there, up to a factor.
type group struct{ count, w, q float64 }

// A situation is a row and an output distribution, in a form with these declared errors.
type situation struct {
	alpha           float64
	groups          []group
	depth, rounding float64
}

const many = 1 << 30

var shapes = [][]group{
	{{1, 1, 1}},
	{{1, 0.5, 0.5}, {1, 0.5, 0.5}},
	{{1, 0.9, 0.5}, {1, 0.1, 0.5}},
	{{1, 0.85, 0.25}, {3, 0.05, 0.25}},
	{{many / 2, 1.0 / many, 1.0 / many}, {many / 2, 1.0 / many, 1.0 / many}},
	{{1, 1, 1.0 / many}, {many - 1, 0, 1.0 / many}},
	{{1, 1, 0}, {1, 0, 1}},           // the row lies on an output at the floor
	{{1, 1e-30, 0}, {1, 1, 1}},       // or only touches it
	{{1, 0.5, 0}, {1, 0.5, 0}},       // Z is tiny
	{{1, 1, 1}, {1000, 0, 0}},        // at a large order the floor has most of Q
	{{1, 1, 1e-3}, {1000, 0, 1e-60}}, // and at a small one its logarithm is the largest
}

// each visits every shape at every kind of order, with no declared error to speak of, and with each kind far above the rest.
func each(visit func(s *situation, what string)) {
	for _, alpha := range []float64{0.05, 0.125, 0.3, 0.5, 0.96, 0.97, 1, 1.03, 1.04, 1.1, 2, 4, 4.5, 9, 1000} {
		for i, groups := range shapes {
			for _, declared := range [][2]float64{{1, 0}, {1e8, 0}, {1, 1e8}} {
				visit(&situation{alpha, groups, declared[0], declared[1]}, fmt.Sprintf("α = %v, shape %d, depth and rounding %v", alpha, i, declared))
			}
		}
	}
}

func (s *situation) order() objective.Order { return objective.NewOrder(s.alpha) }

func (s *situation) outputs() (count int) {
	for _, g := range s.groups {
		count += int(g.count)
	}
	return count
}

// top is the scale of a group's columns, and sum their scaled sum.
func (s *situation) top(g group) float64 {
	if objective.ScalesColumns(s.alpha) {
		return max(g.w, g.q, 1e-3/g.count)
	}
	return 1
}

func (s *situation) sum(g group) float64 {
	order := s.order()
	return max(math.Pow(g.q/s.top(g), s.alpha), order.Floor())
}

// e is α − 1, which is exact from α = ½ on.
func (s *situation) e(r round) float64 {
	if s.alpha < 0.5 {
		return r(s.alpha-1, operation)
	}
	return s.alpha - 1
}

func (s *situation) entry(r round, g group) float64 {
	w := r(g.w, s.rounding)
	if objective.ScalesColumns(s.alpha) {
		w = r(w*r(1/s.top(g), operation), operation)
	}
	return w
}

func (s *situation) response(r round, g group, exponent float64) float64 {
	switch s.order().Form {
	case objective.Shannon:
		return r(math.Log(s.sum(g)), byKernel)
	case objective.NearOne:
		return r(math.Expm1(r(exponent*r(math.Log(s.sum(g)), byKernel), operation)), fixture.Expm1Units)
	}
	return r(r(math.Pow(s.sum(g), exponent), byKernel)*s.top(g), operation)
}

// offset takes the entries afresh, as they need not come by the same route as those of a product.
func (s *situation) offset(r, inEntries round) (offset float64) {
	e := s.alpha - 1
	for _, g := range s.groups {
		if g.w == 0 {
			continue
		}
		w := s.entry(inEntries, g)
		term := r(math.Log(w), byKernel)
		if e != 0 {
			term = r(r(math.Expm1(r(e*term, operation)), fixture.Expm1Units)/e, operation)
		}
		offset += r(g.count*w*term, s.depth)
	}
	return offset
}

// score has the roundings of the steps in r, and those of the entries in inEntries.
func (s *situation) score(r, inEntries round, exponent float64) float64 {
	order, dot, powerUnits := s.order(), 0.0, float64(byKernel)
	if probability.SubnormalsMatter(s.alpha) {
		powerUnits = probability.PowerRounding
	}
	for _, g := range s.groups {
		v := r(math.Pow(s.entry(inEntries, g), s.alpha), powerUnits)
		dot += r(g.count*v*s.response(r, g, exponent), s.depth)
	}
	if order.Form != objective.General {
		dot = r(s.offset(r, inEntries)+r(r(order.ScoreFactor(), operation)*dot, operation), operation)
	}
	// It is multiplied by the slope, has an error added, is divided by the slope, and is widened.
	return r(dot, 4*operation)
}

func (s *situation) logZ(r round, exponent float64) float64 {
	z := 0.0
	for _, g := range s.groups {
		u, t := s.sum(g), s.response(r, g, exponent)
		order := s.order()
		z += g.count * order.Z(u, u*t)
	}
	return math.Log(r(z, max(s.depth, channel.SumDepth(s.outputs()))))
}

// roots are the outputs as they are written, before they are normalised.
func (s *situation) roots(r round, exponent float64) (q []float64, total float64) {
	for _, g := range s.groups {
		root := s.sum(g)
		if s.alpha != 1 {
			root = r(r(math.Pow(root, exponent), byKernel)*s.top(g), operation)
		}
		root = r(root, operation)
		q, total = append(q, root), total+g.count*root
	}
	return q, total
}

// divergence is that of the row from q, by its definition.
func (s *situation) divergence(q []float64, total float64) float64 {
	var weights, logs []float64
	for i, g := range s.groups {
		weights, logs = append(weights, g.count*g.w), append(logs, math.Log(g.w/q[i]))
	}
	return probability.Mean(weights, logs, s.alpha-1) + math.Log(total)
}

func (s *situation) exponent() float64 { return (1 - s.alpha) / s.alpha }

// proof returns what the solver would hold, with the row's score as its mean.
func (s *situation) proof() (*Proof, *objective.Function, *objective.Point) {
	p := &Proof{alpha: s.alpha, facts: channel.Facts{Inputs: 1, Outputs: s.outputs(), Rounding: s.rounding}}
	f := &objective.Function{Order: s.order(), Raised: channel.Raised{Depth: s.depth}}
	if f.Form != objective.General {
		f.Raised.LargestOffset = math.Abs(s.offset(fixture.Exact, fixture.Exact))
	}
	least := math.Inf(1)
	for _, g := range s.groups {
		least = min(least, s.sum(g))
	}
	f.SetLeastSum(least)
	at := &objective.Point{Mean: s.score(fixture.Exact, fixture.Exact, s.exponent()), LogZ: s.logZ(fixture.Exact, s.exponent())}
	at.Value = f.Divergence(at.Mean) + at.LogZ
	return p, f, at
}

// underflows reports whether the row's powers are all too small for float64, so that it cannot be the best.
func (s *situation) underflows() bool {
	return s.order().Form == objective.General && s.score(fixture.Exact, fixture.Exact, s.exponent()) < 1e-290
}

func TestScoreErrorCoversAScore(t *testing.T) {
	each(func(s *situation, what string) {
		p, f, at := s.proof()
		fixture.Covers(t, what, p.scoreError(f, at.Mean, 0)/unit/(1+math.Abs(at.Mean)), func(r round) float64 {
			inEntries := r
			if f.Form == objective.General {
				inEntries = fixture.Exact // outputSlack has those
			}
			return s.score(r, inEntries, s.exponent()) / (1 + math.Abs(at.Mean))
		})
	})
}

func TestScoreErrorCoversAMean(t *testing.T) {
	each(func(s *situation, what string) {
		for _, depth := range []float64{1, 1e8} {
			p, f, at := s.proof()
			at.MeanDepth = depth
			beyond := p.scoreError(f, 1, meanDepth(at)) - p.scoreError(f, 1, 0)
			fixture.Covers(t, what, beyond/unit, func(r round) float64 {
				// The weights that are written out are rounded too, which moves both sums.
				weighted, total := r(r(1, depth), byKernel), r(r(1, depth), byKernel)
				return r(weighted/total, operation)
			})
		}
	})
}

func TestOutputSlackCoversAllButTheScore(t *testing.T) {
	each(func(s *situation, what string) {
		p, f, at := s.proof()
		// Near the order 1 the sums add up to ½ at the least, whatever the input.
		impossible := f.Form == objective.NearOne && at.LogZ < -1
		if impossible || s.underflows() {
			return
		}
		fixture.Covers(t, what, p.outputSlack(f, at, at.Value-at.LogZ)/unit, func(r round) float64 {
			e, exponent, root, inEntries := s.e(r), s.exponent(), 1/s.alpha, round(fixture.Exact)
			if e != 0 {
				exponent, root = r(-e/s.alpha, operation), r(root, operation)
			}
			if f.Form == objective.General {
				inEntries = r
			}
			score := s.score(fixture.Exact, inEntries, exponent)
			d := f.Divergence(score)
			if f.Form == objective.General {
				d = r(r(math.Log(score), byMath)/e, operation)
			}
			bound := r(r(d+r(s.logZ(r, exponent), byMath), operation), operation)
			return bound - s.divergence(s.roots(r, root))
		})
	})
}

func TestLogarithmsUnitsCoverEachLogarithm(t *testing.T) {
	for _, size := range []float64{-100, 100} {
		added := func(r round) float64 { return r(r(r(size, byMath), operation), operation) }
		fixture.Covers(t, "the divergence", logarithmsUnits(size, 0), added)
		fixture.Covers(t, "log Z", logarithmsUnits(0, size), added)
	}
}

func TestEntryUnitsCoverTheEntries(t *testing.T) {
	each(func(s *situation, what string) {
		p, f, _ := s.proof()
		if f.Form == objective.General && !s.underflows() {
			fixture.Covers(t, what, p.entryUnits(f), func(r round) float64 { return f.Divergence(s.score(fixture.Exact, r, s.exponent())) })
		}
	})
}

func TestExponentUnitsCoverTheExponents(t *testing.T) {
	each(func(s *situation, what string) {
		if s.alpha == 1 || s.underflows() {
			return
		}
		_, f, at := s.proof()
		inScore, inTotals := exponentUnits(f, at)
		fixture.Covers(t, "the score at "+what, inScore, func(r round) float64 {
			q, _ := s.roots(fixture.Exact, r(1/s.alpha, operation))
			score := s.score(fixture.Exact, fixture.Exact, r(-s.e(r)/s.alpha, operation))
			return f.Divergence(score) - s.divergence(q, 1)
		})
		fixture.Covers(t, "the totals at "+what, inTotals, func(r round) float64 {
			_, total := s.roots(fixture.Exact, r(1/s.alpha, operation))
			return s.logZ(fixture.Exact, r(-s.e(r)/s.alpha, operation)) - math.Log(total)
		})
	})
}

// A channel with one output has the sum e^LogLift, whose powers magnify the rounding of their exponents.
func TestExponentUnitsCoverALift(t *testing.T) {
	const alpha = 4.01
	_, augustin, _ := augustinAt(t, [][]float64{{1}, {1}}, alpha, []float64{1, 1})
	f := &augustin.Augustin.Sibson
	inScore, inTotals := exponentUnits(f, &augustin.Augustin.Tilted)
	logResponse := func(r round) float64 { return math.Log(f.LeastSum()) * r(-(alpha-1)/alpha, operation) }
	fixture.Covers(t, "the score", inScore, func(r round) float64 { return logResponse(r) / (alpha - 1) })
	fixture.Covers(t, "the totals", inTotals, func(r round) float64 { return logResponse(r) - math.Log(f.LeastSum())*r(1/alpha, operation) })
}

func TestSumErrorCoversAColumnSum(t *testing.T) {
	for _, c := range []struct{ inputs, depth, rounding float64 }{{1, 0, 0}, {1e6, 0, 0}, {1, 1e6, 0}, {1, 0, 1e6}} {
		p := &Proof{facts: channel.Facts{Inputs: int(c.inputs), Rounding: c.rounding}}
		f := &objective.Function{Raised: channel.Raised{SumDepth: c.depth}}
		fixture.Covers(t, fmt.Sprint(c), p.sumError(f)/unit, func(r round) float64 {
			// What channel.Raised promises of a sum of rows.
			sum := r(r(r(1, c.rounding), probability.PowerRounding), c.depth+c.inputs+channel.MaxStripes)
			background := r(1e-9*r(1, operation), operation)
			return r(r(sum+background, operation)*r(1, 2*operation), operation)
		})
	}
}

// No test can store the row with the least entry: the least weight there is, among 2^31 of the greatest.
func TestOrderSlackCoversTheLeastEntryOfTheLongestRow(t *testing.T) {
	p := &Proof{facts: channel.Facts{Subnormal: true}}
	logEntry := probability.Log(math.SmallestNonzeroFloat64) - math.Log(math.MaxFloat64) - 31*math.Ln2
	// If every input reaches one output with that entry, I_0 is 0, and I_a is −log(entry^a)/(1−a).
	if want := -objective.SmallestOrder * logEntry; p.orderSlack(want) < want {
		t.Errorf("the slack is %v, want %v", p.orderSlack(want), want)
	}
}

func TestReducedCostErrorCoversBothTerms(t *testing.T) {
	each(func(s *situation, what string) {
		p, f, at := s.proof()
		if f.Form != objective.General || s.underflows() {
			return
		}
		p.constraints = new(constraints.Set)
		// A row's share of the Lagrangian is e^(e·D), whatever the penalty that it cancels against.
		fixture.Covers(t, what, p.Lagrangian(f, at, nil).RelativeError/unit, func(r round) float64 {
			return math.Log(s.score(r, r, s.exponent())) + f.E*s.logZ(r, s.exponent())
		})
	})
	for _, count := range []int{1, 3, 500} {
		penalty := func(r round) float64 {
			// The cost less its budget, and the multiplier as it is written out.
			term := r(r(1, operation)*r(r(1, byMath), operation), operation)
			return r(r(r(term, float64(count)), operation), operation)
		}
		fixture.Covers(t, fmt.Sprint(count, " penalties"), penaltyUnits(count), penalty)
		p, f, at := (&situation{1, shapes[0], 1, 0}).proof()
		p.constraints = &constraints.Set{Costs: make([][]float64, count)}
		fixture.Covers(t, fmt.Sprint(count, " constraints"), p.Lagrangian(f, at, nil).RelativeError/unit, penalty)
	}
}

func TestSkimSlackCoversAnOffsetLessAProduct(t *testing.T) {
	for _, depth := range []float64{1, 1e8} {
		for _, outputs := range []float64{1, 2, many} {
			for _, least := range []float64{1 / outputs, 1e-100} {
				what := fmt.Sprintf("depth %v, %v outputs, down to %v", depth, outputs, least)
				fixture.Covers(t, what, SkimSlack(depth, int(outputs), least)/unit, func(r round) float64 {
					w, sumDepth := r(1/outputs, depth), channel.SumDepth(int(outputs))
					offset := r(outputs*w*r(math.Log(w), byKernel), sumDepth)
					// The level is a quotient and a product. The output is normalised, and shared within its orbit.
					offset = r(r(offset, operation), operation)
					q := r(r(r(least, sumDepth), byKernel), operation)
					return r(r(offset-r(r(math.Log(q), byKernel), depth), operation), operation)
				})
			}
		}
	}
}

func TestLeakageSlackCoversTheSumOfTheMaxima(t *testing.T) {
	for _, rounding := range []float64{0, 1e8} {
		// No channel has the last maxima, but only a logarithm that large shows beside the depth of its sum.
		for _, tops := range [][]float64{{1}, slices.Repeat([]float64{1}, 5000), {1e100}} {
			p := &Proof{facts: channel.Facts{Outputs: len(tops), ColumnMax: tops, Rounding: rounding}}
			value, slack := p.leakage()
			fixture.Covers(t, fmt.Sprint(len(tops), " maxima of ", tops[0]), slack/unit, func(r round) float64 {
				sum := r(r(math.Exp(value), rounding), channel.SumDepth(len(tops)))
				// The output that proves it is normalised, which moves an entry and their total.
				return r(r(math.Log(sum), byMath), operation) + math.Log(r(1, byKernel)/r(1, byKernel))
			})
		}
	}
}

func TestFineErrorCoversAFineScore(t *testing.T) {
	for _, alpha := range []float64{0.05, 0.5, 1, 1.5, 2, 1000} {
		for _, c := range []struct {
			outputs        int
			rounding, w, q float64
		}{{2, 0, 0.5001, 0.5}, {2, 1e8, 0.5001, 0.5}, {many, 0, 0.5001, 0.5}, {2, 1e8, 0.7, 0.5}, {2, 0, 0.7, 0.5}, {2, 0, 0.9, 0.4}, {2, 0, 0.5, 1e-140}, {2, 0, 1e-140, 0.5}} {
			e, row, q := alpha-1, []float64{c.w, 1 - c.w}, []float64{c.q, 1 - c.q}
			p := &Proof{facts: channel.Facts{Outputs: c.outputs, Rounding: c.rounding}}
			p.fine = fineScratch{q: q, inverse: []float64{1 / q[0], 1 / q[1]}, ratios: slices.Clone(row), terms: make([]float64, 2)}
			score, errorBound := p.fineScore(e)
			if overflows := e*math.Log(c.w/c.q) > 700; overflows {
				if !math.IsInf(errorBound, 1) {
					t.Errorf("α = %v, %v: the power overflows, but the score is %v within %v", alpha, c, score, errorBound)
				}
				continue
			}
			fixture.Covers(t, fmt.Sprint("α = ", alpha, ", ", c), errorBound/unit/max(score, 1), func(r round) (sum float64) {
				for y := range row {
					// Q is a root, times its column's scale, normalised.
					output := r(r(r(q[y], byKernel), operation), channel.SumDepth(c.outputs)+byKernel)
					ratio := r(r(row[y], c.rounding)*r(1/output, operation), operation)
					term := r(math.Log(ratio), byKernel)
					if e != 0 {
						term = r(r(math.Expm1(r(e*term, operation)), fixture.Expm1Units)*r(1/e, operation), operation)
					}
					sum += r(output*r(r(ratio*term, operation)-r(ratio-1, operation), operation), operation)
				}
				return r(sum, operation) / max(score, 1)
			})
		}
	}
}
