package solver

// The schedule's tuning numbers. Those of the packages below stand beside the code that uses them.

// Memory.
const (
	// A form that makes its rows on demand may cache them in this share of the budget.
	// The Newton system has the rest.
	cacheShare = 0.75
	// About this many vectors of each length are written in full.
	inputVectors, outputVectors = 20, 15
)

// Estimated nanoseconds on one thread, beside a pass's own.
const (
	outputCost     = 2   // for the response of each output
	projectionCost = 60  // for each row, to project a step onto the constraints
	passOverhead   = 300 // for each pass, however small
)

// Continuation towards a small order: each stage halves the order.
const (
	// Down to about twice the first order the warm-up does the job, and under constraints down to the second.
	firstStage, firstStageIfConstrained = 0.0125, 0.25
	// A stage within this factor of the goal would teach nothing.
	nearGoal = 1.5
	// Below this order the optimum hardly moves, so no stage is needed.
	leastApproached = 1e-6
	// A stage needs a gap of this share of its order, from where Newton's steps are sure.
	stageTolerance = 0.01
	// A stage that takes longer has failed, and ends the continuation.
	mostStageIterations = 300
)

// The start, and the background.
const (
	// The background costs about its own weight in value, so it is this share of the tolerance.
	// Less than the first limit would be lost in rounding, and more than the second is not needed.
	backgroundOfTolerance               = 1e-3
	leastBackground, greatestBackground = 1e-18, 1e-10
)

// The warm-up.
const (
	// Plain steps are best for as long as each leaves less than this share of the gap.
	fastRate = 0.6
	// It takes this many passes to see a rate.
	passesForARate = 2
	// With momentum the gap jumps about, so its rate is taken over this many.
	rateWindow = 6
	// That rate slackens, so the passes must seem this many times cheaper than Newton's steps to go on.
	rateOptimism = 5
	// A review costs a good part of a sparse pass, so it comes only this often.
	reviewEvery = 4
	// After this many passes the weights show where a sample of the rows should lie. Rough passes are cheaper,
	// but a row in the Newton steps is not, so they thin the rows out for longer.
	passesBeforeSample, roughPassesBeforeSample = 6, 9
	// More passes than this have never paid.
	mostPasses = 200
	// Newton steps that cost fewer passes than this start at once.
	cheapInPasses = 50
	// So do those from a given start with a smaller gap than this.
	goodStartGap = 0.02
	// Rows may begin to thin out late, so this share of the Newton steps' cost may go on waiting for that.
	patience = 0.05
	// Fast matrix–vector products get this share of the cost of Newton steps by a factor, and at most this many passes.
	patienceOfProducts, mostProductPasses = 0.5, 2000
	// A rough copy has nothing more to tell below this share of its worst error, most of which cancels in a long row.
	roughGapOfError = 0.125
	// The passes go on with the candidates alone once those are at most this share of the rows.
	shrinkShare = 0.7
)

// The sample.
const (
	// A solve that starts from a sample costs about this many passes in all.
	sampledSolveInPasses = 100
	// A support is at least about this many times e^C.
	leastOversampling = 3
	// Fewer rows than this save nothing.
	leastSample = 96
	// It grows by this factor for as long as its Newton steps cost fewer passes than this.
	sampleGrowth, sampleInPasses = 1.25, 2.5
	// It is given up once it has grown to cost this many.
	costlySampleInPasses = 150
	// Or once a round has left more than this share of the gap, and the set must still grow by this factor.
	// Nearly every row is then in use.
	sampleGapLeft, sampleGrowthLimit = 0.35, 1.3
	// Below this share of the rows a set may grow for a few rounds, and still end far smaller than they.
	overgrownShare = 0.1
	// Below this gap, keep the sample even if it grows or is costly: only rows next to its own are still missing.
	fineSampleGap = 1e-5
)

// The rounds of Newton steps and pricing.
const (
	// The set's gap aims at this share of the target, to leave room for the other rows.
	roundTarget = 0.5
	// The share of the gap that is left when the next pricing is due.
	roundReduction = 0.003
	// A pricing comes before the first round if it costs less than this share of the Newton steps.
	earlyPricingShare = 0.05
	// The reduced costs are still far from their ends, so it also admits rows that fall short by this share of the gap.
	earlyNearMiss = 0.1
	// It may admit this many for each row in the set, as few were lost, and many only seem good for their lack.
	earlyAdmittedShare = 0.2
	// A pricing may admit this many rows for each in the set.
	admittedShare = 0.35

	// A step or a round gains if it leaves less than this share of the best gap.
	stepGapLeft, roundGapLeft = 0.8, 0.7
	// Or if it raises the value by this share of the gap. A round must gain more than a step, or a crawl would never end.
	stepValueGain, roundValueGain = 0.003, 0.03
	// Interior-point steps may need several to recover from a short one.
	mostIdleSteps = 10
	// A round that is longer would keep the bounds waiting.
	mostSteps = 200
	// After the first number of idle rounds the duals begin anew, and after the second the attempt is over.
	idleRoundsBeforeRestart, mostIdleRounds = 2, 4
)

// New attempts.
const (
	// Each warms up for at least this many passes, so that the Newton steps start from another point.
	retryPasses = 200
	// It starts with this much even weight, so that rows which were dropped can return.
	retryMixing = 1e-4
	// The solve stalls after this many attempts that did not halve the gap.
	mostFailures = 2
)

// The end.
const (
	// A gap within the first number of allowances cannot close further, and one within the
	// second is not worth a new attempt.
	stallAllowances, noisyAllowances = 1.25, 4
	// The steps never aim below this share of the allowance, which would not show.
	leastTargetOfAllowance = 0.125
	// Purifying may lose a little value, so the gap leaves this share of the tolerance for it.
	sparedForPurifying = 0.05
	// Above this order the value is so flat that the input could stray far within the tolerance, so it may lose less.
	flatOrder = 5
	// A row below this share of a typical weight may be one that the optimum does not use.
	doubtfulShare = 0.01
	// Rows that together weigh this share of the tolerance are dropped whatever their reduced cost.
	negligibleOfTolerance = 0.01
	// A stalled solve may widen its gap by this factor for a clean input.
	stalledWidening = 1.01
	// Below this capacity the fine proof is at least ten times the tighter.
	tinyCapacity = 1e-3
	// The gradient is this noisy, so the steps aim no lower.
	finestTarget = 2e-16
)

// Augustin's information, and a rate.
const (
	// Light tails set the gap. So a sample gives even chances this many times the say of the weights.
	evenOverWeighted = 10
	// In place of a background, Augustin's working set always has about this many rows, evenly spaced. The barrier gives them weight.
	rowsForBackground = 40
	// A first round may still fall this far short of the warm-up, whose values are only estimates.
	valueOfTails = 1e-3
	// Augustin's optimum is flat, so most rows would qualify at any pricing. While a sample gains, it admits so few that the duals are kept.
	admittedToGoodSample = 0.09
	// A pass is offered to the proof if it has left less than this share of the gap of the last that was.
	ratePassGapLeft = 0.01
	// The warm-up of a solve at a limit has only a guess of the slope, so it ends at this gap.
	guessedSlopeGap = 1e-3
	// Each of its pricings remakes every row, so a set within this share of them drops none that another slope may call back.
	keptAtALimit = 0.15
)
