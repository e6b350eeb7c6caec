package tally

import (
	"slices"
	"testing"
)

// There are enough pairs for several batches.
func TestSpellingsMerge(t *testing.T) {
	tally := New(true, false)
	for i := range 600 {
		if err := tally.Add([]string{"7", "x", "07"}[i%3], []string{"u", "v"}[i%2], 0.5, i+1); err != nil {
			t.Fatal(err)
		}
	}
	err := tally.Merge(Numbering{[]int32{1, 0, 1}, 2}, Identity(2))
	if err != nil || !slices.Equal(tally.Sums.Value, []float64{50, 50, 100, 100}) || !slices.Equal(tally.Inputs.Lines, []int{1, 2, 3}) {
		t.Errorf("the sums are %v, error %v", tally.Sums, err)
	}
}

func TestCrossKeepsWhatOccurs(t *testing.T) {
	of, names := Cross([]int32{1, 0, 1}, []string{"a", "b"}, []int32{0, 1, 0}, []string{"u", "v"})
	if !slices.Equal(of, []int32{1, 0, 1}) || !slices.Equal(names, []string{"a+v", "b+u"}) {
		t.Errorf("the classes are %v %q", of, names)
	}
}
