package format_test

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

const (
	cleanPairs = "0,5\n0,7\n1,7\n0,7\n1,5\n0,7\n"
	wordPairs  = "a,u\na,v\nb,v\na,v\nb,u\na,v\n"
)

var (
	cleanCounts = rows{{0.25, 0.75}, {0.5, 0.5}}
	counted     = format.SampleOptions{Input: "1", Output: "2", Count: "3"}
)

// numbered puts a row number, from first on, before each line.
func numbered(content string, first int) (result string) {
	for i, line := range strings.Fields(content) {
		result += fmt.Sprintf("%d,%s\n", first+i, line)
	}
	return result
}

var sampleCases = []struct {
	name, content   string
	options         format.SampleOptions
	want            rows   // cleanCounts if nil
	inputs, outputs string // those of cleanPairs if empty
	warning         string
}{
	{name: "commas", content: cleanPairs},
	{name: "spaces", content: swap(cleanPairs, ",", "  ") + "\n"},
	{name: "resaved", content: gzipped("\ufeff" + swap(cleanPairs, ",", ";", "\n", ";\r\n"))},
	{name: "header", content: "# note\nkey,time\n" + cleanPairs},
	{name: "title and header", content: "Run 7\n\nkey,time\n" + cleanPairs},
	{name: "title like a header", content: "Timing samples\nkey time\n" + swap(cleanPairs, ",", " "), warning: "line 1"},
	{name: "details", content: "Exported,today\nRows,6\n\nkey,time\n" + cleanPairs, warning: "line 1"},
	{name: "units", content: "key,time\n,(ms)\n" + cleanPairs, warning: "line 2"},
	{name: "joined files", content: "key,time\n0,5\n0,7\n1,7\n\ufeffkey,time\n0,7\n1,5\n0,7\n", warning: "1 repeat of the header"},
	{name: "spellings", content: "1,7\n0,5\n0.0,7.0\n-0,7e0\n1.0,+5\n0,7.00\n"},
	{name: "decimal commas", content: "0 0,5\n0 0,7\n1 0,70\n0 0,7\n1 0,5\n0 0,7\n", outputs: "0,5|0,7"},
	{name: "missing", content: cleanPairs + "0,NA\n,5\n1,\n1,NaN\n", warning: "skipped 4 rows with a missing value, the first on line 7"},
	{name: "missing first", content: "0,\n" + cleanPairs, warning: "line 1"},
	{name: "words", content: wordPairs, inputs: "a|b", outputs: "u|v"},
	{name: "words and headings", content: "Input,Output\n" + wordPairs, inputs: "a|b", outputs: "u|v"},
	{name: "headings reversed", content: "output,input\n" + cleanPairs, warning: "was read as the input"},
	{name: "words and header", content: "colour,shape\n" + wordPairs, inputs: "a|b", outputs: "u|v", warning: "--header no"},
	{name: "words, header yes", content: "a,u\n" + swap(wordPairs, "a", "c"), options: format.SampleOptions{Dialect: format.Dialect{Header: format.Present}}, inputs: "c|b", outputs: "u|v"},
	{name: "words, header no", content: "a,u\nb,v\n", options: format.SampleOptions{Dialect: format.Dialect{Header: format.Absent}}, want: rows{{1, 0}, {0, 1}}, inputs: "a|b", outputs: "u|v"},
	{name: "words with spaces", content: "dose,time\n" + swap(cleanPairs, "0,", "dose 0,", "1,", "dose 1,"), inputs: "dose 0|dose 1"},
	{name: "accents", content: swap(wordPairs, "a,u", "e\u0301,u", "a", "é"), inputs: "é|b", outputs: "u|v"},
	{name: "a word first", content: "0,timeout\n0,7\n1,7\n0,7\n1,timeout\n0,7\n", outputs: "timeout|7"},
	{name: "words first", content: "a,none\na,none\nb,5\nb,5\nb,5\n", want: rows{{1, 0}, {0, 1}}, inputs: "a|b", outputs: "none|5"},
	{name: "a word first and last", content: "a,none\n" + strings.Repeat("b,5\n", 127) + "b,none\n", want: rows{{127.0 / 128, 1.0 / 128}}, inputs: "b", outputs: "5|none", warning: "--header no"},
	{name: "a word among numbers", content: "0,5\n0,7\n0,oops\n0,5\n", want: rows{{0.5, 0.25, 0.25}}, inputs: "0", outputs: "5|7|oops", warning: `"oops" on line 3`},
	{name: "bit strings", content: swap(cleanPairs, "5", "01", "7", "001"), outputs: "01|001", warning: "leading zeros"},
	{name: "long identifiers", content: swap(cleanPairs, "5", "9007199254740992", "7", "9007199254740993"), outputs: "9007199254740992|9007199254740993"},
	{name: "labels like comments", content: wordPairs + "#c,u\n", inputs: "a|b", outputs: "u|v", warning: "line 7 was skipped as a comment"},
	{name: "counts", content: "0,5,10\n0,7,2e1\n1,5,1.5\n1,7,1.5\n0,7,10\n1,9,0\n", options: counted},
	{name: "input without samples", content: "0,5,1\n0,7,3\n1,5,2\n1,7,2\n2,5,0\n", options: counted, warning: `1 input with only missing values or counts of 0, first "2"`},
	{name: "counts unasked", content: swap(cleanPairs, "\n", ",9\n"), warning: "--columns"},
	{name: "by name", content: "n,Time,key\n1,5,0\n3,7,0\n2,5,1\n2,7,1\n", options: format.SampleOptions{Input: "key", Output: " time", Count: "n"}},
	{name: "by number", content: numbered(cleanPairs, 7), options: format.SampleOptions{Input: "2", Output: "3"}},
	{name: "savetxt", content: "# key time\n" + swap(cleanPairs, ",", " "), options: format.SampleOptions{Input: "key", Output: "time"}},
	{name: "pandas", content: ",key,time\n" + numbered(cleanPairs, 0), warning: "row names"},
	{name: "pandas, unnamed", content: ",0,1\n" + numbered(cleanPairs, 0), warning: "row names"},
	{name: "write.table", content: swap("\"key\",\"time\"\n"+numbered(cleanPairs, 1), ",", " "), warning: "row names"},
	{name: "write.table by name", content: swap("key,time\n"+numbered(cleanPairs, 1), ",", " "), options: format.SampleOptions{Input: "key", Output: "time"}},
	{name: "bins", content: "0,0\n0,7.5\n0,10\n0,9\n1,2.4\n1,8\n", options: format.SampleOptions{Bins: 4}, outputs: "[0, 2.5)|[7.5, 10]"},
	{name: "one value in bins", content: "0,3\n1,3\n", options: format.SampleOptions{Bins: 4}, want: rows{{1}, {1}}, outputs: "[3, 3]"},
}

