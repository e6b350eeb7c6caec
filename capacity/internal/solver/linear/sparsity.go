package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/linalg/sparsefactor"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// Entries are trimmed at this share of the root of the tolerance, within these limits.
	// The barrier hides the eigenvalues below the tolerance, so a step errs by at most about this share.
	trimShare, leastTrim, greatestTrim = 0.1, 1e-8, 1e-4
	// When the steps are stuck, that share falls by this factor.
	trimReduction = 100
	// The rows are trimmed again once a weight has changed by this factor.
	retrimDrift = 100

	// The search for a sparse factor must have the chance to save this share of the cost.
	leastSaving = 0.3
	// Runs of conjugate gradients grow longer as the gap closes, so a factor is worth finding if it
	// costs this many times their longest so far. A failed search is repeated once that has grown as much.
	runGrowth = 4
	// From this ratio of rows to outputs, the factor over the outputs is the better one. It is
	// above 1 because that needs a new Gram matrix, and more passes, for each step.
	overOutputsFrom = 1.5

	// A band's kernels work on this much more than its width, to fill their tiles.
	bandPadding = 3 * kernel.PanelRows
	// Nanoseconds for an entry of a band in the vector work of a step, and in a solve.
	bandEntryCost, bandSolveCost = 1.5, 0.6
)

// A stage is how much is known of a sparse factor for the present rows.
type stage int

const (
	unexamined stage = iota
	unpromising
	promising
	analyzed
)

// A sparsity is what has been learnt of the pattern of V.
type sparsity struct {
	stage stage
	shape rowShape
	// fillIn is how many times costlier than a band the last factor was, or 0 if that is not known.
	fillIn     float64
	fillInRows int // of that factor
	// The last analysis that failed. Another needs half the rows, or a far higher cost to beat.
	failedRows       int
	failedCostToBeat float64

	// Once analyzed.
	method Method
	cost   sparsefactor.Cost
	total  float64 // for all the steps
}

// SolveFiner is for when the steps are stuck, in case the entries that were left out, or Woodbury's identity, are the cause.
func (p *Planner) SolveFiner() { p.trimShare, p.wasStuck = p.trimShare/trimReduction, true }

// EstimateSparsity looks at a few of the listed rows under the weights. If they are runs of neighbouring
// columns they form a band, and Cost knows at once what its factor would take.
func (p *Planner) EstimateSparsity(list []int32, weights []float64) {
	p.estimateSparsity(list, weights)
	p.sparsity.stage = unexamined // these need not be the rows in use
}

func (p *Planner) estimateSparsity(list []int32, weights []float64) {
	s, k := &p.sparsity, len(list)
	s.stage = unpromising
	if !p.mayBeSparse(k) || !p.canSample(list) {
		return
	}
	p.trim.begin(p.team, p.v, weights, p.trimShare)
	s.shape = p.trim.sampleShape(list)
	// A sample's rows hardly overlap, so its fill-in says nothing of many more.
	if k > 2*s.fillInRows {
		s.fillIn = 0
	}
	if s.shape.runs && s.fillIn == 0 {
		s.fillIn = 1
	}
	if s.shape.stored <= widestSkyline {
		cost, ok := p.skyline.analyze(p.v, list, p.outputs)
		if ok && cost.Bytes <= p.budget {
			s.method, s.cost = Skyline, cost
			p.adopt(k)
			return
		}
	}
	dense, _ := p.denseCost(k)
	if p.setUpCost(k)+max(s.fillIn, 1)*p.bandCost(k) < (1-leastSaving)*(dense-p.stepsCost(k)) {
		s.stage = promising
	}
}

func (p *Planner) canSample(list []int32) bool {
	maker, makesRows := p.v.(channel.RowMaker)
	return makesRows && maker.CanHold(list) || p.v.InMemory(list)
}

func (p *Planner) mayBeSparse(k int) bool {
	return k >= fewestSparseRows && len(p.v.Inputs()) > smallSystem
}

// costToBeat is what the systems of a sparse factor must cost less than.
func (p *Planner) costToBeat() float64 {
	k := len(p.rows)
	known, _ := p.direct()
	return min(min(known, localMargin*p.localCost())-p.stepsCost(k), runGrowth*max(p.costAtLongestRun(), p.iterativeCost(k)))
}

// seekSparseFactor analyzes the pattern once a factor is wanted.
func (p *Planner) seekSparseFactor(weights []float64) {
	s, k := &p.sparsity, len(p.rows)
	isWanted := p.analysisMayPay() && (p.diagonalIsPoor() || p.factorWins(p.DirectCost(k)))
	if !isWanted {
		return
	}
	toBeat := p.costToBeat()
	found := p.analyzeSparsity(weights, toBeat)
	if !found {
		s.failedRows, s.failedCostToBeat = k, toBeat
	}
}

