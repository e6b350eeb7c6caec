package format_test

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/alphacap/alphacap/capacity/format"
)

var vectorCases = []struct {
	name, content   string
	options         format.VectorOptions
	want            []float64 // 0.25, 0.5, 0.25 if nil
	labels, warning string
}{
	{name: "column", content: "0.25\n0.5\n0.25\n"},
	{name: "row", content: "0.25, 1/2, 25%"},
	{name: "row with spaces", content: "0,25 0,5 0,25"},
	{name: "column of decimal commas", content: "p\r\n0,25\r\n0,5\r\n0,25\r\n"},
	{name: "header", content: "# costs\nmean cost\n0.25\n0.5\n0.25\n"},
	{name: "labels", content: "a,0.25\nb,0.5\nc,0.25\n", labels: "a|b|c"},
	{name: "labels and header", content: "key;p\na;0,25\nb;0,5\nc;0,25\n", labels: "a|b|c"},
	{name: "numeric labels and header", content: "key,p\n10,0.25\n20,0.5\n5,0.25\n", labels: "10|20|5"},
	{name: "index", content: "0 0.25\n1 0.5\n2 0.25\n", labels: "0|1|2"},
	{name: "row with header", content: "a,b,c\n0.25,0.5,0.25\n", labels: "a|b|c"},
	{name: "row with both", content: ",a,b,c\n0,0.25,0.5,0.25\n", labels: "a|b|c"},
	{name: "row with a name", content: "p,0.25,0.5,0.25\n"},
	{name: "row with numbered header", content: "0,1,2\n0.25,0.5,0.25\n", labels: "0|1|2"},
	{name: "pandas", content: ",0\n0,0.25\n1,0.5\n2,0.25\n", labels: "0|1|2"},
	{name: "pandas, text index", content: ",0\na,0.25\nb,0.5\nc,0.25\n", labels: "a|b|c"},
	{name: "pandas, no index", content: "0\n0.25\n0.5\n0.25\n", options: format.VectorOptions{Length: 3}, warning: "--header"},
	{name: "first value 0", content: "0\n1\n4\n", options: format.VectorOptions{Length: 3}, want: []float64{0, 1, 4}},
	{name: "write.csv", content: "\"\",\"x\"\n\"1\",0.25\n\"2\",0.5\n\"3\",0.25\n", labels: "1|2|3"},
	{name: "write.table", content: "\"x\"\n\"1\" 0.25\n\"2\" 0.5\n\"3\" 0.25\n", labels: "1|2|3"},
	{name: "whole numbers", content: "0,1,-2", want: []float64{0, 1, -2}},
	{name: "two whole numbers", content: "0,1", want: []float64{0, 1}},
	{name: "labels yes", content: "0,1\n1,5\n", options: format.VectorOptions{Labels: format.Present}, want: []float64{1, 5}, labels: "0|1"},
	{name: "decimal comma", content: "0,1\n1,5\n", options: format.VectorOptions{Dialect: format.Dialect{Decimal: ','}}, want: []float64{0.1, 1.5}},
	{name: "JSON", content: "[\n 0.25,\n 0.5,\n 0.25\n]"},
	{name: "NumPy printed", content: "[0.25 0.5\n 0.25]"},
	{name: "MATLAB column", content: "p = [-1; 2];", want: []float64{-1, 2}},
	{name: "npy", content: gzipped(npyFile("<f4", false, "3,", []float32{0.25, 0.5, 0.25}))},
	{name: "Matrix Market", content: coordinate + "3 1 1\n2 1 -4\n", want: []float64{0, -4, 0}},
}

func TestVectors(t *testing.T) {
	for _, c := range vectorCases {
		t.Run(c.name, func(t *testing.T) {
			v, err := readVector(t, c.content, c.options)
			must(t, err)
			if c.want == nil {
				c.want = []float64{0.25, 0.5, 0.25}
			}
			if !slices.Equal(v.Values, c.want) {
				t.Errorf("values are %v, want %v", v.Values, c.want)
			}
			checkLabels(t, v.Labels, c.labels)
			checkWarnings(t, v.Warnings, c.warning)
		})
	}
}

func TestVectorRefusals(t *testing.T) {
	for content, want := range map[string]string{
		cleanCSV:                       "3 rows of 3 numbers",
		"0.5\n0.25\n0.25\n":            "3 numbers, not the 2 needed",
		"0.5\nNA\n0.5\n":               "line 2, column 1…missing",
		"key,cost\na,#N/A\nb,1\nc,2\n": "line 2, column 2",
		"key,cost\na,2x\nb,1\nc,2\n":   `"2x" is not a number`,
		"a,inf\nb,1\nc,2\n":            "line 1, column 2",
		"a,0.5\nb,\n":                  "line 2, column 2…empty",
		"0,1\n1,5\n":                   "--decimal comma or --labels yes",
		"0 1\n1 5\n":                   "--header yes or --labels yes",
		"0.1 0.5\n0.3 0.5\n":           "--labels yes",
		"[0.5 0.5\n 0.2 0.8];":         "4 numbers",
		npyFile("<f8", false, "2,", []float64{1, math.Inf(1)}): "value 2 is +Inf",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := readVector(t, content, format.VectorOptions{Length: 2})
			checkError(t, err, want)
		})
	}
	_, err := readVector(t, coordinate+"2000000000 1 1\n1 1 1\n", format.VectorOptions{})
	checkError(t, err, "too large")
}

