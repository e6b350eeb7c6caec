package format_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

type refusal struct {
	name, content string
	options       format.MatrixOptions
	want          string
}

func checkRefusals(t *testing.T, cases []refusal) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			_, err := readMatrix(t, c.content, c.options)
			checkError(t, err, c.want)
		})
	}
}

var tableRefusals = []refusal{
	{name: "empty", want: "file: the file holds no data"},
	{name: "only comments", content: "# a\n\n", want: "no data"},
	{name: "only a header", content: "u,v\n", want: "line 1…no row of numbers"},
	{name: "empty cell", content: "0.5,0.5,0\n0.5,,0.5\n", want: "file: line 2, column 2: the cell is empty"},
	{name: "empty last cell", content: "0.5,0.5,0\n0.5,0.5,\n1,0,0\n", want: "line 2, column 3: the cell is empty"},
	{name: "empty first cell", content: ",0.5,0.5\n0,0.2,0.8\n", want: "line 1, column 1: the cell is empty"},
	{name: "empty corner of counts", content: ",5,3\n4,2,8\n4,1,1\n", options: normalize, want: "line 1, column 1: the cell is empty"},
	{name: "empty named column", content: "u,v,w\n0.5,0.5,\n0.2,0.8,\n", want: "line 2, column 3: the cell is empty"},
	{name: "empty labelled row", content: "in,u,v\na,,\nb,0.2,0.8\n", want: "line 2, column 2"},
	{name: "aligning tabs", content: "0.5\t\t0.5\n0.2\t\t0.8\n", want: "--delimiter space"},
	{name: "short row", content: "0.5,0.5,0\n0.5,0.5\n1,0,0\n", want: "line 2, column 3…2 cells…3 columns"},
	{name: "short first row", content: "0.5,0.5\n0.5,0.5,0\n1,0,0\n", want: "line 1, column 3"},
	{name: "short first labelled row", content: "a,1\nb,0.5,0.5\nc,1,0\n", want: "line 1"},
	{name: "long row", content: "0.5,0.5\n0.5,0.5\n1,0,0\n", want: "line 3, column 3"},
	{name: "missing", content: "0.5,0.5\n0.5,NA\n", want: `line 2, column 2: the value is missing ("NA")`},
	{name: "missing first row", content: "NaN,NaN\n0.5,0.5\n0.2,0.8\n", want: "line 1"},
	{name: "spreadsheet error", content: "#DIV/0!,#DIV/0!\n0.5,0.5\n0.2,0.8\n", want: "line 1"},
	{name: "infinite", content: "0.5,0.5\n1e999,0\n", want: "line 2, column 1…not a finite number"},
	{name: "division by zero", content: "0.5,0.5\n0,1/0\n", want: "line 2, column 2"},
	{name: "negative", content: "in,u,v\na,0.5,0.5\nb,1.5,-0.5\n", want: "line 3, column 3…-0.5"},
	{name: "typo in the first row", content: "0.5,O.5\n0.5,0.5\n0.2,0.8\n", want: `line 1, column 2: "O.5" is not a number`},
	{name: "typo in the first cell", content: "O.7,0.2,0.1\n0.2,0.3,0.5\n0.1,0.1,0.8\n", want: `line 1, column 1: "O.7"`},
	{name: "typo below the header", content: "in,u,v\na,0.5,x\nb,0.2,0.8\n", want: "line 2, column 3"},
	{name: "typo in counts below the header", content: "in,u,v\na,about 12,30\nb,2,8\n", options: normalize, want: "line 2, column 2"},
	{name: "failed first labelled row", content: "a,NaN,NaN\nb,2,8\nc,1,1\n", options: normalize, want: "line 1, column 2"},
	{name: "text at both ends", content: "a,0.5,0.5,x\nb,0.2,0.8,y\n", want: "--drop-column 4"},
	{name: "typo in the first column", content: "0.5,0.5\nx,0.8\n0.1,0.9\n", want: `line 2, column 1: "x"`},
	{name: "wrong first row", content: "0.5,1.4\n0.5,0.5\n0.2,0.8\n", want: "line 1: row 1 sums to 1.9"},
	{name: "total of unnamed columns", content: ",,All\n2,2,4", want: "line 2"},
	{name: "footer", content: cleanCSV + "The end\n", want: "line 4"},
	{name: "open quote", content: "a,0.5,0.5\n\"b,0.5,0.5\n", want: "line 2, column 1…never closed"},
	{name: "stray quote", content: "a,0.5,0.5\n\"b\"c,0.5,0.5\n", want: "line 2, column 1…closing quote"},
	{name: "zero row", content: "in,u,v\na,2,3\n\x1bb,0,0\n", options: normalize, want: `line 3: row 2 ("\x1bb") is all zeros`},

	{name: "transposed", content: "0.9,0.2\n0.1,0.8\n", want: "line 1: row 1 sums to 1.1, not 1; the columns do sum to 1, so try --transpose"},
	{name: "transposed, unused output", content: "0,0\n0.9,0.2\n0.1,0.8\n", want: "--transpose"},
	{name: "transposed and numbered", content: "0,1,2\n0.9,0.2,0.5\n0.1,0.8,0.5\n", want: "--transpose"},
	{name: "not transposed", content: "0.9,0.1\n0.2,0.8\n", options: transpose, want: "column 1: the column of input 1…without --transpose"},
	{name: "counts", content: "10,30\n7,7\n", want: "counts…--rows normalize"},
	{name: "joint", content: "0.1,0.3\n0.3,0.3\n", want: "joint distribution…--rows normalize"},
	{name: "percentages", content: "12.5,87.5\n50,50\n", want: "percentages…--rows normalize"},
	{name: "numeric samples", content: "0 31\n0 32\n1 35\n1 31\n0 31\n", want: "--samples"},
	{name: "binary samples", content: "0,0\n0,1\n1,1\n1,0\n0,0\n", want: "--samples"},
	{name: "samples that count up", content: "0,1\n1,1\n", want: "line 2: row 2 sums to 2"},
	{name: "line of sizes", content: "2 3\n0.9 0.1 0\n0.2 0.8 0\n", want: "line 1, column 3"},
	{name: "text samples", content: "a,u\nb,v\na,v\n", want: "--samples"},

	{name: "header or row", content: "0,1\n0.9,0.1\n0.2,0.8\n", want: "line 1…--header yes or --header no"},
	{name: "header or counts", content: "0,1,2\n5,3,1\n9,2,2\n", options: normalize, want: "--header yes or --header no"},
	{name: "labels or counts", content: "0,5,3\n1,9,2\n2,4,4\n", options: normalize, want: "--labels yes or --labels no"},
	{name: "labels within 1%", content: "0.001,0.5,0.5\n0.002,0.2,0.8\n0.003,1,0\n", want: "--labels yes or --labels no"},
	{name: "repeated labels", content: beside("7", "7", "7"), want: "--labels yes"},
	{name: "thousands or decimals", content: "\"1,200\",300\n5,7\n", options: normalize, want: "line 1, column 1…--decimal"},
	{name: "points among semicolons", content: "300;1.200\n5;7\n", options: normalize, want: "line 1, column 2…--decimal"},
	{name: "other decimal mark", content: "0,5;0,5\n", options: format.MatrixOptions{Dialect: format.Dialect{Decimal: '.'}}, want: "line 1"},
	{name: "header no, but text", content: "u,v,w\n" + cleanCSV, options: noHeader, want: "line 1"},
	{name: "labels no, but text", content: labelledCSV, options: format.MatrixOptions{Labels: format.Absent}, want: "line 2, column 1"},

	{name: "a function of NumPy", content: "[[np.exp(1), 0], [0, 1]]", want: "line 1, column 3"},
	{name: "xlsx", content: "PK\x03\x04\x14\x00", want: "save the table as CSV"},
	{name: "xz", content: "\xfd7zXZ\x00\x00", want: "xz -dc"},
	{name: "binary", content: strings.Repeat("\x00\x00\x01\x02\xf0\x3f", 20), want: "binary data"},
	{name: "cut gzip", content: gzipped(cleanCSV)[:30], want: "cut short"},
	{name: "more after gzip", content: gzipped(cleanCSV) + "\x00\x001,0,0\n0,1,0\n", want: "gzip -dc"},
	{name: "gzip checksum", content: gzipped(cleanCSV)[:len(gzipped(cleanCSV))-8] + "12345678", want: "checksum"},
	{name: "unknown encoding", options: format.MatrixOptions{Dialect: format.Dialect{Encoding: "runes"}}, want: `--encoding "runes"`},
	{name: "unusable delimiter", options: format.MatrixOptions{Dialect: format.Dialect{Delimiter: '1'}}, want: "--delimiter"},
	{name: "unusable decimal mark", options: format.MatrixOptions{Dialect: format.Dialect{Decimal: ';'}}, want: "--decimal"},
	{name: "unknown policy", options: format.MatrixOptions{Rows: 9}, want: "Rows"},
}

