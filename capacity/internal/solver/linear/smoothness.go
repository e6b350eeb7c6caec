package linear

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// A smoothness is what two samples have shown of how alike the rows are. The first is scattered, and says
// how fast the spectrum falls. The second is the nearest neighbours of one row, and says whether it keeps falling.
type smoothness struct {
	// From the scattered sample.
	sampledFrom   int     // rows, or 0 before it
	scatteredRest float64 // as at neighbourRank
	forecastRank  int     // if the spectrum keeps falling

	neighboursSampled bool
	// If the neighbours are dependent, a low-rank factor may grow to this rank. Otherwise it is 0.
	maxRank int
	// local says that they are much alike but independent, which suits the local inverse.
	local    bool
	localRun int // the iterations that it last took
}

// smoothMethods are made by the first Begin, because most solvers of small channels never get that far.
type smoothMethods struct {
	lowRank lowRank
	local   localInverse
	sampler sampler
}

// A sampler has the buffers for those samples.
type sampler struct {
	pivoting     pivoting
	positions    []int32
	centre, dots []float64
}

const (
	sampleRows = 96
	// The fall is measured between these ranks. The first pivots take out what
	// all rows have in common, and the last leave too few rows to judge by.
	earlyRank, lateRank = sampleRows / 6, sampleRows / 2
	// Neighbours are dependent if this many of them leave the others no more than this share of their diagonal.
	neighbourRank, dependentShare = 2 * sampleRows / 3, 1e-7
	// If the last of their pivots was above this share, they are only copies.
	lastOfCopies = 1e-6
	// They are much alike if they leave this many times less than scattered rows do.
	localContrast = 10

	// The scattered sample may take this share of the cost of the steps.
	scatteredShare = 0.01
	// A run with the local inverse takes at least this many iterations, of two passes each.
	fewestLocalIterations = 3
	// How well it does is not known before it is set up, so until then it must seem this many times cheaper than a factor.
	localMargin = 1.5
	// On fewer rows a factor costs less than trying it does if it fails.
	fewestLocalRows = 1200
	// With more rows than this for each output the Gram matrix is far from full rank, which neighbours do not show.
	mostLocalRowsPerOutput = 4
	// A low-rank factor that needs this many times its forecast is given up.
	rankOverrun = 3
)

// examineSmoothness takes each sample once a method that it might lead to could be the cheapest.
func (p *Planner) examineSmoothness(weights []float64) {
	s, k := &p.smoothness, len(p.rows)
	if p.squarer == nil || k <= smallSystem {
		return
	}
	known, _ := p.direct()
	known = min(known, p.likelySparseCost(k), p.iterativeCost(k))
	mayWin := func(cost float64) bool { return cost < (1-leastSaving)*known }
	if k > 2*s.sampledFrom {
		isCheap := p.squarer.GramCost(sampleRows)+factorCost(sampleRows) < scatteredShare*known
		if !isCheap || !mayWin(p.lowRankCost(2*blockWidth)) || !blocksPay(p.v, p.rows, p.outputs, blockWidth) {
			return
		}
		p.sampleScattered(weights)
	}
	lowRankMayWin := mayWin(p.lowRankCost(s.forecastRank))
	localMayWin := p.localWins(p.localCostIfSuited()) && p.factorWins(p.localCostIfSuited())
	eitherMayWin := lowRankMayWin || localMayWin
	if !s.neighboursSampled && eitherMayWin && p.v.InMemory(p.rows) {
		p.sampleNeighbours(weights)
	}
}

func (p *Planner) sampleScattered(weights []float64) {
	s, k := &p.sampler, len(p.rows)
	for i := range memory.Resize(&s.positions, sampleRows) {
		s.positions[i] = scattered(i, k)
	}
	s.pivoting.beginAfresh(p.squarer, p.rows, s.positions, weights)
	early, late := s.pivoting.advance(earlyRank), s.pivoting.advance(lateRank)
	// The last steps need a rest near the tolerance. On a plane it falls geometrically, and on a line faster.
	rank, needed := float64(k), max(p.tolerance, roundingShare)
	if late <= needed {
		rank = lateRank
	} else if late < early {
		rank = min(rank, lateRank+(lateRank-earlyRank)*math.Log(needed/late)/math.Log(late/early))
	}
	p.smoothness = smoothness{sampledFrom: k, forecastRank: int(rank), scatteredRest: s.pivoting.advance(neighbourRank)}
}

func (p *Planner) sampleNeighbours(weights []float64) {
	s, k := &p.sampler, len(p.rows)
	p.smoothness.neighboursSampled = true
	// The first scattered row is the list's first, which lies at an edge.
	scaledRow(memory.Resize(&s.centre, len(weights)), p.v, p.rows, int(scattered(1, k)), weights)
	p.v.Run(channel.Pass{Rows: p.rows, X: s.centre, Dots: memory.Grow(&s.dots, k)})
	s.positions = appendGreatest(s.positions[:0], s.dots, sampleRows)
	if len(s.positions) < sampleRows {
		return
	}
	s.pivoting.beginAfresh(p.squarer, p.rows, s.positions, weights)
	rest := s.pivoting.advance(neighbourRank)
	// Copies of a few rows are dependent too, but their rest ends all at once, and says nothing of the spectrum.
	areCopies := s.pivoting.lastRatio > lastOfCopies && p.smoothness.scatteredRest > 0
	switch {
	case rest > dependentShare:
		p.smoothness.local = localContrast*rest < p.smoothness.scatteredRest
	case !areCopies:
		p.offerLowRank()
	}
}

