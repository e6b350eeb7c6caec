package format_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

const (
	arffHead = "% made up\n@RELATION 'a test'\n\n@attribute key {a, b}\n@Attribute 'the size'\t{u,v}\n@data\n"
	wide     = "run,key,time\n1,0,5\n1,0,7\n2,9,9\n1.0,1,7\n1,0,7\n3,1,5\n1,0,7\n"
)

func eachLine(form, content string) (result string) {
	for line := range strings.Lines(content) {
		result += fmt.Sprintf(form, strings.TrimSpace(line))
	}
	return result
}

func where(conditions ...string) (all []format.Condition) {
	for _, c := range conditions {
		column, value, _ := strings.Cut(c, "=")
		all = append(all, format.Condition{Column: column, Value: value})
	}
	return all
}

type sampleOptions = format.SampleOptions

var sampleForms = []struct {
	name, content   string
	options         sampleOptions
	want            rows   // cleanCounts if nil
	inputs, outputs string // those of cleanPairs if empty
	warning, says   string
}{
	{name: "tuples", content: "// timings\n" + eachLine("(%s)\n", swap(cleanPairs, ",", ", ")), says: "tuples"},
	{name: "tuples of NumPy", content: eachLine("(np.int64(%s)),\n", swap(cleanPairs, ",", "), np.int64("))},
	{name: "tuples within tuples", content: eachLine("(%s)\n", swap(wordPairs, "u", "(np.int8(1), 2)")), inputs: "a|b", outputs: "(1, 2)|v"},
	{name: "tuples resaved", content: eachLine("（%s）\n", cleanPairs) + ",\n"},
	{name: "tuples below a header", content: "key,time\n" + eachLine("(%s)\n", cleanPairs), says: "header on line 1"},
	{name: "tuples of strings", content: eachLine("(%s)\n", swap(wordPairs, "a,", `'a, \'b)',`, "b,", `"#",`, "u", " (1, 2)")), inputs: "a, 'b)|#", outputs: "(1, 2)|v"},
	{name: "tuples that start with #", content: eachLine("(%s)\n", swap(wordPairs, "b", "#b")), inputs: "a|#b", outputs: "u|v"},
	{name: "labels in parentheses", content: swap(cleanPairs, "0,", "(a)\t", "1,", "(b)\t", "5", "(u)", "7", "(v)"), inputs: "(a)|(b)", outputs: "(u)|(v)"},
	{name: "ARFF", content: arffHead + wordPairs + "a,? % lost\n", inputs: "a|b", outputs: "u|v", warning: "line 13", says: `"the size"`},
	{name: "ARFF with quotes", content: arffHead + swap(wordPairs, "a,", `'a\'s' , `, "u", "NA", "v", `"?"`), inputs: "a's|b", outputs: "NA|?"},
	{name: "sparse ARFF", content: arffHead + "{}\n{1 v}\n{0 b, 1 v}\na,v\n{0 b}\n{1 'v'}\n", inputs: "a|b", outputs: "u|v"},
	{name: "array", content: npyFile("<i2", false, "6, 2", []int16{0, 5, 0, 7, 1, 7, 0, 7, 1, 5, 0, 7})},
	{name: "array of two rows", content: npyFile("<f8", false, "2, 6", []float64{0, 0, 1, 0, 1, 0, 5, 7, 7, 7, 5, 7})},
	{name: "array of counts", content: npyFile("|u1", true, "4, 3", []uint8{0, 0, 1, 1, 5, 7, 5, 7, 1, 3, 2, 2}), options: counted},
	{name: "Octave's integers", content: "# name: a\n# type: int32 matrix\n# ndims: 2\n 6 2\n" + inputList + outputList, says: `variable "a"`},
	{name: "R's shuffled row names", content: "\"x\" \"y\"\n\"45\" 0 5\n\"3\" 0 7\n\"r\" 1 7\n\"8\" 0 7\n\"1\" 1 5\n\"9\" 0 7\n", warning: "row names"},
	{name: "a named corner", content: "id,0,1\n" + numbered(cleanPairs, 4), options: sampleOptions{Input: "2", Output: "3"}},
	{name: "pandas' header or a sample", content: swap(cleanPairs, "5", "1"), outputs: "1|7", warning: "--header yes", says: "no header"},
	{name: "R's default names", content: "V1 V2\na u\nb v\n", want: rows{{1, 0}, {0, 1}}, inputs: "a|b", outputs: "u|v"},
	{name: "two rows of names", content: "Values,\ncolour,shape\n" + wordPairs, options: sampleOptions{Dialect: format.Dialect{Header: format.Present}}, inputs: "a|b", outputs: "u|v", says: "line 2"},
	{name: "no comments", content: swap(wordPairs, "a", "#a", "b", "%b"), options: sampleOptions{Dialect: format.Dialect{NoComments: true}}, inputs: "#a|%b", outputs: "u|v"},
	{name: "where", content: wide, options: sampleOptions{Where: where("run=1", "RUN=3.0")}, says: "1 row by --where"},
	{name: "where twice", content: wide, options: sampleOptions{Input: "key", Output: "time", Where: where("1=1", "key=0")}, want: rows{{0.25, 0.75}}, inputs: "0"},
	{name: "own missing values", content: cleanPairs + "0,-999.0\n?,5\n", options: sampleOptions{Missing: []string{"?", "-999"}}, warning: "2 rows"},
	{name: "NA as a label", content: swap(wordPairs, "u", "NA"), options: sampleOptions{Missing: []string{}}, inputs: "a|b", outputs: "NA|v"},
	{name: "joined outputs", content: "k,p,q\n0,2,u\n0,1,v\n0,1.0,u\n0,1,u\n1,2,u\n1,NA,u\n", options: sampleOptions{Input: "k", Output: "p + 3"},
		want: rows{{0.5, 0.25, 0.25}, {0, 0, 1}}, outputs: "1+u|1+v|2+u", warning: "missing", says: `"p" + "q"`},
	{name: "joined inputs", content: eachLine("x,%s\n", cleanPairs), options: sampleOptions{Input: "1+2", Output: "3"}, inputs: "x+0|x+1"},
	{name: "a name with a plus", content: "a,b,k,a+b\n" + eachLine("1,2,%s\n", cleanPairs), options: sampleOptions{Input: "k", Output: "a+b"}},
	{name: "joined bins", content: "0,0,100\n0,1,300\n1,4,110\n1,3,120\n", options: sampleOptions{Input: "1", Output: "2+3", Bins: 2},
		want: rows{{0.5, 0.5, 0}, {0, 0, 1}}, outputs: "[0, 2)+[100, 200)|[0, 2)+[200, 300]|[2, 4]+[100, 200)"},
	{name: "input bins", content: "0,5\n0.1,7\n2,7\n0.9,7\n1,5\n0.3,7\n", options: sampleOptions{InputBins: 2}, inputs: "[0, 1)|[1, 2]", says: "2 equal bins"},
	{name: "log bins", content: "0,9.9\n0,1\n1,10\n1,100\n1,1000\n1,999\n", options: sampleOptions{Bins: 3, Binning: format.EqualRatios},
		want: rows{{1, 0, 0}, {0, 0.25, 0.75}}, outputs: "[1, 10)|[10, 100)|[100, 1000]"},
	// The median is 3, which pandas.qcut puts in the lower bin.
	{name: "quantile bins", content: "0,2\n0,1\n0,3\n1,4\n1,1e9\n", options: sampleOptions{Bins: 2, Binning: format.Quantiles}, want: rows{{1, 0}, {0, 1}}, outputs: "[1, 4)|[4, 1e+09]"},
	{name: "a tie keeps to itself", content: "0,4,1\n0,5,49\n1,5,49\n1,6,1\n", options: sampleOptions{Count: "3", Bins: 4, Binning: format.Quantiles},
		want: rows{{0.02, 0.98, 0}, {0, 0.98, 0.02}}, outputs: "[4, 5)|[5, 6)|[6, 6]"},
	{name: "a crowded bin", content: strings.Repeat("0,5\n1,7\n", 10) + "1,99\n", options: sampleOptions{Bins: 2},
		want: rows{{1, 0}, {10.0 / 11, 1.0 / 11}}, outputs: "[5, 52)|[52, 99]", warning: "--binning quantile"},
	{name: "every pair once", content: "0,5\n0,7\n1,5\n1,7\n", want: rows{{0.5, 0.5}, {0.5, 0.5}}, warning: "exactly once"},
	{name: "counts that are outputs", content: eachLine("%s,3\n", cleanPairs+cleanPairs), options: counted, warning: "IN,A+B"},
}

