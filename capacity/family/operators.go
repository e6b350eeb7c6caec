package family

import (
	"context"
	"fmt"

	"github.com/alphacap/alphacap/capacity"
)

func deletion(_ context.Context, a arguments) (*capacity.Channel, error) {
	sent, kept := a.sizes[0], a.sizes[1]
	if kept > sent {
		return nil, fmt.Errorf("%w: %d bits cannot remain of %d", ErrSpec, kept, sent)
	}
	return a.shared(capacity.Deletion(sent, kept))
}

func zProduct(_ context.Context, a arguments) (*capacity.Channel, error) {
	// One more would be refused anyway, so the list need not grow further.
	const mostUses = 64
	var uses []*capacity.Channel
	for i := range min(a.sizes[0], mostUses) {
		loss := min(max(lin(a.reals[0], a.reals[1], a.sizes[0], i), 0), 1)
		z, err := capacity.FromRows([][]float64{{1, 0}, {loss, 1 - loss}})
		if err != nil {
			return nil, err
		}
		uses = append(uses, z)
	}
	return a.shared(capacity.Kronecker(uses...))
}
