package capacity

import (
	"errors"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Errors that come without a result. Test for them with [errors.Is].
var (
	// ErrArgument marks a bad size, order, distribution or option.
	ErrArgument = fault.ErrArgument
	// ErrEntry marks a [RowError] for an entry that is negative, infinite or NaN.
	ErrEntry = fault.ErrEntry
	// ErrRowSum marks a [RowError] for a row of zeros, or one whose sum is too far from 1.
	ErrRowSum = fault.ErrRowSum
	// ErrTooLarge marks a size that cannot fit. The message has the memory it would need.
	ErrTooLarge = memory.ErrTooLarge
	// ErrInfeasible marks constraints that no input distribution can meet.
	ErrInfeasible = fault.ErrInfeasible
	// ErrInconsistent marks a lower bound above the upper, as when a slice given with [NoCopy] has been changed.
	ErrInconsistent = solver.ErrInconsistent
	// ErrOperator marks products that disagree with the rows.
	ErrOperator = operator.ErrMismatch
	// ErrSymmetry marks a permutation that changes the channel, or is none.
	ErrSymmetry = errors.New("false symmetry")
	// ErrCheckpoint marks a checkpoint that is damaged, or is for another solve.
	ErrCheckpoint = checkpoint.ErrRefused
)

// Errors that come with the result so far, as does that of a context which has ended.
var (
	// ErrMaxIterations goes with [StatusMaxIterations].
	ErrMaxIterations = fault.ErrMaxIterations
	// ErrStalled goes with [StatusStalled].
	ErrStalled = fault.ErrStalled
)

// A RowError says which row of a channel is at fault. A *RowError is an error that wraps Err. Its fields are
//
//	Row   int     // counted from 0
//	Col   int     // counted from 0, or −1 for the whole row
//	Value float64 // the entry for ErrEntry, the sum for ErrRowSum
//	Err   error   // ErrEntry, ErrRowSum, or another cause, such as a row function's error
type RowError = fault.RowError
