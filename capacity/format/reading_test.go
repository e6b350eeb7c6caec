package format_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

var (
	threeByThree = rows{{0.75, 0.125, 0.125}, {0.25, 0.5, 0.25}, {0.125, 0.25, 0.625}}
	dropping     = format.MatrixOptions{Rows: format.NormalizeRows, DropEmptyRows: true}
)

// counted3 puts a header above the counts of threeByThree, and a label before each row.
func counted3(header string, labels ...string) string {
	return fmt.Sprintf("%s\n%s18,3,3\n%s4,8,4\n%s1,2,5\n", header, labels[0], labels[1], labels[2])
}

var readingCases = []matrixCase{
	{name: "a corner between numbers", content: counted3("mg,0,10,100", "0,", "5,", "50,"), inputs: "0|5|50", outputs: "0|10|100"},
	{name: "the same names both ways", content: counted3("truth,7,3,12", "7,", "3,", "12,"), inputs: "7|3|12", outputs: "7|3|12"},
	{name: "quoted numbers", content: counted3(`"9","4","6"`, `"8",`, `"3",`, `"5",`), inputs: "8|3|5", outputs: "9|4|6"},
	{name: "a corner among its like", content: counted3("hi,mid,lo", "", "", ""), outputs: "hi|mid|lo"},
	{name: "two levels of text", content: counted3("k,j,u,v,w", "a,p,", "a,q,", "b,p,"), inputs: "a, p|a, q|b, p", outputs: "u|v|w"},
	{name: "a level of numbers", content: counted3("k,j,u,v,w", "a,1,", "a,2,", "b,1,"), inputs: "a, 1|a, 2|b, 1", outputs: "u|v|w", warning: "columns 1 to 2"},
	{name: "row numbers and labels", content: counted3(",k,u,v,w", "0,a,", "1,b,", "2,c,"), inputs: "a|b|c", outputs: "u|v|w"},
	{name: "two levels of header", content: counted3(",n,n,n\ny,0,1,2\nx,,,", "a,", "b,", "c,"), inputs: "a|b|c", outputs: "0|1|2", warning: "line 1"},
	{name: "rising by chance", content: "3,9,12\n8,4,4\n5,2,1\n", want: rows{{0.125, 0.375, 0.5}, {0.5, 0.25, 0.25}, {0.625, 0.25, 0.125}}, warning: "--header"},
	{name: "equal totals", content: "10,30,60\n50,25,25\n20,20,60\n", want: rows{{0.1, 0.3, 0.6}, {0.5, 0.25, 0.25}, {0.2, 0.2, 0.6}}},
	{name: "a symmetric channel", content: "6,1,1\n1,6,1\n1,1,14\n", want: rows{{0.75, 0.125, 0.125}, {0.125, 0.75, 0.125}, {0.0625, 0.0625, 0.875}}},
	{name: "a mean", content: ",u,v\na,0.25,0.75\nb,0.5,0.5\nAll,0.3,0.7\n", want: quarters, inputs: "a|b", outputs: "u|v", warning: "line 4 was left out"},
	{name: "rounded totals", content: ",u,v,Total\na,1,3,4.02\nb,2,2,3.99\n", want: quarters, inputs: "a|b", outputs: "u|v", warning: "column 4 was left out"},
	{name: "totals first", content: counted3("k,Total,u,v,w", "a,24,", "b,16,", "c,8,"), inputs: "a|b|c", outputs: "u|v|w", warning: "column 2 was left out"},
	{name: "totals for a corner", content: counted3("All,3,7,12", "24,", "16,", "8,"), outputs: "3|7|12", warning: "column 1 was left out"},
	{name: "a total row first", content: counted3("k,u,v,w\nTotal,23,13,12", "a,", "b,", "c,"), inputs: "a|b|c", outputs: "u|v|w", warning: "line 2 was left out"},
	{name: "a total row between", content: counted3("k,u,v,w", "Adult,", "All,23,13,12\nb,", "c,"), inputs: "Adult|b|c", outputs: "u|v|w", warning: "line 3 was left out"},
	{name: "an average input", content: ",u,v\nlow,2,6\naverage,4,4\nhigh,6,2\n", want: append(quarters[:2:2], []float64{0.75, 0.25}), inputs: "low|average|high", outputs: "u|v"},
	{name: "totals that show the labels", content: "mg,hi,lo,Sum\n17,1000,3000,4000\n4,700,700,1400\n", want: quarters, inputs: "17|4", outputs: "hi|lo", warning: "column 4 was left out"},
	{name: "totals that show the header", content: "k,17,4\na,1000,3000\nb,700,700\nAll,1700,3700\n", want: quarters, inputs: "a|b", outputs: "17|4", warning: "line 4 was left out"},
	{name: "an unnamed second level", content: counted3(",,u,v,w", "a,7,", "b,3,", "c,7,"), inputs: "a, 7|b, 3|c, 7", outputs: "u|v|w", warning: "columns 1 to 2"},
	{name: "close counts in no order", content: "cat,4,3,5\ndog,2,2,4\n", want: rows{{4.0 / 12, 0.25, 5.0 / 12}, {0.25, 0.25, 0.5}}, inputs: "cat|dog"},
	{name: "no total", content: ",u,v\na,1,3\nb,2,2\nall,9,0\n", want: append(quarters[:2:2], []float64{1, 0}), inputs: "a|b|all", outputs: "u|v", warning: "is not one"},
	{name: "a backslash before a doubled quote", content: counted3("in,u,v,w", `"say \""hi\""",`, `"\"", b",`, "c,"), inputs: `say \"hi\"|\", b|c`, outputs: "u|v|w"},
}

