package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

func readStack(t testing.TB, content string, axis int, options format.MatrixOptions) ([]*format.Matrix, error) {
	return format.ReadMatrixStack(t.Context(), strings.NewReader(content), "file", axis, &options)
}

var (
	upsideDown = rows{clean[2], clean[1], clean[0]}
	twoLayers  = slices.Concat(slices.Concat(clean...), slices.Concat(upsideDown...))
	stacks     = []struct {
		content string
		axis    int
		options format.MatrixOptions
	}{
		{content: npyFile("<f8", false, "2, 3, 3", twoLayers), axis: 1},
		{content: npyFile("<f8", true, "3, 3, 2", twoLayers), axis: 3, options: transpose},
		{content: npyFile("<f8", false, "3, 2, 3", slices.Concat(clean[0], clean[2], clean[1], clean[1], clean[2], clean[0])), axis: 2},
		{content: stored("stack.mat"), axis: 3},
		{content: saved("W", "matrix", "# ndims: 3| 3 3 2|.7 .125 0 .2 .75 .5 .1 .125 .5|0 .125 .7 .5 .75 .2 .5 .125 .1"), axis: 3},
		{content: "[" + nestedList + ",\n\n [[0, 0.5, 0.5], [0.125, 0.75, 0.125], [0.7, 0.2, 0.1]]]", axis: 1},
	}
)

func TestStacks(t *testing.T) {
	for _, c := range stacks {
		stack, err := readStack(t, c.content, c.axis, c.options)
		must(t, err)
		if len(stack) != 2 {
			t.Fatalf("%q holds %d channels", c.content, len(stack))
		}
		checkRows(t, stack[0].Channel, clean)
		checkRows(t, stack[1].Channel, upsideDown)
	}
}

func TestStackRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		axis    int
		want    string
	}{
		{stacks[0].content, 4, "1, 2 or 3"},
		{stacks[0].content, 3, "channel 1 of the stack…sums to"},
		{cleanNpy, 1, "without --stack"},
		{cleanCSV, 1, "without --stack"},
		{"[[[1, 0]], [[1, 0], [0, 1]]]", 1, "matrix 2…1 row"},
		{"[[[[1]]]]", 1, "three deep"},
		{npyFile("<f8", false, "1, 1, 1, 1", []float64{1}), 1, "4 dimensions"},
		{npyFile("|u1", false, "100001, 1, 1", make([]byte, 100001)), 1, "the limit is 100000"},
	} {
		_, err := readStack(t, c.content, c.axis, format.MatrixOptions{})
		checkError(t, err, c.want)
	}
}

func FuzzStack(f *testing.F) {
	for _, c := range stacks {
		f.Add(c.content, c.axis)
	}
	f.Fuzz(func(t *testing.T, content string, axis int) {
		stack, err := readStack(t, content, axis, dropping)
		for i := 0; accepted(t, err) && i < len(stack); i++ {
			checkChannel(t, stack[i].Channel, stack[i].InputLabels, stack[i].OutputLabels)
		}
	})
}