// In these files, a, b and c stand for the values.
var vectorForms = []string{
	"<a>\n<b>\n<c>\n", "<a>,<b>,<c>", "<a> <b> <c>", "<a>;<b>;<c>", "<a>\t<b>\t<c>", "cost\n<a>\n<b>\n<c>\n", "mean cost\n<a>\n<b>\n<c>\n",
	"0\n<a>\n<b>\n<c>\n", "u,<a>\nv,<b>\nw,<c>\n", "u <a>\nv <b>\nw <c>\n", "0,<a>\n1,<b>\n2,<c>\n", ",0\n0,<a>\n1,<b>\n2,<c>\n",
	"key,cost\nu,<a>\nv,<b>\nw,<c>\n", "u,v,w\n<a>,<b>,<c>\n", "0,1,2\n<a>,<b>,<c>\n", ",0,1,2\n0,<a>,<b>,<c>\n", "cost,<a>,<b>,<c>\n",
	"\"x\"\n\"1\" <a>\n\"2\" <b>\n\"3\" <c>\n", "[1] <a> <b> <c>\n", "[1] <a> <b>\n[3] <c>\n", "u    <a>\nv    <b>\nw    <c>\ndtype: float64\n",
	"c =\n\n   <a>   <b>   <c>\n", "[<a>, <b>, <c>]", "c = [<a>; <b>; <c>];", "array([<a>, <b>, <c>])", "[<a> <b> <c>]", "[\n <a>,\n <b>,\n <c>\n]",
	"# name: c\n# type: matrix\n# rows: 1\n# columns: 3\n <a> <b> <c>\n", coordinate + "3 1 3\n1 1 <a>\n2 1 <b>\n3 1 <c>\n",
}

func TestInfiniteValues(t *testing.T) {
	for _, form := range vectorForms {
		for places := 1; places < 8; places++ {
			fill := func(word string) (content string, want []float64) {
				content, want = form, []float64{2.5, 0.5, 7.5}
				for i, mark := range []string{"<a>", "<b>", "<c>"} {
					cell := fmt.Sprint(want[i])
					if places>>i&1 == 1 {
						cell, want[i] = word, math.Inf(1)
					}
					content = strings.Replace(content, mark, cell, 1)
				}
				return content, want
			}
			for _, word := range []string{"inf", "Inf", "+inf", "Infinity", "∞", "np.inf"} {
				content, want := fill(word)
				v, err := readVector(t, content, format.VectorOptions{Length: 3, AllowInfinite: true})
				if err != nil || !slices.Equal(v.Values, want) {
					t.Errorf("%q gives %v, error %v", content, v, err)
				}
				if v, err := readVector(t, content, format.VectorOptions{}); err == nil {
					t.Errorf("%q gives %v without AllowInfinite", content, v)
				}
			}
			for _, word := range []string{"NaN", "-inf", "-∞", "1e999"} {
				content, _ := fill(word)
				if v, err := readVector(t, content, format.VectorOptions{AllowInfinite: true}); err == nil {
					t.Errorf("%q gives %v", content, v)
				}
			}
		}
	}
}

func TestInfinityInOtherForms(t *testing.T) {
	want, options := []float64{math.Inf(1), 0.5, 1.5}, format.VectorOptions{AllowInfinite: true}
	for _, content := range []string{"Inf\n0,5\n1,5\n", npyFile("<f8", false, "3,", want), coordinate + "3 1 4\n1 1 inf\n1 1 2\n2 1 .5\n3 1 1.5\n"} {
		v, err := readVector(t, content, options)
		if err != nil || !slices.Equal(v.Values, want) {
			t.Errorf("%q gives %v, error %v", content, v, err)
		}
	}
	_, err := readVector(t, coordinate+"2 1 2\n1 1 1e308\n1 1 1e308\n", options)
	checkError(t, err, "add up to +Inf")
	_, err = readVector(t, npyFile("<f8", false, "2,", []float64{1, math.Inf(-1)}), options)
	checkError(t, err, "value 2 is -Inf")
}

func TestDecodeText(t *testing.T) {
	const want = "{\n\"label\": \"é\"\n}\n"
	saved := gzipped(encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), swap(want, "\n", "\r\n")))
	r, err := format.DecodeText(t.Context(), strings.NewReader(saved), "file", "")
	must(t, err)
	if got, err := io.ReadAll(r); string(got) != want || err != nil {
		t.Errorf("the text is %q, error %v", got, err)
	}
}
