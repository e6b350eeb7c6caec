package operations

import (
	"context"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// findRates takes limits or slopes, and a dense matrix of float64.
func findRates(ctx context.Context, r *Request, reply *message.Reply) error {
	letters, reproductions := r.matrix.dims()
	problem, err := capacity.NewDistortion(r.source, letters, reproductions, r.matrix.entries.Values)
	if err != nil {
		return err
	}
	table := message.Table[*capacity.RateResult]{Reply: reply}
	if r.limits.Values != nil {
		table.Shape = r.limits.Shape
		table.Results, err = capacity.RateCurve(ctx, problem, r.limits.Values, r.settings.options())
	} else {
		table.Shape = r.slopes.Shape
		table.Results, err = ratesAtSlopes(ctx, problem, r.slopes.Values, r.settings.options())
	}
	if err != nil && !endedEarly(err) {
		return err
	}
	writeRates(table, reproductions)
	if r.testChannels == nil {
		return nil
	}
	for i, result := range table.Results {
		channel, err := problem.TestChannel(result)
		if err != nil {
			return err
		}
		copy(r.testChannels[i*len(channel):], channel)
	}
	return nil
}

func ratesAtSlopes(ctx context.Context, problem *capacity.Distortion, slopes []float64, options *capacity.Options) ([]*capacity.RateResult, error) {
	results := make([]*capacity.RateResult, len(slopes))
	for i, slope := range slopes {
		result, err := capacity.RateAtSlope(ctx, problem, slope, options)
		if err != nil && !endedEarly(err) {
			return nil, err
		}
		results[i] = result
	}
	return results, nil
}

func writeRates(t message.Table[*capacity.RateResult], reproductions int) {
	type result = *capacity.RateResult
	t.Number("rate", func(r result) float64 { return r.Rate })
	t.Number("lower", func(r result) float64 { return r.Lower })
	t.Number("upper", func(r result) float64 { return r.Upper })
	t.Number("limit", func(r result) float64 { return r.Limit })
	t.Number("distortion", func(r result) float64 { return r.Distortion })
	t.Number("slope", func(r result) float64 { return r.Slope })
	t.Array("reproduction", func(r result) []float64 { return r.Reproduction }, reproductions)
	t.Word("status", func(r result) string { return r.Status.String() })
	t.Integer("iterations", func(r result) int { return r.Iterations })

	var early unconverged
	for _, r := range t.Results {
		early.add(r.Status, r.Lower, r.Upper)
	}
	early.warn(t.Reply)
}
