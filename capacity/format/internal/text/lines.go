package text

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Lines is a place in a text. A copy reads on by itself, which serves to look ahead.
// It must not be kept, as all that is read after it then stays in memory.
type Lines struct {
	// Number is that, from 1, of the line that Next returned last.
	Number int
	// Err is the first fault, in reading the text or in what it says. It ends the text.
	Err error
	// CheckLong is shown the start of a very long line before more memory is spent on it.
	CheckLong func(start string) error

	*decoder
	block  *block
	unread string // of the block
}

// A block is a part of the text, in UTF-8 and with "\n" for the ends of lines. The last is empty.
type block struct {
	text string
	err  error
	next *block
}

// NewLines reads UTF-8, and takes any byte that is not for Windows-1252.
func NewLines(r io.Reader) *Lines {
	return &Lines{decoder: &decoder{r: bufio.NewReaderSize(r, readSize)}, block: &block{}, CheckLong: func(string) error { return nil }}
}

// Buffered returns the text that is at hand, which may end in mid-line. It is empty only at the end.
func (l *Lines) Buffered() string {
	if l.Err != nil {
		return ""
	}
	if l.unread == "" {
		if l.block.next == nil {
			l.block.next = l.readBlock()
		}
		l.block = l.block.next
		l.unread, l.Err = l.block.text, l.block.err
	}
	return l.unread
}

// Skip passes over some of the buffered text, which ends so many lines.
func (l *Lines) Skip(size, lines int) { l.unread, l.Number = l.unread[size:], l.Number+lines }

// Next returns a line without its end. To keep a part of it is to keep its whole block.
func (l *Lines) Next() (line string, ok bool) {
	if l.Buffered() == "" {
		return "", false
	}
	l.Number++
	end := strings.IndexByte(l.unread, '\n')
	if end < 0 {
		line = l.longLine()
		return line, l.Err == nil
	}
	line, l.unread = l.unread[:end], l.unread[end+1:]
	return line, true
}

// longLine joins a line that spans blocks, and checks it each time that it has doubled.
func (l *Lines) longLine() string {
	const firstCheck, maxLine = 1 << 24, 1 << 30 // generous, because a JSON matrix is often one line
	var pieces []string
	for piece, size, checkAt, ended := "", 0, firstCheck, false; !ended && l.Buffered() != ""; {
		piece, l.unread, ended = strings.Cut(l.unread, "\n")
		pieces, size = append(pieces, piece), size+len(piece)
		switch {
		case size >= maxLine:
			l.Keep(0, fault.TooLarge("the line", 1, " GiB"))
		case size >= checkAt:
			pieces, checkAt = []string{strings.Join(pieces, "")}, 2*checkAt
			l.Keep(0, cmp.Or(l.CheckLong(pieces[0]), memory.Check("the line", 3*float64(size))))
		}
	}
	return strings.Join(pieces, "")
}

// NextFilled trims the next line that is not blank, nor a comment unless those are wanted. At the end it is empty.
func (l *Lines) NextFilled(withComments bool) string {
	for line, ok := l.Next(); ok; line, ok = l.Next() {
		line = Trim(line)
		if isFilled(line, withComments) {
			return line
		}
	}
	return ""
}

// Keep ends the text with an error, unless that is nil, at a column of the current line.
func (l *Lines) Keep(column int, err error) {
	if l.Err == nil {
		l.Err = fault.Place(l.Number, column, err)
	}
}

// Fail is Keep for a new error.
func (l *Lines) Fail(column int, format string, args ...any) {
	l.Keep(column, fmt.Errorf(format, args...))
}

// Replace puts another text in the place of one that Blocks has shown whole.
func (l *Lines) Replace(text string) { l.block, l.unread = &block{}, text }

// Blocks yields the unread text, until that has more than size bytes. It leaves the text unread.
func (l Lines) Blocks(size int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for size >= 0 && l.Buffered() != "" && yield(l.unread) {
			size, l.unread = size-len(l.unread), ""
		}
	}
}

// Preview returns the beginnings of the first lines that NextFilled would.
func (l *Lines) Preview(withComments bool) (starts []string) {
	const mostLines, mostBytes, beginning = 40, 8 << 20, 2 << 10
	startsLine := true // a block ends inside a line only after more than its beginning
	for block := range l.Blocks(mostBytes) {
		for line := range strings.Lines(block) {
			start := Trim(line)
			if len(start) > beginning {
				start = start[:cmp.Or(max(0, strings.LastIndexAny(start[:beginning], " \t,;|")), beginning)]
			}
			if startsLine && isFilled(start, withComments) {
				starts = append(starts, start)
			}
			if len(starts) == mostLines {
				return starts
			}
			startsLine = strings.HasSuffix(line, "\n")
		}
	}
	return starts
}

func isFilled(line string, withComments bool) bool {
	return line != "" && (withComments || !IsComment(line))
}

type decoder struct {
	r *bufio.Reader
	// Guessed says that some byte so far was not UTF-8.
	Guessed bool
}

func (d *decoder) readBlock() *block {
	piece, err := d.r.Peek(readSize)
	if err != nil && err != io.EOF {
		return &block{err: err}
	}
	end := len(piece)
	if err == nil {
		end = endOfBlock(piece)
	}
	text := d.clean(piece[:end])
	_, _ = d.r.Discard(end) // already buffered
	return &block{text: text}
}

// endOfBlock lies neither inside a character nor between CR and LF. It follows a line if it can, which saves joining that.
func endOfBlock(text []byte) int {
	half, end := len(text)/2, len(text)-1
	if at := bytes.IndexByte(text[half:], '\n'); at >= 0 {
		return half + at + 1
	}
	if at := bytes.IndexByte(text[half:end], '\r'); at >= 0 {
		return half + at + 1
	}
	for end > len(text)-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return end
}

// clean unifies line ends and reads each byte that is not UTF-8 as Windows-1252. Code pages
// agree on digits and separators, so that guess can change the look of a label but no number.
func (d *decoder) clean(raw []byte) string {
	var unified strings.Builder
	unified.Grow(len(raw))
	for at := bytes.IndexByte(raw, '\r'); at >= 0; at = bytes.IndexByte(raw, '\r') {
		unified.Write(raw[:at])
		raw = raw[at+1:]
		if len(raw) == 0 || raw[0] != '\n' {
			unified.WriteByte('\n')
		}
	}
	unified.Write(raw)
	text := unified.String()
	if utf8.ValidString(text) {
		return text
	}
	d.Guessed = true
	var valid strings.Builder
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd") {
			r = charmap.Windows1252.DecodeByte(text[i])
			if r == utf8.RuneError { // the five unassigned bytes stay apart, so that labels which differ still do
				r = rune(text[i])
			}
		}
		valid.WriteRune(r)
	}
	return valid.String()
}