func TestOneReadingIsLeft(t *testing.T) {
	cases := slices.Clone(readingCases)
	for i := range cases {
		cases[i].options = normalize
		if cases[i].want == nil {
			cases[i].want = threeByThree
		}
	}
	checkMatrices(t, cases)
}

var openReadings = []refusal{
	{name: "numbers beside text labels", content: counted3("drug,0,7,100", "a,", "b,", "c,"), options: normalize, want: "line 1: …--header yes or --header no"},
	{name: "unsorted numbers beside a series", content: counted3("drug,100,0,7", "a,", "b,", "c,"), options: normalize, want: "--header yes or --header no"},
	{name: "numbers below a text header", content: counted3("dose,hi,lo,mid", "3,", "7,", "19,"), options: normalize, want: "line 2, column 1…--labels yes or --labels no"},
	{name: "unsorted numbers below a variable's name", content: counted3("class,hi,lo,mid", "17,", "4,", "31,"), options: normalize, want: "--labels yes or --labels no"},
	{name: "negative names above a channel", content: "4,-3\n0.25,0.75\n0.5,0.5\n1,0\n0,1\n", want: "line 1, column 2…--header yes"},
	{name: "falling doses", content: counted3("dose,hi,lo,mid", "100,", "10,", "0,"), options: normalize, want: "--labels yes or --labels no"},
	{name: "an unsorted second level", content: counted3("sex,age,hi,lo,mid", "f,2,", "f,1,", "m,1,"), options: normalize, want: "column 2…more labels"},
	{name: "a list with nothing in common", content: "x,y,n\na,1,50\na,2,4\nb,3,30\nb,4,2\n", options: normalize, want: "--samples --columns 1,2,3"},
	{name: "bare on both sides", content: counted3("0,10,20,30", "1,", "2,", "3,"), options: normalize, want: "--labels yes or --labels no"},
	{name: "two rows", content: "0,50,3\n1,6,40\n", options: normalize, want: "--labels yes or --labels no"},
	{name: "unsorted names above a channel", content: "100,0,7\n" + cleanCSV, options: normalize, want: "--header yes or --header no"},
	{name: "years", content: counted3("2020,1990,2011", "", "", ""), options: normalize, want: "--header yes or --header no"},
	{name: "fractions beside counts", content: counted3("", "4,", "0.5,", "1,"), options: normalize, want: "--labels yes or --labels no"},
	{name: "a short header of words", content: counted3("hi,lo,mid", "17,", "4,", "31,"), options: normalize, want: "--labels yes or --labels no"},
	{name: "a short header of numbers", content: counted3("17,4,31", "20,", "5,", "99,"), options: normalize, want: "--header yes --labels yes"},
	{name: "an empty corner", content: counted3(",17,4,31", "20,", "5,", "99,"), options: normalize, want: "--header yes --labels yes"},
	{name: "a second level that the header marks", content: counted3("key,batch,0,1,2", "a,7,", "b,3,", "c,7,"), options: normalize, want: "column 2…more labels"},
	{name: "a missing corner", content: "NaN,7,3\n6,40,9\n2,8,30\n", options: normalize, want: "line 1, column 1…missing"},
	{name: "a mistyped corner", content: "5O,3,7\n6,40,9\n2,8,30\n", options: normalize, want: `"5O" is not a number…--header yes --labels yes`},
	{name: "row numbers and numeric labels", content: counted3(",dose,hi,lo,mid", "0,5,", "1,10,", "2,50,"), options: normalize, want: "column 2…more labels"},
	{name: "a list of counts", content: "0,0,5\n0,1,3\n1,0,2\n1,1,9\n", options: normalize, want: "--samples --columns 1,2,3"},
	{name: "a numbered list of counts", content: ",x,y,n\n0,a,u,5\n1,a,v,3\n2,b,u,2\n3,b,v,9\n", want: "--samples --columns 2,3,4"},
	{name: "nearly its own transpose", content: "0.502,0.501\n0.498,0.499\n", want: "--transpose"},
	{name: "percentages by column", content: "90,30\n10,70\n", want: "--transpose --rows normalize"},
	{name: "labels that are none", content: cleanCSV, options: format.MatrixOptions{Labels: format.Present}, want: "holds no labels"},
	{name: "a short inner header", content: ",0,,,A\n0,,0\n0,A,0,0,0\n0,A,0,0,0", want: "line 1, column 3"},
	{name: "only empty rows", content: "0,0\n0,0\n", options: dropping, want: "every entry is 0"},
}

