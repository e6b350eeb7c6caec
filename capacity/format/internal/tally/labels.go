package tally

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Labels numbers the distinct spellings in a column, or in joined ones, as they first appear.
// Which spellings mean the same is decided once, at the end.
type Labels struct {
	Texts   []string
	Lines   []int     // where each first appears
	Weights []float64 // how often each occurs; nil until weighed
	Front   int32     // the label that appears first

	latest int32 // to be found
	byText map[string]int32
	// bySmall[n] is 1 + the number of the label that spells n plainly, or 0.
	bySmall []int32
	// compact does without bySmall, which many groups could not afford.
	compact bool
}

const smallDigits = 6 // keeps bySmall within 4 MB

// isSmall reports whether so many digits, starting so, are a short whole
// number without a leading zero.
func isSmall(digits int, first byte) bool {
	isPadded := digits > 1 && first == '0'
	return digits > 0 && digits <= smallDigits && !isPadded
}

// small returns the value of a cell that is such a number.
func small(cell string) (value int, ok bool) {
	if len(cell) == 0 || cell[0]-'0' > 9 {
		return 0, false
	}
	n, digits := number.AppendDigits(0, cell, 0)
	return int(n), digits == len(cell) && isSmall(digits, cell[0])
}

// Find returns the number of a label, or -1.
func (l *Labels) Find(cell string) int32 {
	if value, ok := small(cell); ok && !l.compact {
		return l.findSmall(value)
	}
	return l.byText[cell] - 1
}

func (l *Labels) findSmall(value int) int32 {
	if value >= len(l.bySmall) {
		return -1
	}
	return l.bySmall[value] - 1
}

// Intern returns the number of a label, giving it one if it is new.
func (l *Labels) Intern(cell string, line int) (int32, error) {
	// Samples often come in runs of one input.
	if len(l.Texts) > 0 && l.Texts[l.latest] == cell {
		return l.latest, nil
	}
	if id := l.Find(cell); id >= 0 {
		l.latest = id
		return id, nil
	}
	if n := len(l.Texts); n == grid.MaxSide-2 {
		return 0, fault.TooLarge("the list of labels", n, "")
	} else if n == cap(l.Texts) {
		const perLabel = 100
		if err := memory.Check("the list of distinct labels", float64(n)*float64(perLabel+min(len(cell), perLabel))); err != nil {
			return 0, err
		}
	}
	text := strings.Clone(cell)
	l.Texts, l.Lines = append(l.Texts, text), append(l.Lines, line)
	if value, ok := small(cell); ok && !l.compact {
		l.bySmall = append(l.bySmall, make([]int32, max(0, value+1-len(l.bySmall)))...)
		l.bySmall[value] = int32(len(l.Texts))
	} else {
		if l.byText == nil {
			l.byText = map[string]int32{}
		}
		l.byText[text] = int32(len(l.Texts))
	}
	return int32(len(l.Texts) - 1), nil
}

// MoveToFront records that a label also stands on a line before all others.
func (l *Labels) MoveToFront(cell string, line int) {
	if id := l.Find(cell); id >= 0 {
		l.Front, l.Lines[id] = id, line
	}
}

// AddPlainRows is the fast path for the commonest large file: lines of two
// small whole numbers. It stops at any other line, and at any new label.
func (t *Tally) AddPlainRows(lines *text.Lines, delimiter byte) {
	if t.Inputs.bySmall == nil || t.Outputs.bySmall == nil {
		return
	}
	buffered := lines.Buffered()
	in, out := t.in[len(t.in):cap(t.in)], t.out[len(t.in):cap(t.in)]
	var (
		at, rows int
		// The previous line's input, and the bytes that spell it and the delimiter.
		input          int32
		size           int
		spelling, mask uint64 = 1, 0
	)
	for ; rows < len(in) && at+16 <= len(buffered); rows++ {
		line := (*[16]byte)([]byte(buffered[at : at+16])) // the compiler copies nothing
		if word := binary.LittleEndian.Uint64(line[:]); word&mask != spelling {
			value, digits := number.DigitsOfWord(word)
			if !isSmall(digits, line[0]) || line[digits] != delimiter {
				break
			}
			size, mask = digits+1, 1<<(8*digits+8)-1
			input, spelling = t.Inputs.findSmall(int(value)), word&mask
		}
		value, digits := number.DigitsOfWord(binary.LittleEndian.Uint64(line[size:]))
		if !isSmall(digits, line[size]) || line[size+digits] != '\n' {
			break
		}
		output := t.Outputs.findSmall(int(value))
		if input < 0 || output < 0 {
			break
		}
		in[rows], out[rows] = input, output
		at += size + digits + 1
	}
	lines.Skip(at, rows)
	t.in, t.out = t.in[:len(t.in)+rows], t.out[:len(t.out)+rows]
}

// Joint stands between the cells of joined columns. UTF-8 never has it.
const Joint = "\xff"

// Join returns the cells of some columns as one label.
func Join(cells []string, columns []int) string {
	label := text.Cell(cells, columns[0])
	for _, column := range columns[1:] {
		label += Joint + text.Cell(cells, column)
	}
	return label
}

// Part returns cell k of each joined label.
func Part(labels []string, k int) []string {
	cells := make([]string, len(labels))
	for i, label := range labels {
		for range k + 1 {
			cells[i], label, _ = strings.Cut(label, Joint)
		}
	}
	return cells
}

// Cross combines two ways to sort the same labels into named classes. It keeps
// the combinations that occur, in the order of the first way.
func Cross(firstOf []int32, firstNames []string, secondOf []int32, secondNames []string) (of []int32, names []string) {
	size, codes := int64(len(secondNames)), make([]int64, len(firstOf))
	for i := range codes {
		codes[i] = int64(firstOf[i])*size + int64(secondOf[i])
	}
	of, used := Ranks(codes)
	for _, code := range used {
		names = append(names, firstNames[code/size]+"+"+secondNames[code%size])
	}
	return of, names
}

// Ranks numbers the distinct codes in rising order.
func Ranks(codes []int64) (ranks []int32, distinct []int64) {
	ranks, distinct = make([]int32, len(codes)), grid.Unique(codes)
	for i, code := range codes {
		rank, _ := slices.BinarySearch(distinct, code)
		ranks[i] = int32(rank)
	}
	return ranks, distinct
}
