package memory

import (
	"errors"
	"math"
	"testing"
)

func TestARegionKeepsOnlyASmallBuffer(t *testing.T) {
	for _, n := range []int{100, mappedFrom} {
		var r Region[uint16]
		data, err := r.Resize("a test", n)
		if err != nil || len(data) != n {
			t.Fatalf("got %d elements for %d, and the error %v", len(data), n, err)
		}
		data[0], data[n-1] = 1, 1
		if shorter, _ := r.Resize("a test", n/2); &shorter[0] != &data[0] {
			t.Errorf("half of %d elements took a new buffer", n)
		}
		wasMapped := r.mapped != nil
		r.Free()
		r.Free()
		if again, _ := r.Resize("a test", n); wasMapped != (again[n-1] == 0) || wasMapped && n < mappedFrom {
			t.Errorf("%d elements: mapped is %v, and the last is %d after Free", n, wasMapped, again[n-1])
		}
		r.Free()
	}
	if _, err := new(Region[float64]).Resize("a test", math.MaxInt/8); !errors.Is(err, ErrTooLarge) {
		t.Errorf("a huge region gives the error %v", err)
	}
}

func TestAClaimGrowsOnlyWhereThereIsRoom(t *testing.T) {
	var c Claim
	if !c.Extend(100) || c.Extend(1e30) || !c.Extend(10) || c != 100 {
		t.Errorf("the claim is %v", c)
	}
}
