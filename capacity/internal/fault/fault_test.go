package fault_test

import (
	"errors"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/fault"
)

func TestAnErrorMatchesItsMarkWithoutPrintingIt(t *testing.T) {
	err := fault.Invalid("row %d", 3)
	if err.Error() != "row 3" || !errors.Is(err, fault.ErrArgument) || errors.Is(err, fault.ErrInfeasible) {
		t.Errorf("got %v", err)
	}
}
