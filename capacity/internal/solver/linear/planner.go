package linear

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/matrix"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/rows"
	"github.com/alphacap/alphacap/capacity/internal/sparsefactor"
	"github.com/alphacap/alphacap/capacity/internal/symmetric"
	"github.com/alphacap/alphacap/capacity/internal/team"
)

// The estimates here are nanoseconds on one thread. They depend on sizes and patterns
// alone, never on a clock, so the same problem always takes the same path.

// Newton's method on one set of rows takes about this many steps and products, or passes of conjugate gradients.
const (
	TypicalSteps    = 8
	typicalProducts = 3
	TypicalPasses   = 400
	// Each direct step has this many solves: for the total, the predictor and the corrector.
	solvesPerStep = 3
)

const (
	// One run of conjugate gradients seldom takes fewer steps than the first number. It may
	// always have the second, and never has more than the third.
	fewestIterations, grantedIterations, mostIterations = 8, 20, 1000
	// After a run this long, columns of a factor are tried as the preconditioner.
	iterationsBeforeLowRank = 40
	// Their Newton steps are shorter, so it takes about this many to match a direct one.
	iterativeStepsPerDirect = 2
	// Nanoseconds to start a pass, and for the vectors of a direct step at each output.
	passOverhead, outputCost = 300, 3

	// A system up to this size is always allowed its dense factor, and never looks for a sparse one.
	smallSystem = 300
	// The search for a sparse factor must have the chance to save this share of the cost.
	leastSaving = 0.4
	// Entries are trimmed at this share of the root of the tolerance, within these limits.
	// The barrier hides the eigenvalues below the tolerance, so a step errs by about this share.
	trimShare, leastTrim, greatestTrim = 0.03, 1e-8, 1e-4
	// They are trimmed again once a weight has changed by this factor.
	retrimDrift = 100
)

// A Planner estimates what each method costs, and chooses.
type Planner struct {
	team              *team.Team
	v                 rows.Matrix
	squarer           rows.Squarer // nil if v is none
	outputs           int
	budget, trimShare float64

	rows     []int32
	surveyed bool // for these rows
	trim     trim
	// The last survey that found a sparse factor, and whether trim still holds that one.
	sparse      survey
	sparseReady bool
	// No survey is made of this many rows, after one of twice as many has failed.
	tangledFrom int

	// The largest dense factor that memory has been found for.
	largestDense int

	// What conjugate gradients have shown.
	preferDirect, tryLowRank, lowRankIsUseless bool
}

type survey struct {
	method Method
	rows   float64 // 0 if there has been none
	cost   sparsefactor.Cost
	passes float64 // nanoseconds for the two in each solve over the outputs
}

func (p *Planner) begin(t *team.Team, v rows.Matrix, outputs int, budget, tolerance float64) {
	p.team, p.v, p.outputs, p.budget = t, v, outputs, budget
	p.squarer, _ = v.(rows.Squarer)
	p.trimShare = min(max(trimShare*math.Sqrt(tolerance), leastTrim), greatestTrim)
	p.sparse, p.sparseReady, p.tangledFrom = survey{}, false, math.MaxInt
	p.ForgetEffort()
}

// ForgetEffort gives conjugate gradients a fresh chance, as a new start deserves.
func (p *Planner) ForgetEffort() {
	p.preferDirect, p.tryLowRank, p.lowRankIsUseless = false, false, false
}

func (p *Planner) release() { p.v, p.squarer, p.trim.v, p.rows = nil, nil, nil, nil }

func (p *Planner) useRows(list []int32) { p.rows, p.surveyed = list, false }

// Cost is for all of Newton's steps on k rows.
func (p *Planner) Cost(k int) float64 {
	direct, _ := p.DirectCost(k)
	return min(direct, p.iterativeCost(k))
}

// DirectCost is Cost by the cheapest factor, or +Inf if none fits.
func (p *Planner) DirectCost(k int) (float64, Method) {
	cost, method := p.denseCost(k)
	if sparse := p.sparseCost(k); sparse < cost {
		return sparse, p.sparse.method
	}
	return cost, method
}