// checkCounted takes what is empty to be as for cleanPairs.
func checkCounted(t *testing.T, s *format.Samples, want rows, inputs, outputs, warning string) {
	t.Helper()
	if want == nil {
		want = cleanCounts
	}
	checkRows(t, s.Channel, want)
	checkLabels(t, s.InputLabels, cmp.Or(inputs, "0|1"))
	checkLabels(t, s.OutputLabels, cmp.Or(outputs, "5|7"))
	checkWarnings(t, s.Warnings, warning)
}

func TestSamples(t *testing.T) {
	for _, c := range sampleCases {
		t.Run(c.name, func(t *testing.T) {
			s, err := readSamples(t, c.content, c.options)
			must(t, err)
			checkCounted(t, s, c.want, c.inputs, c.outputs, c.warning)
		})
	}
}

var sampleRefusals = []struct {
	content string
	options format.SampleOptions
	want    string
}{
	{content: "", want: "no data"},
	{content: "input,output\n", want: "no samples"},
	{content: "1\n2\n", want: "only one column"},
	{content: "0,NA\n1,NA\n", want: "missing value"},
	{content: "a,u\nb,v\nc,v\n", want: "line 1…--header yes or --header no"},
	{content: "a 1,5\nb 2,5\n", want: "--delimiter comma or --delimiter space"},
	{content: cleanPairs + "1,5,5\n", want: "line 7, column 3…quotes"},
	{content: "0 5 1\n0 5 1\n0 7\n0 5 1\n", options: counted, want: "line 3…write NA"},
	{content: "0,5,1\n0,7,x\n", options: counted, want: `line 2, column 3: "x" is not a number`},
	{content: "0,5,1\n0,7,-1\n", options: counted, want: "line 2, column 3…negative"},
	{content: "0,5,1e308\n0,5,1e308\n", options: counted, want: "more than a float64"},
	{content: "0,5,1\n0,7,\"1,200\"\n", options: counted, want: "line 2, column 3…--decimal"},
	{content: cleanPairs, options: counted, want: "column 3…from 1 to 2"},
	{content: cleanPairs, options: format.SampleOptions{Input: "2"}, want: "twice"},
	{content: cleanPairs, options: format.SampleOptions{Input: "key"}, want: "no header row"},
	{content: "key,time\n" + cleanPairs, options: format.SampleOptions{Output: "tim"}, want: `"tim", but the columns are "key", "time"`},
	{content: "t,t\n" + cleanPairs, options: format.SampleOptions{Output: "t"}, want: "both named"},
	{content: cleanPairs + "1,inf\n", options: format.SampleOptions{Bins: 2}, want: "line 7, column 2…--bins"},
	{content: "0,-1e308\n1,1e308\n", options: format.SampleOptions{Bins: 2}, want: "cannot be cut"},
	{content: cleanPairs, options: format.SampleOptions{Bins: -1}, want: "--bins"},
	{content: "[[[0, 5], [1, 7]]]", want: "flat records"},
	{content: cleanMarket, want: "without --samples"},
	{content: cleanNpy, want: ".npy"},
}

