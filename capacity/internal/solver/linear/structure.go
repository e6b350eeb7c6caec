package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/linalg/sparsefactor"
	"github.com/alphacap/alphacap/capacity/internal/memory"
	"github.com/alphacap/alphacap/kernel"
)

const (
	// Entries are trimmed at this share of the root of the tolerance, within these limits.
	// The barrier hides the eigenvalues below the tolerance, so a step errs by at most about this share.
	trimShare, leastTrim, greatestTrim = 0.1, 1e-8, 1e-4
	// Once the steps are stuck, the share falls by this factor.
	retreat = 100
	// They are trimmed again once a weight has changed by this factor.
	retrimDrift = 100

	// The search for a sparse factor must have the chance to save this share of the cost.
	leastSaving = 0.3
	// Runs of conjugate gradients grow longer as the gap closes, so a factor is worth finding if it
	// costs this many times their longest so far. A failed search is repeated once that has grown as much.
	runGrowth = 4
	// From this ratio of rows to outputs, the factor over the outputs is the better one. It is
	// above 1 because that needs a new product, and more passes, for each step.
	overOutputsFrom = 1.5

	// A band's kernels work on this much more than its width, to fill their tiles.
	bandPadding = 3 * kernel.PanelRows
	// Nanoseconds for an entry of a band in the vector work of a step, and in a solve.
	bandEntryCost, bandSolveCost = 1.5, 0.6
)

// A stage is how much is known of a sparse factor for the present rows.
type stage int

const (
	unseen stage = iota
	unpromising
	promising
	analyzed
)

// A structure is what has been learnt of the pattern of V.
type structure struct {
	stage  stage
	glance glance
	// tangle is how many times costlier than a band the last factor was, or 0 if that is not known.
	fillIn     float64
	fillInRows int // that it had
	// The last search that failed: no other is made unless for half the rows, or against a far higher bar.
	failedRows int
	failedBar  float64

	// Once analyzed.
	method Method
	cost   sparsefactor.Cost
	total  float64 // for all the steps
}

// TrimLess is for when the steps are stuck, in case the entries that were left out are the cause.
func (p *Planner) TrimLess() { p.trimShare /= retreat }

// Glance looks at a few of the listed rows under the weights. If they are runs of neighbouring
// columns they form a band, and Cost knows at once what its factor would take.
func (p *Planner) Glance(list []int32, weights []float64) {
	p.glance(list, weights)
	p.structure.stage = unseen // these need not be the rows in use
}

func (p *Planner) glance(list []int32, weights []float64) {
	s, k := &p.structure, len(list)
	s.stage = unpromising
	if !p.mayBeSparse(k) || !p.v.InMemory(list) {
		return
	}
	p.trim.begin(p.team, p.v, weights, p.trimShare)
	s.glance = p.trim.probe(list)
	// A few rows hardly overlap, and say nothing of many.
	if k > 2*s.fillInRows {
		s.fillIn = 0
	}
	if s.glance.runs && s.fillIn == 0 {
		s.fillIn = 1
	}
	if s.glance.stored <= widestSkyline {
		if cost, ok := p.skyline.analyze(p.v, list, p.outputs); ok && cost.Bytes <= p.budget {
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

func (p *Planner) mayBeSparse(k int) bool {
	return k >= fewestSparseRows && len(p.v.Inputs()) > smallSystem
}

// bar is what the systems of a sparse factor must cost less than.
func (p *Planner) bar() float64 {
	k := len(p.rows)
	dense, _ := p.denseCost(k)
	passes := max(TypicalSteps*iterativeStepsPerDirect*p.longestRun, TypicalPasses)
	return min(dense-p.stepsCost(k), runGrowth*float64(passes)/TypicalPasses*p.iterativeCost(k))
}

// surveyMayPay reports whether a search could find a factor that the last one did not.
func (p *Planner) surveyMayPay() bool {
	s, k := &p.structure, len(p.rows)
	failedAlike := 2*k > s.failedRows && p.bar() < runGrowth*s.failedBar
	return s.stage == promising && !failedAlike && p.bandCost(k) < p.bar()
}

func (p *Planner) isOverOutputs(k int) bool { return float64(k) > overOutputsFrom*float64(p.outputs) }

func (p *Planner) setUpCost(k int) float64 {
	g := p.structure.glance
	return float64(k) * (g.stored*scanCost + g.kept*analysisCost)
}

// band is the size and half-width of the system if k rows form a band, which is the best case.
func (p *Planner) band(k int) (size, width float64) {
	rows, outputs, length := float64(k), float64(p.outputs), p.structure.glance.kept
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
	return TypicalSteps*factor + typicalProducts*float64(p.outputs)*area
}

// likelySparseCost is DirectCost by a sparse factor, as far as the last glance and survey tell.
func (p *Planner) likelySparseCost(k int) float64 {
	s := &p.structure
	if s.fillIn == 0 || !p.mayBeSparse(k) || s.failedRows > 0 && 2*k > s.failedRows {
		return math.Inf(1)
	}
	size, width := p.band(k)
	if copies := 2 * entryBytes * float64(k) * s.glance.kept; copies+2*8*size*width > p.budget {
		return math.Inf(1)
	}
	return p.setUpCost(k) + s.fillIn*p.bandCost(k) + p.stepsCost(k)
}

// survey trims the rows and analyzes their pattern.
func (p *Planner) survey(weights []float64) {
	s, k := &p.structure, len(p.rows)
	p.trim.begin(p.team, p.v, weights, p.trimShare)
	bytes, ok := p.trim.build(p.team, p.rows, weights, p.budget, float64(k)*(s.glance.stored*scanCost+s.glance.kept))
	if !ok || !p.analyze(bytes) {
		s.failedRows, s.failedBar = k, p.bar()
		return
	}
	p.adopt(k)
	p.trim.fresh = true
}

// adopt takes the structure's method and cost for those of k rows.
func (p *Planner) adopt(k int) {
	s := &p.structure
	solves := solvesPerStep * s.cost.Solve
	systems := typicalProducts*s.cost.SetWeights + TypicalSteps*(s.cost.Factorize+solves)
	if s.method == SparseOverOutputs {
		passes := 2 * solvesPerStep * bandSolveCost * float64(len(p.trim.kept.Values))
		systems = TypicalSteps * (s.cost.SetWeights + s.cost.Factorize + solves + passes)
	}
	s.stage, s.fillIn, s.total = analyzed, systems/p.bandCost(k), systems+p.stepsCost(k)
	s.fillInRows = k
	s.failedRows, s.failedBar = 0, 0
}

func (p *Planner) analyze(bytes float64) (ok bool) {
	s, t, k := &p.structure, &p.trim, len(p.rows)
	a, columns := t.kept, p.outputs
	s.method = Sparse
	if p.isOverOutputs(k) {
		if 2*bytes > p.budget || memory.Check("a sparse copy", bytes) != nil {
			return false
		}
		stored.Transpose(&t.transpose, t.kept, p.outputs)
		s.method, a, columns, bytes = SparseOverOutputs, t.transpose, k, 2*bytes
	}
	bar := p.bar()
	limit := sparsefactor.Cost{SetWeights: bar / typicalProducts, Factorize: bar / TypicalSteps, Solve: math.Inf(1), Bytes: p.budget - bytes}
	s.cost, ok = t.factor.Analyze(p.team, a, columns, limit)
	t.factor.Room = t.room(s.cost.Bytes, p.budget)
	return ok
}
