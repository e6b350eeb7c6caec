package operations

import (
	"context"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

func findExponents(ctx context.Context, r *Request, reply *message.Reply) error {
	ch, err := r.matrix.channel()
	if err != nil {
		return err
	}
	results, err := capacity.ErrorExponents(ctx, ch, r.rate.Values, r.settings.options())
	err = warnIfEarly(reply, "see each exponent's accuracy", err)
	if err != nil {
		return err
	}
	type result = capacity.Exponents
	t := message.Table[result]{Reply: reply, Shape: r.rate.Shape, Results: results}
	write := func(name string, exponent func(result) capacity.Exponent) {
		t.Number(name+".value", func(e result) float64 { return exponent(e).Value })
		t.Number(name+".rho", func(e result) float64 { return exponent(e).Rho })
		t.Number(name+".accuracy", func(e result) float64 { return exponent(e).Accuracy })
		t.Flag(name+".truncated", func(e result) bool { return exponent(e).Truncated })
	}
	t.Number("rate", func(e result) float64 { return e.Rate })
	write("random_coding", func(e result) capacity.Exponent { return e.RandomCoding })
	write("sphere_packing", func(e result) capacity.Exponent { return e.SpherePacking })
	write("correct_decoding", func(e result) capacity.Exponent { return e.CorrectDecoding })
	return nil
}