func TestSampleRefusals(t *testing.T) {
	for _, c := range sampleRefusals {
		t.Run(c.want, func(t *testing.T) {
			_, err := readSamples(t, c.content, c.options)
			checkError(t, err, c.want)
		})
	}
}

func TestContinuousOutput(t *testing.T) {
	var content strings.Builder
	for i := range 50 {
		fmt.Fprintln(&content, i%2, math.Sqrt(float64(i)))
	}
	for bins, warning := range map[int]string{0: "--bins", 5: ""} {
		s, err := readSamples(t, content.String(), format.SampleOptions{Bins: bins})
		must(t, err)
		checkWarnings(t, s.Warnings, warning)
	}
}

// Enough samples to be merged in several batches, on the fast path and off it.
func TestManySamples(t *testing.T) {
	const inputs, outputs, samples = 30, 150, 1_200_000
	random := rand.New(rand.NewPCG(1, 2))
	want := make(rows, inputs)
	for x := range want {
		want[x] = make([]float64, outputs)
	}
	var content []byte
	for i := range samples {
		x, y := i/4%inputs, random.IntN(outputs)
		want[x][y]++
		content = strconv.AppendInt(append(strconv.AppendInt(content, int64(x), 10), ' '), int64(y), 10)
		if i%1001 == 0 {
			content = append(content, ".0"...)
		}
		content = append(content, '\n')
	}
	for _, row := range want {
		for y := range row {
			row[y] /= samples / inputs
		}
	}
	s, err := readSamples(t, string(content)+"1 NA\n", format.SampleOptions{})
	must(t, err)
	checkRows(t, s.Channel, want)
	checkWarnings(t, s.Warnings, fmt.Sprint("line ", samples+1))
	if s.Total != samples || s.Missing != 1 {
		t.Errorf("%v samples and %d missing", s.Total, s.Missing)
	}
}

