// Package fault has the errors that several steps of a solve can return. Package capacity exports them.
package fault

import (
	"errors"
	"fmt"
)

// The marks, which errors.Is finds.
var (
	ErrArgument      = errors.New("invalid argument")
	ErrEntry         = errors.New("bad entry")
	ErrRowSum        = errors.New("bad row sum")
	ErrMaxIterations = errors.New("reached the iteration limit")
	ErrStalled       = errors.New("stalled: the bounds will not close further")
	ErrInfeasible    = errors.New("infeasible constraints")
)

// A marked error matches its mark without printing it.
type marked struct {
	message string
	mark    error
}

func (e *marked) Error() string { return e.message }
func (e *marked) Unwrap() error { return e.mark }

// Marked returns an error with that message, which matches mark.
func Marked(mark error, format string, a ...any) error {
	return &marked{fmt.Sprintf(format, a...), mark}
}

// Invalid is Marked for ErrArgument.
func Invalid(format string, a ...any) error { return Marked(ErrArgument, format, a...) }
