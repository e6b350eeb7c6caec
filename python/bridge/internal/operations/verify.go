package operations

import (
	"context"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

func verifyCapacity(ctx context.Context, r *Request, reply *message.Reply) error {
	result, options := &r.earlier, r.settings.options()
	claim := verify.Claim{
		Alpha: result.Alpha, KeepRows: r.matrix.keepRows, Augustin: options.Information == capacity.InformationAugustin,
		Capacity: result.Capacity, Lower: result.Lower, Upper: result.Upper,
		Input: result.Input, Output: result.Output, Multipliers: result.Multipliers, Ties: rowsOf(r.ties),
	}
	for _, constraint := range options.Constraints {
		claim.Constraints = append(claim.Constraints, verify.Constraint(constraint))
	}
	report, err := verify.Capacity(ctx, r.matrix.weights(), claim, &verify.Options{Workers: options.Workers})
	if err != nil {
		return err
	}
	writeVerdict(reply, report.Lower, report.Upper)
	return nil
}

func verifyRate(ctx context.Context, r *Request, reply *message.Reply) error {
	letters, reproductions := r.matrix.dims()
	problem := verify.Distortion{Letters: letters, Reproductions: reproductions, Source: r.source, Distortions: r.matrix.entries.Values}
	claim := verify.RateClaim{
		Lower: r.earlier.Lower, Upper: r.earlier.Upper,
		Limit: r.point.Limit, Slope: r.point.Slope, Reproduction: r.point.Reproduction,
	}
	report, err := verify.Rate(ctx, problem, claim, &verify.Options{Workers: int(r.settings.workers)})
	if err != nil {
		return err
	}
	writeVerdict(reply, report.Lower, report.Upper)
	return nil
}

func writeVerdict(reply *message.Reply, lower, upper verify.Bound) {
	reply.Flag("confirmed", lower.Confirmed && upper.Confirmed)
	reply.Number("lower", lower.Proven.Low)
	reply.Number("upper", upper.Proven.High)
	reply.Number("lower_margin", lower.Margin)
	reply.Number("upper_margin", upper.Margin)
}
