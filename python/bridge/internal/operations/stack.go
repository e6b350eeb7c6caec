package operations

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

const (
	// A stack is solved in parts of about this many entries, so that a bad channel or Ctrl-C ends it soon, and float32 needs little room.
	partEntries = 1 << 19
	// A flat batch copies each channel in turn. One with more entries than this is better read where it lies.
	largestFlat = 1 << 16
)

// A stack is the solve of many channels of one shape.
type stack struct {
	*matrix
	count   int
	alpha   float64
	options *capacity.Options
}

func solveStack(ctx context.Context, r *Request, options *capacity.Options, reply *message.Reply) error {
	s := stack{&r.matrix, message.Size(r.matrix.stackShape()), r.alpha, options}
	rows, cols := s.dims()
	if len(options.Constraints) > 0 || rows*cols > largestFlat {
		return s.solveBatch(ctx, reply)
	}
	return s.solveFlat(ctx, r.into, reply)
}

// inParts calls solve for ranges of the channels, and at least once so that the arguments are checked.
func (s *stack) inParts(ctx context.Context, solve func(from, to int) error) error {
	for from := 0; from == 0 || from < s.count; from += s.partSize() {
		err := solve(from, min(from+s.partSize(), s.count))
		if err != nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return nil
}

func (s *stack) partSize() int {
	// Large channels take unequal times, so each core needs several.
	const leastForEachCore = 16
	rows, cols := s.dims()
	return max(partEntries/max(rows*cols, 1), leastForEachCore*runtime.GOMAXPROCS(0))
}

// solveFlat writes the numbers to the caller's arrays.
func (s *stack) solveFlat(ctx context.Context, into capacity.FlatResult, reply *message.Reply) error {
	rows, cols := s.dims()
	statuses := make([]capacity.Status, s.count)
	var room []float64
	if s.entries.Singles != nil {
		room = make([]float64, min(s.partSize(), s.count)*rows*cols)
	}
	err := s.inParts(ctx, func(from, to int) error {
		part := capacity.FlatResult{
			Capacity: into.Capacity[from:to], Lower: into.Lower[from:to], Upper: into.Upper[from:to], Status: statuses[from:to],
			Input: into.Input[from*rows : to*rows], Output: into.Output[from*cols : to*cols],
		}
		entries := s.float64s(room, from*rows*cols, to*rows*cols)
		err := capacity.ComputeFlat(ctx, &part, rows, cols, entries, s.alpha, s.options, s.channelOptions()...)
		return s.failure(err, from, slices.Index(part.Status, 0))
	})
	if err != nil {
		return err
	}
	var early unconverged
	for i, status := range statuses {
		early.add(status, into.Lower[i], into.Upper[i])
	}
	early.warn(reply)
	reply.Number("alpha", s.alpha)
	reply.Words("status", s.stackShape(), func(i int) string { return statuses[i].String() })
	return nil
}

// solveBatch builds each channel, and writes whole results to the reply.
func (s *stack) solveBatch(ctx context.Context, reply *message.Reply) error {
	table := message.Table[*capacity.Result]{Reply: reply, Shape: s.stackShape()}
	err := s.inParts(ctx, func(from, to int) error {
		channels := make([]*capacity.Channel, to-from)
		for i := range channels {
			ch, err := s.member(from + i).channel()
			if err != nil {
				return s.placed(from+i, err)
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
			channels[i] = ch
		}
		results, err := capacity.ComputeBatch(ctx, channels, s.alpha, s.options)
		if results == nil {
			return err
		}
		table.Results = append(table.Results, results...)
		return s.failure(err, from, slices.Index(results, nil))
	})
	if err != nil {
		return err
	}
	writeResults(table, s.matrix, len(s.options.Constraints))
	return nil
}

// failure takes the error of the part that begins at from, and the place in it of the first channel with no result, or −1.
// It returns nil if solves merely ended early.
func (s *stack) failure(err error, from, missing int) error {
	if err == nil || missing < 0 && endedEarly(err) {
		return nil
	}
	// The library joins the errors of a batch, and begins each with the channel's place in the part.
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return err
	}
	for _, one := range joined.Unwrap() {
		cause := errors.Unwrap(one)
		if cause != nil && !endedEarly(cause) {
			return s.placed(from+missing, cause)
		}
	}
	return err
}

// placed names the channel with that flat index by its index in the stack.
func (s *stack) placed(flat int, err error) error {
	shape := s.stackShape()
	if len(shape) == 1 {
		return fmt.Errorf("channel %d: %w", flat, err)
	}
	index := make([]int, len(shape))
	for axis, length := range slices.Backward(shape) {
		flat, index[axis] = flat/length, flat%length
	}
	return fmt.Errorf("channel %s: %w", message.FormatTuple(index), err)
}
