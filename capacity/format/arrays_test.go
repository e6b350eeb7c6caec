package format_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

// stored returns a file that Octave or Python wrote; their scripts lie beside it.
func stored(name string) string {
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		panic(err)
	}
	return string(content)
}

func variable(name string) format.MatrixOptions {
	return format.MatrixOptions{Variable: name, Rows: format.NormalizeRows}
}

var quarters, halfAndOne = rows{{0.25, 0.75}, {0.5, 0.5}}, rows{{0.5, 0.5}, {0, 1}}

// bigEndianMat holds a matrix of doubles whose values are stored as bytes, as MATLAB does when they fit.
func bigEndianMat(height, width uint32, values string) string {
	header := "MATLAB 5.0 MAT-file" + strings.Repeat(" ", 105) + "\x01\x00MI"
	words := []uint32{14, 48, 6, 8, 6, 0, 5, 8, height, width, 1<<16 | 1, 'N' << 24, 4<<16 | 2}
	file, err := binary.Append([]byte(header), binary.BigEndian, words)
	if err != nil {
		panic(err)
	}
	return string(file) + values
}

var matCases = []matrixCase{
	{name: "uncompressed", content: stored("one-v6.mat")},
	{name: "uncompressed sparse", content: stored("sparse-v6.mat")},
	{name: "gzip around it", content: gzipped(stored("one-v6.mat"))},
	{name: "dense", content: stored("many-v7.mat"), options: variable("W")},
	{name: "sparse", content: stored("many-v7.mat"), options: variable("S")},
	{name: "integers", content: stored("many-v7.mat"), options: variable("counts"), want: quarters},
	{name: "logical sparse", content: stored("many-v7.mat"), options: variable("mask"), want: rows{{0.5, 0, 0.5}, {0, 1, 0}}, warning: "--transpose"},
	{name: "a member by name", content: stored("many-v7.mat"), options: variable("record.W")},
	{name: "a member by shape", content: stored("struct-v7.mat"), warning: `"run.result.W" was read for its shape`},
	{name: "a stored false", content: stored("stored-false.mat"), options: normalize, want: halfAndOne},
	{name: "big-endian", content: bigEndianMat(2, 2, "\x0a\x07\x1e\x07"), options: normalize, want: quarters},
}

var matRefusals = []refusal{
	{name: "several", content: stored("many-v7.mat"), want: `"note" (text)…"counts" (2×2)…--variable`},
	{name: "unknown name", content: stored("many-v7.mat"), options: variable("w"), want: `no variable "w"…"W" (3×3)`},
	{name: "struct", content: stored("many-v7.mat"), options: variable("record"), want: `"record.W" (3×3)`},
	{name: "several structs", content: stored("struct-v7.mat"), options: variable("run.list"), want: "an array of structs"},
	{name: "version 4", content: "\x00\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00W\x00\x00\x00\x00\x00\x00\x00\xf0\x3f", want: "version 4…save -v7"},
	{name: "complex", content: stored("many-v7.mat"), options: variable("roots"), want: "complex"},
	{name: "cube", content: stored("many-v7.mat"), options: variable("cube"), want: "3 dimensions"},
	{name: "too few values", content: bigEndianMat(1<<30, 1<<30, "1234"), want: "damaged"},
	{name: "version 7.3", content: "MATLAB 7.3 MAT-file, Platform: GLNXA64", want: "save -v7"},
	{name: "no variables here", content: cleanCSV, options: variable("W"), want: "--variable is for"},
}

func TestMat(t *testing.T) {
	checkMatrices(t, matCases)
	checkRefusals(t, matRefusals)
}

var npzCases = []matrixCase{
	{name: "one array", content: stored("one.npz")},
	{name: "Fortran order", content: stored("many.npz"), options: variable("W")},
	{name: "integers", content: stored("many.npz"), options: variable("counts"), want: quarters},
	{name: "CSR", content: stored("csr.npz")},
	{name: "CSC", content: stored("csc.npz")},
	{name: "true twice", content: stored("twice-true.npz"), options: normalize, want: halfAndOne},
	{name: "coords", content: stored("coords.npz")},
	{name: "COO", content: gzipped(stored("coo.npz"))},
}

var npzRefusals = []refusal{
	{name: "several", content: stored("many.npz"), want: `"W" (3×3)…--variable`},
	{name: "text", content: stored("many.npz"), options: variable("names"), want: "U1"},
	{name: "part of a sparse matrix", content: stored("csr.npz"), options: variable("data"), want: "one sparse matrix"},
	{name: "diagonals", content: stored("dia.npz"), want: "tocsr"},
	{name: "changed value", content: swap(stored("one.npz"), "\xe8\x3f", "\xe7\x3f"), options: normalize, want: "checksum"},
}

