package generation

// Pricing.
const (
	// Rows are read in batches of about this many entries, and at least this many rows, to repay the work on the outputs.
	entriesAtOnce, leastRowsAtOnce = 1 << 20, 64
	// No output that is priced has less mass than this, which is above the solver's floor at α = 1.
	leastOutput = 1e-100
	// The master's dual is priced with at most this share of the best one so far, so that neither prevails.
	greatestStabilising = 0.5
	// Near the end the share is this many times the gap, so that it vanishes with the need for it.
	stabilisingOfGap = 10.0
)

// The members of the master problem.
const (
	// No optimum needs more rows than there are outputs, so of a start only this many times as many are kept.
	startRowsOfOutputs = 2
	// Equal rows may share a weight, so a start keeps at least this many.
	leastStartRows = 1 << 14
	// A round admits as many rows as have weight. Fewer than this would save nothing beside a pricing.
	leastPlaces = 256
	// Below this gap the support is nearly known, and rows sampled at random would only make the master slower.
	leastGapForSampling = 1e-3
	// A member is idle below this share of an even weight.
	idleShare = 1e-3
	// It is dropped after more such rounds in a row than this, since the next round often wants it back.
	patience = 1
)

// The rounds.
const (
	// The master's own gap must be small beside the whole: this share of it, and at last the second share of the tolerance.
	masterGapShare, masterToleranceShare = 0.02, 0.4
	// A round gains if it leaves less than this share of the gap.
	roundGain = 0.99
	// Within this many allowances for rounding, a new row is no sign of progress.
	noisyAllowances = 4
	// The solve stalls after this many rounds in a row that neither gain nor find a new row.
	mostIdleRounds = 3
)
