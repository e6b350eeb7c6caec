package format_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

var (
	inRows    = sampleOptions{Layout: format.InRows}
	inColumns = sampleOptions{Layout: format.InColumns}
	nan       = math.NaN()
)

func with(o sampleOptions, change func(*sampleOptions)) sampleOptions {
	change(&o)
	return o
}

// Each holds the samples of cleanPairs.
var layoutCases = []struct {
	name, content   string
	options         sampleOptions
	inputs, outputs string
	warning         string
}{
	{name: "rows", content: "a,5,7,7,7\nb,7,5\n", options: inRows, inputs: "a|b"},
	{name: "rows without names", content: "5 7 7 7\n7 5\n", options: inRows, inputs: "row 1|row 2"},
	{name: "rows below a header", content: "Timings\n\nkey;t1;t2;t3;t4\na;5;7;7;7\nb;7;5;;\n", options: inRows, inputs: "a|b"},
	{name: "rows from pandas", content: ",0,1,2,3\n0,5,7,7.0,7.0\n1,7,5,,\n", options: inRows},
	{name: "rows of one input", content: "a,5,7\nb,7,5\na,7,7\n", options: inRows, inputs: "a|b"},
	{name: "rows named by numbers", content: "0,5,7,7,7\n1,7,5,5,7\n", options: inRows},
	{name: "rows with given labels", content: "0,5,7,7,7\n1,7,5\n", options: with(inRows, func(o *sampleOptions) { o.Labels = format.Present })},
	{name: "rows of words", content: "a u v v v\nb v u\n", options: inRows, inputs: "a|b", outputs: "u|v"},
	{name: "rows in Markdown", content: "| a | 5 | 7 | 7 | 7 |\n| b | 7 | 5 |\n", options: inRows, inputs: "a|b"},
	{name: "rows in JSON", content: "[[5, 7, 7, 7], [7, 5]]", options: inRows, inputs: "row 1|row 2"},
	{name: "rows of an array", content: npyFile("<f8", false, "2, 4", []float64{5, 7, 7, 7, 7, 5, nan, nan}), options: inRows, inputs: "row 1|row 2", warning: "missing"},
	{name: "a row dropped", content: "a,5,7,7,7\nwarmup,9,9,9\nb,7,5\n", options: with(inRows, func(o *sampleOptions) { o.DropRows = []string{"warmup"} }), inputs: "a|b"},
	{name: "rows in bins", content: "a,0,9,8,10\nb,1,7\n", options: with(inRows, func(o *sampleOptions) { o.Bins = 2 }), inputs: "a|b", outputs: "[0, 5)|[5, 10]"},

	{name: "columns", content: "a,b\n5,7\n7,5\n7,\n7,\n", options: inColumns, inputs: "a|b"},
	{name: "the first column is short", content: "1\t0\n7\t5\n5\t7\n\t7\n\t7\n", options: with(inColumns, func(o *sampleOptions) { o.Header = format.Present })},
	{name: "a column without values", content: "a,c,b\n5,,7\n7,,5\n7,,\n7,,\n", options: inColumns, inputs: "a|b", warning: `"c" has a name but no values`},
	{name: "columns without names", content: "5,7\n7,5\n7\n7\n", options: inColumns, inputs: "column 1|column 2"},
	{name: "columns from pandas", content: ",0,1\n0,5,7.0\n1,7,5.0\n2,7,\n3,7,\n", options: inColumns, outputs: "5|7.0"},
	{name: "columns beside trials", content: "trial,a,b\n,(ms),(ms)\n1,5,7\n2,7,5\n3,7,\n4,7,\n", options: inColumns, inputs: "a|b"},
	{name: "columns from R", content: "\"a\" \"b\"\n\"1\" 5 7\n\"2\" 7 5\n\"3\" 7 NA\n\"4\" 7 NA\n", options: inColumns, inputs: "a|b", warning: "missing"},
	{name: "columns after empty ones", content: ",,a,b\n,,5,7\n,,7,5\n,,7,\n,,7,\n", options: inColumns, inputs: "a|b"},
	{name: "a column dropped", content: "a,note,b\n5,x,7\n7,,5\n7,y,\n7,,\n", options: with(inColumns, func(o *sampleOptions) { o.DropColumns = []string{"note"} }), inputs: "a|b"},
	{name: "columns of an array", content: npyFile("<i2", true, "4, 2", []int16{5, 7, 7, 7, 7, 5, 5, 7}), options: inColumns, inputs: "column 1|column 2"},
	{name: "columns from Octave", content: saved("t", "matrix", "# rows: 4|# columns: 2|5 7|7 5|7 NaN|7 NA"), options: inColumns, inputs: "column 1|column 2", warning: "missing"},
	{name: "an object of lists", content: `{"a": [5, 7, 7, 7], "b": [7, 5]}`, options: inColumns, inputs: "a|b"},
	{name: "an object of lists, as rows", content: "{\"a\": [5, 7, 7, 7],\n \"b\": [7, 5]}", options: inRows, inputs: "a|b"},

	{name: "JSON pairs", content: "[[0, 5], [0, 7], [1, 7], [0, 7], [1, 5], [0, 7]]"},
	{name: "indented JSON", content: "[\n" + strings.TrimSuffix(eachLine(" [\n  %s\n ],\n", cleanPairs), ",\n") + "\n]\n"},
	{name: "JSON Lines", content: eachLine("[%s]\n", cleanPairs)},
	{name: "JSON Lines of objects", content: swap(eachLine("{\"k\": %s}\n", cleanPairs), ",", `, "t": `) + `{"t": 5, "k": null}` + "\n" + `{"k": 1}`, warning: "2 rows"},
	{name: "JSON objects", content: `[{"n":3,"t":7,"k":0},{"k":0,"t":5,"n":1},{"t":5,"k":1,"n":2},{"k":1,"n":2,"t":7}]`, options: sampleOptions{Input: "k", Output: "t", Count: "n"}},
	{name: "JSON strings", content: swap(eachLine("[\"%s\"]\n", wordPairs), ",", `", "`, "a", `\u00e9 // ]`), inputs: "é // ]|b", outputs: "u|v"},
	{name: "JSON with a header", content: `[["key", "time"], [0, 5], [0, 7], [1, 7], [0, 7], [1, 5], [0, 7]]`},
	{name: "JSON of two lists", content: "[[0, 0, 1, 0, 1, 0], [5, 7, 7, 7, 5, 7]]"},
	{name: "JSON of named lists", content: `{"t": [5, 7, 7, 7, 5, 7], "k": [0, 0, 1, 0, 1, 0]}`, options: sampleOptions{Input: "k", Output: "t"}},
	{name: "Python's list", content: "[" + swap(eachLine("('%s'),\n", wordPairs), ",u", "', 'u", ",v", "', 'v") + "]", inputs: "a|b", outputs: "u|v"},
	{name: "MATLAB's matrix", content: "S = [\n" + swap(cleanPairs, ",", " ", "\n", ";\n") + "];"},

	{name: "two arrays", content: saved("y", "matrix", "# rows: 1|# columns: 6|5 7 7 7 5 7") + saved("x", "matrix", "# rows: 6|# columns: 1|"+inputList), options: sampleOptions{Variable: "x, y"}},
	{name: "an array for each input", content: saved("a", "matrix", "# rows: 1|# columns: 4|5 7 7 7") + saved("b", "matrix", "# rows: 2|# columns: 1|7|5"),
		options: sampleOptions{Variable: "a,b", Layout: format.InFiles}, inputs: "a|b"},
	{name: "complex outputs", content: npyFile("<c8", false, "6, 2", []float32{0, 0, 1, -1, 0, 0, 1, 2, 1, 0, 1, 2, 0, 0, 1, 2, 1, 0, 1, -1, 0, 0, 1, 2}), outputs: "1-1i|1+2i"},
	{name: "complex text in bins", content: swap(cleanPairs, "5", "(1-1j)", "7", "1+2i"), options: sampleOptions{Bins: 2}, outputs: "[1, 1]+[-1, 0.5)|[1, 1]+[0.5, 2]"},
	{name: "complex from Octave", content: saved("s", "complex matrix", "# rows: 2|# columns: 6|(0,0) (0,0) (1,0) (0,0) (1,0) (0,0)|(5,1) (7,1) (7,1) (7,1) (5,1) (7,1)"), outputs: "5+1i|7+1i"},
	{name: "two arrays of a MAT-file", content: stored("samples.mat"), options: sampleOptions{Variable: "sent,received"}, outputs: "5+1i|7-2i"},
	{name: "two arrays of an archive", content: stored("samples.npz"), options: sampleOptions{Variable: "sent,received"}, outputs: "5+1i|7-2i"},
}

