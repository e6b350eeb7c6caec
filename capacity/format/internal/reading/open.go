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
	// The text is nil for a binary format, and pasted for most text.
	text     *text.Lines
	pasted   *pasted.Table
	parser   number.Parser
	warnings fault.Warnings
}

// open hands a file to the format that its content calls for.
func (o Options) open(ctx context.Context, r io.Reader) (*file, error) {
	source, err := text.Open(ctx, r, o.Progress)
	if err != nil {
		return nil, err
	}
	f, variables := &file{format: "a table", parser: number.Parser{Decimal: '.', Infinite: o.kind == grid.Vector || o.kind == grid.Table}}, chooser{Options: o}
	switch {
	case mat.Is(source.Head):
		f.array, err = variables.result("a MAT-file", mat.Read(source, variables.offer))
	case numpy.IsArchive(source.Head):
		f.array, err = variables.result("a .npz file", numpy.ReadArchive(ctx, source, variables.offer))
	case numpy.IsArray(source.Head):
		f.array, err = variables.result("a .npy array", numpy.ReadArray(source, variables.offer))
	default:
		f.text, err = source.Decode(o.Encoding)
	}
	if f.text != nil {
		err = f.openText(o, &variables)
	}
	if err != nil {
		return nil, err
	}
	return f, o.checkArray(f.array)
}

func (f *file) openText(o Options, variables *chooser) (err error) {
	start, preview := strings.Join(slices.Collect(f.text.Blocks(pasted.MaxSize)), ""), f.text.Preview(false)
	titles, isSamples := brackets.Titles(preview), o.kind == grid.Samples
	hasRecords := isSamples && o.Delimiter == 0 && brackets.HasRecords(preview)
	hasLists := hasRecords && strings.ContainsAny(preview[0], "[{")
	o.Tuples = isSamples && delimited.HasTuples(preview) && !hasLists
	switch {
	case octave.Is(start):
		f.array, err = variables.result("an Octave text file", octave.Read(f.text, o.kind, variables.offer))
	case o.Variable != "":
		err = errors.New("--variable is for MAT, Octave and .npz files, and this is none")
	case market.Is(start):
		f.array, err = market.Read(f.text, o.kind)
	case arff.Is(preview) && !isSamples:
		err = errors.New("this is an ARFF file, which lists observations and no matrix; read it with --samples")
	case arff.Is(preview):
		f.instances, err = arff.NewReader(f.text)
	case hasRecords && !o.Tuples:
		f.records = brackets.NewRecords(f.text)
	case titles >= 0 && !isSamples && o.Header != Present:
		f.array, err = brackets.ReadArray(f.text, o.kind, titles)
	default:
		err = f.scan(o, start, preview)
	}
	return err
}

// scan prepares a table, which may first have to be taken out of its layout.
func (f *file) scan(o Options, start string, preview []string) (err error) {
	o.Numeric = o.kind != grid.Samples || o.Layout > Pairs
	switch {
	case o.Tuples:
		f.format = "tuples"
	case o.kind == grid.Samples && pasted.IsAbridged(strings.Join(preview, "\n")):
		err = pasted.ErrAbridged
	case o.Layout == Columns: // where only the longest column is left, a line shows no delimiter
		preview = filter(preview, func(line string) bool { return strings.ContainsAny(line, ",;|\t ") })
	case o.kind != grid.Samples && (o.Delimiter == 0 || o.Delimiter == delimited.Spaces):
		f.pasted, err = o.findPasted(start)
	}
	if f.pasted != nil {
		f.text.Replace(f.pasted.Text())
		f.format, o.Delimiter, o.NoComments = f.pasted.Format(), '\t', true
	}
	if err == nil && o.kind == grid.Vector {
		o.Delimiter, err = o.vectorDelimiter(preview)
	}
	if err == nil {
		f.table, err = delimited.NewScanner(f.text, preview, o.Dialect)
		f.parser.Decimal, f.parser.DistrustPoint = o.Decimal, f.table.Delimiter == ';'
	}
	return err
}

// findPasted returns nil unless the text is a pasted table, and the flags agree.
func (o Options) findPasted(start string) (*pasted.Table, error) {
	t, err := pasted.Parse(start)
	if t == nil {
		return nil, err
	}
	deniesHeader, deniesLabels := t.Header && o.Header == Absent, t.Labelled && o.Labels == Absent
	if deniesHeader || deniesLabels {
		return nil, pasted.RefuseWrapped(start)
	}
	return t, nil
}

// warnOfEncoding tells if these labels may have been garbled.
func (f *file) warnOfEncoding(warnings *fault.Warnings, labels ...[]string) {
	for _, label := range slices.Concat(labels...) {
		switch {
		case strings.ContainsRune(label, utf8.RuneError):
			warnings.Add("the label %s has characters that could not be decoded; check --encoding", fault.Quote(label))
			return
		case f.text != nil && f.text.Guessed && utf8.RuneCountInString(label) < len(label):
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

// isSpaced reports whether spaces part the cells, so that none can be empty.
func (f *file) isSpaced() bool { return f.table != nil && f.table.Delimiter == delimited.Spaces }
