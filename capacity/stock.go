package capacity

import (
	"fmt"

	"github.com/alphacap/alphacap/capacity/internal/channel/deletion"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/fault"
)

// Kronecker is the product of channels that are used side by side, independently. Its inputs and outputs
// are numbers with a digit for each channel, the first highest. It is an operator at every order, and keeps
// the rows of each channel, but never the product's.
func Kronecker(channels ...*Channel) (*Channel, error) {
	parts, err := sources(channels)
	if err != nil {
		return nil, err
	}
	rows, cols := 1.0, 1.0
	for _, part := range parts {
		rows, cols = rows*float64(part.Inputs), cols*float64(part.Outputs)
	}
	if err := checkOperatorSize(rows, cols); err != nil {
		return nil, err
	}
	source, err := operator.Kronecker(parts)
	if err != nil {
		return nil, err
	}
	return fromSource(source), nil
}

// Cascade feeds the output of each channel to the next. It is an operator at α = 1; other orders use its rows.
func Cascade(channels ...*Channel) (*Channel, error) {
	parts, err := sources(channels)
	if err != nil {
		return nil, err
	}
	source := parts[0]
	for i, next := range parts[1:] {
		if next.Inputs != source.Outputs {
			return nil, fault.Invalid("channel %d has %d outputs, but channel %d has %d inputs", i, source.Outputs, i+1, next.Inputs)
		}
		source = operator.Cascade(source, next)
	}
	return fromSource(source), nil
}

// Deletion is the channel that keeps a random choice of kept of the sent bits of a word, in their order. Words are
// numbers, with the first bit highest. It is an operator at α = 1, and is symmetric under reversing and complementing.
func Deletion(sent, kept int) (*Channel, error) {
	if sent < 1 || kept < 0 || kept > sent {
		return nil, fault.Invalid("%d bits cannot remain of %d", kept, sent)
	}
	if sent > deletion.MostSent || kept > min(deletion.MostKept, deletion.MostSent) {
		return nil, fmt.Errorf("the deletion channel from %d to %d bits is %w: it needs words of at most %d and %d bits", sent, kept, ErrTooLarge, deletion.MostSent, deletion.MostKept)
	}
	return fromSource(deletion.New(sent, kept)), nil
}

func sources(channels []*Channel) (parts []*operator.Source, err error) {
	if len(channels) == 0 {
		return nil, fault.Invalid("there must be at least one channel")
	}
	for i, ch := range channels {
		part, err := ch.asSource()
		if err != nil {
			return nil, fmt.Errorf("channel %d: %w", i, err)
		}
		parts = append(parts, part)
	}
	return parts, nil
}
