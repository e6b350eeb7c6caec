package numpy

import (
	"math"
	"strings"
	"testing"
)

func TestHalfPrecision(t *testing.T) {
	for word, want := range map[uint64]float64{0x3c00: 1, 0xc000: -2, 0x0001: 0x1p-24, 0x7bff: 65504, 0x7c00: math.Inf(1)} {
		if got := fromHalf(word); got != want {
			t.Errorf("%#x is %v, want %v", word, got, want)
		}
	}
}

func TestHeader(t *testing.T) {
	const dictionary = "{'descr': '>c8', 'fortran_order': True, 'shape': (2, 3, 4)}"
	h, err := ReadHeader(strings.NewReader(magic + "\x01\x00" + string(rune(len(dictionary))) + "\x00" + dictionary))
	if err != nil || h.Sides() != "2×3×4" || h.Count() != 48 || !h.ByColumn || !h.bigEndian {
		t.Fatalf("the header is %+v, error %v", h, err)
	}
	if size := h.Offset + 2*3*4*8; h.CheckSize(size) != nil || h.CheckSize(size-1) == nil || h.CheckSize(size+1) == nil {
		t.Error("just one size must pass")
	}
}
