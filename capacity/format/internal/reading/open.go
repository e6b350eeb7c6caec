package reading

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/arff"
	"github.com/alphacap/alphacap/capacity/format/internal/brackets"
	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/market"
	"github.com/alphacap/alphacap/capacity/format/internal/mat"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
	"github.com/alphacap/alphacap/capacity/format/internal/octave"
	"github.com/alphacap/alphacap/capacity/format/internal/pasted"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// A file is what a format has made of some bytes: an array, the records in brackets
// or of ARFF, or a table that is ready to be scanned.
type file struct {
	format    string
	array     *grid.Grid
	records   *brackets.Records
	instances *arff.Reader
	table     *delimited.Scanner
	// The others are nil for a binary format, and pasted for most text.
	decoded *text.Decoded
	text    *text.Lines
	pasted  *pasted.Table
}

// open hands a file to the format that its content calls for.
func (o Options) open(ctx context.Context, r io.Reader, kind grid.Kind) (*file, error) {
	source, err := text.Open(ctx, r, o.Progress)
	if err != nil {
		return nil, err
	}
	f, variables := &file{format: "a table"}, chooser{Options: o, kind: kind}
	switch {
	case mat.Is(source.Head):
		f.array, err = variables.result("a MAT-file", mat.Read(source, variables.offer))
		return f, err
	case numpy.IsArchive(source.Head):
		f.array, err = variables.result("a .npz file", numpy.ReadArchive(ctx, source, variables.offer))
		return f, err
	case numpy.IsArray(source.Head):
		f.array, err = variables.result(numpy.Format, numpy.ReadArray(source, variables.offer))
		return f, err
	}
	f.decoded, err = source.Decode(o.Encoding)
	if err != nil {
		return nil, err
	}
	f.text = text.NewLines(f.decoded)
	preview, entries := f.text.Preview(), kind
	if o.isDistortions {
		entries = grid.Table
	}
	titles, isSamples := brackets.Titles(preview), kind == grid.Samples
	hasRecords := isSamples && o.Delimiter == 0 && brackets.HasRecords(preview)
	o.Tuples = isSamples && delimited.HasTuples(preview) && !(hasRecords && strings.ContainsAny(preview[0], "[{"))
	switch {
	case octave.Is(f.text.Buffered()):
		f.array, err = variables.result("an Octave text file", octave.Read(f.text, entries, variables.offer))
	case o.Variable != "":
		err = errors.New("--variable is for MAT, Octave and .npz files, and this is none")
	case market.Is(f.text.Buffered()):
		f.array, err = market.Read(f.text, entries)
	case arff.Is(preview) && !isSamples:
		err = errors.New("this is an ARFF file, which lists observations and no matrix; read it with --samples")
	case arff.Is(preview):
		f.instances, err = arff.NewReader(f.text)
	case hasRecords && !o.Tuples:
		f.records = brackets.NewRecords(f.text)
	case titles >= 0 && !isSamples && o.Header != Present:
		f.array, err = brackets.ReadArray(f.text, entries, titles)
	default:
		err = f.scan(o, preview, kind)
	}
	return f, err
}

// scan prepares a table, which may first have to be taken out of its layout.
func (f *file) scan(o Options, preview []string, kind grid.Kind) (err error) {
	o.Numeric = kind != grid.Samples || o.Layout > Pairs
	switch {
	case o.Tuples:
		f.format = "tuples"
	case kind == grid.Samples && pasted.IsAbridged(strings.Join(preview, "\n")):
		err = pasted.ErrAbridged
	case o.Layout == Columns: // where only the longest column is left, a line shows no delimiter
		preview = filter(preview, func(line string) bool { return strings.ContainsAny(line, ",;|\t ") })
	case kind != grid.Samples && (o.Delimiter == 0 || o.Delimiter == delimited.Spaces):
		f.pasted, err = o.findPasted(f.text)
	}
	if f.pasted != nil {
		f.format, f.text = f.pasted.Format(), text.NewLines(strings.NewReader(f.pasted.Text()))
		o.Delimiter, o.NoComments = '\t', true
	}
	if err == nil && kind == grid.Vector {
		o.Delimiter, err = o.vectorDelimiter(preview)
	}
	if err == nil {
		f.table, err = delimited.NewScanner(f.text, preview, o.Dialect)
	}
	return err
}

// findPasted returns nil unless the text is a pasted table, and the flags agree.
func (o Options) findPasted(lines *text.Lines) (*pasted.Table, error) {
	content, whole := lines.Peek(pasted.MaxSize)
	if !whole || len(content) > pasted.MaxSize {
		return nil, pasted.RefuseLarge(string(content[:min(len(content), pasted.MaxSize)]))
	}
	t, err := pasted.Parse(string(content))
	if t != nil && (t.Header != nil && o.Header == Absent || t.Labelled && o.Labels == Absent) {
		return nil, pasted.RefuseWrapped(string(content))
	}
	return t, err
}

// parser returns a parser for the file's numbers.
func (f *file) parser() number.Parser {
	if f.table == nil {
		return number.Parser{Decimal: '.'}
	}
	return number.Parser{Decimal: f.table.Decimal, DistrustPoint: f.table.Delimiter == ';'}
}

// warnOfEncoding tells if these labels may have been garbled.
func (f *file) warnOfEncoding(warnings *fault.Warnings, labels ...[]string) {
	for _, label := range slices.Concat(labels...) {
		switch {
		case strings.ContainsRune(label, utf8.RuneError):
			warnings.Add("the label %s has characters that could not be decoded; check --encoding", fault.Quote(label))
			return
		case f.decoded != nil && f.decoded.Guessed() && utf8.RuneCountInString(label) < len(label):
			warnings.Add("the file is not UTF-8 and was read as Windows-1252; if the label %s looks wrong, use --encoding", fault.Quote(label))
			return
		}
	}
}

// warnOfComments tells if a comment could be a row of this many cells whose label starts with # or %.
func (f *file) warnOfComments(warnings *fault.Warnings, cells int) {
	if f.table != nil && f.table.RowLike[cells] > 0 {
		warnings.Add("line %d was skipped as a comment but has the shape of a row; if it is one, use --comments no", f.table.RowLike[cells])
	}
}