func TestSampleForms(t *testing.T) {
	for _, c := range sampleForms {
		t.Run(c.name, func(t *testing.T) {
			s, err := readSamples(t, c.content, c.options)
			must(t, err)
			checkCounted(t, s, c.want, c.inputs, c.outputs, c.warning)
			if !strings.Contains(s.Reading, c.says) {
				t.Errorf("the reading is %q, want %q", s.Reading, c.says)
			}
		})
	}
}

var formRefusals = []struct {
	content string
	options sampleOptions
	want    string
}{
	{content: "key,cycles\n", want: "no samples"},
	{content: "0,1\n" + strings.Repeat("10,1\n20,2\n", 5), want: "line 1…--header yes or --header no"},
	{content: "x,y\n" + strings.Repeat("a,y\nb,n\n", 5), want: "line 1…--header yes or --header no"},
	{content: "0 1\n" + strings.Repeat("0 hit\n1 miss\n", 5), want: "line 1…--header yes or --header no"},
	{content: numbered(cleanPairs, 1), want: "column 1 never repeats"},
	{content: "# name: s\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n1 1 5\n2 2 7\n", want: "sparse"},
	{content: "0 0 1 1\n5 7 5 7\n", want: "one pair to a line"},
	{content: "(0, 5)\n(0, 7)\n(1, 5)\n(1, 7", want: "line 4…parentheses"},
	{content: arffHead + "a\n", want: "line 7…write ?"},
	{content: arffHead + "a,u,u\n", want: "line 7…goes on"},
	{content: arffHead + "a,,u\n", want: "line 7…absent"},
	{content: arffHead + "a,'u\n", want: "never closed"},
	{content: arffHead + "a,u,{5}\n", want: "weights"},
	{content: arffHead + "{2 u}\n", want: "from 0 to 1"},
	{content: arffHead + "{1 u\n", want: "line 7"},
	{content: arffHead, want: "no data"},
	{content: swap(arffHead, "{u,v}", "string") + "{0 a}\n", want: `leaves out "the size"`},
	{content: swap(arffHead, "{u,v}", "relational"), want: `line 5…"relational"`},
	{content: swap(arffHead, "@data\n", ""), want: "before its @data"},
	{content: npyFile("<i8", false, "2, 2", []int64{0, 1 << 53, 1, 1<<53 + 1}), want: "lose digits"},
	{content: wide, options: sampleOptions{Where: where("run=1", "run=4")}, want: `"4" in "run"`},
	{content: wide, options: sampleOptions{Where: where("run=2", "key=0"), Input: "key", Output: "time"}, want: "every --where"},
	{content: wide, options: sampleOptions{Where: where("7=1")}, want: "--where asks for column 7"},
	{content: wide, options: sampleOptions{Input: "key", Output: "time+key"}, want: "twice"},
	{content: cleanPairs, options: sampleOptions{InputBins: 2, Binning: format.EqualRatios}, want: "line 1, column 1…not positive"},
	{content: wordPairs, options: sampleOptions{InputBins: 2}, want: "--input-bins needs numeric inputs"},
	{content: cleanPairs, options: sampleOptions{Binning: 3}, want: "Binning"},
}

