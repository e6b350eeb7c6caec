package pipeline

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/compact"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/solver/small"
)

// A Route is the method that finds and proves the bounds. The numbers are those of capacity.Method.
type Route int

// The routes.
const (
	ShortPath        Route = iota + 1 // package small
	Listed                            // package solver, on a list of all inputs
	ColumnGeneration                  // package generation
	Alternating                       // the paper's algorithms, with q substituted away
	LiteralForm                       // package literal
	ClosedForm                        // maximal leakage, for a huge order; or a rate of 0
)

// A Form is all that the plan knows of a channel at one order, after presolve.
type Form struct {
	Storage              Storage
	Inputs, Outputs      int
	Entries              float64 // that are in memory, or about as many as an operator with products has that are not zero
	Sparse               bool    // a matrix in memory leaves out its zeros
	Unscaled, Subnormals bool
	LooksSymmetric       bool // as in stored.Source; asked only of a large matrix
	LacksRows, FillsIn   bool // as in operator.Source
	Products             Products
	ProductCost          float64 // in nanoseconds
	Kronecker            bool    // it was built as a Kronecker product
	Orbits               int     // of the inputs, or 0 without a symmetry
	Ranks                Ranks
	Scalar               bool // the kernels are those of pure Go

	// Constrained says that a constraint can bind or forbids inputs, Forbids that some are forbidden,
	// and UnevenCosts that a cost differs along an orbit.
	Constrained, Forbids, UnevenCosts bool

	// CanBind says that a constraint is left once the forbidden inputs are gone, and LikelyBinds that the uniform input breaks one.
	CanBind, LikelyBinds bool
	// Distortion marks a rate–distortion problem, and SingleSuffices one whose limit a single reproduction meets.
	Distortion, SingleSuffices bool

	// These are learnt on the way, and the plan is then asked again.
	FactorsSolved     bool
	ShortPathDeclined bool
}

// A Storage is where the entries of a channel come from.
type Storage int

// The storages.
const (
	InMemory Storage = iota // dense or sparse
	Computed                // by a row function, or from a file
	Operator
)

// Products says which matrix–vector products an operator has.
type Products int

// The kinds.
const (
	NoProducts      Products = iota
	ProductsOnly             // the rows must be read once, for their entropies
	ProductsAndMore          // they come with the entropies
)

// Ranks says how the processes of a cluster share a channel.
type Ranks int

// The ways.
const (
	OneProcess Ranks = iota
	Replicated       // each has all of it
	Sharded          // each has only some rows
)

// A Plan is how a channel is to be solved.
type Plan struct {
	Objective Objective
	Route     Route
	Rows      Rows
	Orbits    bool // a row and a column stand for an orbit each
	Compact   bool // the matrix is raised to a copy of 16 bits an entry, and exactly only row by row
	Entropies Entropies
	Factors   Factors
	// NoOrbits and NoFactors say why a symmetry, or the start from factors, is passed over.
	NoOrbits, NoFactors string
}

// An Objective is what the route maximises.
type Objective int

// The objectives. Sibson's information stands for Augustin's wherever they have the same maximum.
const (
	Sibson Objective = iota
	Augustin
	Rate
)

// Rows says how the solver gets at the entries.
type Rows int

// The ways.
const (
	OfMatrix   Rows = iota // an operator is first expanded to one
	OfOperator             // row by row
	ByProducts
)

// Entropies says which table of the rows' entropies goes with the products.
type Entropies int

// The tables.
const (
	NoEntropies Entropies = iota
	ExactEntropies
	RoughEntropies
)

// Factors says where the factors of a Kronecker product come from, whose optima are the start.
type Factors int

// The sources.
const (
	NoFactors Factors = iota
	DeclaredFactors
	SearchedFactors // if the rows turn out to have any
)

const (
	// MostListed is the number of inputs beyond which an operator has no vectors over them all.
	MostListed = 1 << 26
	// A listed solve takes about this many bytes for each input, and for each output.
	listedBytes, outputBytes = 8 * 24, 8 * 20
	// Up to this many inputs a dense factor is as quick as a sparse one, or as a start from factors.
	fewestForStructure = 300
	// A matrix with fewer entries stays in the cache.
	beyondCache = 1 << 22
)

