package small

// What is taken on.
const (
	// Each step forms the whole Hessian. Beyond these sizes a listed solve is faster, since it
	// sets rows aside and uses one Hessian for several steps. The last is for inputs²·outputs.
	mostInputs, mostOutputs, mostProducts = 32, 1024, 1 << 15
	// So it is with less than this share of the entries stored, unless there are few in all.
	leastStoredShare, fewEntries = 0.25, 512
	// Below the first order the roots of the sums can underflow. Above the second W^α often does,
	// which a listed solve avoids by scaling the columns.
	leastOrder, greatestOrder = 0.125, 32
	// The allowance for rounding takes up much of a smaller tolerance.
	leastTolerance = 1e-12
)

// When the steps end.
const (
	// Most channels need under ten steps, and those with nearly equal rows under twenty.
	mostSteps = 40
	// The rest of the tolerance is for rounding, and for dropping rows.
	targetOfTolerance = 0.5
	// However loose the tolerance, the gap must fall this far to tell which rows are unused.
	targetOfFirstGap = 1e-7
	// A smaller gap may be hidden by the noise in the scores.
	leastTarget = 1e-13
)

// How far a step goes.
const (
	// The damping, as a share of the gap. It settles the directions in which equal or dependent
	// rows make the Hessian singular. More slows easy channels. Below α = 1 it grows as 1/α, as the
	// Hessian does, or channels with zeros would cycle.
	dampingOfGap = 0.05
	// In one step a weight keeps this share at least, or less once the gap has fallen further. A
	// row that was cut too deep takes several steps to grow back.
	firstKept = 0.03
)

// At α = 1 neither of two inputs gets less than 1/e. A start far below that comes from rounding, or
// from a large order, and the uniform input is safer.
const leastBinaryWeight = 0.05

// No step raises a weight from nothing, so a start that is given gets at least this share of the tolerance on
// all rows together, which hardly shows in its value. More than the second number is not needed on any row.
const leastStartOfTolerance, greatestLeastStart = 1e-3, 1e-12