func TestLayouts(t *testing.T) {
	for _, c := range layoutCases {
		t.Run(c.name, func(t *testing.T) {
			s, err := readSamples(t, c.content, c.options)
			must(t, err)
			checkCounted(t, s, nil, c.inputs, c.outputs, c.warning)
			_, err = s.Shuffled(t.Context(), 1, 0)
			must(t, err)
		})
	}
}

var layoutRefusals = []struct {
	content string
	options sampleOptions
	want    string
}{
	{"0,1,0,2,1,3\n1,4,2,3,0,5\n", inRows, "--labels yes or --labels no"},
	{"16,201,203,200,202\n64,211,210,213,212\n", inRows, "--labels yes or --labels no"},
	{"9" + strings.Repeat(",hit,miss", 10) + "\n4" + strings.Repeat(",hit,hit", 10), inRows, "the first column could name the inputs"},
	{"cat,dog\ncat,dog\ndog,dog\ncat,cat\n", inColumns, "--header yes or --header no"},
	{"a b\n5 7\n7 5\n7\n", inColumns, "line 4…write NA"},
	{"a,b\n" + strings.Repeat("5,7\n", 200) + "5,7,9\n", inColumns, "line 202…3 cells"},
	{"a,b\n", inColumns, "no samples"},
	{"a,5,7\nb,7,x\n", with(inRows, func(o *sampleOptions) { o.Bins = 2 }), `line 2: "x"`},
	{"a,5,7\nb,7,5\n", with(inRows, func(o *sampleOptions) { o.DropRows = []string{"c"} }), `--drop-row asks for "c"`},
	{cleanPairs, with(inRows, func(o *sampleOptions) { o.Input = "1" }), "are for pairs"},
	{cleanPairs, sampleOptions{DropColumns: []string{"1"}}, "not for pairs"},
	{cleanPairs, sampleOptions{Layout: 9}, "Layout"},
	{cleanPairs, sampleOptions{Variable: "a,b"}, "--variable is for"},
	{stored("samples.npz"), sampleOptions{}, "--variable IN,OUT"},
	{stored("samples.npz"), sampleOptions{Variable: "sent,lost"}, `no variable "lost"`},
	{stored("samples.npz"), sampleOptions{Variable: "sent,sent,received"}, "just two"},
	{`{"x": {"0": 1, "1": 0}, "y": {"0": 5, "1": 7}}`, sampleOptions{}, "flat records"},
	{`[{"x": 1, "y": [5, 7]}]`, sampleOptions{}, "cannot open"},
	{"[[0, 5], [0, 7], [1, 7]", sampleOptions{}, "closing bracket"},
	{"[0, 5]\n[0, 7]\n[1, 7] x\n", sampleOptions{}, "line 3"},
	{"[[0, 5], [0, 7], [1, 7, 9]]", sampleOptions{}, "3 cells"},
	{`[["a", "u]]`, sampleOptions{}, "never closed"},
}

