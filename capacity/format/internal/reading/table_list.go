package reading

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// What R, pandas and people call a column of counts.
var countName = regexp.MustCompile(`^(?i:freq|frequency|counts?|size|proportion)$`)

// refuseListOfCounts returns an error if the first records could each list an
// input, an output and their count, perhaps after blank cells and a row number.
func (t *sheet) refuseListOfCounts(head []record) error {
	width, blank := head[len(head)-1].Width(), t.blank
	numbered := width == blank+4
	if width != blank+3 && !numbered {
		return nil
	}
	var firsts, inputs, outputs, pairs []string
	named := false
	for _, r := range head {
		last := r.Cell(r.Width() - 1)
		isHeader := !number.Is(last) || pairs == nil && last == "0" && number.IsWord(r.Cell(width-2)) // pandas calls unnamed counts 0
		if r.Width() != width || isHeader {
			named = named || countName.MatchString(last)
			continue
		}
		x, y := r.Cells[width-3], r.Cells[width-2]
		firsts, inputs, outputs, pairs = append(firsts, r.Cells[blank]), append(inputs, x), append(outputs, y), append(pairs, x+"\n"+y)
	}
	looksSo := (!numbered || isIndex(firsts)) && areCategories(inputs, outputs, len(head) == delimited.MostRecords)
	arePairs := pairs != nil && distinct(pairs)
	if !arePairs || !named && !looksSo {
		return nil
	}
	labels := "no"
	if numbered || number.IsWord(inputs[0]) {
		labels = "yes"
	}
	seems := fmt.Sprintf("an input, an output and their count, so try --samples --columns %d,%d,%d", width-2, width-1, width)
	if t.kind == grid.Table {
		seems = "a letter, a reproduction and their distortion, but each letter needs one row, with a column for each reproduction"
	}
	return fault.At(head[0].Line, 0, "each row looks like %s; if this is a matrix after all, --labels %s says so", seems, labels)
}

// areCategories reports whether two columns repeat their values as entries would not.
func areCategories(inputs, outputs []string, moreFollow bool) bool {
	rows, xs, ys := len(inputs), grid.Unique(inputs), grid.Unique(outputs)
	if min(len(xs), len(ys)) < 2 && !moreFollow {
		return false
	}
	// Pairs that link all their inputs and outputs are at least this many, as are
	// the three rows of a symmetric channel.
	linked := rows >= len(xs)+len(ys)-1 && (rows > 3 || isIndex(xs))
	wordsRepeat, isDiagonal := grid.All(xs, number.IsWord) && len(xs) < rows, isIndex(inputs) && slices.Equal(inputs, outputs)
	return linked || wordsRepeat || isDiagonal
}
