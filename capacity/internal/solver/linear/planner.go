package linear

import (
	"cmp"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// The estimates here are nanoseconds on one thread. They depend on sizes and patterns
// alone, never on a clock, so the same problem always takes the same path.

// Newton's method on one set of rows takes about this many steps and Gram matrices, or passes of conjugate gradients.
const (
	TypicalSteps  = 8
	typicalGrams  = 3
	TypicalPasses = 400
	// Each direct step has this many solves: for the total, the predictor and the corrector.
	solvesPerStep = 3
)

const (
	// A run is one solve by conjugate gradients. It seldom takes fewer iterations than the first
	// number. It is always allowed the second, and never more than the third.
	fewestIterations, alwaysAllowedIterations, mostIterations = 4, 20, 1000
	// A run this long costs as much as the search for a sparse factor or a better preconditioner.
	slowRun = 40
	// The closing steps are too few to repay a change of method, so their runs may be this many times as long.
	closingPatience = 3
	// So may those on a rough copy, whose passes are cheaper.
	roughPatience = 2
	// The low-rank preconditioner costs about this many iterations, so it cannot beat a factor that costs fewer.
	lowRankIterations = 150
	// Newton steps by conjugate gradients are shorter, so it takes about this many to match a direct one.
	iterativeStepsPerDirect = 2
	// Nanoseconds to start a pass, and for the vectors of a direct step at each output.
	passOverhead, outputCost = 300, 3

	// A system up to this size is always allowed its dense factor, and a matrix up to this size never looks for a sparse one.
	smallSystem = 300
	// Fewer rows than this never repay the search for a sparse factor.
	fewestSparseRows = 64
)

// A Planner estimates what each method costs, and chooses.
type Planner struct {
	// HasRoughCopy says that V has one, and may be set after Begin.
	HasRoughCopy bool

	team              *team.Team
	v                 channel.Matrix
	squarer           channel.Squarer // nil if v is none
	outputs           int
	budget, tolerance float64
	trimShare         float64
	wasStuck          bool
	rows              []int32

	sparsity   sparsity
	trim       trim
	skyline    skyline
	smoothness smoothness
	*smoothMethods
	denseClaim memory.Claim

	history
}

// A history is what conjugate gradients have shown since the last start.
type history struct {
	longestRun int
	// The length of the last run with the diagonal, and whether it was the latest of all and converged.
	diagonalIterations int
	diagonalFinished   bool
	lowRankIsUseless   bool
	closing            bool // as in Matrix, and the diagonal has served so far
}

// diagonalIsPoor reports whether the diagonal has proved a poor preconditioner.
func (p *Planner) diagonalIsPoor() bool { return p.longestRun >= p.patience()*slowRun }

// patience is how many times longer than usual the runs may be.
func (p *Planner) patience() int {
	patience := 1
	if p.closing {
		patience = closingPatience
	}
	if p.HasRoughCopy {
		patience *= roughPatience
	}
	return patience
}

// ForgetEffort gives conjugate gradients a fresh chance, as a new start deserves.
func (p *Planner) ForgetEffort() { p.history = history{} }

// Cost is for all of Newton's steps on k rows.
func (p *Planner) Cost(k int) float64 { return min(p.DirectCost(k), p.iterativeCost(k)) }

// DirectCost is Cost by the cheapest factor that is known to fit, or +Inf.
func (p *Planner) DirectCost(k int) float64 {
	dense, _ := p.denseCost(k)
	return min(dense, p.likelySparseCost(k))
}

func factorCost(size int) float64 {
	// Nanoseconds for each entry and each row, apart from the multiplications.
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
		cost, best = typicalGrams*p.squarer.GramCost(k)+TypicalSteps*factorCost(k), Dense
	}
	// Where the capacity is tiny, Woodbury's ridge outweighs the curvature and the steps hardly gain.
	// Its cancellation can also derail the last steps towards a flat optimum.
	needsFineSteps := (p.tolerance < leastRidge*woodburyRidge || p.wasStuck) && k <= smallSystem
	if k > p.outputs && p.fits(1, p.outputs) && !needsFineSteps {
		passes := (2*solvesPerStep + 2) * p.v.PassCost(k)
		overOutputs := TypicalSteps * (p.squarer.ColumnGramCost(k) + factorCost(p.outputs) + passes)
		if overOutputs < cost {
			cost, best = overOutputs, DenseOverOutputs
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
	return int(min(float64(p.patience())*direct/TypicalSteps/iteration/iterativeStepsPerDirect, math.MaxInt32))
}

// direct is the cheapest factor that is at hand for the rows.
func (p *Planner) direct() (float64, Method) {
	cost, method := p.denseCost(len(p.rows))
	if s := &p.sparsity; s.stage == analyzed && s.total < cost {
		cost, method = s.total, s.method
	}
	if lowRank := p.lowRankCostToCome(); lowRank < cost {
		return lowRank, LowRankFactor
	}
	return cost, method
}

func (p *Planner) iterationLimit() int {
	direct, _ := p.direct()
	limit := min(max(p.breakEven(direct), alwaysAllowedIterations), mostIterations)
	if !p.diagonalIsPoor() && p.analysisMayPay() {
		return min(limit, p.patience()*slowRun)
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
	case LowRankFactor:
		return cost + lowRankSolveCost(len(p.rows), p.lowRank.rank)
	case DenseOverOutputs:
		return cost + entryCost*outputs*outputs/2
	}
	return cost + p.sparsity.cost.Solve
}

func (p *Planner) gramIsCheap(method Method) bool {
	k := len(p.rows)
	if method == LowRankFactor {
		return true
	}
	if method == Sparse || method == Skyline {
		return p.sparsity.cost.SetWeights < p.sparsity.cost.Factorize+2*p.v.PassCost(k)
	}
	return p.squarer.GramCost(k) < factorCost(k)+2*p.v.PassCost(k)
}

// choose gives conjugate gradients the first try wherever they might be cheaper.
func (p *Planner) choose(m *Matrix) Method {
	s := &p.sparsity
	isTrimmed := s.stage == analyzed && s.method != Skyline
	if s.stage == unexamined || isTrimmed && m.drifted(p.trim.weights, retrimDrift) {
		p.estimateSparsity(p.rows, m.Weights)
	}
	p.examineSmoothness(m.Weights)
	p.seekSparseFactor(m.Weights)
	cost, method := p.direct()
	switch {
	// Where rows are much alike the diagonal is sure to do badly, so it gets no first try.
	case method == LowRankFactor && cost < p.iterativeCost(len(p.rows)):
		return method
	case p.localWins(p.localCost()) && p.local.claim.Extend(p.localBytes()):
		return LocalInverse
	case method.Direct() && p.factorWins(cost) && p.memoryAllows(method):
		return method
	case p.diagonalIsPoor() && p.lowRankMayHelp() && p.breakEven(cost) > lowRankIterations:
		return LowRank
	}
	return Diagonal
}

// lowRankMayHelp is false once that preconditioner has failed, or if the rows are so short that its pivots could not even reach all outputs.
func (p *Planner) lowRankMayHelp() bool {
	length := cmp.Or(p.sparsity.shape.stored, float64(p.outputs))
	return !p.lowRankIsUseless && greatestRank*length >= float64(p.outputs)
}

// factorWins reports whether conjugate gradients have taken, or always take, as long as a factor would.
func (p *Planner) factorWins(cost float64) bool {
	gaveUp := p.longestRun == mostIterations && !math.IsInf(cost, 1)
	return gaveUp || p.breakEven(cost) <= max(p.longestRun, fewestIterations)
}

func (p *Planner) memoryAllows(method Method) bool {
	switch method {
	case Dense:
		return p.denseClaim.Extend(2 * densefactor.Bytes(len(p.rows)))
	case DenseOverOutputs:
		return p.denseClaim.Extend(2 * densefactor.Bytes(p.outputs))
	}
	return true // the others have asked already, or ask as they grow
}

// recordRun learns from a run of conjugate gradients.
func (p *Planner) recordRun(method Method, iterations int, finished bool) {
	switch method {
	case Diagonal:
		p.diagonalIterations = iterations
	case LocalInverse:
		p.smoothness.localRun = iterations
	case LowRank:
		// The low-rank preconditioner's first run must beat the diagonal's last, and each of its iterations costs at least two of those.
		p.lowRankIsUseless = p.diagonalFinished && iterations > p.diagonalIterations/2
	}
	p.diagonalFinished = method == Diagonal && finished
	p.longestRun = max(p.longestRun, iterations)
}