func TestNpz(t *testing.T) {
	checkMatrices(t, npzCases)
	checkRefusals(t, npzRefusals)
	m, err := format.OpenMatrix(t.Context(), "testdata/one.npz", nil)
	must(t, err)
	checkRows(t, m.Channel, clean)
}

// saved spells a variable of Octave's text format, with "|" between its lines.
func saved(name, kind, rest string) string {
	return "# name: " + name + "\n# type: " + kind + "\n" + swap(rest, "|", "\n") + "\n\n\n"
}

var (
	savedClean = saved("W", "matrix", "# rows: 3|# columns: 3|"+swap(cleanCSV, ",", " "))
	savedCell  = saved("c", "cell", "# rows: 1|# columns: 2|") + saved("<cell-element>", "matrix", "# rows: 2|# columns: 2|1 0|0 1") +
		saved("<cell-element>", "string", "# elements: 1|# length: 9|# name: W")
	savedStruct = saved("s", "scalar struct", "# ndims: 2| 1 1|# length: 1|") + saved("W", "matrix", "# rows: 2|# columns: 2|1 0|0 1")
	cycle       = rows{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}}
)

var octaveCases = []matrixCase{
	{name: "matrix", content: "# Created by Octave 7.3.0\r\n" + swap(savedClean, "\n", "\r\n")},
	{name: "rows that count up", content: saved("N", "matrix", "# rows: 3|# columns: 2|0 1|1 1|2 6"), options: normalize, want: rows{{0, 1}, {0.5, 0.5}, {0.25, 0.75}}},
	{name: "integers", content: saved("N", "int32 matrix", "# ndims: 2| 2 2|10|7|30|7"), options: normalize, want: quarters},
	{name: "diagonal", content: saved("E", "diagonal matrix", "# rows: 2|# columns: 3|1|1"), want: rows{{1, 0, 0}, {0, 1, 0}}},
	{name: "sparse", content: saved("S", "sparse matrix", "# nnz: 3|# rows: 2|# columns: 2|1 1 1|2 1 0.5|2 2 0.5"), want: rows{{1, 0}, {0.5, 0.5}}},
	{name: "permuted columns", content: saved("P", "permutation matrix", "# size: 3|# orient: c|2|3|1"), want: cycle},
	{name: "permuted rows", content: saved("P", "permutation matrix", "# size: 3|# orient: r|3|1|2"), want: cycle},
	{name: "after members", content: savedCell + savedStruct + savedClean, options: variable("W")},
	{name: "only a member", content: savedStruct, want: rows{{1, 0}, {0, 1}}},
	{name: "a variable before a member", content: savedStruct + savedClean, warning: `"s.W" (2×2)`},
	{name: "beside a scalar", content: saved("n", "scalar", "3") + savedClean, warning: `"W" was read for its shape`},
	{name: "beside infinity", content: saved("a", "scalar", "Inf") + saved("v", "matrix", "# rows: 1|# columns: 2|NaN -Inf") + savedClean, warning: `"W" was read`},
	{name: "mere comments", content: "# name: mine\n# type: noisy matrix\n" + cleanCSV},
}

var octaveRefusals = []refusal{
	{name: "two", content: savedClean + swap(savedClean, "W", "V"), want: "--variable"},
	{name: "only members of a cell", content: savedCell, want: "cell…no matrix"},
	{name: "complex", content: saved("Z", "complex matrix", "# rows: 1|# columns: 1|(0,1)"), want: "complex matrix"},
	{name: "cut short", content: saved("W", "matrix", "# rows: 3|# columns: 2|1 0|0 1"), want: "4 of the 6"},
	{name: "ragged", content: saved("W", "matrix", "# rows: 2|# columns: 2|1|0 0 1"), want: "line 5…1 number, not 2"},
	{name: "missing", content: saved("W", "matrix", "# rows: 1|# columns: 2|1 NA"), want: "line 5, column 2…missing"},
	{name: "outside", content: saved("S", "sparse matrix", "# nnz: 1|# rows: 2|# columns: 2|3 1 1"), want: "row 3, column 1"},
	{name: "huge", content: saved("W", "matrix", "# rows: 2000000000|# columns: 2000000000|1"), want: "too large"},
	{name: "huge range", content: saved("r", "double_range", "# base, limit, increment|1 1e15 1"), want: "2^24"},
}

func TestOctave(t *testing.T) {
	checkMatrices(t, octaveCases)
	checkRefusals(t, octaveRefusals)
}

