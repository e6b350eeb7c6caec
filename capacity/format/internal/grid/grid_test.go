package grid

import (
	"slices"
	"testing"
)

func TestRemove(t *testing.T) {
	dense := &Grid{Rows: 2, Cols: 3, Values: []float64{1, 2, 3, 4, 5, 6}, ColLabels: []string{"u", "v", "w"}}
	sparse := &Grid{Rows: 2, Cols: 3, Sparse: true, RowOf: []int32{0, 1, 1, 1}, ColOf: []int32{0, 0, 1, 2}, Values: []float64{1, 4, 5, 6}}
	for _, g := range []*Grid{dense, sparse} {
		g.Remove([]int{0}, []int{1})
		if got := slices.Collect(g.Entries()); !slices.Equal(got, []Entry{{0, 0, 4}, {0, 1, 6}}) {
			t.Errorf("the entries left are %v", got)
		}
	}
	if !slices.Equal(dense.ColLabels, []string{"u", "w"}) {
		t.Errorf("the labels left are %q", dense.ColLabels)
	}
}

// The digits of each value are its three indices.
func TestLayer(t *testing.T) {
	for byColumn, values := range map[bool][]float64{false: {0, 1, 10, 11, 100, 101, 110, 111}, true: {0, 100, 10, 110, 1, 101, 11, 111}} {
		g := Grid{Rows: 2, Cols: 2, Depth: 2, Values: values, ByColumn: byColumn}
		for axis, want := range [][]float64{{100, 101, 110, 111}, {10, 11, 110, 111}, {1, 11, 101, 111}} {
			if got := g.Layer(axis, 1).Values; !slices.Equal(got, want) {
				t.Errorf("by column %t, axis %d: %v", byColumn, axis, got)
			}
		}
	}
}
