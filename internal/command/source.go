package command

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/alphacap/alphacap/capacity/family"
	"github.com/alphacap/alphacap/capacity/format"
)

// sourceFlags say where the channel comes from, and what the work on it may use.
type sourceFlags struct {
	needsRowSums bool // as the file gave them

	paths  []string // none for a generated channel
	family string
	matrix format.MatrixOptions
	vector format.VectorOptions // for --cost, --initial and --input

	isDistortions bool // the file has those, and no channel
	samples       bool
	sample        format.SampleOptions
	columns       []string
	where         []string
	by            string
	stack         int

	workers  int
	timeout  time.Duration
	deadline time.Time
}

var (
	fileFlags   = []string{"samples", "empty-rows", "header", "delimiter", "decimal", "comments", "encoding", "variable", "labels", "drop-row", "drop-column", "shuffles", "confidence", "observed"}
	matrixFlags = []string{"transpose", "stack", "summaries"}
	sampleFlags = []string{"layout", "columns", "bins", "input-bins", "binning", "where", "by", "missing"}
	// These make sense only for a channel.
	channelFlags = slices.Concat([]string{"channel", "rows", "empty-rows", "summaries", "stack", "samples"}, sampleFlags)
)

func (f *sourceFlags) register(command *cobra.Command) {
	flags, m := command.Flags(), &f.matrix
	flags.StringVar(&f.family, "channel", "", "generate the channel `FAMILY:ARGS`, one of\n"+strings.Join(family.Forms(), "\n"))
	var names []string
	for _, form := range family.Forms() {
		names = append(names, form[:strings.Index(form, ":")+1]+"\t"+form)
	}
	complete(command, "channel", names, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveNoSpace)
	addChoice(command, &m.Rows, "rows", "check", "what to do about row sums", map[string]format.RowPolicy{
		"check": format.CheckRows, "normalize": format.NormalizeRows, "as-is": format.KeepRows,
	})
	flags.BoolVar(&m.Transpose, "transpose", false, "the file has one column for each input")
	addChoice(command, &m.DropEmptyRows, "empty-rows", "refuse", "what to do about inputs with no counts", map[string]bool{"refuse": false, "drop": true})
	flags.StringArrayVar(&m.DropRows, "drop-row", nil, "set aside the row with this `NAME`, or this number from 1 counting the header; may repeat")
	flags.StringArrayVar(&m.DropColumns, "drop-column", nil, "set aside the column with this `NAME`, or this number from 1 counting the labels; may repeat")
	addChoice(command, &m.KeepSummaries, "summaries", "auto", "whether some rows or columns are totals or scores", map[string]bool{"auto": false, "no": true})
	flags.StringVar(&m.Variable, "variable", "", "the `NAME` of the array in a MAT, Octave or .npz file;\nwith --samples, A,B are the inputs and the outputs")
	addFlag(command, &f.stack, "stack", "AXIS", "", "an array of three dimensions has one channel for each index of this axis: 1, 2 or 3", parseAxis)
	f.registerSamples(command)
	presence := map[string]format.Presence{"auto": format.Detect, "yes": format.Present, "no": format.Absent}
	addChoice(command, &m.Header, "header", "auto", "whether the first row names the columns", presence)
	addChoice(command, &m.Labels, "labels", "auto", "whether the first column names the rows", presence)
	addChoice(command, &f.vector.Header, "vector-header", "auto", "--header for a file of costs or weights", presence)
	addChoice(command, &f.vector.Labels, "vector-labels", "auto", "--labels for a file of costs or weights", presence)
	addFlag(command, &m.Delimiter, "delimiter", "CHAR", "", "comma, semicolon, tab, space or a character (default detected)", parseDelimiter)
	addChoice(command, &m.Decimal, "decimal", "auto", "the decimal mark", map[string]rune{"auto": 0, "point": '.', "comma": ','})
	addChoice(command, &m.NoComments, "comments", "yes", "whether # and % start comments", map[string]bool{"yes": false, "no": true})
	addFlag(command, &m.Encoding, "encoding", "NAME", "", "the text's encoding (default detected)", parseEncoding)

	addFlag(command, &f.timeout, "timeout", "D", "", "limit the time after reading, as in 30s (default none)", parseDuration)
	addFlag(command, &f.workers, "workers", "N", "", "threads (default GOMAXPROCS)", parseZeroCount)
	addFlag(command, &m.MemoryBudget, "memory", "SIZE", "", "for cached rows and the Newton system (default 1GiB);\na larger .npy file is not loaded", parseSize)
	if f.isDistortions {
		for _, name := range channelFlags {
			flags.Lookup(name).Hidden = true
		}
	}
}

