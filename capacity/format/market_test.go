package format_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

const (
	coordinate  = "%%MatrixMarket matrix coordinate real general\n"
	denseMarket = "%%MatrixMarket matrix array real general\n"
	cleanMarket = coordinate + "% a comment\n\n3 3 8\n3 3 .5\n1 1 7e-1\n1 2 .2\n1 3 .1\n2 1 .125\n2 2 .75\n2 3 .125\n3 2 .5\n"
)

var symmetric = rows{{0.7, 0.2, 0.1}, {0.2, 0.5, 0.3}, {0.1, 0.3, 0.6}}

var marketCases = []matrixCase{
	{name: "coordinate", content: cleanMarket},
	{name: "resaved", content: gzipped("\ufeff" + swap(strings.ToUpper(cleanMarket), "\n", "\r\n"))},
	{name: "array", content: denseMarket + "3 3\n.7\n.125\n0\n.2\n.75\n.5\n.1\n.125\n.5\n"},
	{name: "array, transposed", content: denseMarket + "3 3\n" + swap(cleanCSV, ",", "\n"), options: transpose},
	{name: "coordinate, transposed", content: coordinate + "2 1 2\n1 1 .25\n2 1 .75\n", options: transpose, want: rows{{0.25, 0.75}}},
	{name: "symmetric", content: swap(coordinate, "general", "symmetric") + "3 3 6\n1 1 .7\n2 1 .2\n3 1 .1\n2 2 .5\n3 2 .3\n3 3 .6\n", want: symmetric},
	{name: "symmetric array", content: swap(denseMarket, "general", "symmetric") + "3 3\n.7\n.2\n.1\n.5\n.3\n.6\n", want: symmetric},
	{name: "real and Hermitian", content: swap(denseMarket, "general", "hermitian") + "3 3\n.7\n.2\n.1\n.5\n.3\n.6\n", want: symmetric},
	{name: "pattern", content: swap(coordinate, "real", "pattern") + "2 2 3\n1 1\n2 1\n2 2\n", options: normalize, want: rows{{1, 0}, {0.5, 0.5}}},
	{name: "repeats", content: swap(coordinate, "real", "integer") + "1 2 3\n1 1 1\n1 2 1\n1 2 2\n", options: normalize, want: rows{{0.25, 0.75}}},
}

var marketRefusals = []refusal{
	{name: "complex", content: swap(coordinate, "real", "complex"), want: `line 1, column 4…"complex"`},
	{name: "skew", content: swap(coordinate, "general", "skew-symmetric"), want: "skew-symmetric"},
	{name: "short banner", content: "%%MatrixMarket matrix\n", want: "five words"},
	{name: "no size", content: coordinate, want: "no size line"},
	{name: "cut short", content: coordinate + "2 2 3\n1 1 1\n", want: "after 1 of the 3 entries"},
	{name: "too long", content: coordinate + "1 2 1\n1 1 1\n1 2 0\n", want: "line 4…goes on"},
	{name: "index 0", content: coordinate + "1 2 1\n1 0 1\n", want: "line 3, column 2…from 1 to 2"},
	{name: "no value", content: coordinate + "1 2 1\n1 1\n", want: "line 3, column 3"},
	{name: "negative", content: coordinate + "1 2 1\n1 1 -1\n", want: "line 3, column 3…negative"},
	{name: "absent row", content: coordinate + "3 2 2\n1 1 1\n3 1 1\n", want: "row 2 is all zeros"},
	{name: "both triangles", content: swap(coordinate, "general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", want: "line 4…one triangle"},
	{name: "not square", content: swap(denseMarket, "general", "symmetric") + "2 3\n", want: "square"},
	{name: "transposed", content: coordinate + "2 2 3\n1 1 1\n1 2 .5\n2 2 .5\n", want: "--transpose"},
	{name: "beyond any memory", content: denseMarket + "2000000000 2000000000\n", want: "line 2…too large"},
}

func TestMatrixMarket(t *testing.T) {
	checkMatrices(t, marketCases)
	checkRefusals(t, marketRefusals)
}

func allocatedBy(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestClaimedSizesAllocateNothing(t *testing.T) {
	for content, want := range map[string]string{
		denseMarket + "5000 5000\n1\n":                    "after 1 of",
		coordinate + "1 2000000000 1\n1 1 1\n":            "too large",
		coordinate + "5000 5000 10000000\n1 1 1\n":        "after 1 of",
		coordinate + "2000000000 2000000000 1\n1 1 1\n":   "row 2 is all zeros",
		npyFile("<f8", false, "5000, 5000", []float64{1}): "after 1 of",
	} {
		path := tempFile(t, content)
		size := allocatedBy(func() {
			_, err := readMatrix(t, content, format.MatrixOptions{})
			checkError(t, err, want)
			_, err = format.OpenMatrix(t.Context(), path, nil)
			checkError(t, err, want)
		})
		if size > 4<<20 {
			t.Errorf("%q took %d bytes", content, size)
		}
	}
}

func TestSparseFilesStaySparse(t *testing.T) {
	const side = 10000 // 800 MB if dense
	var entries, pairs strings.Builder
	for i := 1; i <= side; i++ {
		fmt.Fprintln(&entries, i, i, 1)
		fmt.Fprintln(&pairs, i, i)
	}
	size := allocatedBy(func() {
		_, err := readMatrix(t, coordinate+fmt.Sprintln(side, side, side)+entries.String(), format.MatrixOptions{})
		must(t, err)
		_, err = readSamples(t, pairs.String(), format.SampleOptions{})
		must(t, err)
	})
	if size > 40<<20 {
		t.Errorf("reading took %d bytes", size)
	}
}
