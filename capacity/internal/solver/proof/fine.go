package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// The usual allowance is a share of the rows' entropies, and so can exceed the whole capacity
// of a very noisy channel. The fine bounds come from
//
//	expm1(e·D_α(W‖Q))/e = Σ_y Q·(r·expm1(e·log r)/e − (r − 1)),  r = W/Q,
//
// whose terms and their errors vanish as the row nears Q.

type fineScratch struct{ q, inverse, ratios, terms []float64 }

const (
	// A fine pass reads rows × cols entries, and is refused at this many times a plain one.
	fineWorkLimit = 64
	// In each term, beyond the sum: the ratio, the logarithm, expm1, and the products.
	fineUnits = 24
	// In the divergence of a score: α − 1, two products, log1p and the division.
	excessUnits = 8
	// Above this order r^α overflows too soon for the fine form to help.
	finestOrder = 1e4
)

// CanRefine reports whether Refine applies to the channel.
func (p *Proof) CanRefine() bool {
	affordable := float64(p.facts.Inputs)*float64(p.facts.Outputs) <= fineWorkLimit*p.facts.Entries
	plainRows := p.facts.Unscaled == nil && p.facts.Plain != nil && !(p.facts.Subnormal && probability.SubnormalsMatter(p.alpha))
	isFreeCapacity := p.constraints == nil && p.Rate.Slope == 0
	isServed := isFreeCapacity && p.alpha >= objective.SmallestOrder && p.alpha <= finestOrder
	return isServed && affordable && plainRows
}

// Refine offers the fine bounds of a point on all rows, the one last scored.
func (p *Proof) Refine(f *objective.Function, at *objective.Point) error {
	s := &p.fine
	memory.ResizeAll(p.facts.Outputs, &s.inverse, &s.ratios, &s.terms)
	f.ToOutput(memory.Copy(&s.q, f.Sums()))
	kernel.Normalize(s.q, s.q)
	kernel.Clamp(s.q, s.q, leastOutput, 1)
	for y, q := range s.q {
		s.inverse[y] = 1 / q
	}
	var mean probability.Sum
	greatest := 0.0
	for i, x := range at.Rows {
		err := p.facts.Plain.Expand(s.ratios, int(x))
		if err != nil || f.Stopped() {
			return err
		}
		score, errorBound := p.fineScore(f.E)
		mean.Add(at.Weights[i] * (score - errorBound))
		greatest = max(greatest, score+errorBound)
	}
	lower := p.fineLower(f, at, mean.Value())
	if lower > p.Lower {
		p.TakeInput(at, lower)
		p.Value = lower
	}
	upper := fineUpper(f, greatest)
	if upper < p.Upper {
		p.Upper, p.hasOutput = upper, true
		memory.Copy(&p.sums, f.Sums())
	}
	return nil
}

// movedExcess is the divergence of a fine score, moved by a share that covers the score's own error and
// that of this step. Both factors are needed, as the map may be very steep or very flat.
func movedExcess(f *objective.Function, score, share float64) float64 {
	return f.Excess(score*(1+share)) * (1 + share)
}

// fineUpper is above the divergence of a fine score.
func fineUpper(f *objective.Function, score float64) float64 {
	return movedExcess(f, score, unit*excessUnits)
}

// fineLower is below I_α at a point, given at most the weighted sum of its fine scores.
func (p *Proof) fineLower(f *objective.Function, at *objective.Point, weighted float64) float64 {
	share := unit * (at.MeanDepth + meanUnits + excessUnits)
	lower := movedExcess(f, max(weighted/at.Total, 0), -share)
	// That is the value at Q, which exceeds I_α(p) by D_α(Q_p‖Q). Q has the error of the sums and that of its own
	// roundings. The second term also covers the 1e-37 for each output that floorSlack leaves out.
	outputError := p.outputSlack(f, at, 0)
	return lower - (2*p.sumSlack(f) + 2*f.Alpha*outputError*outputError + floorSlack(f, at))
}

// fineScore is the sum above for the row in s.ratios, and a bound on its error.
func (p *Proof) fineScore(e float64) (score, errorBound float64) {
	s := &p.fine
	kernel.Mul(s.ratios, s.ratios, s.inverse)
	// A finite logarithm lets a zero entry add nothing.
	kernel.Clamp(s.terms, s.ratios, math.SmallestNonzeroFloat64, math.MaxFloat64)
	kernel.Log(s.terms, s.terms)
	low, high := kernel.Range(s.terms)
	magnified := 1.0 // expm1 multiplies the relative error of a large argument by that argument
	if e != 0 {
		magnified += max(e*low, e*high, 0)
		kernel.Affine(s.terms, s.terms, e, 0)
		kernel.Clamp(s.terms, s.terms, -math.MaxFloat64, -math.Log(leastOutput))
		kernel.Expm1(s.terms, s.terms)
		kernel.Affine(s.terms, s.terms, 1/e, 0)
	}
	var sum probability.Sum
	size := 0.0
	for y, r := range s.ratios {
		gain := r * s.terms[y]
		sum.Add(s.q[y] * (gain - (r - 1)))
		size += s.q[y] * (math.Abs(gain) + math.Abs(r-1))
	}
	// A relative error δ in r moves a term by α·δ·|gain| + α·δ², and one in Q by δ times itself.
	alpha := e + 1
	delta := unit * (p.facts.Rounding + channel.SumDepth(p.facts.Outputs) + outputUnits)
	errorBound = (2*(alpha+1)*delta+fineUnits*unit*magnified)*size + 2*alpha*delta*delta
	if magnified > -math.Log(leastOutput) {
		errorBound = math.Inf(1)
	}
	return sum.Value(), errorBound
}