func refuseChannelFlags(command *cobra.Command, others ...string) error {
	if flag := given(command, channelFlags, others); flag != "" {
		return usagef("%s is for a channel, not for a table of distortions", flag)
	}
	return nil
}

func (f *sourceFlags) registerSamples(command *cobra.Command) {
	flags, s := command.Flags(), &f.sample
	flags.BoolVar(&f.samples, "samples", false, "the file lists observed (input, output) pairs,\nor two files list the inputs and the outputs")
	addChoice(command, &s.Layout, "layout", "auto", "a pair on each line, or all observations of one input in a row, a column or a file", map[string]format.Layout{
		"auto": format.DetectLayout, "pairs": format.InPairs, "rows": format.InRows, "columns": format.InColumns, "files": format.InFiles,
	})
	addFlag(command, &f.columns, "columns", "IN,OUT[,COUNT]", "", "the columns of the samples, by name or number (default 1,2);\nA+B joins columns", parseColumns)
	addFlag(command, &s.Bins, "bins", "N", "", "cut a numeric output into N bins", parseCount)
	addFlag(command, &s.InputBins, "input-bins", "N", "", "cut a numeric input into N bins", parseCount)
	addChoice(command, &s.Binning, "binning", "width", "how bins are cut", map[string]format.Binning{
		"width": format.EqualWidths, "quantile": format.Quantiles, "log": format.EqualRatios,
	})
	flags.StringArrayVar(&f.where, "where", nil, "keep the samples with `COLUMN=VALUE`; may repeat")
	flags.StringVar(&f.by, "by", "", "one result for each value of `COLUMN`")
	addFlag(command, &s.Missing, "missing", "LIST", "", "the spellings of a missing value (default NA, NaN, NULL and their like)", parseMissing)
}

// parseList reads a row of CSV, so that an item may hold a comma.
func parseList(text string) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace, reader.LazyQuotes = true, true
	return reader.Read()
}

func parseAxis(text string) (int, error) {
	if axis := slices.Index([]string{"1", "2", "3"}, text); axis >= 0 {
		return axis + 1, nil
	}
	return 0, errors.New("an axis is 1, 2 or 3")
}

func parseMissing(text string) ([]string, error) {
	if text == "" {
		return []string{}, nil
	}
	return parseList(text)
}

func parseEncoding(name string) (string, error) {
	if _, err := format.DecodeText(context.Background(), strings.NewReader(""), "", name); err != nil {
		return "", errors.New("it is unknown; examples are utf-8, utf-16le, windows-1251, shift_jis and gbk")
	}
	return name, nil
}

// given returns the first of the flags that the user has set.
func given(command *cobra.Command, lists ...[]string) string {
	for _, name := range slices.Concat(lists...) {
		if command.Flags().Changed(name) {
			return "--" + name
		}
	}
	return ""
}