func TestFormRefusals(t *testing.T) {
	for _, c := range formRefusals {
		t.Run(c.want, func(t *testing.T) {
			_, err := readSamples(t, c.content, c.options)
			checkError(t, err, c.want)
		})
	}
}

func TestTextOutputsThatNeverRepeat(t *testing.T) {
	var content strings.Builder
	for i := range 30 {
		fmt.Fprintf(&content, "%d,%dms\n", 2+i%2, i)
	}
	s, err := readSamples(t, content.String(), sampleOptions{})
	must(t, err)
	checkWarnings(t, s.Warnings, "text and seldom repeat")
}

func TestEachGroupIsReadAsWhereReadsIt(t *testing.T) {
	var content strings.Builder
	content.WriteString("day,key,time\n")
	for i := range 3000 {
		fmt.Fprintf(&content, "%s,%d,%d\n", []string{"10", "2", "2.0"}[i%3], i%4, i*i%(17+i%3*20))
	}
	options := sampleOptions{Bins: 5, Binning: format.Quantiles}
	groups, err := format.ReadSampleGroups(t.Context(), strings.NewReader(content.String()), "file", "day", &options)
	must(t, err)
	if len(groups) != 2 || groups[0].Group != "2" || groups[0].Total != 2000 || groups[1].Group != "10" {
		t.Fatalf("the groups are %+v", groups)
	}
	for _, group := range groups {
		options.Where = where("day=" + group.Group)
		alone, err := readSamples(t, content.String(), options)
		must(t, err)
		checkRows(t, group.Channel, rowsOf(t, alone.Channel))
		checkLabels(t, group.OutputLabels, strings.Join(alone.OutputLabels, "|"))
	}
}

