package format

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/arff"
	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/literal"
	"github.com/alphacap/alphacap/capacity/format/internal/market"
	"github.com/alphacap/alphacap/capacity/format/internal/mat"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/format/internal/npz"
	"github.com/alphacap/alphacap/capacity/format/internal/octave"
	"github.com/alphacap/alphacap/capacity/format/internal/printed"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// A document is decoded text whose start has been looked at but not read.
type document struct {
	*text.Decoded
	lines   *text.Lines
	preview []string
}

func openDocument(source *text.Source, encoding string) (document, error) {
	decoded, err := source.Decode(encoding)
	if err != nil {
		return document{}, err
	}
	lines := text.NewLines(decoded)
	return document{decoded, lines, lines.Preview()}, nil
}

// A request says how to read the numbers of a matrix or vector.
type request struct {
	encoding  string
	dialect   table.Dialect
	variables bundle.Chooser
	progress  func(bytes int64)
	readTable func(lines *text.Lines, preview []string, dialect table.Dialect) (*grid.Grid, error)
}

var errNoVariables = errors.New("--variable is for MAT, Octave and .npz files, and this is none")

// read hands a file to the parser that its content calls for.
func (q request) read(ctx context.Context, r io.Reader) (*grid.Grid, error) {
	source, err := text.Open(ctx, r, q.progress)
	if err != nil {
		return nil, err
	}
	switch {
	case mat.Is(source.Head):
		return mat.Read(source, &q.variables)
	case npz.Is(source.Head):
		file, size, err := source.Whole()
		if err != nil {
			return nil, err
		}
		return npz.Read(ctx, file, size, &q.variables)
	case npy.Is(source.Head) && q.variables.Name != "":
		return nil, errNoVariables
	case npy.Is(source.Head):
		header, err := npy.ReadHeader(source)
		if err != nil {
			return nil, err
		}
		return header.Load(source, false)
	}
	doc, err := openDocument(source, q.encoding)
	if err != nil {
		return nil, err
	}
	g, err := q.readText(doc)
	if err != nil {
		return nil, err
	}
	doc.WarnOfLabels(&g.Warnings, g.RowLabels, g.ColLabels)
	return g, nil
}

func (q request) readText(doc document) (*grid.Grid, error) {
	titles := literal.Titles(doc.preview)
	switch {
	case octave.Is(doc.lines.Buffered()):
		return octave.Read(doc.lines, &q.variables)
	case q.variables.Name != "":
		return nil, errNoVariables
	case market.Is(doc.lines.Buffered()):
		return market.Read(doc.lines, q.variables.Kind)
	case arff.Is(doc.preview):
		return nil, errors.New("this is an ARFF file, which lists observations and no matrix; read it with --samples")
	case titles >= 0 && q.dialect.Header != table.Present:
		return literal.Read(doc.lines, q.variables.Kind, titles)
	}
	display, err := q.findDisplay(doc.lines)
	switch {
	case err != nil:
		return nil, err
	case display != nil:
		return q.readDisplay(display)
	}
	return q.readTable(doc.lines, doc.preview, q.dialect)
}

// findDisplay returns nil unless the text is a printed table, and the flags agree.
func (q request) findDisplay(lines *text.Lines) (*printed.Table, error) {
	content, whole := lines.Peek(printed.MaxSize)
	if q.dialect.Delimiter != 0 && q.dialect.Delimiter != table.Spaces {
		return nil, nil
	}
	if !whole || len(content) > printed.MaxSize {
		return nil, printed.RefuseWrapped(string(content[:min(len(content), printed.MaxSize)]))
	}
	display, err := printed.Parse(string(content))
	if display == nil {
		return nil, err
	}
	if display.Header != nil && q.dialect.Header == table.Absent || display.Labelled && q.dialect.Labels == table.Absent {
		return nil, printed.RefuseWrapped(string(content))
	}
	return display, nil
}

// readDisplay reads a printed table as a plain one whose header and labels are known.
func (q request) readDisplay(display *printed.Table) (*grid.Grid, error) {
	settle := func(flag table.Presence, present bool) table.Presence {
		if present || flag == table.Present {
			return table.Present
		}
		return table.Absent
	}
	dialect := table.Dialect{
		Delimiter: '\t', Decimal: q.dialect.Decimal, NoComments: true,
		Header: settle(q.dialect.Header, display.Header != nil), Labels: settle(q.dialect.Labels, display.Labelled),
	}
	if display.Header != nil { // its empty corner marks the labels, and the rows may yet be a list of counts
		dialect.Labels = q.dialect.Labels
	}
	g, err := q.readTable(text.NewLines(strings.NewReader(display.Text())), nil, dialect)
	if err != nil {
		return nil, err
	}
	g.Format = "a printed table"
	if display.Titles > 0 {
		g.SetAside = append([]string{fault.Count(display.Titles, "line") + " above"}, g.SetAside...)
	}
	if display.Blocks > 1 {
		g.Format += " in " + fault.Count(display.Blocks, "block")
	}
	return g, nil
}