func (f *sourceFlags) check(command *cobra.Command, args []string) error {
	generated := command.Flags().Changed("channel")
	switch {
	case f.isDistortions && (len(args) != 1 || args[0] == ""):
		return cmp.Or(refuseChannelFlags(command), errors.New("give one file of distortions, or - for standard input"))
	case f.isDistortions:
		f.paths = args
		return refuseChannelFlags(command)
	case generated && len(args) > 0:
		return errors.New("give a file or --channel, not both")
	case generated:
		if flag := given(command, fileFlags, matrixFlags, sampleFlags); flag != "" {
			return fmt.Errorf("%s is for files, not for --channel", flag)
		}
		return nil
	case len(args) == 0 || slices.Contains(args, ""):
		return errors.New("give a file, - for standard input, or --channel FAMILY:ARGS")
	case len(args) > 1 && !f.samples:
		return fmt.Errorf("give at most 1 file, not %d; with --samples, 2 may list the inputs and the outputs, and with --samples --layout files each holds the observations of one input", len(args))
	}
	f.paths = args
	if f.samples {
		return f.checkSamples(command)
	}
	if flag := given(command, sampleFlags); flag != "" {
		return fmt.Errorf("%s needs --samples", flag)
	}
	if flag := given(command, []string{"shuffles", "confidence"}); flag != "" && f.matrix.Rows != format.NormalizeRows {
		return fmt.Errorf("%s needs --samples, or a table of counts with --rows normalize", flag)
	}
	return nil
}

func (f *sourceFlags) checkSamples(command *cobra.Command) error {
	s := &f.sample
	isPairs := s.Layout <= format.InPairs
	areTwoLists := len(f.paths) == 2 && isPairs
	ofPairs, ofLines := given(command, []string{"columns", "where", "by"}), given(command, []string{"labels", "drop-row", "drop-column"})
	switch flag := given(command, matrixFlags); {
	case flag != "":
		return fmt.Errorf("%s is for matrices; with --samples, choose the input and output by --columns or --layout", flag)
	case isPairs && ofLines != "":
		return fmt.Errorf("%s is for matrices, and for --layout rows, columns or files; among pairs, choose by --columns and --where", ofLines)
	case !isPairs && ofPairs != "":
		return fmt.Errorf("%s is for pairs; with this --layout, choose by --drop-row and --drop-column", ofPairs)
	case len(f.paths) > 1 && s.Layout != format.InFiles && !areTwoLists:
		return fmt.Errorf("give at most 1 file, or the inputs and the outputs of pairs in 2, not %d; if each holds the observations of one input, use --layout files", len(f.paths))
	case s.Layout == format.InFiles && len(f.paths) == 1 && !strings.Contains(f.matrix.Variable, ","):
		return errors.New("--layout files needs a file for each of two or more inputs, or an array for each as in --variable A,B")
	case command.Flags().Changed("binning") && s.Bins == 0 && s.InputBins == 0:
		return errors.New("--binning needs --bins or --input-bins")
	case command.Flags().Changed("by") && strings.TrimSpace(f.by) == "":
		return errors.New("--by needs the name or the number of a column")
	case f.by != "" && len(f.paths) == 2:
		return errors.New("--by needs the samples in one file")
	}
	for _, text := range f.where {
		column, value, ok := strings.Cut(text, "=")
		if !ok || strings.TrimSpace(column) == "" {
			return fmt.Errorf("--where takes COLUMN=VALUE, unlike %q", text)
		}
		s.Where = append(s.Where, format.Condition{Column: column, Value: value})
	}
	var columns [3]string
	copy(columns[:], f.columns)
	s.Dialect, s.Variable = f.matrix.Dialect, f.matrix.Variable
	s.Labels, s.DropRows, s.DropColumns = f.matrix.Labels, f.matrix.DropRows, f.matrix.DropColumns
	s.Input, s.Output, s.Count = columns[0], columns[1], columns[2]
	return nil
}

// isGrouped reports whether there is a result for each group of --by, or each channel of --stack.
func (f *sourceFlags) isGrouped() bool { return f.by != "" || f.stack > 0 }

// limit starts the clock of --timeout, which all groups share. That comes after
// the reading, so that there is always a result to print.
func (f *sourceFlags) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return ctx, func() {}
	}
	if f.deadline.IsZero() {
		f.deadline = time.Now().Add(f.timeout)
	}
	return context.WithDeadline(ctx, f.deadline)
}
