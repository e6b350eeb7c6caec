package team

import (
	"errors"
	"testing"
)

func TestTheEarliestItemKeepsItsErrorInAnyOrder(t *testing.T) {
	failures := map[int]error{3: errors.New("item 3"), 5: errors.New("item 5"), 8: errors.New("item 8")}
	for _, order := range [][]int{{3, 5, 8}, {8, 5, 3}, {5, 3, 8}} {
		var first FirstError
		if got := first.Limit(10); got != 10 {
			t.Errorf("with no error, the limit is %d", got)
		}
		for _, index := range order {
			first.Offer(index, failures[index])
		}
		if first.Err != failures[3] || first.Limit(10) != 3 || first.Limit(2) != 2 {
			t.Errorf("in the order %v: error %v, limits %d and %d", order, first.Err, first.Limit(10), first.Limit(2))
		}
	}
}