func TestOpenReadingsAreRefused(t *testing.T) { checkRefusals(t, openReadings) }

func FuzzReadings(f *testing.F) { fuzzMatrix(f, readingCases, openReadings) }

func TestRoundedDoublyStochasticMatrix(t *testing.T) {
	m, err := readMatrix(t, "0.260,0.186,0.555\n0.372,0.264,0.364\n0.368,0.550,0.081\n", format.MatrixOptions{})
	must(t, err)
	checkWarnings(t, m.Warnings, "rows were rescaled")
}

func TestLevelsAboveNumberedColumns(t *testing.T) {
	m, err := readMatrix(t, counted3(",,0,1,2", "5,7,", "2,3,", "9,7,"), normalize)
	must(t, err)
	checkRows(t, m.Channel, threeByThree)
}

func TestReadingIsDescribed(t *testing.T) {
	for content, want := range map[string]string{
		"10,30\n7,7\n":                           "a table, 2 inputs by 2 outputs, nothing set aside",
		"1,3,4\n5,2,7\n6,5,11":                   "a table, 2 inputs by 2 outputs, after setting aside a margin row and a margin column",
		"# note\nReport\n\n,u,v\na,1,3\nb,0,0\n": "a table, 1 input by 2 outputs, after setting aside 1 comment line, 1 line above, a header, labels and 1 empty row",
		stored("one-v6.mat"):                     `the variable "W" of a MAT-file, 3 inputs by 3 outputs, nothing set aside`,
	} {
		m, err := readMatrix(t, content, dropping)
		must(t, err)
		if m.Reading != want {
			t.Errorf("the reading is %q, want %q", m.Reading, want)
		}
	}
}

func TestEmptyRowsAreDropped(t *testing.T) {
	array := npyFile("<i4", false, "4, 2", []int32{0, 0, 10, 30, 0, 0, 7, 7})
	inFile := dropping
	inFile.MemoryBudget = 1
	for content, options := range map[string]format.MatrixOptions{
		"0 0\n10 30\n0 0\n7 7\n":                                    dropping,
		coordinate + "4 2 5\n4 1 7\n2 1 10\n3 1 0\n2 2 30\n4 2 7\n": dropping,
		array: inFile,
	} {
		m, err := format.OpenMatrix(t.Context(), tempFile(t, content), &options)
		must(t, err)
		checkRows(t, m.Channel, quarters)
		checkLabels(t, m.InputLabels, "row 2|row 4")
		if !slices.Equal(m.RowSums, []float64{40, 14}) || !strings.Contains(m.Warnings[0], "row 1 and row 3") || m.FileBacked() != (content == array) {
			t.Errorf("%q has the sums %v and the warnings %q", content, m.RowSums, m.Warnings)
		}
		must(t, m.Close())
	}
}

