package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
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
	fewestIterations, grantedIterations, mostIterations = 4, 20, 1000
	// A run this long costs as much as the search for a sparse factor or a better preconditioner.
	iterationsOfStruggle = 40
	// For the closing steps it must be this long.
	iterationsOfLateStruggle = 120
	// Making and using its columns costs about this many, so it cannot beat a factor that costs fewer.
	lowRankIterations = 150
	// Their Newton steps are shorter, so it takes about this many to match a direct one.
	iterativeStepsPerDirect = 2
	// Nanoseconds to start a pass, and for the vectors of a direct step at each output.
	passOverhead, outputCost = 300, 3

	// A system up to this size is always allowed its dense factor, and a matrix up to this size never looks for a sparse one.
	smallSystem = 300
	// Fewer rows than this never repay the search.
	fewestSparseRows = 64
)

// A Planner estimates what each method costs, and chooses.
type Planner struct {
	team              *team.Team
	v                 channel.Matrix
	squarer           channel.Squarer // nil if v is none
	outputs           int
	budget, tolerance float64
	trimShare         float64
	rows              []int32

	structure structure
	trim      trim
	skyline   skyline
	// The largest dense factor that memory has been found for.
	largestDense int

	effort
}

// An effort is what conjugate gradients have shown since the last start.
type effort struct {
	longestRun int
	// The last run with the diagonal, and whether that was the last of all and reached its goal.
	diagonalSteps    int
	diagonalFinished bool
	lowRankIsUseless bool
	closing          bool // as in Matrix, and they had not struggled before
}

// struggling reports whether the diagonal has proved a poor preconditioner.
func (e *effort) struggling() bool { return e.longestRun >= e.tolerableRun() }

func (e *effort) tolerableRun() int {
	if e.closing {
		return iterationsOfLateStruggle
	}
	return iterationsOfStruggle
}

func (p *Planner) begin(t *team.Team, v channel.Matrix, outputs int, budget, tolerance float64) {
	p.team, p.v, p.outputs = t, v, outputs
	p.budget, p.tolerance = budget, tolerance
	p.squarer, _ = v.(channel.Squarer)
	p.trimShare = min(max(trimShare*math.Sqrt(tolerance), leastTrim), greatestTrim)
	p.structure = structure{}
	p.ForgetEffort()
}

// ForgetEffort gives conjugate gradients a fresh chance, as a new start deserves.
func (p *Planner) ForgetEffort() { p.effort = effort{} }

func (p *Planner) release() { p.v, p.squarer, p.trim.v, p.skyline.v, p.rows = nil, nil, nil, nil, nil }

func (p *Planner) useRows(list []int32) {
	p.rows = list
	p.structure.stage = unseen
}

// Cost is for all of Newton's steps on k rows.
func (p *Planner) Cost(k int) float64 { return min(p.DirectCost(k), p.iterativeCost(k)) }

// DirectCost is Cost by the cheapest factor that is known to fit, or +Inf.
func (p *Planner) DirectCost(k int) float64 {
	dense, _ := p.denseCost(k)
	return min(dense, p.likelySparseCost(k))
}

func factorCost(size int) float64 {
	// Nanoseconds for each entry and each row, apart from the products.
	const entryCost, rowCost = 1.5, 100
	n := float64(size)
	return n*n*(n/3*densefactor.FlopCost+entryCost) + rowCost*n
}

func (p *Planner) fits(matrices float64, size int) bool {
	return size <= smallSystem || matrices*densefactor.Bytes(size) <= p.budget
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
	// On a subnormal channel Woodbury's ridge outweighs the curvature, and the steps crawl.
	needsFineSteps := p.tolerance < leastRidge*woodburyRidge && k <= smallSystem
	if k > p.outputs && p.fits(1, p.outputs) && !needsFineSteps {
		passes := (2*solvesPerStep + 2) * p.v.PassCost(k)
		if other := TypicalSteps * (p.squarer.ColumnGramCost(k) + factorCost(p.outputs) + passes); other < cost {
			cost, best = other, DenseOverOutputs
		}
	}
	return cost + p.stepsCost(k), best
}