// costAtLongestRun is for all of Newton's steps by conjugate gradients, if each run is that long.
func (p *Planner) costAtLongestRun() float64 {
	return float64(TypicalSteps*iterativeStepsPerDirect*p.longestRun) / TypicalPasses * p.iterativeCost(len(p.rows))
}

// analysisMayPay reports whether an analysis could find a factor that the last one did not.
func (p *Planner) analysisMayPay() bool {
	s, k := &p.sparsity, len(p.rows)
	if s.stage != promising {
		return false
	}
	failedAlike := 2*k > s.failedRows && p.costToBeat() < runGrowth*s.failedCostToBeat
	return !failedAlike && p.bandCost(k) < p.costToBeat()
}

func (p *Planner) isOverOutputs(k int) bool { return float64(k) > overOutputsFrom*float64(p.outputs) }

func (p *Planner) setUpCost(k int) float64 {
	g := p.sparsity.shape
	return float64(k) * (g.stored*scanCost + g.kept*analysisCost)
}

// band is the size and half-width of the system if k rows form a band, which is the best case.
func (p *Planner) band(k int) (size, width float64) {
	rows, outputs, length := float64(k), float64(p.outputs), p.sparsity.shape.kept
	if p.isOverOutputs(k) {
		return outputs, length
	}
	return rows, min(rows*length/outputs, rows)
}

// bandCost is for the systems of all steps on such a band.
func (p *Planner) bandCost(k int) float64 {
	size, width := p.band(k)
	padded := width + bandPadding
	area := padded * padded * densefactor.FlopCost
	factor := (size-2*width/3)*area + size*padded*(bandEntryCost+solvesPerStep*bandSolveCost)
	if p.isOverOutputs(k) {
		passes := 2 * solvesPerStep * bandSolveCost * width
		return TypicalSteps * (factor + float64(k)*(area+passes))
	}
	return TypicalSteps*factor + typicalGrams*float64(p.outputs)*area
}

// likelySparseCost is DirectCost by a sparse factor, as far as the last estimate and analysis tell.
func (p *Planner) likelySparseCost(k int) float64 {
	s := &p.sparsity
	failedAlike := s.failedRows > 0 && 2*k > s.failedRows
	if s.fillIn == 0 || !p.mayBeSparse(k) || failedAlike {
		return math.Inf(1)
	}
	size, width := p.band(k)
	copies := 2 * entryBytes * float64(k) * s.shape.kept
	if copies+2*8*size*width > p.budget {
		return math.Inf(1)
	}
	return p.setUpCost(k) + s.fillIn*p.bandCost(k) + p.stepsCost(k)
}

// analyzeSparsity trims the rows, and looks for a factor whose systems cost less than toBeat.
func (p *Planner) analyzeSparsity(weights []float64, toBeat float64) bool {
	s, k := &p.sparsity, len(p.rows)
	p.trim.begin(p.team, p.v, weights, p.trimShare)
	bytes, ok := p.trim.build(p.team, p.rows, weights, p.budget, float64(k)*(s.shape.stored*scanCost+s.shape.kept))
	if !ok || !p.analyzeTrimmed(bytes, toBeat) {
		return false
	}
	p.adopt(k)
	p.trim.fresh = true
	return true
}

// adopt records that the sparse method, at its analysed cost, is at hand for k rows.
func (p *Planner) adopt(k int) {
	s := &p.sparsity
	solves := solvesPerStep * s.cost.Solve
	systems := typicalGrams*s.cost.SetWeights + TypicalSteps*(s.cost.Factorize+solves)
	if s.method == SparseOverOutputs {
		passes := 2 * solvesPerStep * bandSolveCost * float64(len(p.trim.kept.Values))
		systems = TypicalSteps * (s.cost.SetWeights + s.cost.Factorize + solves + passes)
	}
	s.stage, s.fillIn, s.total = analyzed, systems/p.bandCost(k), systems+p.stepsCost(k)
	s.fillInRows = k
	s.failedRows, s.failedCostToBeat = 0, 0
}

func (p *Planner) analyzeTrimmed(bytes, toBeat float64) (ok bool) {
	s, t, k := &p.sparsity, &p.trim, len(p.rows)
	a, columns := t.kept, p.outputs
	s.method = Sparse
	if p.isOverOutputs(k) {
		if 2*bytes > p.budget || !t.transposeClaim.Extend(bytes) {
			return false
		}
		linalg.Transpose(&t.transpose, t.kept, p.outputs)
		s.method, a, columns, bytes = SparseOverOutputs, t.transpose, k, 2*bytes
	}
	limit := sparsefactor.Cost{SetWeights: toBeat / typicalGrams, Factorize: toBeat / TypicalSteps, Solve: math.Inf(1), Bytes: p.budget - bytes}
	s.cost, ok = t.factor.Analyze(p.team, a, columns, limit)
	t.factor.Room = t.room(s.cost.Bytes, p.budget)
	return ok
}