func TestTableRefusals(t *testing.T) { checkRefusals(t, tableRefusals) }

func TestErrorsUnwrap(t *testing.T) {
	for content, want := range map[string]error{
		"0.5,0.6\n":    capacity.ErrRowSum,
		"0,0\n":        capacity.ErrRowSum,
		"1.5,-0.5\n":   capacity.ErrEntry,
		"[1.5 -0.5]\n": capacity.ErrEntry,
		npyFile("<f8", false, "2000000000, 2000000000", []float64{1}): capacity.ErrTooLarge,
	} {
		if _, err := readMatrix(t, content, format.MatrixOptions{}); !errors.Is(err, want) {
			t.Errorf("%q gives %v, want %v", content, err, want)
		}
	}
}

var readers = map[string]func(context.Context, io.Reader) error{
	"matrix": func(ctx context.Context, r io.Reader) error {
		_, err := format.ReadMatrix(ctx, r, "file", nil)
		return err
	},
	"samples": func(ctx context.Context, r io.Reader) error {
		_, err := format.ReadSamples(ctx, r, "file", nil)
		return err
	},
	"vector": func(ctx context.Context, r io.Reader) error {
		_, err := format.ReadVector(ctx, r, "file", nil)
		return err
	},
	"text": func(ctx context.Context, r io.Reader) error {
		text, err := format.DecodeText(ctx, r, "file", "")
		if err == nil {
			_, err = io.Copy(io.Discard, text)
		}
		return err
	},
}

// A reader that fails must never pass for a shorter file.
func TestReadFailure(t *testing.T) {
	failure := errors.New("disk on fire")
	for name, read := range readers {
		for _, lines := range []int{1, 200, 30000} {
			r := io.MultiReader(strings.NewReader(strings.Repeat("1 0\n", lines)), iotest.ErrReader(failure))
			err := read(t.Context(), r)
			if checkError(t, err, "file: "); !errors.Is(err, failure) {
				t.Errorf("%s, after %d lines: %v", name, lines, err)
			}
		}
	}
}

// endless repeats a line and cancels a context after a while.
type endless struct {
	line   string
	reads  int
	cancel func()
}

func (e *endless) Read(p []byte) (int, error) {
	if e.reads++; e.reads == 1000 {
		e.cancel()
	}
	return copy(p, e.line), nil
}

func TestCancellation(t *testing.T) {
	for name, read := range readers {
		for _, line := range []string{"1 0\n", "\n", "# note\n", "1 "} {
			ctx, cancel := context.WithCancel(t.Context())
			if err := read(ctx, &endless{line: line, cancel: cancel}); !errors.Is(err, context.Canceled) {
				t.Errorf("%s, reading %q for ever: %v", name, line, err)
			}
		}
	}
}