func factorCost(size int) float64 {
	// Nanoseconds for each entry and each row, apart from the products.
	const entryCost, rowCost = 1.5, 100
	n := float64(size)
	return n*n*(n/3*symmetric.FlopCost+entryCost) + rowCost*n
}

func (p *Planner) fits(matrices float64, size int) bool {
	return size <= smallSystem || matrices*symmetric.Bytes(size) <= p.budget
}

// stepsCost is what the steps of a direct method cost apart from their systems.
func (p *Planner) stepsCost(k int) float64 {
	return TypicalSteps * (2*p.v.PassCost(k) + outputCost*float64(p.outputs))
}

func (p *Planner) denseCost(k int) (cost float64, best Method) {
	cost = math.Inf(1)
	if p.squarer == nil || k > p.v.Capacity() {
		return cost, Diagonal
	}
	if p.fits(2, k) {
		cost, best = typicalProducts*p.squarer.GramCost(k)+TypicalSteps*factorCost(k), Dense
	}
	if k > p.outputs && p.fits(1, p.outputs) {
		passes := (2*solvesPerStep + 2) * p.v.PassCost(k)
		if other := TypicalSteps * (p.squarer.ColumnGramCost(k) + factorCost(p.outputs) + passes); other < cost {
			cost, best = other, DenseOverOutputs
		}
	}
	return cost + p.stepsCost(k), best
}

// sparseCost scales the last survey to k rows.
func (p *Planner) sparseCost(k int) float64 {
	s := &p.sparse
	if s.rows == 0 || k <= smallSystem {
		return math.Inf(1)
	}
	ratio := float64(k) / s.rows
	if ratio*s.cost.Bytes > p.budget {
		return math.Inf(1)
	}
	solves := solvesPerStep * s.cost.Solve
	if s.method == SparseOverOutputs {
		return TypicalSteps*(ratio*(s.cost.SetWeights+solvesPerStep*s.passes)+s.cost.Factorize+solves) + p.stepsCost(k)
	}
	// With fewer rows each also has fewer neighbours.
	return ratio*ratio*(typicalProducts*s.cost.SetWeights+TypicalSteps*(s.cost.Factorize+solves)) + p.stepsCost(k)
}

func (p *Planner) iterativeCost(k int) float64 {
	return TypicalPasses * (p.v.PassCost(k) + float64(2*k+p.outputs) + passOverhead)
}

// breakEven is how many iterations of conjugate gradients a direct step is worth.
func (p *Planner) breakEven(k int) int {
	direct, _ := p.DirectCost(k)
	iteration := p.iterativeCost(k) / TypicalPasses
	return int(min(direct/TypicalSteps/iteration/iterativeStepsPerDirect, mostIterations))
}

func (p *Planner) stepLimit() int { return max(p.breakEven(len(p.rows)), grantedIterations) }

func (p *Planner) productIsCheap(method Method) bool {
	k := len(p.rows)
	if method == Sparse {
		return p.sparse.cost.SetWeights < p.sparse.cost.Factorize+2*p.v.PassCost(k)
	}
	return p.squarer.GramCost(k) < factorCost(k)+2*p.v.PassCost(k)
}

// choose gives conjugate gradients the first try wherever they might be cheaper.
func (p *Planner) choose(m *Matrix) Method {
	k := len(p.rows)
	if !p.surveyed || p.sparseReady && m.drifted(p.trim.weights, retrimDrift) {
		p.Survey(p.rows, m)
		p.surveyed = true
	}
	cost, method := p.denseCost(k)
	if p.sparseReady && p.sparseCost(k) < cost {
		cost, method = p.sparseCost(k), p.sparse.method
	}
	switch {
	case method.Direct() && (p.preferDirect || p.breakEven(k) < fewestIterations) && p.memoryAllows(method):
		return method
	case p.tryLowRank && !p.lowRankIsUseless:
		return LowRank
	}
	return Diagonal
}

