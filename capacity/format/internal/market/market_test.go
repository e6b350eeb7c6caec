package market

import (
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

func TestATriangleIsMirrored(t *testing.T) {
	for _, rest := range []string{"coordinate real symmetric\n2 2 2\n2 1 5\n2 2 7\n", "array real hermitian\n2 2\n0\n5\n7\n"} {
		g, err := Read(text.NewLines(strings.NewReader("%%MatrixMarket matrix "+rest)), grid.Matrix)
		if err != nil {
			t.Fatal(err)
		}
		var got [2][2]float64
		for e := range g.Entries() {
			got[e.Row][e.Col] += e.Value
		}
		if got != [2][2]float64{{0, 5}, {5, 7}} {
			t.Errorf("%q gives %v", rest, got)
		}
	}
}