// Choose is the only place where a route is chosen or a combination refused. It depends on nothing
// but its arguments, and of the options never on the start, the checkpoint or the callbacks, unless it refuses them.
func (p *Plan) Choose(f *Form, alpha float64, o *Options) (refusal error) {
	*p = Plan{}
	if f.Distortion {
		p.Objective, p.Route = Rate, Listed
		if f.SingleSuffices {
			p.Route = ClosedForm
		}
		return refuseRate(o)
	}
	if takesShortPath(f, alpha, o) {
		p.Route = ShortPath
		return nil
	}
	if f.Orbits > 0 {
		p.NoOrbits = whyNoOrbits(f, alpha, o)
		p.Orbits = p.NoOrbits == ""
	}
	p.Route = chooseRoute(f, alpha, o, p)
	if o.Augustin && f.CanBind && alpha != 1 {
		p.Objective, p.Route = Augustin, Listed
	}
	p.Rows, p.Entropies = chooseRows(f, alpha, o, p)
	// Augustin's proof has no term for a rough copy.
	p.Compact = p.Objective == Sibson && p.Route == Listed && p.Rows == OfMatrix && repaysCompactCopy(f, alpha)
	p.NoFactors = whyNoFactors(f, alpha, p.Route)
	switch {
	case p.NoFactors != "":
	case f.Kronecker:
		p.Factors = DeclaredFactors
	default:
		p.Factors = SearchedFactors
	}
	return refuse(f, alpha, o, p)
}

func (f *Form) isPlainMatrix() bool {
	return f.Storage == InMemory && f.Ranks == OneProcess && !f.Unscaled
}

func takesShortPath(f *Form, alpha float64, o *Options) bool {
	isPlain := f.isPlainMatrix() && !f.Subnormals && !f.Constrained
	isAllowed := o.Algorithm == Auto && o.MemoryBudget >= small.SystemBytes && !o.NoShortPath
	if !isPlain || !isAllowed || f.ShortPathDeclined {
		return false
	}
	problem := o.smallProblem(f.Inputs, f.Outputs, alpha)
	return problem.Suits() && problem.SuitsStored(int(f.Entries))
}

func whyNoOrbits(f *Form, alpha float64, o *Options) string {
	switch {
	case o.Algorithm != Auto:
		return "the paper's algorithms keep their own iterates"
	case alpha > objective.LargestOrder:
		return "the closed form needs every input"
	case f.UnevenCosts:
		return "a cost differs along an orbit"
	case f.FactorsSolved && f.Storage == InMemory:
		return "proving the factors' optima is quicker than folding the matrix"
	}
	return ""
}

// listed is the number of rows that a listed solve would have.
func (p *Plan) listed(f *Form) int {
	if p.Orbits {
		return f.Orbits
	}
	return f.Inputs
}

func chooseRoute(f *Form, alpha float64, o *Options, p *Plan) Route {
	canPrice := o.Algorithm == Auto && (f.Storage == Operator || p.Orbits) && !f.LacksRows
	switch {
	case canPrice && isTooTallToList(f, o.MemoryBudget, p.listed(f)):
		return ColumnGeneration
	case alpha > objective.LargestOrder:
		return ClosedForm
	case o.Literal:
		return LiteralForm
	case o.Algorithm != Auto:
		return Alternating
	}
	return Listed
}

// isTooTallToList reports whether pricing the inputs beats listing them. No optimum needs more inputs than
// there are outputs, so in a tall channel nearly all of a pass over the list is wasted.
func isTooTallToList(f *Form, budget int64, listed int) bool {
	// With fewer inputs for each output than these, the master problem grows too large: beside a list that
	// exceeds the budget, and beside any other. Rough entropies repay its rounds from that many inputs on.
	const tall, veryTall, manyInputs = 1 << 10, 1 << 12, 1 << 19
	height := f.Inputs / f.Outputs
	switch {
	case listed > MostListed:
		return true
	case listedBytes*int64(listed) > budget:
		return height >= tall
	}
	return f.Products == ProductsOnly && listed >= manyInputs && height >= veryTall
}

func chooseRows(f *Form, alpha float64, o *Options, p *Plan) (Rows, Entropies) {
	hasMatrix := f.Storage != Operator && !p.Orbits
	// Products scale the columns by their maxima over all inputs, which will not do for only some.
	scalesWrongly := f.Forbids && objective.ScalesColumns(alpha)
	switch {
	case hasMatrix, p.Route == LiteralForm:
		return OfMatrix, NoEntropies
	case p.Route == ColumnGeneration && f.Products == ProductsOnly:
		return ByProducts, RoughEntropies
	case p.Route == ColumnGeneration, f.Products == NoProducts, scalesWrongly, prefersSparseRows(f, o.MemoryBudget):
		return OfOperator, NoEntropies
	case f.Products == ProductsOnly:
		return ByProducts, ExactEntropies
	}
	return ByProducts, NoEntropies
}

