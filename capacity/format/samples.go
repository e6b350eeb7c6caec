package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/literal"
	"github.com/alphacap/alphacap/capacity/format/internal/market"
	"github.com/alphacap/alphacap/capacity/format/internal/pairs"
	"github.com/alphacap/alphacap/capacity/format/internal/table"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// SampleOptions say how to read samples. The zero value is the default.
type SampleOptions struct {
	Dialect
	// Input, Output and Count (--columns) choose the columns, each by its name in
	// the header or by its number from 1. The defaults are the first two
	// columns, and a count of 1 for each row.
	Input, Output, Count string
	// Bins (--bins), if not 0, cuts a numeric output into that many bins of
	// equal width, from its least to its greatest value.
	Bins int
	// Progress is as in MatrixOptions.
	Progress func(bytes int64)
}

// Samples is the empirical channel of a list of observed pairs.
//
// Its capacity overestimates that of the channel which produced them: pure
// noise has a positive one. [Samples.Shuffled] measures by how much.
type Samples struct {
	// Channel has a row for each input and a column for each output or bin that
	// occurs. Numbers are in rising order, and text is in order of appearance.
	Channel *capacity.Channel
	// InputLabels and OutputLabels name the channel's rows and columns.
	InputLabels, OutputLabels []string
	// Total is the number of samples: the sum of the counts.
	Total float64
	// Counts is nil unless the counts are whole and sum to less than 2⁵³.
	Counts *Counts
	// Missing is the number of rows skipped for a missing value.
	Missing int
	// Warnings are as in Matrix.
	Warnings []string

	name string
}

// ReadSamples counts the (input, output) pairs of a table, one pair to a row.
// Its memory follows the number of distinct pairs. The name is for errors.
func ReadSamples(ctx context.Context, r io.Reader, name string, options *SampleOptions) (*Samples, error) {
	result, err := orZero(options).read(ctx, r)
	if err != nil {
		return nil, inFile(name, err)
	}
	channel, err := channelOfCounts(&result.Counts)
	if err != nil {
		return nil, inFile(name, err)
	}
	s := &Samples{
		Channel: channel, InputLabels: result.Inputs, OutputLabels: result.Outputs,
		Total: result.Total, Missing: result.Missing, Warnings: result.Warnings,
		name: name,
	}
	if result.Whole {
		s.Counts = newCounts(result.InputTotals, result.OutputTotals)
	}
	return s, nil
}

func (o SampleOptions) read(ctx context.Context, r io.Reader) (*pairs.Result, error) {
	dialect, err := o.forTable(Detect)
	if err != nil {
		return nil, err
	}
	if o.Bins < 0 || o.Bins > grid.MaxSide {
		return nil, fmt.Errorf("--bins must be from 1 to %d, not %d", grid.MaxSide, o.Bins)
	}
	source, err := text.Open(ctx, r, o.Progress)
	if err != nil {
		return nil, err
	}
	doc, err := openDocument(source, o.Encoding)
	if err != nil {
		return nil, err
	}
	switch {
	case market.Is(doc.lines.Buffered()):
		return nil, errors.New("this is a Matrix Market file, not a table of samples; try without --samples")
	case o.Delimiter == 0 && literal.Is(doc.preview):
		return nil, errors.New("this looks like JSON or a literal, but samples are read from a table with one pair to a line; if it is such a table, name its --delimiter")
	}
	scanner, err := table.NewScanner(doc.lines, doc.preview, dialect)
	if err != nil {
		return nil, err
	}
	request := pairs.Request{Input: strings.TrimSpace(o.Input), Output: strings.TrimSpace(o.Output), Count: strings.TrimSpace(o.Count), Bins: o.Bins}
	result, err := pairs.Read(scanner, doc.lines, dialect, request)
	if err != nil {
		return nil, err
	}
	doc.WarnOfLabels(&result.Warnings, result.Inputs, result.Outputs)
	return result, nil
}

// Shuffled is [Counts.Shuffled], or an error if Counts is nil.
func (s *Samples) Shuffled(ctx context.Context, seed uint64, draw int) (*capacity.Channel, error) {
	if s.Counts == nil {
		return nil, inFile(s.name, errNotCounts)
	}
	channel, err := s.Counts.Shuffled(ctx, seed, draw)
	if err != nil {
		return nil, inFile(s.name, err)
	}
	return channel, nil
}
