package format

import (
	"context"
	"io"

	"github.com/alphacap/alphacap/capacity/format/internal/reading"
)

// Distortions are a table that was read from a file, in the form that capacity.NewDistortion takes.
type Distortions struct {
	Letters, Reproductions int
	// Values are letter after letter. Each is finite or +Inf, and each letter has a finite one.
	Values []float64
	// The labels are nil if the file has none. Reading and Warnings are as in [Matrix].
	LetterLabels, ReproductionLabels []string
	Reading                          string
	Warnings                         []string
}

// ReadDistortions reads a table with one row for each source letter, in any format that [ReadMatrix] reads. Entries may
// be negative, inf forbids a pair, and an entry that a sparse file leaves out is 0. The name is for errors.
//
// Of the options, those about row sums, empty rows, summaries, weights and memory do not apply.
func ReadDistortions(ctx context.Context, r io.Reader, name string, options *MatrixOptions) (*Distortions, error) {
	how, err := orZero(options).check()
	if err != nil {
		return nil, inFile(name, err)
	}
	g, err := how.Distortions(ctx, r)
	if err != nil {
		return nil, inFile(name, err)
	}
	return &Distortions{g.Rows, g.Cols, g.Values, g.RowLabels, g.ColLabels, reading.Describe(g, "letter", "reproduction"), g.Warnings}, nil
}
