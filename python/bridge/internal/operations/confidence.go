package operations

import (
	"context"

	"github.com/alphacap/alphacap/capacity/confidence"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

func findInterval(ctx context.Context, r *Request, reply *message.Reply) error {
	empirical, err := r.matrix.channel()
	if err != nil {
		return err
	}
	rows, _ := empirical.Dims()
	samples := make([]float64, rows)
	r.matrix.eachEntry(func(x, _ int, count float64) { samples[x] += count })
	options := &confidence.Options{Seed: r.seed, Workers: int(r.settings.workers)}
	interval, err := confidence.FromChannel(ctx, empirical, samples, r.level, options)
	reply.Number("lower", interval.Lower)
	reply.Number("upper", interval.Upper)
	reply.Number("level", interval.Level)
	return err
}
