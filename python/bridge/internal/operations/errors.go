package operations

import (
	"errors"
	"fmt"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// A badInput is a fault of the caller's that is found here rather than by the library.
type badInput string

func (b badInput) Error() string { return string(b) }
func (b badInput) Unwrap() error { return capacity.ErrArgument }

func invalid(format string, a ...any) error { return badInput(fmt.Sprintf(format, a...)) }

func isAny(err error, marks ...error) bool {
	for _, mark := range marks {
		if errors.Is(err, mark) {
			return true
		}
	}
	return false
}

func exceptionFor(err error) string {
	switch {
	case errors.Is(err, capacity.ErrTooLarge):
		return "MemoryError"
	case isAny(err, capacity.ErrArgument, capacity.ErrEntry, capacity.ErrRowSum, capacity.ErrInfeasible, verify.ErrChannel, verify.ErrClaim):
		return "ValueError"
	}
	return "RuntimeError"
}

var inPythonsWords = strings.NewReplacer("NormalizeRows", "normalize=True", "KeepRows", "keep_rows=True", "+Inf", "inf", "-Inf", "-inf")

// endedEarly reports an error that comes with results, whose bounds hold.
func endedEarly(err error) bool { return isAny(err, capacity.ErrMaxIterations, capacity.ErrStalled) }

// warnIfEarly turns such an error into the reply's warning, and returns any other.
func warnIfEarly(reply *message.Reply, consequence string, err error) error {
	if !endedEarly(err) {
		return err
	}
	first, _, _ := strings.Cut(err.Error(), "\n")
	reply.Word("warning", first+"; "+consequence)
	return nil
}

// unconverged tallies the solves of a call that ended early.
type unconverged struct {
	count, of int
	first     capacity.Status
	widestGap float64
}

func (u *unconverged) add(status capacity.Status, lower, upper float64) {
	u.of++
	if status == capacity.StatusConverged {
		return
	}
	if u.count == 0 {
		u.first = status
	}
	u.count++
	u.widestGap = max(u.widestGap, upper-lower)
}

func (u *unconverged) warn(reply *message.Reply) {
	switch {
	case u.count == 0:
	case u.of == 1:
		reply.Word("warning", fmt.Sprintf("the solve did not converge (%v); its bounds hold, but are %.2g nats apart", u.first, u.widestGap))
	default:
		const format = "%d of %d solves did not converge (the first: %v); their bounds hold, but are up to %.2g nats apart"
		reply.Word("warning", fmt.Sprintf(format, u.count, u.of, u.first, u.widestGap))
	}
}
