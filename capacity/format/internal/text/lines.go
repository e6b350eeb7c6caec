package text

import (
	"bytes"
	"io"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// maxLine is generous because a JSON matrix is often one line.
const maxLine = 1 << 30

// Lines splits decoded text into lines.
type Lines struct {
	// NoComments makes Preview keep the lines that start like comments.
	NoComments bool
	// CheckLong, if set, is shown the start of a long line each time before more
	// memory is spent on it. An error ends the reading.
	CheckLong func(start []byte) error

	r      io.Reader
	buffer []byte
	next   int // where in buffer the next line starts
	number int
	// Between Mark and Rewind, the text from kept onwards must stay in the buffer.
	marked           bool
	kept, keptNumber int
	err              error
}

// NewLines reads from r, whose lines must end in "\n".
func NewLines(r io.Reader) *Lines {
	return &Lines{r: r, buffer: make([]byte, 0, readSize)}
}

// Next returns a line without its end. It is valid until the next call.
func (l *Lines) Next() (line []byte, ok bool) {
	for searched := 0; ; l.fill() {
		rest := l.buffer[l.next:]
		if end := bytes.IndexByte(rest[searched:], '\n'); end >= 0 {
			l.Skip(searched+end+1, 1)
			return rest[:searched+end], true
		}
		if l.err == io.EOF && len(rest) > 0 {
			l.Skip(len(rest), 1)
			return rest, true
		}
		if l.err != nil {
			return nil, false
		}
		searched = len(rest)
	}
}

// Number is the number, from 1, of the line that Next returned last.
func (l *Lines) Number() int { return l.number }

// Err is the reason why Next stopped, or nil at the end of the text.
func (l *Lines) Err() error {
	if l.err == io.EOF {
		return nil
	}
	return l.err
}

// Buffered returns the unread text that is at hand. It may end in mid-line.
func (l *Lines) Buffered() []byte { return l.buffer[l.next:] }

// Skip passes over whole lines of the buffered text.
func (l *Lines) Skip(size, lines int) {
	l.next += size
	l.number += lines
}

// Mark makes the next Rewind return to this place.
func (l *Lines) Mark() { l.marked, l.kept, l.keptNumber = true, l.next, l.number }

// Rewind makes the lines since Mark unread again.
func (l *Lines) Rewind() { l.marked, l.next, l.number = false, l.kept, l.keptNumber }

// Peek returns unread text, at least size bytes if there are so many, and
// whether that is all of it.
func (l *Lines) Peek(size int) (text []byte, whole bool) {
	for len(l.Buffered()) < size && l.err == nil {
		l.fill()
	}
	return l.Buffered(), l.err == io.EOF
}

// Measure counts the unread lines and bytes, but stops after about limit bytes.
// Unlike Peek it holds the text in small pieces, which go as they are read.
func (l *Lines) Measure(limit int) (lines, size int) {
	const piece = 1 << 20
	lines, size = bytes.Count(l.Buffered(), []byte{'\n'}), len(l.Buffered())
	var ahead []io.Reader
	ended := bytes.HasSuffix(l.Buffered(), []byte{'\n'})
	for err := l.err; err == nil && size < limit; {
		var text bytes.Buffer
		text.Grow(piece + bytes.MinRead)
		_, err = io.CopyN(&text, l.r, piece)
		if text.Len() > 0 {
			ended = bytes.HasSuffix(text.Bytes(), []byte{'\n'})
		}
		lines, size, ahead = lines+bytes.Count(text.Bytes(), []byte{'\n'}), size+text.Len(), append(ahead, &text)
		if err != nil {
			l.r = failedReader{err}
		}
	}
	l.r = io.MultiReader(append(ahead, l.r)...)
	if !ended {
		lines++
	}
	return lines, size
}

type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) { return 0, f.err }

// Preview returns the beginnings of the first lines that are neither blank
// nor comments, and leaves them unread.
func (l *Lines) Preview() []string {
	const (
		mostLines, fewestLines = 40, 4
		enoughBytes, mostBytes = 1 << 20, 8 << 20
	)
	for size := readSize; ; size *= 2 {
		text, whole := l.Peek(size)
		preview := l.beginnings(text, whole, mostLines)
		enough := len(preview) == mostLines || size >= enoughBytes && len(preview) >= fewestLines
		if enough || size >= mostBytes || l.err != nil {
			return preview
		}
	}
}

func (l *Lines) beginnings(text []byte, whole bool, most int) (starts []string) {
	const beginning = 2 << 10
	for line := range bytes.Lines(text) {
		unfinished := !whole && line[len(line)-1] != '\n'
		line = Trim(line)
		switch {
		case len(starts) == most:
			return starts
		case len(line) == 0, !l.NoComments && IsComment(line):
		case len(line) > beginning:
			line = line[:beginning]
			if cut := bytes.LastIndexAny(line, " \t,;|"); cut > 0 {
				line = line[:cut]
			}
			starts = append(starts, string(line))
		case !unfinished:
			starts = append(starts, string(line))
		}
	}
	return starts
}

func (l *Lines) fill() {
	if len(l.buffer) == cap(l.buffer) {
		l.err = l.makeRoom()
		if l.err != nil {
			return
		}
	}
	for len(l.buffer) < cap(l.buffer) && l.err == nil {
		var n int
		n, l.err = l.r.Read(l.buffer[len(l.buffer):cap(l.buffer)])
		l.buffer = l.buffer[:len(l.buffer)+n]
	}
}

func (l *Lines) makeRoom() error {
	if !l.marked {
		l.kept = l.next
	}
	live, target := l.buffer[l.kept:], l.buffer[:0]
	if len(live) >= maxLine {
		return fault.At(l.number+1, 0, "the line is %w: the limit is 1 GiB", memory.ErrTooLarge)
	}
	if len(live) > cap(target)/2 && cap(target) < maxLine {
		if l.CheckLong != nil {
			if err := l.CheckLong(live[bytes.LastIndexByte(live, '\n')+1:]); err != nil {
				return fault.At(l.number+1, 0, "%w", err)
			}
		}
		if err := memory.Check("the line", 2*float64(cap(target))); err != nil {
			return fault.At(l.number+1, 0, "%w", err)
		}
		target = make([]byte, 0, 2*cap(target))
	}
	l.buffer, l.next, l.kept = append(target, live...), l.next-l.kept, 0
	return nil
}
