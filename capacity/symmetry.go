package capacity

import (
	"context"
	"errors"
	"fmt"

	"github.com/alphacap/alphacap/capacity/internal/channel/symmetry"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Permutation renames the inputs and the outputs of a channel. Its functions may be called from several
// goroutines at once, for as long as the channel is in use.
type Permutation struct {
	Input  func(x int) int
	Output func(y int) int
}

// WithSymmetry returns the channel with permutations that leave it unchanged: W[Input(x)][Output(y)] = W[x][y].
// A few that generate the others are enough, and they take the place of any that the channel had.
//
// [Auto] then works on one input and one output of each orbit, at every order, and under any constraints
// whose costs are even on the orbits. Results are still in the channel's own inputs and outputs.
//
// It reads every row, once and once more for each permutation. If an entry and its image differ by more than
// 1e-11 of their size, the error is [ErrSymmetry]. The bounds allow for any smaller difference.
func (c *Channel) WithSymmetry(ctx context.Context, permutations ...Permutation) (_ *Channel, err error) {
	source, err := c.asSource()
	if err != nil {
		return nil, err
	}
	var generators []symmetry.Generator
	for i, p := range permutations {
		if p.Input == nil || p.Output == nil {
			return nil, fault.Invalid("permutation %d lacks a function", i)
		}
		generators = append(generators, symmetry.Generator(p))
	}
	var workers team.Team
	workers.Reset(ctx, 0)
	source = source.WithoutSymmetry()
	source.Symmetry, err = symmetry.New(&workers, source, generators)
	if _, isFalse := errors.AsType[*symmetry.Error](err); isFalse {
		return nil, fmt.Errorf("%w: %v", ErrSymmetry, err)
	}
	if err != nil {
		return nil, err
	}
	if source.Symmetry == nil {
		return nil, ctx.Err()
	}
	return fromSource(source), nil
}
