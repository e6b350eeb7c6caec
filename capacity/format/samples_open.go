package format

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/arff"
	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/listing"
	"github.com/alphacap/alphacap/capacity/format/internal/literal"
	"github.com/alphacap/alphacap/capacity/format/internal/market"
	"github.com/alphacap/alphacap/capacity/format/internal/mat"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/format/internal/npz"
	"github.com/alphacap/alphacap/capacity/format/internal/octave"
	"github.com/alphacap/alphacap/capacity/format/internal/printed"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/format/internal/tuples"
)

// A sampleFile is a file of samples whose first rows have been read.
type sampleFile struct {
	*listing.Listing
	dialect  table.Dialect
	texts    []*text.Decoded // none for an array
	warnings []string
	// marksMissing says that the format has its own sign for a missing value, so NA is a label.
	marksMissing bool
}

// open hands a file to the parser that its content calls for.
func (o SampleOptions) open(ctx context.Context, r io.Reader) (f sampleFile, err error) {
	if err := o.check(); err != nil {
		return f, err
	}
	if f.dialect, err = o.forTable(Detect); err != nil {
		return f, err
	}
	source, err := text.Open(ctx, r, o.Progress)
	if err != nil {
		return f, err
	}
	arrays := request{variables: bundle.Chooser{Name: o.Variable, Kind: grid.Matrix}}
	if npy.Is(source.Head) || npz.Is(source.Head) || mat.Is(source.Head) {
		err = f.listArray(arrays.read(ctx, source))
		return f, err
	}
	doc, err := openDocument(source, o.Encoding)
	if err != nil {
		return f, err
	}
	f.texts = []*text.Decoded{doc.Decoded}
	switch {
	case octave.Is(doc.lines.Buffered()):
		err = f.listArray(arrays.readText(doc))
	case o.Variable != "":
		err = errNoVariables
	case market.Is(doc.lines.Buffered()):
		err = errors.New("this is a Matrix Market file, not a table of samples; try without --samples")
	case arff.Is(doc.preview):
		f.Listing, err = listInstances(doc.lines)
		f.marksMissing = true
	case tuples.Is(doc.preview):
		lines := text.NewLines(tuples.NewReader(doc.lines))
		f.Listing, err = listTable("tuples", lines, lines.Preview(), f.dialect)
	case printed.IsAbridged(strings.Join(doc.preview, "\n")):
		err = printed.ErrAbridged
	case o.Delimiter == 0 && literal.Is(doc.preview):
		err = errors.New("this looks like JSON or a literal, but samples are read from a table with one pair to a line, with no brackets")
	default:
		f.Listing, err = listTable("a table", doc.lines, doc.preview, f.dialect)
	}
	return f, err
}

func (f *sampleFile) listArray(g *grid.Grid, err error) error {
	if err == nil {
		f.warnings = g.Warnings
		f.Listing, err = listing.OfArray(g)
	}
	return err
}

func listInstances(lines *text.Lines) (*listing.Listing, error) {
	instances, err := arff.NewReader(lines)
	if err != nil {
		return nil, err
	}
	return listing.OfRows("an ARFF file", instances.Names, instances)
}

func listTable(kind string, lines *text.Lines, preview []string, dialect table.Dialect) (*listing.Listing, error) {
	scanner, err := table.NewScanner(lines, preview, dialect)
	if err != nil {
		return nil, err
	}
	return listing.OfTable(kind, scanner, lines, dialect)
}
