package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

const wekaMatrix = "  a  b  c   <-- classified as\n 18  3  3 |  a = u\n  4  8  4 |  b = v w\n  1  2  5 |  c = 7\n"

var pastedCases = asCounts([]matrixCase{
	{name: "Weka", content: wekaMatrix, inputs: "u|v w|7", outputs: "u|v w|7"},
	{name: "Weka's report", content: "=== Summary ===\nKappa statistic\t0.4\n\n=== Confusion Matrix ===\n\n" + wekaMatrix + "\n\nDone 3\n", inputs: "u|v w|7", outputs: "u|v w|7"},
	{name: "Markdown with emphasis", content: "| | **u** | _v_ | `w` |\n|:--|:-:|:-:|--:|\n| **a** | **18** | 3 | *3* |\n| b | 4 | __8__ | 4 |\n| c | $1$ | 2 | <b>5</b> |\n", inputs: abc, outputs: uvw},
	{name: "Markdown without borders", content: "in | u | v\n:-: | :-: | :-:\na | **25%** | **75**%\nb | 50% | 50%\n", want: quarters, inputs: "a|b", outputs: "u|v"},
	{name: "labels at the right", content: "u,v,w,class\n18,3,3,a\n4,8,4,b\n1,2,5,c\n", inputs: abc, outputs: uvw},
	{name: "labels at the right, numbers above", content: "9,4,6,truth\n18,3,3,a\n4,8,4,b\n1,2,5,c\n", inputs: abc, outputs: "9|4|6"},
	{name: "labels at the right, no header", content: "18 3 3 a\n4 8 4 b\n1 2 5 c\n", inputs: abc},
	{name: "labels at the right, short header", content: "A report\n\nu;v;w\n18;3;3;a\n4;8;4;b\n1;2;5;c\n23;13;12;Total\n", inputs: abc, outputs: uvw, warning: "line 7 was left out"},
	{name: "labels at the right, and an index", content: ",u,v,w,k\n0,18,3,3,a\n1,4,8,4,b\n2,1,2,5,c\n", inputs: abc, outputs: uvw},
	{name: "LaTeX matrix", content: "\\[ W = \\begin{pmatrix} \\frac14 & \\tfrac{3}{4} \\\\[2pt] 5 \\times 10^{-1} & \\mathbf{0.5} \\end{pmatrix}. \\]", want: quarters},
	{name: "LaTeX array", content: "$\\left(\\begin{array}{cc}\n0{,}25 & 0{,}75 \\\\ % first\n\\nicefrac{1}{2} & 1/2\n\\end{array}\\right)$\n", want: quarters},
	{name: "LaTeX rows", content: "25\\% & 75\\% \\\\\n50\\% & 50\\%\n", want: quarters},
	{name: "LaTeX tabular", inputs: "a_1|b & c|c", outputs: uvw, content: `\begin{table}[h]\caption{Run 7}
\begin{tabular}{@{}l|rrr@{}}
\toprule
 & \multicolumn{3}{c}{Seen} \\ \cmidrule(lr){2-4}
 & $u$ & \textit{v} & w \\ \midrule
a\_1 & \cellcolor{gray!25}\textbf{18} & 3 & 3 \\
b \& c & 4 & {\bf 8} & 4 \\ \hline
c & 1 & 2 & 5 \\
\bottomrule
\end{tabular}
\end{table}`},
	{name: "LaTeX from pandas", content: "seen & 9 & 4 \\\\\nsent & & \\\\\n3 & 10 & 30 \\\\\n1 & 7 & 7 \\\\\n", want: quarters, inputs: "3|1", outputs: "9|4"},
	{name: "LaTeX with numbers for names", content: "\\begin{tabular}{lrr}\n{} & 0 & 1 \\\\\n0 & 10 & 30 \\\\\n1 & 7 & 7 \\\\\n\\end{tabular}\n", want: quarters, inputs: "0|1", outputs: "0|1"},
})

var pastedRefusals = []refusal{
	{name: "two of Weka's", content: wekaMatrix + wekaMatrix, want: "line 5…second"},
	{name: "Weka's, cut short", content: wekaMatrix[:strings.Index(wekaMatrix, "  1  2")], options: normalize, want: "Weka"},
	{name: "Markdown's places", content: "| | u | v |\n|-|-|-|\n| a | **1** | 0 |\n| b | 0 | **x** |\n| c | 1 | 0 |\n", want: `line 4, column 3: "x"`},
	{name: "LaTeX with a variable", content: "\\begin{bmatrix}\n1 & 0 \\\\\np & 1-p \\\\\n0 & 1\n\\end{bmatrix}", want: "line 3, column 2"},
	{name: "a mixed number", content: "\\begin{bmatrix} 1 & 2 \\\\ 1 & 1\\frac{1}{2} \\end{bmatrix}", options: normalize, want: "not a number"},
	{name: "LaTeX transposed", content: "\\begin{bmatrix} 1 & 0 \\\\ 0 & 1 \\end{bmatrix}^T", want: "^"},
	{name: "two in LaTeX", content: strings.Repeat("\\begin{bmatrix} 1 & 0 \\end{bmatrix}\n", 2), want: "one table"},
	{name: "LaTeX without an end", content: "\\begin{bmatrix} 1 & 0 \\\\ 0 & 1", want: `\end`},
	{name: "classes that repeat", content: "1.5,2.5,a\n1.7,2.2,b\n1.1,2.9,a\n1.2,2.1,a\n", options: normalize, want: "--samples"},
}

func TestPastedTables(t *testing.T) {
	checkMatrices(t, pastedCases)
	checkRefusals(t, pastedRefusals)
	_, err := readMatrix(t, "\\begin{bmatrix}\n"+strings.Repeat("1 & 0 \\\\\n", 1<<17)+"\\end{bmatrix}", format.MatrixOptions{})
	checkError(t, err, capacity.ErrTooLarge.Error()+"…1 MiB")
}

func FuzzPasted(f *testing.F) {
	fuzzMatrix(f, slices.Concat(pastedCases, summaryCases), pastedRefusals)
}

func TestWhatProgramsPutAroundNumbers(t *testing.T) {
	checkMatrices(t, asCounts([]matrixCase{
		{name: "thousands in a literal", content: `[["1,000", "3,000"], [7, 7]]`, want: quarters},
		{name: "Weka from a web page", content: " a b <-- classified as\n\u00a010\u00a030 | a = u\n 7 7 |\u00a0b = v\n", want: quarters, inputs: "u|v", outputs: "u|v"},
	}))
}
