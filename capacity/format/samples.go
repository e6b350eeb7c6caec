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
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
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

// Layout says where the observations of one input stand.
type Layout int

// The flag --layout calls all but the first pairs, rows, columns and files.
const (
	// DetectLayout reads pairs, with a warning if they seem to be none.
	DetectLayout Layout = iota
	// InPairs has an input and its output on each line.
	InPairs
	// InRows has all the observations of one input in a row. Rows may differ in length.
	InRows
	// InColumns has them in a column. Columns may differ in length.
	InColumns
	// InFiles has them in a file or a variable of their own. See [ReadSampleFiles].
	InFiles
)

// A Condition asks for a value in a column, which is a name or a number from 1.
// Numbers are compared as numbers, so 5 matches 5.0.
type Condition struct{ Column, Value string }

// SampleOptions say how to read samples. The zero value is the default.
type SampleOptions struct {
	Dialect
	// Layout (--layout) says how the samples are kept. Only pairs can have Input, Output, Count and Where.
	Layout Layout
	// Labels, DropRows and DropColumns are as in MatrixOptions, and are for all layouts but pairs.
	Labels                Presence
	DropRows, DropColumns []string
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
	// Variable (--variable) is as in MatrixOptions. With "a,b", the inputs and the
	// outputs are two arrays of one file; with InFiles, each array is one input's.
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

// ReadSamples counts the (input, output) pairs of a table, a list of tuples, JSON, an
// ARFF file or an array, in any [Layout]. For text, its memory follows the
// number of distinct pairs. The name is for errors.
func ReadSamples(ctx context.Context, r io.Reader, name string, options *SampleOptions) (*Samples, error) {
	return first(ReadSampleGroups(ctx, r, name, "", options))
}

// ReadSampleGroups (--by) is [ReadSamples] for each value of the column by, as
// if a [Condition] had asked for that value. Numbers come in rising order, and
// text in order of appearance. The first group also has the warnings that
// concern the whole file. If by is empty, there is one group.
func ReadSampleGroups(ctx context.Context, r io.Reader, name, by string, options *SampleOptions) ([]*Samples, error) {
	return orZero(options).count(ctx, by, reading.Source{Reader: r, Name: name})
}

// ReadSampleLists is [ReadSamples] for two files of equal length, the first
// with the inputs and the second with the outputs.
func ReadSampleLists(ctx context.Context, inputs, outputs io.Reader, inputsName, outputsName string, options *SampleOptions) (*Samples, error) {
	return first(orZero(options).count(ctx, "", reading.Source{Reader: inputs, Name: inputsName}, reading.Source{Reader: outputs, Name: outputsName}))
}

// ReadSampleFiles (--layout files) is [ReadSamples] for files that each hold all the
// observations of one input. Their names are the inputs' labels. It ignores Layout.
func ReadSampleFiles(ctx context.Context, files []io.Reader, names []string, options *SampleOptions) (*Samples, error) {
	if len(files) == 0 || len(files) != len(names) {
		return nil, inFile("", errors.New("there must be one name for each of one or more files"))
	}
	o, sources := orZero(options), make([]reading.Source, len(files))
	for i, file := range files {
		sources[i] = reading.Source{Reader: file, Name: names[i]}
	}
	o.Layout = InFiles
	return first(o.count(ctx, "", sources...))
}

func first[T any](results []*T, err error) (*T, error) {
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

func (o SampleOptions) check(by string) (reading.Options, error) {
	trim := strings.TrimSpace
	how, err := o.options(o.Labels, o.Variable)
	how.Choice = reading.Choice{Input: trim(o.Input), Output: trim(o.Output), Count: trim(o.Count), By: trim(by)}
	how.Layout, how.DropRows, how.DropColumns, how.Missing, how.Progress = reading.Layout(o.Layout), o.DropRows, o.DropColumns, o.Missing, o.Progress
	how.InputBins, how.OutputBins = bins.Rule{Count: o.InputBins, Method: bins.Method(o.Binning)}, bins.Rule{Count: o.Bins, Method: bins.Method(o.Binning)}
	for _, c := range o.Where {
		how.Where = append(how.Where, reading.Condition{Column: trim(c.Column), Value: c.Value})
	}
	switch {
	case min(o.Bins, o.InputBins) < 0 || max(o.Bins, o.InputBins) > grid.MaxSide:
		err = fmt.Errorf("--bins and --input-bins must be from 1 to %d", grid.MaxSide)
	case uint(o.Binning) > uint(EqualRatios), uint(o.Layout) > uint(InFiles):
		err = errors.New("the options Binning and Layout must each be one of their constants")
	case slices.ContainsFunc(how.Where, func(c reading.Condition) bool { return c.Column == "" }):
		err = errors.New("--where needs a column")
	case o.Layout > InPairs && (o.Input+o.Output+o.Count+by != "" || len(o.Where) > 0):
		err = errors.New("--columns, --where and --by are for pairs, and not for another --layout")
	case o.Layout <= InPairs && (o.Labels != Detect || len(o.DropRows)+len(o.DropColumns) > 0):
		err = errors.New("--labels, --drop-row and --drop-column are not for pairs, which have --columns and --where")
	}
	return how, err
}

func (o SampleOptions) count(ctx context.Context, by string, sources ...reading.Source) (all []*Samples, err error) {
	var names []string
	for _, source := range sources {
		names = append(names, source.Name)
	}
	name := fault.List(names)
	how, err := o.check(by)
	if err != nil {
		return nil, inFile(name, err)
	}
	results, err := how.Samples(ctx, sources)
	if err != nil {
		return nil, inFile(name, err)
	}
	for _, r := range results {
		s := &Samples{
			InputLabels: r.Inputs.Names, OutputLabels: r.Outputs.Names, Group: r.Group, Total: r.Total, RowSums: r.Inputs.Totals,
			Missing: r.Missing, Reading: r.Reading, Warnings: r.Warnings, name: name,
		}
		if r.Whole {
			s.Counts = newCounts(slices.Clone(r.Inputs.Totals), r.Outputs.Totals)
		}
		if o.KeepWeights {
			s.Weights = verify.Sparse(r.Rows, r.Cols, slices.Clone(r.Start), slices.Clone(r.Col), slices.Clone(r.Value)) // the channel rescales them in place
		}
		s.Channel, err = channelOfCounts(&r.Counts)
		if err != nil {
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
	return channel, inFile(s.name, err)
}
