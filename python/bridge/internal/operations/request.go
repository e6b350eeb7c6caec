package operations

import (
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// A Request has the arguments of any operation. Those that were not given are zero.
type Request struct {
	operation string
	malformed error

	matrix   matrix
	settings settings
	alpha    float64
	// A curve has orders in place of alpha.
	orders message.Array
	// A budget curve has budgets for the constraint with that index.
	budgets []float64
	varied  int
	// The results of a stack go straight to the caller's arrays.
	into capacity.FlatResult
	// earlier is a result to start from or to check.
	earlier capacity.Result
	ties    message.Array

	source         []float64
	limits, slopes message.Array
	// testChannels is the caller's room for them, if they are wanted.
	testChannels []float64
	// point is a result of rate–distortion to check, whose bounds are in earlier.
	point capacity.RateResult

	p, q  []float64
	kind  string
	rho   float64
	rate  message.Array
	level float64
	seed  uint64
}

// Parse reads a request. If that fails, running it gives the error.
func Parse(request []byte) *Request {
	r := new(Request)
	r.malformed = message.Parse(request, r.field)
	return r
}

// field says where each goes. One that users can give has the name of their keyword, since errors quote it.
func (r *Request) field(name string) any {
	switch name {
	case "operation":
		return &r.operation

	case "matrix":
		return &r.matrix.entries
	case "row_starts":
		return &r.matrix.rowStarts
	case "columns":
		return &r.matrix.columns
	case "width":
		return &r.matrix.width
	case "normalize":
		return &r.matrix.normalize
	case "keep_rows":
		return &r.matrix.keepRows

	case "algorithm":
		return &r.settings.algorithm
	case "literal":
		return &r.settings.literal
	case "stop":
		return &r.settings.stop
	case "tol":
		return &r.settings.tolerance
	case "rel_tol":
		return &r.settings.relativeTolerance
	case "max_iter":
		return &r.settings.maxIterations
	case "workers":
		return &r.settings.workers
	case "initial":
		return &r.settings.initial
	case "cost":
		return &r.settings.costs
	case "budget":
		return &r.settings.budgets
	case "equal":
		return &r.settings.equal
	case "information":
		return &r.settings.information

	case "alpha":
		return &r.alpha
	case "orders":
		return &r.orders
	case "budgets":
		return &r.budgets
	case "varied":
		return &r.varied

	case "into.capacity":
		return &r.into.Capacity
	case "into.lower":
		return &r.into.Lower
	case "into.upper":
		return &r.into.Upper
	case "into.input":
		return &r.into.Input
	case "into.output":
		return &r.into.Output

	case "result.alpha":
		return &r.earlier.Alpha
	case "result.capacity":
		return &r.earlier.Capacity
	case "result.lower":
		return &r.earlier.Lower
	case "result.upper":
		return &r.earlier.Upper
	case "result.input":
		return &r.earlier.Input
	case "result.output":
		return &r.earlier.Output
	case "result.multipliers":
		return &r.earlier.Multipliers
	case "result.ties":
		return &r.ties

	case "source":
		return &r.source
	case "limit":
		return &r.limits
	case "slope":
		return &r.slopes
	case "into.test_channel":
		return &r.testChannels
	case "result.limit":
		return &r.point.Limit
	case "result.slope":
		return &r.point.Slope
	case "result.reproduction":
		return &r.point.Reproduction

	case "p":
		return &r.p
	case "q":
		return &r.q
	case "kind":
		return &r.kind
	case "rho":
		return &r.rho
	case "rate":
		return &r.rate
	case "level":
		return &r.level
	case "seed":
		return &r.seed
	}
	return nil
}

// Small implements calls.Work.
func (r *Request) Small() bool {
	// A solve of this size takes some hundred microseconds.
	const mostEntries = 64 * 64
	solves := max(1, len(r.orders.Values), len(r.budgets), len(r.rate.Values), len(r.limits.Values), len(r.slopes.Values))
	return r.matrix.size()*float64(solves)+float64(len(r.p)) <= mostEntries
}