// prefersSparseRows reports whether an operator is better stored than multiplied by. With its rows at hand the
// solver can set some aside, and sees early whether a sparse factor will do.
func prefersSparseRows(f *Form, budget int64) bool {
	// That saves more passes than this factor, by which a pass over the rows may therefore be the slower.
	const passesSaved = 10
	// Nanoseconds for an entry in a pass, and its bytes while the rows are made and while the Newton system copies them.
	const entryCost, entryBytes = 1, 3 * 12
	isSparse := f.Inputs > fewestForStructure && matrixfree.Layout{Columns: f.Outputs, RowLength: f.Entries / float64(f.Inputs)}.IsSparse()
	isAffordable := entryBytes*f.Entries <= float64(budget) && entryCost*f.Entries < passesSaved*2*f.ProductCost
	needsSparseFactor := isSparse && !f.FillsIn && !f.FactorsSolved
	return needsSparseFactor && isAffordable && !f.LacksRows
}

// repaysCompactCopy reports whether a matrix is large, and is likely to have many rows that a rough copy can rule out.
func repaysCompactCopy(f *Form, alpha float64) bool {
	// Most rows of a flatter matrix are in use, and in shorter rows the copy saves little.
	const fewestInputs, fewestOutputs = 1 << 10, 64
	isLarge := f.Entries >= beyondCache && f.Inputs >= fewestInputs && f.Outputs >= fewestOutputs
	// The factors' optima need one exact pass, and so does the even input of a symmetric channel.
	isSolved := f.FactorsSolved || f.LooksSymmetric && !f.Constrained
	isPlain := f.isPlainMatrix() && !f.Sparse && !isSolved
	isServed := !f.Scalar && alpha >= compact.LeastOrder && alpha <= compact.GreatestOrder
	return isLarge && isPlain && isServed
}

func whyNoFactors(f *Form, alpha float64, route Route) string {
	switch {
	case f.Inputs <= fewestForStructure:
		return "the channel is small"
	case route != Listed && route != ColumnGeneration, alpha > objective.LargestOrder:
		return "the route has a start of its own"
	case f.Unscaled:
		return "rows that do not sum to 1 have no marginals"
	case f.LikelyBinds && alpha != 1:
		return "under a limit that binds, only Shannon's optimum is a product"
	case f.Ranks == Sharded:
		return "no rank has all the rows"
	case route == ColumnGeneration && !f.Kronecker:
		return "the search needs a list of the inputs"
	}
	return ""
}

func refuse(f *Form, alpha float64, o *Options, p *Plan) error {
	needsRows := p.Rows != ByProducts || alpha < objective.SmallestOrder
	switch {
	case f.Constrained && o.Algorithm != Auto:
		return fault.Invalid("algorithm %s cannot take cost constraints; use auto, with the gap rule and not in literal form", AlgorithmNames[o.Algorithm])
	case o.Literal && f.Ranks != OneProcess:
		return fault.Invalid("the literal forms run in one process")
	case needsRows && f.LacksRows:
		return fault.Invalid("%v", orbits.ErrTruncated)
	case p.Objective == Augustin:
		return refuseAugustin(f, alpha, p)
	}
	return nil
}

func refuseAugustin(f *Form, alpha float64, p *Plan) error {
	const subject = "Augustin capacity under a constraint"
	switch {
	case alpha != objective.WorkingOrder(alpha):
		return fault.Invalid("%s needs an order from %v to %v, not %v", subject, objective.SmallestOrder, objective.LargestOrder, alpha)
	case f.Unscaled:
		return fault.Invalid("%s needs rows that sum to 1, not rows left unscaled", subject)
	case p.listed(f) > MostListed:
		return fault.Invalid("%s needs a list of the inputs, and %d are too many", subject, p.listed(f))
	}
	return nil
}

func refuseRate(o *Options) error {
	const subject = "a rate–distortion problem"
	switch {
	case o.Algorithm != Auto:
		return fault.Invalid("%s needs the algorithm auto, with the gap rule and not in literal form", subject)
	case o.Augustin:
		return fault.Invalid("%s has only Shannon's information", subject)
	case len(o.Constraints) > 0:
		return fault.Invalid("%s takes no cost constraints", subject)
	case o.Resume.IsSet, o.Checkpoint != "":
		return fault.Invalid("%s cannot resume from a capacity's result or checkpoint; give its start as Initial", subject)
	}
	return nil
}
