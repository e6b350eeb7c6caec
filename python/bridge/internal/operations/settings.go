package operations

import (
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// settings are the arguments that become capacity.Options.
type settings struct {
	algorithm                    capacity.Algorithm
	literal                      bool
	stop                         capacity.StopRule
	tolerance, relativeTolerance message.Positive
	maxIterations, workers       message.Count
	initial                      []float64

	// Each constraint has a row of costs, a budget, and 1 in equal if it must be met exactly.
	costs          message.Array
	budgets, equal []float64
	information    capacity.Information
}

func (s *settings) options() *capacity.Options {
	options := &capacity.Options{
		Algorithm: s.algorithm, Literal: s.literal, Stop: s.stop,
		Tolerance: float64(s.tolerance), RelativeTolerance: float64(s.relativeTolerance),
		MaxIterations: int(s.maxIterations), Workers: int(s.workers), Initial: s.initial, Information: s.information,
	}
	for j, cost := range rowsOf(s.costs) {
		options.Constraints = append(options.Constraints, capacity.Constraint{Cost: cost, Budget: s.budgets[j], Equal: s.equal[j] == 1})
	}
	return options
}

// rowsOf takes a float64 array, and is nil unless that has two dimensions.
func rowsOf(table message.Array) [][]float64 {
	if len(table.Shape) != 2 {
		return nil
	}
	rows, width := make([][]float64, table.Shape[0]), table.Shape[1]
	for i := range rows {
		rows[i] = table.Values[i*width:][:width]
	}
	return rows
}
