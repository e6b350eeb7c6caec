package format_test

import (
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

func dropped(rows, columns string) format.MatrixOptions {
	return format.MatrixOptions{Rows: format.NormalizeRows, DropRows: strings.Fields(rows), DropColumns: strings.Fields(columns)}
}

// asCounts fills in what most cases share: the counts of threeByThree.
func asCounts(cases []matrixCase) []matrixCase {
	for i := range cases {
		cases[i].options.Rows = format.NormalizeRows
		if cases[i].want == nil {
			cases[i].want = threeByThree
		}
	}
	return cases
}

const abc, uvw = "a|b|c", "u|v|w"

var (
	erasures     = rows{{0.5, 0, 0.5}, {0, 0.5, 0.5}}
	summaryCases = asCounts([]matrixCase{
		{name: "equal totals", content: "s,u,v,w,N\na,18,3,3,24\nb,6,12,6,24\nc,3,6,15,24\n", inputs: abc, outputs: uvw, warning: "column 5 was left out"},
		{name: "totals first", content: counted3("s,Trials,u,v,w", "a,24,", "b,16,", "c,8,"), inputs: abc, outputs: uvw, warning: "column 2 was left out"},
		{name: "totals in the middle", content: "s,u,Gesamt,v,w\na,18,24,3,3\nb,4,16,8,4\nc,1,8,2,5\n", inputs: abc, outputs: uvw, warning: "column 3 was left out"},
		{name: "totals in a middle row", content: "18,3,3\n23,13,12\n4,8,4\n1,2,5\n", warning: "line 2 was left out"},
		{name: "totals in the middle, after zeros", content: "[0 0 0 0; 10 40 30 0; 7 14 7 0]", options: format.MatrixOptions{DropRows: []string{"1"}}, want: rows{{0.25, 0.75, 0}, {0.5, 0.5, 0}}, warning: "column 2 was left out"},
		{name: "half erased, in the middle", content: "0.4,0.5,0.1\n0.1,0.5,0.4\n", want: rows{{0.4, 0.5, 0.1}, {0.1, 0.5, 0.4}}},
		{name: "the same, counted", content: "40,50,10\n10,50,40\n", want: rows{{0.4, 0.5, 0.1}, {0.1, 0.5, 0.4}}, warning: "--drop-column 2"},
		{name: "a row of totals", content: counted3("s,u,v,w", "a,", "b,", "c,") + "Gesamt,23,13,12\n", inputs: abc, outputs: uvw, warning: "line 5 was left out"},
		{name: "totals of two rows", content: "10,30,40\n7,7,14\n", want: quarters, warning: "--summaries no"},
		{name: "totals of 1", content: ",u,v,Σ\na,0.25,0.75,1\nb,0.5,0.5,1\n", want: quarters, inputs: "a|b", outputs: "u|v", warning: "column 4 was left out"},
		{name: "totals of an array", content: npyFile("<i4", true, "2, 3", []int32{10, 7, 30, 7, 40, 14}), want: quarters, warning: "column 3 was left out"},
		{name: "totals of a literal", content: "[10 30 40; 7 7 14]", want: quarters, warning: "column 3 was left out"},
		{name: "totals of a perfect table", content: ",u,v,n\na,9,0,9\nb,0,9,9\n", want: rows{{1, 0}, {0, 1}}, inputs: "a|b", outputs: "u|v", warning: "left out"},
		{name: "half erased", content: "0.5,0,0.5\n0,0.5,0.5\n", want: erasures},
		{name: "half erased, counted", content: "50,0,50\n0,50,50\n", want: erasures, warning: "--drop-column 3"},
		{name: "small sums by chance", content: "2,0,2\n0,1,1\n", want: erasures},
		{name: "totals kept", content: "10,30,40\n7,7,14\n", options: format.MatrixOptions{KeepSummaries: true}, want: rows{{0.125, 0.375, 0.5}, {0.25, 0.25, 0.5}}},
		{name: "an outcome called error", content: counted3(",ok,error,late", "a,", "b,", "c,"), inputs: abc, outputs: "ok|error|late"},
		{name: "errors and erasures", content: "90,5,5\n5,90,5\n", want: rows{{0.9, 0.05, 0.05}, {0.05, 0.9, 0.05}}},

		{name: "drop by name", content: ",u,v,note,w\na,18,3,fine,3\nb,4,8,,4\nc,1,2,n/a,5\nprecision,0.8,0.6\n", options: dropped("Precision", "note"), inputs: abc, outputs: uvw},
		{name: "drop by number", content: "# c\n,u,x,v,w\na,18,9,3,3\n\nz,1,1,1,1\nb,4,9,8,4\nc,1,9,2,5\n", options: dropped("3", "3"), inputs: abc, outputs: uvw},
		{name: "drop a class", content: ",u,z,v,w\nu,18,9,3,3\nz,1,1,1,1\nv,4,9,8,4\nw,1,9,2,5\n", options: dropped("z", "z"), inputs: uvw, outputs: uvw},
		{name: "drop below a short header", content: "u z v w\nu 18 9 3 3\nz 1 1 1 1\nv 4 9 8 4\nw 1 9 2 5\n", options: dropped("z", "z"), inputs: uvw, outputs: uvw},
		{name: "drop the first of a short header", content: "z,u,v,w\na,9,18,3,3\nb,9,4,8,4\nc,9,1,2,5\n", options: dropped("", "z"), inputs: abc, outputs: uvw},
		{name: "drop the first column", content: counted3("id,u,v,w", "17,", "4,", "31,"), options: dropped("", "id"), outputs: uvw},
		{name: "drop from R", content: counted3(`"","k","u","v","w"`, `"1","a",`, `"2","b",`, `"3","c",`), options: dropped("", "1"), inputs: abc, outputs: uvw},
		{name: "drop from a printed table", content: "    u  v  w  z\na  18  3  3  1\nb   4  8  4  1\nc   1  2  5  1\n", options: dropped("", "z"), inputs: abc, outputs: uvw},
		{name: "drop from an array", content: npyFile("<i4", false, "3, 3", []int32{10, 1, 30, 5, 5, 5, 7, 1, 7}), options: dropped("2", "2"), want: quarters},
		{name: "drop from a sparse matrix", content: coordinate + "3 3 5\n1 1 9\n2 2 1\n2 3 3\n3 2 7\n3 3 7\n", options: dropped("1", "1"), want: quarters},
		{name: "a number is a place", content: counted3(",u,v,w", "1,9,9,9\n2,", "3,", "4,"), options: dropped("2", ""), inputs: "2|3|4", outputs: uvw, warning: "for a name was kept"},
	})
)

var summaryRefusals = []refusal{
	{name: "recall by name", content: ",recall,u,v\na,61,10,30\nb,12,7,7\n", options: normalize, want: "column 2…--drop-column recall…--summaries no"},
	{name: "recall by value", content: ",u,v,Treffer\na,10,30,25\nb,7,7,50\n", options: normalize, want: "--drop-column Treffer"},
	{name: "recall first", content: ",Treffer,u,v\na,0.25,10,30\nb,0.5,7,7\n", options: normalize, want: "--drop-column Treffer"},
	{name: "an error rate", content: "\tu\tv\tclass.error\nu\t10\t30\t0.75\nv\t7\t7\t0.5\n", want: "--drop-column class.error"},
	{name: "a score in an array", content: "[10 30 0.25; 7 7 0.5]", options: normalize, want: "--drop-column 3"},
	{name: "a score after totals", content: ",u,v,Total,% correct\na,10,30,40,25\nb,7,7,14,50\n", options: normalize, want: "--drop-column 5"},
	{name: "scores both ways", content: ",u,v,recall\na,10,30,0.25\nb,7,7,0.5\nprecision,0.59,0.19,0.31\n", options: normalize, want: "--drop-column recall…--drop-row precision"},
	{name: "scores with an empty corner", content: ",u,v,recall\na,10,30,0.25\nb,7,7,0.5\nprecision,0.59,0.19,\n", options: normalize, want: "--drop-column recall"},
	{name: "a line of accuracy", content: ",u,v\na,10,30\nb,7,7\naccuracy,0.31\n", options: normalize, want: "--drop-row accuracy"},
	{name: "shares and their number", content: ",u,v,n\na,25%,75%,400\nb,50%,50%,140\n", options: normalize, want: "--drop-column n"},
	{name: "no such row", content: labelledCSV, options: dropped("d", ""), want: `--drop-row asks for "d"`},
	{name: "no such column", content: labelledCSV, options: dropped("", "x"), want: `"x", but the columns are "in", "u"`},
	{name: "no such number", content: cleanNpy, options: dropped("4", ""), want: "row 4…from 1 to 3"},
	{name: "nothing left", content: cleanCSV, options: dropped("1 2 3", ""), want: "no data"},
	{name: "places after a dropped column", content: "in,z,u,v\na,1,2,3\nb,1,2,x\nc,1,2,3\n", options: dropped("", "z"), want: "line 3, column 4"},
}

func TestSummaries(t *testing.T) {
	checkMatrices(t, summaryCases)
	checkRefusals(t, summaryRefusals)
}

func FuzzDropping(f *testing.F) {
	for _, c := range summaryCases {
		f.Add(c.content, strings.Join(c.options.DropRows, " "), strings.Join(c.options.DropColumns, " "))
	}
	f.Fuzz(func(t *testing.T, content, rows, columns string) {
		if m, err := readMatrix(t, content, dropped(rows, columns)); accepted(t, err) {
			checkChannel(t, m.Channel, m.InputLabels, m.OutputLabels)
		}
	})
}

var bothFlags = format.MatrixOptions{Labels: format.Present, Dialect: format.Dialect{Header: format.Present}}

// Each of these is read as its flags say, whatever else it could be.
func TestSecondReadingsGiveWarnings(t *testing.T) {
	for _, c := range []struct {
		content string
		options format.MatrixOptions
		inputs  int
		warning string
	}{
		{content: "a,31,33,31,30,32,31,33,30\nb,41,40,43,42,40,41,43,42\n", inputs: 2, warning: "--samples --layout rows"},
		{content: "0.51 0.49 0.52 0.5 0.48 0.53\n0.61 0.64 0.6 0.59 0.63 0.6\n", inputs: 2, warning: "--samples --layout rows"},
		{content: ",t1,t2,t3,t4,t5,t6,t7\na,9120,9004,9310,55010,9200,9077,9150\nb,9810,9900,9745,9860,9990,9802,9777\n", inputs: 2, warning: "--layout rows"},
		{content: "old,new\n" + strings.Repeat("31,44\n33,41\n30,41\n32,43\n31,42\n33,44\n", 2), inputs: 12, warning: "--samples --layout columns"},
		{content: "a" + strings.Repeat(",41,230,39,42,40,214,43", 3) + "\nb" + strings.Repeat(",221,40,235,226,42,219,230", 3), inputs: 2, warning: "--layout rows"},
		{content: "a 101 103 100 102 101\nb 111 110 113 112 110\nc 122 120 121 123 121\nd 131 133 130 130 132\ne 140 142 141 143 142\n", inputs: 5, warning: "--layout rows"},
		{content: ",12,33,40\n41,2,8,7\n9,1,1,50\n3,3,3,3\n", inputs: 3, warning: "corner is empty"},
		{content: ",12,33,40\n41,2,8,7\n9,1,1,50\n3,3,3,3\n", options: bothFlags, inputs: 3},
		{content: ",12,33\n0,2,8\n1,1,1\n", inputs: 2},
		{content: ",12,33\n33,2,8\n12,1,1\n", inputs: 2},
		{content: ",12,33\n0.5,2,8\n4,1,1\n", inputs: 2, warning: "--header yes"},
		{content: "# rows are predicted\n,u,v\nu,10,30\nv,7,7\n", inputs: 2, warning: "use --transpose"},
		{content: "7,7,9,9\n4,3,4,3\n9,3,4,1\n2,8,5,7\n", inputs: 4, warning: "--header yes --drop-row 2"},
		{content: "key,avg_ns,stddev_ns\na,90,4\nb,120,6\n", inputs: 2, warning: "statistics"},
		{content: "cue,median,min,max\na,412,300,700\nb,390,310,650\n", inputs: 2, warning: "statistics"},
		{content: "old,new\n" + strings.Repeat("36,216\n38,216\n38,218\n36,218\n", 9), inputs: 36, warning: "--samples --layout columns"},
		{content: ",a,b,c\nmean,90.5,120,99\nstd,4,6,3\n", inputs: 2, warning: "statistics"},
		{content: "          Truth\nPredicted  u  v\n        u 10 30\n        v  7  7\n", inputs: 2, warning: "use --transpose"},
		{content: "actual   u   v\npred          \nu       10  30\nv        7   7\n", inputs: 2, warning: "use --transpose"},
		{content: "y_pred,u,v\nu,10,30\nv,7,7\n", inputs: 2, warning: "use --transpose"},
		{content: "| predicted \\ true | u | v |\n|-|-|-|\n| u | 10 | 30 |\n| v | 7 | 7 |\n", inputs: 2, warning: "use --transpose"},
		{content: ",true u,true v\npred. u,10,30\npred. v,7,7\n", inputs: 2, warning: "use --transpose"},
		{content: "actual/predicted,u,v\nu,10,30\nv,7,7\n", options: transpose, inputs: 2, warning: "without --transpose"},
		{content: "actual/predicted,u,v\nu,10,30\nv,7,7\n", inputs: 2},
		{content: "Actual vs predicted\n,true,false\ntrue,10,30\nfalse,7,7\n", inputs: 2},
		{content: "group,SD,D,A,SA\na,10,30,4,9\nb,7,7,8,1\n", inputs: 2},
		{content: "day,1,1,2,2\nhand,0,1,0,1\na,9,3,4,1\nb,2,8,5,7\n", inputs: 4, warning: "--header yes --drop-row 2"},
		{content: "cue,on,on,off\nhand,0,1,0\na,9,3,4\nb,2,8,5\n", inputs: 3, warning: "--drop-row 2"},
		{content: "day,1,1,2,2\nhand,0,1,0,1\nkey,,,,\na,9,3,4,1\nb,2,8,5,7\n", inputs: 2, warning: "line 1"},
		{content: "k,j,u,v,w\na,1,9,3,4\na,2,2,8,5\nb,1,1,1,7\n", options: bothFlags, inputs: 3, warning: "--drop-column 2"},
	} {
		c.options.Rows = format.NormalizeRows
		m, err := readMatrix(t, c.content, c.options)
		must(t, err)
		checkWarnings(t, m.Warnings, c.warning)
		if inputs, _ := m.Channel.Dims(); inputs != c.inputs {
			t.Errorf("%q has %d inputs, want %d", c.content, inputs, c.inputs)
		}
	}
}

func TestStatisticsGetNoFlag(t *testing.T) {
	for _, content := range []string{"codon\tmu\tsigma\nGG\t70.5\t1.5\nGT\t88\t2\n", "GG 70.5 1.5\nGT 88.25 2\nTT 93.5 2.25\n"} {
		_, err := readMatrix(t, content, format.MatrixOptions{})
		if checkError(t, err, "statistics"); strings.Contains(err.Error(), "--") {
			t.Errorf("%v names a flag", err)
		}
	}
}

func TestGivenLabelsAreOneColumn(t *testing.T) {
	checkMatrices(t, asCounts([]matrixCase{
		{name: "a label repeats", content: "p q r r\np 5 1 1 1\nq 2 4 1 1\nr 1 1 4 2\nr 2 2 4 8\n", options: bothFlags, inputs: "p|q|r|r", outputs: "p|q|r|r",
			want: rows{{0.625, 0.125, 0.125, 0.125}, {0.25, 0.5, 0.125, 0.125}, {0.125, 0.125, 0.5, 0.25}, {0.125, 0.125, 0.25, 0.5}}},
	}))
}
