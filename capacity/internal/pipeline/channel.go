package pipeline

import (
	"context"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/internal/tier"
)

// A Channel is any form of channel, as it was built.
type Channel struct {
	// Matrix of an operator computes its rows, and knows little else. That of a shard has only the size.
	Matrix   stored.Source
	Operator *operator.Source // nil unless it has no matrix, or has a symmetry
	Cluster  ranks.Cluster    // nil unless several ranks solve it together
	Part     *shards.Part     // nil unless each of them has only some of the rows

	expansion *expansion // nil unless it has no matrix

	// A rate–distortion problem has these, and of Matrix only the size.
	rate *objective.Rate
	goal Goal
}

// FromOperator keeps any matrix that lies behind the source.
func FromOperator(source *operator.Source) Channel {
	switch {
	case source.Matrix == nil:
		return Channel{Matrix: source.Computed(), Operator: source, expansion: new(expansion)}
	case source.Symmetry == nil:
		return Channel{Matrix: *source.Matrix}
	}
	return Channel{Matrix: *source.Matrix, Operator: source}
}

// AsOperator describes a channel that has all its rows, and has them rescaled.
func (c *Channel) AsOperator() *operator.Source {
	if c.Operator != nil {
		return c.Operator
	}
	return operator.Stored(&c.Matrix)
}

// Check tells a channel that a constructor returned from a nil or zero one.
func (c *Channel) Check() error {
	if c == nil || c.Matrix.Rows == 0 {
		return fault.Invalid("the channel is nil or was not built by a constructor")
	}
	return nil
}

// describe fills in a form that is empty.
func (c *Channel) describe(f *Form, alpha float64) {
	m := &c.Matrix
	f.Inputs, f.Outputs, f.Entries = m.Rows, m.Cols, float64(len(m.Values))
	f.Sparse, f.Unscaled, f.Subnormals = m.IsSparse(), m.Unscaled != nil, m.HasSubnormals
	f.LooksSymmetric = f.Entries >= beyondCache && m.LooksSymmetric()
	f.Scalar = tier.Active == tier.Generic
	if c.expansion != nil {
		f.Storage = Operator
	} else if m.Resident {
		f.Entries = m.Entries()
	} else if m.Values == nil {
		f.Storage = Computed
	}
	if c.Part != nil {
		f.Ranks = Sharded
	} else if c.Cluster != nil {
		f.Ranks = Replicated
	}
	source := c.Operator
	if source == nil {
		return
	}
	f.LacksRows, f.FillsIn, f.Kronecker = source.LacksRows(alpha), source.FillsIn, source.Halves != nil
	if source.Symmetry != nil {
		f.Orbits = source.Symmetry.Orbits
	}
	products := source.Operator(operator.Power{Alpha: objective.WorkingOrder(alpha), Scaled: objective.ScalesColumns(alpha)})
	if products == nil {
		return
	}
	f.Products, f.ProductCost = ProductsOnly, products.Cost
	if products.Offsets != nil {
		f.Products = ProductsAndMore
	}
}

// OpenLink returns a link that keeps the marks of an error across ranks, and the context for the work.
func OpenLink(ctx context.Context, cluster ranks.Cluster) (*ranks.Link, context.Context) {
	return ranks.Open(ctx, cluster, marks...)
}

var marks = []error{
	fault.ErrArgument, fault.ErrEntry, fault.ErrRowSum, memory.ErrTooLarge, fault.ErrInfeasible, solver.ErrInconsistent,
	operator.ErrMismatch, checkpoint.ErrRefused, context.Canceled, context.DeadlineExceeded,
}
