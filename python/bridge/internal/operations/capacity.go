package operations

import (
	"context"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// solve finds one capacity, a curve over orders or budgets, or the capacities of a stack.
func solve(ctx context.Context, r *Request, reply *message.Reply) error {
	options := r.settings.options()
	if r.earlier.Input != nil {
		options.Resume = &r.earlier
	}
	if options.Information != capacity.InformationSibson {
		reply.Word("information", options.Information.String())
	}
	if len(r.matrix.stackShape()) > 0 {
		return solveStack(ctx, r, options, reply)
	}
	ch, err := r.matrix.channel()
	if err != nil {
		return err
	}
	table := message.Table[*capacity.Result]{Reply: reply}
	switch {
	case r.orders.Values != nil:
		table.Shape = r.orders.Shape
		table.Results, err = capacity.Curve(ctx, ch, r.orders.Values, options)
	case r.budgets != nil:
		table.Shape = []int{len(r.budgets)}
		table.Results, err = capacity.BudgetCurve(ctx, ch, r.alpha, r.varied, r.budgets, options)
	default:
		table.Results = make([]*capacity.Result, 1)
		table.Results[0], err = capacity.Compute(ctx, ch, r.alpha, options)
	}
	if err != nil && !endedEarly(err) {
		return err
	}
	writeResults(table, &r.matrix, len(options.Constraints))
	return nil
}

func writeResults(t message.Table[*capacity.Result], m *matrix, constraints int) {
	type result = *capacity.Result
	rows, cols := m.dims()
	t.Number("capacity", func(r result) float64 { return r.Capacity })
	t.Number("lower", func(r result) float64 { return r.Lower })
	t.Number("upper", func(r result) float64 { return r.Upper })
	t.Number("alpha", func(r result) float64 { return r.Alpha })
	t.Array("input", func(r result) []float64 { return r.Input }, rows)
	t.Array("output", func(r result) []float64 { return r.Output }, cols)
	t.Array("arimoto_input", func(r result) []float64 { return r.ArimotoInput }, rows)
	t.Word("status", func(r result) string { return r.Status.String() })
	t.Word("method", func(r result) string { return r.Method.String() })
	t.Integer("iterations", func(r result) int { return r.Iterations })

	var early unconverged
	mostTies := 0
	for _, r := range t.Results {
		early.add(r.Status, r.Lower, r.Upper)
		mostTies = max(mostTies, len(r.Ties))
	}
	early.warn(t.Reply)
	if constraints > 0 {
		t.Array("multipliers", func(r result) []float64 { return r.Multipliers }, constraints)
		// A tie of zeros holds, and has no effect.
		t.Array("ties", func(r result) []float64 { return slices.Concat(r.Ties...) }, mostTies, constraints)
	}
}