const inputList, outputList = "0\n0\n1\n0\n1\n0\n", "5\n7\n7\n7\n5\n7\n"

var (
	inputArray  = npyFile("<u2", false, "6,", []uint16{0, 0, 1, 0, 1, 0})
	sampleLists = []struct {
		inputs, outputs string
		header          format.Presence
		refusal         string
	}{
		{inputs: inputList, outputs: "# times\n" + outputList + "\n"},
		{inputs: "key\n" + inputList, outputs: "time\n" + outputList},
		{inputs: inputArray, outputs: outputList},
		{inputs: inputArray, outputs: "time\n" + outputList, header: format.Present},
		{inputs: swap(inputList, "\n", " "), outputs: swap(outputList, "\n", ",")},
		{inputs: ",0\n" + numbered(inputList, 0), outputs: ",0\n" + numbered(outputList, 0)},
		{inputs: "x\n" + swap(numbered(inputList, 1), ",", " "), outputs: "x\n" + swap(numbered(outputList, 1), ",", " ")},
		{inputs: inputArray, outputs: "time\n" + outputList, refusal: "a and b…6 rows…7…--header yes"},
		{inputs: strings.Repeat(inputList, 30), outputs: strings.Repeat(outputList, 20), refusal: "180 rows…120"},
		{inputs: "0\n\n1\n0\n", outputs: "5\n7\n\n7\n", refusal: "line 3…blank line"},
		{inputs: numbered(inputList, 0), outputs: outputList, refusal: "--columns"},
		{inputs: strings.Repeat(inputList, 30) + "0\n", outputs: strings.Repeat(outputList, 30) + "\"5\n", refusal: "b: line 181"},
	}
)

func readLists(t testing.TB, inputs, outputs string, options sampleOptions) (*format.Samples, error) {
	return format.ReadSampleLists(t.Context(), strings.NewReader(inputs), strings.NewReader(outputs), "a", "b", &options)
}

func TestSampleLists(t *testing.T) {
	for i, c := range sampleLists {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			s, err := readLists(t, c.inputs, c.outputs, sampleOptions{Dialect: format.Dialect{Header: c.header}})
			if c.refusal != "" {
				checkError(t, err, c.refusal)
				return
			}
			must(t, err)
			checkRows(t, s.Channel, cleanCounts)
			if !slices.Equal(s.RowSums, []float64{4, 2}) {
				t.Errorf("the inputs have %v samples", s.RowSums)
			}
		})
	}
}