func TestCommentsCanBeOff(t *testing.T) {
	options := format.MatrixOptions{Rows: format.NormalizeRows, Dialect: format.Dialect{NoComments: true}}
	checkMatrices(t, []matrixCase{{content: "#;%;v\n#;10;30\n% 1;7;7\n", options: options, want: quarters, inputs: "#|% 1", outputs: "%|v"}})
}

func TestLostNumbersAreNamed(t *testing.T) {
	late := strings.Repeat("1,0\n", 200)
	for content, want := range map[string]string{
		"1,0\n1,1e-400\n":                         `line 2, column 2: "1e-400" is too small for float64 and was read as 0`,
		"1,0\n1e-400,1\n":                         "line 2, column 1",
		"1,3e-324\n1,1e-999\n":                    `"1e-999"`,
		"1,3e-324\n":                              "read as 4.94e-324",
		"1,1e-200/1e200\n":                        "read as 0",
		"1,1e-323%\n":                             "read as 0",
		late + "1,1e-400\n":                       "line 201, column 2",
		"[[1, 0],\n[1, 1e-400]]":                  "line 2",
		coordinate + "1 2 2\n1 1 1\n1 2 1e-400\n": "line 4, column 3",
		saved("W", "matrix", "# rows: 1|# columns: 2|1 1e-400"): "line 5, column 2",
		"1,0.000e-400\n1,4.940656458412465442e-324\n":           "",
		"1,1e-400/1e-300\n": "",
	} {
		m, err := readMatrix(t, content, format.MatrixOptions{})
		must(t, err)
		checkWarnings(t, m.Warnings, want)
	}
}

// The constants are exact until the compiler rounds them, once.
func TestNumbersAreRoundedOnce(t *testing.T) {
	for content, want := range map[string]float64{
		"0.1/0.3":            1.0 / 3,
		"1e-400/1e-300":      1e-100,
		"1e-320/3e-320":      1.0 / 3,
		"9007199254740993/3": 9007199254740993.0 / 3,
		"7e-1%":              0.007,
		"57.7%":              0.577,
		npyFile("<u8", false, "1,", []uint64{1<<63 + 1025}): 1<<63 + 1025,
		coordinate + "1 1 3\n1 1 1e17\n1 1 1\n1 1 -1e17\n":  1,
	} {
		v, err := readVector(t, content, format.VectorOptions{})
		if err != nil || v.Values[0] != want {
			t.Errorf("%q gives %v, %v; want %v", content, v, err, want)
		}
	}
}

func TestHugeRows(t *testing.T) {
	const width = 1 << 20
	row := "1" + strings.Repeat(",0", width-1) + "\n"
	content := strings.Repeat(row, 5)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := readMatrix(t, content, format.MatrixOptions{})
	must(t, err)
	runtime.ReadMemStats(&after)
	if allocated, entries := after.TotalAlloc-before.TotalAlloc, uint64(8*5*width); allocated > 3*entries {
		t.Errorf("%d bytes were allocated for %d of entries", allocated, entries)
	}
}

func TestHugeHeaders(t *testing.T) {
	const width = 1 << 15
	var names, numbers strings.Builder
	for i := range width {
		fmt.Fprintf(&names, ",y%d", i)
		fmt.Fprintf(&numbers, ",%d", i)
	}
	row := ",1/2" + strings.Repeat(",0", width-2) + ",0.5\n"
	for header, last := range map[string]string{names.String(): "y32767", names.String()[1:]: "y32767", numbers.String(): "32767"} {
		m, err := readMatrix(t, "Report\n"+header+"\na"+row+"b"+row+"c"+row, format.MatrixOptions{})
		must(t, err)
		checkLabels(t, m.InputLabels, "a|b|c")
		if len(m.OutputLabels) != width || m.OutputLabels[width-1] != last {
			t.Errorf("there are %d names, up to %q", len(m.OutputLabels), m.OutputLabels[max(0, len(m.OutputLabels)-1):])
		}
	}
}
