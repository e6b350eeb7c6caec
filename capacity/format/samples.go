package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/bins"
	"github.com/alphacap/alphacap/capacity/format/internal/columns"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/listing"
	"github.com/alphacap/alphacap/capacity/format/internal/pairs"
	"github.com/alphacap/alphacap/capacity/verify"
)

// Binning says where the edges of bins go.
type Binning int

// The flag --binning calls these width, quantile and log.
const (
	// EqualWidths divides the range from the least value to the greatest.
	EqualWidths Binning = iota
	// Quantiles gives each bin about as many samples, but never parts equal values.
	Quantiles
	// EqualRatios divides the range of the logarithms. Values must be positive.
	EqualRatios
)

// A Condition asks for a value in a column, which is a name or a number from 1.
// Numbers are compared as numbers, so 5 matches 5.0.
type Condition struct{ Column, Value string }

// SampleOptions say how to read samples. The zero value is the default.
type SampleOptions struct {
	Dialect
	// Input, Output and Count (--columns) choose the columns, each by its name in
	// the header or by its number from 1. The defaults are the first two
	// columns, and a count of 1 for each row. In Input and Output, "a+b" joins
	// columns, unless a column has that very name.
	Input, Output, Count string
	// Bins (--bins), if not 0, cuts each column of a numeric output into that
	// many bins. InputBins (--input-bins) does the same for the input.
	Bins, InputBins int
	// Binning (--binning) says how both cut.
	Binning Binning
	// Where (--where) keeps only some rows. Conditions on one column are
	// alternatives, and those on different columns must all hold.
	Where []Condition
	// Missing (--missing), unless it is nil, replaces the usual spellings of a
	// missing value, such as NA. An empty cell is always missing.
	Missing []string
	// Variable (--variable) is as in MatrixOptions.
	Variable string
	// KeepWeights asks for [Samples.Weights].
	KeepWeights bool
	// Progress is as in MatrixOptions.
	Progress func(bytes int64)
}

// Samples is the empirical channel of a list of observed pairs.
//
// Its capacity overestimates that of the channel which produced them: pure
// noise has a positive one. [Samples.Shuffled] measures by how much, and
// package confidence gives an interval for the true capacity.
type Samples struct {
	// Channel has a row for each input and a column for each output or bin that
	// occurs. Numbers are in rising order, and text is in order of appearance.
	Channel *capacity.Channel
	// InputLabels and OutputLabels name the channel's rows and columns.
	InputLabels, OutputLabels []string
	// Group is the value that these samples share, if [ReadSampleGroups] read them.
	Group string
	// Total is the number of samples: the sum of the counts.
	Total float64
	// RowSums has the number of samples of each input.
	RowSums []float64
	// Counts is nil unless the counts are whole and sum to less than 2⁵³.
	Counts *Counts
	// Weights are the counts, for package verify, if KeepWeights asked for them.
	Weights verify.Matrix
	// Missing is the number of rows skipped for a missing value.
	Missing int
	// Reading and Warnings are as in Matrix.
	Reading  string
	Warnings []string

	name string
}

