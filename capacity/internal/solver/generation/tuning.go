package generation

const (
	// Rows are read in lots of about this many entries, and at least this many rows, to repay the work on the outputs.
	entriesAtOnce, leastRowsAtOnce = 1 << 20, 64
	// No output that is priced has less mass than this, which is above the solver's floor at α = 1.
	leastOutput = 1e-100

	// No optimum needs more rows than there are outputs, so of a start only this many times as many are kept.
	startRowsOfOutputs = 2
	// Equal rows may share a weight, so a start keeps at least this many.
	leastStartRows = 1 << 14
	// Below this gap the support is nearly known, and rows drawn by lot would only make the pool costlier.
	leastGapForLots = 1e-3
	// A round admits as many rows as have weight, times this, and at least the second number.
	placesOfSupport, leastPlaces = 1.0, 256
	// The pool is solved to this share of the gap, and at last to the second share of the tolerance.
	poolGapShare, poolToleranceShare = 0.02, 0.4
	// The pool's output is priced with at most this share of the best one so far.
	greatestSteadying = 0.5
	// Near the end the share is this many times the gap.
	steadyingOfGap = 10.0
	// A member is idle below this share of an even weight.
	idleShare = 1e-3
	// It is dropped after this many such rounds.
	patience = 1
	// A round gains if it leaves less than this share of the gap.
	roundGain = 0.99
	// The solve stalls after this many rounds in a row that neither gain nor find a new row.
	mostIdleRounds = 3
)
