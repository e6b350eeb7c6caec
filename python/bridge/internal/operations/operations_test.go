package operations

import (
	"bytes"
	"testing"

	"github.com/alphacap/alphacap/python/bridge/internal/message"
)

// The operations themselves are tested from Python, in python/tests.

func TestAPanicBecomesAnException(t *testing.T) {
	withoutMatrix := Request{operation: "capacity"}
	reply := withoutMatrix.Run(t.Context())
	if !bytes.Contains(reply, []byte("RuntimeError")) || !bytes.Contains(reply, []byte("a fault in alphacap")) {
		t.Errorf("it replied %q", reply)
	}
}

func TestASparseMatrixIsAsLargeAsItsShape(t *testing.T) {
	one := message.Array{Shape: []int{1}, Values: []float64{1}}
	for width, small := range map[int]bool{10: true, 1 << 30: false} {
		r := Request{matrix: matrix{entries: one, rowStarts: []int{0, 1}, columns: []int32{0}, width: width}}
		if r.Small() != small {
			t.Errorf("with %d columns, Small is %v", width, !small)
		}
	}
}

// The library gives each point of a canceled curve a result, which takes too long for the caller's thread.
func TestALongCurveIsNotSmall(t *testing.T) {
	r := Request{matrix: matrix{entries: message.Array{Shape: []int{2, 2}}}, budgets: make([]float64, 1<<20)}
	if r.Small() {
		t.Error("it is small")
	}
}