// ReadSamples counts the (input, output) pairs of a table, a list of tuples, an
// ARFF file or an array, one pair to a row. For text, its memory follows the
// number of distinct pairs. The name is for errors.
func ReadSamples(ctx context.Context, r io.Reader, name string, options *SampleOptions) (*Samples, error) {
	all, err := ReadSampleGroups(ctx, r, name, "", options)
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// ReadSampleGroups (--by) is [ReadSamples] for each value of the column by, as
// if a [Condition] had asked for that value. Numbers come in rising order, and
// text in order of appearance. The first group also has the warnings that
// concern the whole file. If by is empty, there is one group.
func ReadSampleGroups(ctx context.Context, r io.Reader, name, by string, options *SampleOptions) ([]*Samples, error) {
	o := orZero(options)
	file, err := o.open(ctx, r)
	if err != nil {
		return nil, inFile(name, err)
	}
	return o.count(file, name, by)
}

// ReadSampleLists is [ReadSamples] for two files of equal length, the first
// with the inputs and the second with the outputs.
func ReadSampleLists(ctx context.Context, inputs, outputs io.Reader, inputsName, outputsName string, options *SampleOptions) (*Samples, error) {
	o := orZero(options)
	first, err := o.open(ctx, inputs)
	if err != nil {
		return nil, inFile(inputsName, err)
	}
	o.Progress = nil
	second, err := o.open(ctx, outputs)
	if err != nil {
		return nil, inFile(outputsName, err)
	}
	name := inputsName + " and " + outputsName
	both := sampleFile{dialect: first.dialect, texts: append(first.texts, second.texts...), warnings: append(first.warnings, second.warnings...)}
	both.Listing, err = listing.Beside(first.Listing, second.Listing, first.dialect.Header, func(err error) error { return inFile(outputsName, err) })
	if err != nil {
		return nil, inEitherFile(name, err)
	}
	all, err := o.count(both, name, "")
	if err != nil {
		return nil, err
	}
	return all[0], nil
}

// inEitherFile is inFile, unless the error already names its file.
func inEitherFile(name string, err error) error {
	if _, named := err.(*Error); named {
		return err
	}
	return inFile(name, err)
}

func (o SampleOptions) check() error {
	switch {
	case o.Bins < 0 || o.Bins > grid.MaxSide:
		return fmt.Errorf("--bins must be from 1 to %d, not %d", grid.MaxSide, o.Bins)
	case o.InputBins < 0 || o.InputBins > grid.MaxSide:
		return fmt.Errorf("--input-bins must be from 1 to %d, not %d", grid.MaxSide, o.InputBins)
	case o.Binning < EqualWidths || o.Binning > EqualRatios:
		return errors.New("the option Binning must be EqualWidths, Quantiles or EqualRatios")
	}
	for _, c := range o.Where {
		if strings.TrimSpace(c.Column) == "" {
			return errors.New("--where needs a column")
		}
	}
	return nil
}

func (o SampleOptions) request(file sampleFile, by string) pairs.Request {
	trim := strings.TrimSpace
	method := map[Binning]bins.Method{EqualWidths: bins.Width, Quantiles: bins.Quantile, EqualRatios: bins.Log}[o.Binning]
	request := pairs.Request{
		Choice:    columns.Choice{Input: trim(o.Input), Output: trim(o.Output), Count: trim(o.Count), By: trim(by)},
		Header:    file.dialect.Header,
		InputBins: bins.Rule{Count: o.InputBins, Method: method}, OutputBins: bins.Rule{Count: o.Bins, Method: method},
	}
	for _, c := range o.Where {
		request.Where = append(request.Where, columns.Condition{Column: trim(c.Column), Value: c.Value})
	}
	if o.Missing != nil || file.marksMissing {
		request.Missing = columns.NewValues(o.Missing...)
	}
	return request
}

func (o SampleOptions) count(file sampleFile, name, by string) (all []*Samples, err error) {
	results, err := pairs.Read(file.Listing, o.request(file, by))
	if err != nil {
		return nil, inEitherFile(name, err)
	}
	results[0].Warnings = append(file.warnings, results[0].Warnings...)
	for _, r := range results {
		for _, decoded := range file.texts {
			decoded.WarnOfLabels(&r.Warnings, append([]string{r.Group}, r.Inputs.Names...), r.Outputs.Names)
		}
		s := &Samples{
			InputLabels: r.Inputs.Names, OutputLabels: r.Outputs.Names, Group: r.Group, Total: r.Total, RowSums: r.Inputs.Totals,
			Missing: r.Missing, Reading: r.Reading, Warnings: r.Warnings, name: name,
		}
		if r.Whole {
			s.Counts = newCounts(slices.Clone(r.Inputs.Totals), r.Outputs.Totals)
		}
		if o.KeepWeights {
			s.Weights = weightsOfCounts(&r.Counts)
		}
		if s.Channel, err = channelOfCounts(&r.Counts); err != nil {
			return nil, inFile(name, err)
		}
		all = append(all, s)
	}
	return all, nil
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