func (p *Planner) memoryAllows(method Method) bool {
	size := len(p.rows)
	if method == DenseOverOutputs {
		size = p.outputs
	}
	if method >= Sparse || size <= p.largestDense {
		return true
	}
	if memory.Check("the Newton system", 2*symmetric.Bytes(size)) != nil {
		return false
	}
	p.largestDense = size
	return true
}

// noteEffort learns from a run of conjugate gradients.
func (p *Planner) noteEffort(method Method, steps int, finished bool, rank int) {
	p.preferDirect = p.preferDirect || !finished
	p.tryLowRank = p.tryLowRank || steps > iterationsBeforeLowRank
	p.lowRankIsUseless = p.lowRankIsUseless || method == LowRank && rank == 0
}

// Survey looks for a sparse factor for the listed rows, if a glance says that one could pay.
// Only the weights and masses of m count. From then on Cost knows of what it found.
func (p *Planner) Survey(list []int32, m *Matrix) {
	if p.sparseReady && slices.Equal(list, p.trim.rows) && !m.drifted(p.trim.weights, retrimDrift) {
		return
	}
	p.sparseReady = false
	k := len(list)
	if k <= smallSystem || k >= p.tangledFrom || !p.v.InMemory(list) {
		return
	}
	p.trim.begin(p.team, p.v, m.Weights, p.trimShare)
	kept, stored := p.trim.probe(list)
	scan := float64(k) * stored * scanCost
	// Conjugate gradients often need far more than their typical passes, so only a factor sets the bar.
	dense, _ := p.denseCost(k)
	bar := min(dense, hopeless*p.iterativeCost(k)) - p.stepsCost(k)
	if p.bandCost(k, kept)+2*scan+float64(k)*kept*analysisCost > (1-leastSaving)*bar {
		return
	}
	bytes, ok := p.trim.build(p.team, list, m.Weights, p.budget, scan)
	if ok {
		p.sparseReady = p.analyze(bytes, bar)
	}
	if !p.sparseReady {
		p.tangledFrom = k / 2
	}
}

// A factor that costs this many typical runs of conjugate gradients is not worth finding.
const hopeless = 100

// overOutputsFrom is the ratio of rows to outputs from which the factor over the outputs is the
// better one. It is above 1 because that needs a new product, and more passes, for each step.
const overOutputsFrom = 1.5

// bandCost is the cost of the sparse systems if k rows of that length form a band, which is the best case.
func (p *Planner) bandCost(k int, length float64) float64 {
	rows, outputs := float64(k), float64(p.outputs)
	if rows > overOutputsFrom*outputs {
		return TypicalSteps * (rows + outputs) * length * length * symmetric.FlopCost
	}
	width := min(rows*length/outputs, rows)
	return (typicalProducts*outputs + TypicalSteps*(rows-2*width/3)) * width * width * symmetric.FlopCost
}

func (p *Planner) analyze(bytes, bar float64) bool {
	t, k := &p.trim, len(p.trim.rows)
	found := survey{method: Sparse, rows: float64(k)}
	a, columns := t.kept, p.outputs
	if found.rows > overOutputsFrom*float64(p.outputs) {
		if 2*bytes > p.budget || memory.Check("a sparse copy", bytes) != nil {
			return false
		}
		matrix.Transpose(&t.transpose, t.kept, p.outputs)
		found.method, found.passes = SparseOverOutputs, 2*t.asMatrix(p.team, p.outputs).PassCost(k)
		a, columns, bytes = t.transpose, k, 2*bytes
	}
	limit := sparsefactor.Cost{SetWeights: bar / typicalProducts, Factorize: bar / TypicalSteps, Solve: math.Inf(1), Bytes: p.budget - bytes}
	var ok bool
	found.cost, ok = t.factor.Analyze(p.team, a, columns, limit)
	if ok {
		found.cost.Bytes += bytes
		p.sparse, t.fresh = found, true
	}
	return ok
}