// offerLowRank allows the low-rank factor, up to the rank at which another would be cheaper.
func (p *Planner) offerLowRank() {
	s, other := &p.smoothness, p.DirectCost(len(p.rows))
	limit, rank := min(rankOverrun*s.forecastRank, p.affordableRank()), 0
	for rank < limit && p.lowRankCost(rank) < other {
		rank = min(rank+height, limit)
	}
	if rank > s.forecastRank {
		s.maxRank = rank
	}
}

// affordableRank is the most columns that a low-rank factor can have within the budget.
func (p *Planner) affordableRank() int {
	k, outputs := float64(len(p.rows)), float64(p.outputs)
	// Each takes a row of Lᵀ and of Q, and its share of the capacitance matrix and of the slabs that are packed for it.
	const beside = greatestRank + 4*densefactor.Depth
	return int(min(k, outputs, p.budget/(8*(k+outputs+beside))))
}

// lowRankCost is for all of Newton's steps by a low-rank factor.
func (p *Planner) lowRankCost(rank int) float64 { return p.basisCost(rank) + p.lowRankStepsCost(rank) }

// lowRankCostToCome leaves out the columns that are at hand. It is +Inf if that factor is not on offer.
func (p *Planner) lowRankCostToCome() float64 {
	s, atHand := &p.smoothness, p.lowRank.rank
	if s.maxRank == 0 {
		return math.Inf(1)
	}
	return p.lowRankCost(max(s.forecastRank, atHand)) - p.basisCost(atHand)
}

func (p *Planner) basisCost(rank int) float64 {
	// A block multiplies the rows of V, and on average half of the rows of Q.
	block := blockCost(len(p.rows)+rank/2, p.outputs, blockWidth) + p.squarer.GramCost(oversampling*blockWidth)
	return block * float64(rank) / blockWidth
}

func (p *Planner) lowRankStepsCost(rank int) float64 {
	k, r := len(p.rows), float64(rank)
	// The capacitance matrix takes this for each row of L, and for each column of Q.
	term := r * (packCost + r*densefactor.FlopCost)
	step := term*float64(k) + factorCost(rank) + solvesPerStep*lowRankSolveCost(k, rank)
	return typicalGrams*term*float64(p.outputs) + TypicalSteps*step + p.stepsCost(k)
}

func lowRankSolveCost(k, rank int) float64 {
	const entryCost = 0.5 // nanoseconds to read an entry of L twice
	return entryCost * float64(k) * float64(rank)
}

// localCost is for all of Newton's steps by conjugate gradients with the local inverse, or +Inf.
func (p *Planner) localCost() float64 {
	if !p.smoothness.local || !p.v.InMemory(p.rows) || p.localBytes() > p.budget {
		return math.Inf(1)
	}
	return p.localCostIfSuited()
}

func (p *Planner) localCostIfSuited() float64 {
	// Rows that are mostly negligible get a sparse factor, unless the search for one has failed.
	if p.sparsity.stage >= promising && p.sparsity.failedRows == 0 {
		return math.Inf(1)
	}
	k := len(p.rows)
	const steps, size = TypicalSteps * iterativeStepsPerDirect, cellRows + cellNeighbours
	cells := float64(k) / cellRows
	setUp := cells/blockWidth*blockCost(k, p.outputs, blockWidth) + cells*p.squarer.GramCost(size)
	if p.local.current {
		setUp = 0
	}
	passes := 2 * max(p.smoothness.localRun, fewestLocalIterations)
	return setUp + steps*(cells*factorCost(size)+float64(passes)*p.v.PassCost(k)) + iterativeStepsPerDirect*p.stepsCost(k)
}

// localWins reports whether the local inverse, at that cost, should come before the diagonal and the factors.
func (p *Planner) localWins(cost float64) bool {
	factor, _ := p.direct()
	factor = min(factor, p.likelySparseCost(len(p.rows)))
	beatsDiagonal := cost < p.iterativeCost(len(p.rows)) || p.factorWins(cost)
	if p.smoothness.localRun == 0 {
		cost *= localMargin
	}
	suitsShape := len(p.rows) >= fewestLocalRows && len(p.rows) <= mostLocalRowsPerOutput*p.outputs
	return suitsShape && beatsDiagonal && cost < factor
}

func (p *Planner) localBytes() float64 {
	k := float64(len(p.rows))
	return k/cellRows*(8*k+2*densefactor.Bytes(cellRows+cellNeighbours)) + 2*8*blockWidth*float64(p.outputs)
}
