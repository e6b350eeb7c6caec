package operations

import (
	"context"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// A channelMeasure is a function of a channel, its input, and an order or ρ.
type channelMeasure func(ctx context.Context, ch *capacity.Channel, p []float64, parameter float64) (float64, error)

var informations = map[string]channelMeasure{
	"sibson":   capacity.SibsonInformation,
	"arimoto":  capacity.ArimotoInformation,
	"augustin": capacity.AugustinInformation,
}

func measureInformation(ctx context.Context, r *Request, reply *message.Reply) error {
	measure, known := informations[r.kind]
	if !known {
		return invalid(`kind: expected "sibson", "arimoto" or "augustin", not %q`, r.kind)
	}
	return measure.write(ctx, r, r.alpha, reply)
}

func measureConditionalEntropy(ctx context.Context, r *Request, reply *message.Reply) error {
	return channelMeasure(capacity.ArimotoConditionalEntropy).write(ctx, r, r.alpha, reply)
}

func measureE0(ctx context.Context, r *Request, reply *message.Reply) error {
	return channelMeasure(capacity.GallagerE0).write(ctx, r, r.rho, reply)
}

func (measure channelMeasure) write(ctx context.Context, r *Request, parameter float64, reply *message.Reply) error {
	ch, err := r.matrix.channel()
	if err != nil {
		return err
	}
	value, err := measure(ctx, ch, r.p, parameter)
	reply.Number("value", value)
	return warnIfEarly(reply, "the value is an upper bound", err)
}

func measureEntropy(_ context.Context, r *Request, reply *message.Reply) error {
	value, err := capacity.RenyiEntropy(r.p, r.alpha)
	reply.Number("value", value)
	return err
}

func measureDivergence(_ context.Context, r *Request, reply *message.Reply) error {
	value, err := capacity.RenyiDivergence(r.p, r.q, r.alpha)
	reply.Number("value", value)
	return err
}

func tilt(_ context.Context, r *Request, reply *message.Reply) error {
	tilted, err := capacity.Tilt(r.p, r.alpha)
	reply.Numbers("value", []int{len(tilted)}, tilted)
	return err
}
