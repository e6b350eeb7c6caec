package bins

import (
	"slices"
	"testing"
)

func TestCut(t *testing.T) {
	values, weights := []float64{1, 2, 10, 60, 100}, []float64{1, 1, 1, 1, 4}
	for method, want := range map[Method][]int32{Width: {0, 0, 0, 1, 1}, Log: {0, 0, 1, 1, 1}, Quantile: {0, 0, 0, 0, 1}} {
		if of, names, err := (Rule{2, method}).Cut(values, weights); err != nil || !slices.Equal(of, want) || len(names) != 2 {
			t.Errorf("method %d gives %v %q, error %v", method, of, names, err)
		}
	}
	if share := Crowding([]int32{0, 0, 0, 1, 1}, values, weights); share != 5.0/8 {
		t.Errorf("the fullest bin holds %v", share)
	}
}