// fuzzedOptions reaches every way to choose and to cut.
func fuzzedOptions(number uint16) sampleOptions {
	c := choices(number)
	options := []sampleOptions{{}, counted, {Input: "1", Output: "2+3"}, {Where: where("1=0")}, {Missing: []string{"5"}}}[c.next(5)]
	options.Bins, options.InputBins = []int{0, 3, 1e9}[c.next(3)], 2*c.next(2)
	options.Binning, options.Header = format.Binning(c.next(3)), format.Presence(c.next(3))
	return options
}

func checkSamples(t *testing.T, s *format.Samples) {
	checkChannel(t, s.Channel, s.InputLabels, s.OutputLabels)
	checkPrintable(t, append(s.Warnings, s.Reading)...)
}

// FuzzSampleForms is for tuples, ARFF, arrays, groups and bins.
func FuzzSampleForms(f *testing.F) {
	for i, c := range sampleForms {
		f.Add(c.content, uint16(i), false)
	}
	for _, c := range formRefusals {
		f.Add(c.content, uint16(0), c.content == wide)
	}
	f.Fuzz(func(t *testing.T, content string, number uint16, grouped bool) {
		options, by := fuzzedOptions(number), map[bool]string{true: "3"}[grouped]
		groups, err := format.ReadSampleGroups(t.Context(), strings.NewReader(content), "file", by, &options)
		if accepted(t, err) {
			for _, s := range groups {
				checkSamples(t, s)
			}
		}
	})
}

func FuzzSampleLists(f *testing.F) {
	for _, c := range sampleLists {
		f.Add(c.inputs, c.outputs, uint16(0))
	}
	f.Fuzz(func(t *testing.T, inputs, outputs string, number uint16) {
		if s, err := readLists(t, inputs, outputs, fuzzedOptions(number)); accepted(t, err) {
			checkSamples(t, s)
		}
	})
}

func ExampleReadSampleGroups() {
	const file = "minute,dose,response\n60,0,0\n60,1,1\n60,1,1\n10,0,0\n10,1,0\n"
	groups, err := format.ReadSampleGroups(context.Background(), strings.NewReader(file), "cells.csv", "minute", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range groups {
		fmt.Println(s.Group, s.RowSums)
	}
	// Output:
	// 10 [1 1]
	// 60 [1 2]
}

func ExampleReadSampleLists() {
	truth, guess := strings.NewReader("cat\ndog\ncat\ncat\n"), strings.NewReader("cat\ndog\ndog\ncat\n")
	s, err := format.ReadSampleLists(context.Background(), truth, guess, "truth.txt", "guess.txt", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.InputLabels, s.RowSums)
	// Output: [cat dog] [3 1]
}

func ExampleCounts_Shuffled() {
	ctx := context.Background()
	m, err := format.ReadMatrix(ctx, strings.NewReader("9e6 1e6\n2e6 8e6\n"), "counts.txt", &format.MatrixOptions{Rows: format.NormalizeRows})
	if err != nil {
		log.Fatal(err)
	}
	noise, err := m.Counts.Shuffled(ctx, 1, 0)
	if err != nil {
		log.Fatal(err)
	}
	row := make([]float64, 2)
	if err := noise.Row(row, 0); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f samples, %.2f\n", m.Counts.Total(), row)
	// Output: 20000000 samples, [0.55 0.45]
}

func TestSamplesThatNeedNoFlag(t *testing.T) {
	for content, want := range map[string]string{
		"0 1\n" + strings.Repeat("0 1\n1 0\n", 5):  "also a usual header",
		"input,output,note\na,u,7\nb,u,3\nc,v,4\n": "only columns 1 and 2",
		"a,u,7\nb,v,7\nc,w,4\n":                    "only columns 1 and 2",
	} {
		s, err := readSamples(t, content, format.SampleOptions{})
		must(t, err)
		if !strings.Contains(strings.Join(s.Warnings, "\n"), want) {
			t.Errorf("%q gives the warnings %q", content, s.Warnings)
		}
	}
}
