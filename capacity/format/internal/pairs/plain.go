package pairs

import (
	"encoding/binary"

	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// addPlainRows is the fast path for the commonest large file: lines of two
// small whole numbers. It stops at any other line, and at any new label.
func (g *group) addPlainRows(lines *text.Lines, delimiter byte) {
	buffered := lines.Buffered()
	in, out := g.in[len(g.in):cap(g.in)], g.out[len(g.in):cap(g.in)]
	var (
		at, rows int
		// The previous line's input, and the bytes that spell it and the delimiter.
		input          int32
		size           int
		spelling, mask uint64 = 1, 0
	)
	for ; rows < len(in) && at+16 <= len(buffered); rows++ {
		line := (*[16]byte)(buffered[at:])
		if word := binary.LittleEndian.Uint64(line[:]); word&mask != spelling {
			value, digits := number.DigitsOfWord(word)
			if !isSmall(digits, line[0]) || line[digits] != delimiter {
				break
			}
			size, mask = digits+1, 1<<(8*digits+8)-1
			input, spelling = g.inputs.findSmall(int(value)), word&mask
		}
		value, digits := number.DigitsOfWord(binary.LittleEndian.Uint64(line[size:]))
		if !isSmall(digits, line[size]) || line[size+digits] != '\n' {
			break
		}
		output := g.outputs.findSmall(int(value))
		if input < 0 || output < 0 {
			break
		}
		in[rows], out[rows] = input, output
		at += size + digits + 1
	}
	lines.Skip(at, rows)
	g.in, g.out = g.in[:len(g.in)+rows], g.out[:len(g.out)+rows]
}
