package command

import (
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/kernel"
)

// formatVersion rises only if a stored result needs a migration to be read.
const formatVersion = 1

// A report is the JSON form of one solve. Scripts and --initial depend on its keys.
type report struct {
	FormatVersion int                  `json:"format_version"`
	Alpha         number               `json:"alpha"`
	Budget        *number              `json:"budget,omitzero"`
	Information   capacity.Information `json:"information,omitzero"`
	Algorithm     capacity.Algorithm   `json:"algorithm"`
	Method        capacity.Method      `json:"method"`
	Backend       string               `json:"backend"`
	Rows          int                  `json:"rows"`
	Cols          int                  `json:"cols"`
	Capacity      float64              `json:"capacity"`
	CapacityBits  float64              `json:"capacity_bits"`
	conclusion
	Input            []float64         `json:"input,omitzero"`
	ArimotoInput     []float64         `json:"arimoto_input,omitzero"`
	ArimotoUnderflow bool              `json:"arimoto_underflow,omitzero"`
	Support          supportReport     `json:"support"`
	Output           []float64         `json:"output"`
	InputLabels      []label           `json:"input_labels,omitzero"`
	OutputLabels     []label           `json:"output_labels,omitzero"`
	Multipliers      []number          `json:"multipliers,omitzero"`
	Ties             [][]float64       `json:"ties,omitzero"`
	MeanCosts        []number          `json:"mean_costs,omitzero"`
	Group            *label            `json:"group,omitzero"`
	Samples          float64           `json:"samples,omitzero"`
	Shuffles         *shuffleReport    `json:"shuffles,omitzero"`
	Confidence       *confidenceReport `json:"confidence,omitzero"`
	Trace            []tracePoint      `json:"trace,omitzero"`
}

// A conclusion is how a solve of any kind ended.
type conclusion struct {
	Lower      float64         `json:"lower"`
	Upper      float64         `json:"upper"`
	Status     capacity.Status `json:"status"`
	Iterations int             `json:"iterations"`
	Seconds    float64         `json:"seconds"`

	nats float64 // the estimate, whose key depends on the kind
}

type supportReport struct {
	Rows    []int     `json:"rows"` // from 1
	Weights []float64 `json:"weights"`
}

type tracePoint struct {
	K         int           `json:"k"`
	Objective number        `json:"objective"`
	Lower     number        `json:"lower"`
	Upper     number        `json:"upper"`
	Work      capacity.Work `json:"work"`
	Rows      int           `json:"rows"`
}

// newReport takes the time and the trace that the recorder has under key.
func newReport(r *capacity.Result, ch *labelled, options *capacity.Options, watched *recorder, key float64) *report {
	solve := watched.of(key)
	out := &report{
		FormatVersion: formatVersion, Alpha: number(r.Alpha), Algorithm: r.Algorithm, Method: r.Method, Backend: kernel.Backend(),
		Rows: ch.inputCount(), Cols: len(r.Output), Capacity: r.Capacity, CapacityBits: bits(r.Capacity),
		conclusion: conclusion{r.Lower, r.Upper, r.Status, r.Iterations, solve.elapsed.Seconds(), r.Capacity},
		Input:      r.Input, ArimotoInput: r.ArimotoInput, Output: r.Output,
		InputLabels: asLabels(ch.inputs), OutputLabels: asLabels(ch.outputs), Trace: solve.trace,
		Group: ch.group, Samples: ch.samples, Ties: r.Ties, Information: r.Information,
	}
	out.ArimotoUnderflow, out.Support.Weights = r.ArimotoUnderflow, r.Support.Weights
	for _, x := range r.Support.Rows {
		out.Support.Rows = append(out.Support.Rows, x+1)
	}
	if watched.keep && out.Trace == nil {
		out.Trace = []tracePoint{}
	}
	for j, c := range options.Constraints {
		out.Multipliers = append(out.Multipliers, number(r.Multipliers[j]))
		out.MeanCosts = append(out.MeanCosts, number(meanCost(r.Support, c.Cost)))
	}
	return out
}

// meanCost leaves out the inputs without weight, whose cost may be infinite.
func meanCost(support capacity.Support, cost []float64) float64 {
	costs := make([]float64, len(support.Rows))
	for i, x := range support.Rows {
		costs[i] = cost[x]
	}
	return kernel.Dot(support.Weights, costs)
}
