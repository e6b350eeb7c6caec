package pairs

import (
	"fmt"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// labels numbers the distinct spellings in a column, or in joined ones, as they first appear.
// Which spellings mean the same is decided once, at the end.
type labels struct {
	role    string // "input" or "output"
	columns []int  // from 0
	texts   []string
	lines   []int     // where each first appears
	weights []float64 // how often each occurs; nil until weighed
	front   int32     // the label that appears first
	byText  map[string]int32
	// bySmall[n] is 1 + the number of the label that spells n plainly, or 0.
	bySmall []int32
	// compact does without bySmall, which many groups could not afford.
	compact bool
}

const smallDigits = 6 // keeps bySmall within 4 MB

// isSmall reports whether so many digits, starting so, are a short whole
// number without a leading zero.
func isSmall(digits int, first byte) bool {
	return digits == 1 || digits > 1 && digits <= smallDigits && first != '0'
}

// small returns the value of a cell that is such a number.
func small(cell []byte) (value int, ok bool) {
	if len(cell) == 0 || cell[0]-'0' > 9 {
		return 0, false
	}
	n, digits := number.Digits(cell)
	return int(n), digits == len(cell) && isSmall(digits, cell[0])
}

// find returns the number of a label, or -1.
func (l *labels) find(cell []byte) int32 {
	if value, ok := small(cell); ok && !l.compact {
		return l.findSmall(value)
	}
	return l.byText[string(cell)] - 1
}

func (l *labels) findSmall(value int) int32 {
	if value >= len(l.bySmall) {
		return -1
	}
	return l.bySmall[value] - 1
}

// intern returns the number of a label, giving it one if it is new.
func (l *labels) intern(cell []byte, line int) (int32, error) {
	if id := l.find(cell); id >= 0 {
		return id, nil
	}
	if n := len(l.texts); n == grid.MaxSide-2 {
		return 0, fmt.Errorf("the list of %ss is %w: the limit is %d", l.role, memory.ErrTooLarge, n)
	} else if n == cap(l.texts) {
		const perLabel = 100
		if err := memory.Check("the list of distinct "+l.role+"s", float64(n)*float64(perLabel+min(len(cell), perLabel))); err != nil {
			return 0, err
		}
	}
	text := string(cell)
	l.texts, l.lines = append(l.texts, text), append(l.lines, line)
	if value, ok := small(cell); ok && !l.compact {
		l.bySmall = append(l.bySmall, make([]int32, max(0, value+1-len(l.bySmall)))...)
		l.bySmall[value] = int32(len(l.texts))
	} else {
		if l.byText == nil {
			l.byText = map[string]int32{}
		}
		l.byText[text] = int32(len(l.texts))
	}
	return int32(len(l.texts) - 1), nil
}

// moveToFront records that a label also stands on a line before all others.
func (l *labels) moveToFront(cell []byte, line int) {
	if id := l.find(cell); id >= 0 {
		l.front, l.lines[id] = id, line
	}
}