func TestVectorsAmongVariables(t *testing.T) {
	steps := func(numbers string) string { return saved("r", "double_range", "# base, limit, increment|"+numbers) }
	for content, want := range map[string][]float64{
		stored("many-v7.mat"):       {1, 2.5, -3},
		stored("struct-v7.mat"):     {1, 2.5, -3},
		stored("many.npz"):          {1, 2.5, -3},
		savedClean + steps("1 3 1"): {1, 2, 3},
		steps("0 0.3 0.1"):          {0, 0.1, 0.2, 0.3},
		steps("5 0 -2"):             {5, 3, 1},
	} {
		v, err := readVector(t, content, format.VectorOptions{Length: len(want)})
		must(t, err)
		if !slices.Equal(v.Values, want) {
			t.Errorf("values are %v, want %v", v.Values, want)
		}
	}
}

func zstdOf(content string) string {
	w, err := zstd.NewWriter(nil)
	if err != nil {
		panic(err)
	}
	return string(w.EncodeAll([]byte(content), nil))
}

var packedCases = []matrixCase{
	{name: "bzip2", content: stored("clean.csv.bz2")},
	{name: "xz", content: stored("clean.csv.xz")},
	{name: "zstd", content: zstdOf(cleanCSV)},
	{name: "zstd in two frames", content: zstdOf(cleanCSV[:12]) + zstdOf(cleanCSV[12:])},
	{name: "padded gzip", content: gzipped(cleanCSV[:9]) + gzipped(cleanCSV[9:]) + strings.Repeat("\x00", 10240)},
	{name: "label like bzip2", content: beside("BZh9", "b", "c"), inputs: "BZh9|b|c"},
}

func TestCompression(t *testing.T) {
	checkMatrices(t, packedCases)
	s, err := readSamples(t, zstdOf("a,u\nb,v\na,u\nb,v\n"), format.SampleOptions{})
	must(t, err)
	checkRows(t, s.Channel, rows{{1, 0}, {0, 1}})
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, c := range slices.Concat(packedCases[:3], matCases[:1], npzCases[:1]) {
		const longestMagic = 19
		for size := longestMagic; size < len(c.content); size++ {
			if _, err := readMatrix(t, c.content[:size], normalize); err == nil {
				t.Errorf("%s: %d of %d bytes were read as a whole file", c.name, size, len(c.content))
			}
		}
	}
}

func TestFormatsRefusedByName(t *testing.T) {
	const rds = "X\n\x00\x00\x00\x03\x00\x04\x02\x02"
	checkRefusals(t, []refusal{
		{name: "rds", content: gzipped(rds), want: "R's…write.csv"},
		{name: "rds in zstd", content: zstdOf(rds), want: "write.csv"},
		{name: "workspace", content: gzipped("RDX3\n" + rds), want: "write.csv"},
		{name: "ASCII rds", content: "A\n3\n262658\n197888\n5\nUTF-8\n", want: "write.csv"},
		{name: "dput", content: "structure(c(1, 0, 0, 1), dim = c(2L, 2L))\n", want: "write.csv"},
		{name: "ARFF", content: "% note\n@relation r\n@attribute x numeric\n@attribute y numeric\n@data\n1,0\n0,1\n", want: "ARFF…--samples"},
		{name: "Octave's binary", content: "Octave-1-L\x00\x01\x00", want: "save -v7"},
	})
	if v, err := readVector(t, "A\n3\n2\n", format.VectorOptions{}); err != nil || !slices.Equal(v.Values, []float64{3, 2}) {
		t.Errorf("a column named A gives %v, %v", v, err)
	}
}

// zeros is one endless row.
type zeros struct{ size int }

func (z *zeros) Read(p []byte) (int, error) {
	n := copy(p, bytes.Repeat([]byte("0,"), len(p)/2))
	z.size += n
	return n, nil
}

func TestEndlessRowIsRefusedEarly(t *testing.T) {
	var row zeros
	_, err := format.ReadMatrix(t.Context(), &row, "file", nil)
	if !errors.Is(err, capacity.ErrTooLarge) || row.size > 65<<20 {
		t.Errorf("after %d bytes: %v", row.size, err)
	}
}

func FuzzMat(f *testing.F)    { fuzzMatrix(f, matCases, matRefusals) }
func FuzzNpz(f *testing.F)    { fuzzMatrix(f, npzCases, npzRefusals) }
func FuzzOctave(f *testing.F) { fuzzMatrix(f, octaveCases, octaveRefusals) }
func FuzzPacked(f *testing.F) { fuzzMatrix(f, packedCases, nil) }