func (p *Planner) iterativeCost(k int) float64 {
	return TypicalPasses * (p.v.PassCost(k) + float64(2*k+p.outputs) + passOverhead)
}

// breakEven is how many iterations of conjugate gradients a step is worth, if all steps cost direct.
func (p *Planner) breakEven(direct float64) int {
	iteration := p.iterativeCost(len(p.rows)) / TypicalPasses
	return int(min(direct/TypicalSteps/iteration/iterativeStepsPerDirect, math.MaxInt32))
}

// direct is the cheapest factor that is at hand for the rows.
func (p *Planner) direct() (float64, Method) {
	cost, method := p.denseCost(len(p.rows))
	if s := &p.structure; s.stage == analyzed && s.total < cost {
		return s.total, s.method
	}
	return cost, method
}

func (p *Planner) stepLimit() int {
	direct, _ := p.direct()
	limit := min(max(p.breakEven(direct), grantedIterations), mostIterations)
	if !p.struggling() && p.surveyMayPay() {
		return min(limit, p.tolerableRun())
	}
	return limit
}

// solveCost is for one solve with a factor, and the vector work around it.
func (p *Planner) solveCost(method Method) float64 {
	// Nanoseconds for each row, and for each entry of a dense triangle, which is read twice.
	const rowCost, entryCost = 15, 0.6
	k, outputs := float64(len(p.rows)), float64(p.outputs)
	cost := rowCost * k
	if method.overOutputs() {
		cost += 2 * p.v.PassCost(len(p.rows))
	}
	switch method {
	case Dense:
		return cost + entryCost*k*k/2
	case DenseOverOutputs:
		return cost + entryCost*outputs*outputs/2
	}
	return cost + p.structure.cost.Solve
}

func (p *Planner) productIsCheap(method Method) bool {
	k := len(p.rows)
	if method == Sparse || method == Skyline {
		return p.structure.cost.SetWeights < p.structure.cost.Factorize+2*p.v.PassCost(k)
	}
	return p.squarer.GramCost(k) < factorCost(k)+2*p.v.PassCost(k)
}

// choose gives conjugate gradients the first try wherever they might be cheaper. It looks for a
// sparse factor only once a factor is wanted.
func (p *Planner) choose(m *Matrix) Method {
	s := &p.structure
	p.closing = m.Closing && !p.struggling()
	if s.stage == unseen || s.stage == analyzed && s.method != Skyline && m.drifted(p.trim.weights, retrimDrift) {
		p.glance(p.rows, m.Weights)
	}
	if p.surveyMayPay() && (p.struggling() || p.factorWins(p.DirectCost(len(p.rows)))) {
		p.survey(m.Weights)
	}
	cost, method := p.direct()
	switch {
	case method.Direct() && p.factorWins(cost) && p.memoryAllows(method):
		return method
	case p.struggling() && !p.lowRankIsUseless && p.breakEven(cost) > lowRankIterations:
		return LowRank
	}
	return Diagonal
}

// factorWins reports whether conjugate gradients have taken, or always take, as long as a factor would.
func (p *Planner) factorWins(cost float64) bool {
	return p.breakEven(cost) <= max(p.longestRun, fewestIterations) || p.longestRun == mostIterations && !math.IsInf(cost, 1)
}

func (p *Planner) memoryAllows(method Method) bool {
	size := len(p.rows)
	if method == DenseOverOutputs {
		size = p.outputs
	}
	if method >= Sparse || size <= p.largestDense {
		return true
	}
	if memory.Check("the Newton system", 2*densefactor.Bytes(size)) != nil {
		return false
	}
	p.largestDense = size
	return true
}

// noteEffort learns from a run of conjugate gradients.
func (p *Planner) noteEffort(method Method, steps int, finished bool) {
	if method == Diagonal {
		p.diagonalSteps = steps
	} else {
		// Its first run must beat the diagonal's last, and each of its iterations costs at least two of those.
		p.lowRankIsUseless = p.diagonalFinished && steps > p.diagonalSteps/2
	}
	p.diagonalFinished = method == Diagonal && finished
	p.longestRun = max(p.longestRun, steps)
}
