package mat

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// MATLAB calls the values doubles but stores bytes, and SciPy may store a false.
func TestLogicalSparseValues(t *testing.T) {
	for _, kind := range []uint32{uint8Element, doubleElement} {
		words := []uint32{matrixElement, 80, 6, 8, logicalFlag | sparseClass, 2, 5, 8, 2, 1, 1<<16 | 1, 'M', 5, 8, 0, 1, 5, 8, 0, 2, 2<<16 | kind, 1 << 8}
		file, _ := binary.Append([]byte(strings.Repeat(" ", 126)+"IM"), binary.LittleEndian, words)
		var g *grid.Grid
		err := Read(bytes.NewReader(file), func(v grid.Variable) (err error) {
			g, err = v.Load()
			return err
		})
		if err != nil || !slices.Equal(g.Values, []float64{0, 1}) {
			t.Errorf("type %d gives %v, error %v", kind, g, err)
		}
	}
}