func TestLayoutRefusals(t *testing.T) {
	for _, c := range layoutRefusals {
		t.Run(c.want, func(t *testing.T) {
			_, err := readSamples(t, c.content, c.options)
			checkError(t, err, c.want)
		})
	}
}

func readFiles(t testing.TB, options sampleOptions, contents ...string) (*format.Samples, error) {
	var files []io.Reader
	for _, content := range contents {
		files = append(files, strings.NewReader(content))
	}
	return format.ReadSampleFiles(t.Context(), files, []string{"a", "b", "c"}[:len(files)], &options)
}

func TestAFileForEachInput(t *testing.T) {
	for _, first := range []string{
		"5\n7\n7\n7\n", "# ns\ncycles\n5\n7\n\n7\n7\n", "5 7 7 7", "[5, 7,\n 7, 7]", ",0\n0,5\n1,7\n2,7\n3,7\n", "run,ns\n1,5\n2,7\n3,7\n4,7\n",
		gzipped(npyFile("<f4", false, "4,", []float32{5, 7, 7, 7})),
	} {
		s, err := readFiles(t, sampleOptions{}, first, "7\n5\n", "5\n")
		must(t, err)
		checkCounted(t, s, append(cleanCounts[:2:2], []float64{1, 0}), abc, "", "")
	}
	for second, want := range map[string]string{"cycles\n": "b: the file holds no samples", "5,9\n7,3\n5,1\n": "b: …--drop-column", "5\n\"7\n": "b: line 2"} {
		_, err := readFiles(t, sampleOptions{}, "5\n7\n", second)
		checkError(t, err, want)
	}
}