func TestShuffled(t *testing.T) {
	for _, n := range []float64{10, 1e14} {
		s, err := readSamples(t, fmt.Sprintf("a,u,%v\nb,v,%[1]v\nc,w,%[1]v\n", n), format.SampleOptions{Count: "3"})
		must(t, err)
		draw := func(seed uint64, number int) []float64 {
			channel, err := s.Shuffled(t.Context(), seed, number)
			must(t, err)
			return slices.Concat(rowsOf(t, channel)...)
		}
		first := draw(1, 0)
		if slices.Equal(first, draw(1, 1)) || slices.Equal(first, draw(2, 0)) || !slices.Equal(first, draw(1, 0)) {
			t.Errorf("with counts of %v, seed and number do not decide the draw", n)
		}
		for y := range 3 {
			if sum := first[y] + first[3+y] + first[6+y]; math.Abs(sum-1) > 1e-15 || math.Abs(first[y]-1.0/3) > 2/math.Sqrt(n) {
				t.Errorf("with counts of %v, the draw is %v", n, first)
			}
		}
	}
	for _, count := range []string{"0.5", "1e16"} {
		s, err := readSamples(t, "0,5,1\n1,7,"+count, counted)
		must(t, err)
		_, err = s.Shuffled(t.Context(), 1, 0)
		checkError(t, err, "--shuffles")
	}
}

// Rows far enough down take a faster path, which must keep these labels apart.
func TestLateSamplesReadAsEarlyOnes(t *testing.T) {
	const block = "1 1\n1 01\n01 1\n10 1\n1 10\n1 1x\n999999 999999\n9999999 1\n1 9999999\n0 0\n00 0\n"
	once, err := readSamples(t, block, format.SampleOptions{})
	must(t, err)
	often, err := readSamples(t, strings.Repeat(block, 64), format.SampleOptions{})
	must(t, err)
	checkRows(t, often.Channel, rowsOf(t, once.Channel))
	checkLabels(t, often.InputLabels, "1|01|10|999999|9999999|0|00")
	checkLabels(t, often.OutputLabels, "1|01|10|1x|999999|9999999|0")
}

func TestARareInputGivesAWarning(t *testing.T) {
	text := "key,cycles\n" + strings.Repeat("hit,1\nhit,2\nmiss,2\nmiss,3\n", 20) + "Miss,3\n"
	s, err := format.ReadSamples(t.Context(), strings.NewReader(text), "probe.csv", nil)
	if err != nil {
		t.Fatal(err)
	}
	checkWarnings(t, s.Warnings, `"Miss" has only 1 sample`)
}

// meter repeats some lines, and notes the most memory that is in use meanwhile.
type meter struct {
	lines       string
	reads, peak uint64
}

func (m *meter) Read(p []byte) (int, error) {
	if m.reads++; m.reads%250 == 0 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		m.peak = max(m.peak, stats.HeapAlloc)
	}
	if m.reads > 1000 {
		return 0, io.EOF
	}
	return copy(p, fmt.Sprintf("k%d,%s", m.reads, m.lines)), nil
}

// Neither a label nor a look ahead may keep the text in memory.
func TestSamplesAreStreamed(t *testing.T) {
	for _, options := range []format.SampleOptions{{}, {Missing: []string{"?"}}, {Layout: format.InRows, Labels: format.Present}} {
		var before runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		m := &meter{lines: "u\nb,v" + strings.Repeat(" ", 30000) + "\n"}
		_, err := format.ReadSamples(t.Context(), m, "file", &options)
		must(t, err)
		if m.peak > before.HeapAlloc+8<<20 {
			t.Errorf("with %+v, reading 30 MB holds %d bytes", options, m.peak-before.HeapAlloc)
		}
	}
}
