package format_test

import (
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

var printedCases = []matrixCase{
	{name: "pandas crosstab", content: "seen  10   3\nsent        \n7     10  30\n2      7   7\n", options: normalize, want: quarters, inputs: "7|2", outputs: "10|3"},
	{name: "pandas, spaces in names", content: "        very low  high\ndose 1        10    30\ndose 2         7     7\n", options: normalize, want: quarters, inputs: "dose 1|dose 2", outputs: "very low|high"},
	{name: "pandas, two levels", content: "y     u   v\nk j        \na 1  10  30\n  2   7   7\n", options: normalize, want: quarters, inputs: "a 1|a 2", outputs: "u|v"},
	{name: "pandas, wrapped", content: "y   0  \\\nx       \n0  10   \n1   7   \n\ny   1  \nx      \n0  30  \n1   7  \n\n[2 rows x 2 columns]\n", options: normalize, want: quarters, inputs: "0|1", outputs: "0|1"},
	{name: "R table", content: "    seen\nsent  5 50\n  9  10 30\n  4   7  7\n", options: normalize, want: quarters, inputs: "9|4", outputs: "5|50"},
	{name: "R table, wrapped", content: "    seen\nsent  0\n   0 10\n   1  7\n    seen\nsent  1\n   0 30\n   1  7\n", options: normalize, want: quarters, inputs: "0|1", outputs: "0|1"},
	{name: "R ftable", content: "     seen  1  2\nsent           \na         10 30\nb          7  7\n", options: normalize, want: quarters, inputs: "a|b", outputs: "1|2"},
	{name: "R matrix, wrapped", content: "      [,1] [,2]\n[1,] 0.700 0.20\n[2,] 0.125 0.75\n[3,] 0.000 0.50\n      [,3]\n[1,] 0.100\n[2,] 0.125\n[3,] 0.500\n", inputs: "[1,]|[2,]|[3,]", outputs: "[,1]|[,2]|[,3]"},
	{name: "Octave, wrapped", content: "W =\n\n Columns 1 and 2:\n\n 0.7 0.2\n 0.125 0.75\n 0 0.5\n\n Column 3:\n\n 0.1\n 0.125\n 0.5\n"},
	{name: "MATLAB, scaled", content: "W =\n\n   1.0e-01 *\n\n  7 2 1\n  1.25 7.5 1.25\n  0 5 5\n"},
	{name: "literal under a title", content: "Channel of run 7\n(rows are inputs)\n\n" + nestedList},
	{name: "literal after a name", content: "W: " + nestedList},
}

var printedRefusals = []refusal{
	{name: "abbreviated", content: "    0  ...   9\n0  10  ...  30\n1   7  ...   7\n\n[2 rows x 10 columns]\n", options: normalize, want: "did not print"},
	{name: "wrapped without labels", content: " 0  1  \\\n10 30\n 7  7\n\n 2  3\n 1  1\n 4  4\n", options: normalize, want: "line 1…wrapped"},
	{name: "a block is missing", content: " Columns 1 and 2:\n 1 2\n 3 4\n Columns 5 and 6:\n 1 2\n 3 4\n", options: normalize, want: "wrapped"},
	{name: "two tables", content: "   u  v\na  1  2\nb  3  4\n   u  v\na  5  6\nb  7  8\n", options: normalize, want: "line 4"},
	{name: "series of pairs", content: "x  y\na  u    3\n   v    4\ndtype: int64\n", options: normalize, want: "line 2…to_csv"},
	{name: "missing value", content: "     u    v\na  0.5  0.5\nb  NaN  1.0\n", want: "line 3, column 2…missing"},
	{name: "row above a literal", content: "a 0.5 0.5\n[[1, 0], [0, 1]]\n", want: "line"},
}

func TestPrintedTables(t *testing.T) {
	checkMatrices(t, printedCases)
	checkRefusals(t, printedRefusals)
}

func TestPrintedVectors(t *testing.T) {
	for _, content := range []string{
		"0    4.0\n1    2.0\n2    9.0\ndtype: float64\n",
		"key\na    4\nb    2\nc    9\nName: cost, dtype: int64\n",
		"[1] 4 2\n[3] 9\n",
		" 5 10 50 \n 4  2  9 \n",
		"c =\n\n  1.0e+02 *\n\n  0.04 0.02 0.09\n",
	} {
		v, err := readVector(t, content, format.VectorOptions{Length: 3})
		if err != nil || !slices.Equal(v.Values, []float64{4, 2, 9}) {
			t.Errorf("%q gives %v, %v", content, v, err)
		}
	}
}

func FuzzPrinted(f *testing.F) { fuzzMatrix(f, printedCases, printedRefusals) }

func TestAbridgedSamplesAreRefused(t *testing.T) {
	_, err := readSamples(t, "    x  y\n0   a  u\n..  .. ..\n99  b  v\n\n[100 rows x 2 columns]\n", format.SampleOptions{})
	checkError(t, err, "did not print")
}