func TestColumnsThatAreNoPairs(t *testing.T) {
	const first, second = "313032313330323133323031", "414244404143414042434441"
	var measured, echoed strings.Builder
	for i := range 60 {
		x := first[i%12*2:][:2]
		measured.WriteString(x + "," + second[i/5*2:][:2] + "\n")
		echoed.WriteString(x + "," + x + "\n")
	}
	for _, c := range []struct {
		content string
		options sampleOptions
		warning string
	}{
		{content: "old,new\n" + measured.String(), warning: "--layout columns"},
		{content: measured.String(), warning: "--layout columns"},
		{content: measured.String(), options: sampleOptions{Layout: format.InPairs}},
		{content: "key,cycles\n" + measured.String()},
		{content: echoed.String()},
		{content: strings.Repeat("200,205\n201,205\n201,206\n200,206\n", 9), warning: "--layout columns"},
		{content: strings.Repeat("41,207\n41,41\n41,207\n207,207\n207,41\n207,207\n", 9), warning: "--layout columns"},
		{content: strings.Repeat("36,216\n38,216\n38,218\n36,218\n", 9), warning: "--layout columns"},
		{content: "old,new\n" + strings.Repeat(strings.Repeat("0,1\n", 16)+strings.Repeat("0,0\n1,1\n", 4)+"1,0\n", 3), warning: "--layout columns"},
		{content: strings.Repeat("128,130\n128,131\n", 30) + strings.Repeat("136,130\n136,131\n", 30)},
		{content: strings.Repeat("200,205\n201,206\n", 9)},
		{content: strings.Repeat("0,1\n1,1\n1,0\n0,0\n", 9)[4:]},
		{content: strings.Repeat("128,905\n256,905\n256,906\n128,906\n", 9)},
	} {
		s, err := readSamples(t, c.content, c.options)
		must(t, err)
		checkWarnings(t, s.Warnings, c.warning)
	}
}

// FuzzLayouts is for records in brackets, and for rows, columns and files of observations.
func FuzzLayouts(f *testing.F) {
	for _, c := range layoutCases {
		f.Add(c.content, c.options.Variable, uint16(c.options.Layout))
	}
	f.Fuzz(func(t *testing.T, content, variable string, number uint16) {
		c := choices(number)
		options := sampleOptions{Layout: format.Layout(c.next(5)), Labels: format.Presence(c.next(3)), Variable: variable, Bins: 3 * c.next(2)}
		options.DropRows, options.DropColumns = strings.Fields([]string{"", "1", "a"}[c.next(3)]), strings.Fields([]string{"", "2", "a"}[c.next(3)])
		options.Dialect = c.dialect()
		if s, err := readSamples(t, content, options); accepted(t, err) {
			checkSamples(t, s)
		}
	})
}
