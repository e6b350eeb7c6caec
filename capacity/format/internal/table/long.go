package table

import (
	"regexp"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// What R, pandas and people call a column of counts.
var countName = regexp.MustCompile(`^(?i:freq|frequency|counts?|size|proportion)$`)

// refuseListOfCounts returns an error if the first records could list an input,
// an output and a count each, perhaps after a row number.
func refuseListOfCounts(head []Record) error {
	width := head[len(head)-1].Width()
	if width != 3 && width != 4 {
		return nil
	}
	var numbers, inputs, outputs, pairs []string
	named := false
	for _, r := range head {
		last := r.Cell(r.Width() - 1)
		unnamedCounts := last == "0" && IsWord(r.Cell(width-2)) && pairs == nil // pandas calls them 0
		if r.Width() != width || !number.Is(last) || unnamedCounts {
			named = named || countName.MatchString(last)
			continue
		}
		x, y := r.Cells[width-3], r.Cells[width-2]
		numbers, inputs, outputs, pairs = append(numbers, r.Cells[0]), append(inputs, x), append(outputs, y), append(pairs, x+"\n"+y)
	}
	inputs, outputs = kinds(inputs), kinds(outputs)
	// Pairs that link all their inputs and outputs are at least this many.
	linked := len(pairs) >= len(inputs)+len(outputs)-1
	varied := min(len(inputs), len(outputs)) > 1 || len(head) == mostRecords
	// Any three rows of a symmetric channel are linked as well.
	notSquare := len(pairs) > 3 || all(inputs, IsWord) || IsIndex(inputs)
	shaped := linked && varied && notSquare && (width == 3 || IsIndex(numbers))
	if pairs == nil || !Distinct(pairs) || !named && !shaped {
		return nil
	}
	matrix := "no"
	if width == 4 || IsWord(inputs[0]) {
		matrix = "yes"
	}
	return fault.At(head[0].Line, 0, "each row looks like an input, an output and their count, so try --samples --columns %d,%d,%d; if this is a matrix after all, --labels %s says so",
		width-2, width-1, width, matrix)
}
