package command

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// A statusLine owns standard error. It prints warnings, and on a terminal keeps
// one line of progress below them.
type statusLine struct {
	out   io.Writer
	start time.Time
	width func() int
	done  chan struct{} // nil while nothing is drawn or logged

	mutex   sync.Mutex
	message func() string
	drawn   int // characters
}

// Nothing is drawn for work shorter than this.
const redrawEvery = 200 * time.Millisecond

func newStatusLine(out io.Writer) *statusLine {
	s := &statusLine{out: out, start: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		s.animate(time.Tick(redrawEvery), func() int {
			width, _, _ := term.GetSize(int(file.Fd()))
			return width
		})
	}
	return s
}

func (s *statusLine) animate(ticks <-chan time.Time, width func() int) {
	s.width = width
	s.repeat(ticks, s.draw)
}

// log prints the progress as whole lines, for a log file. A terminal keeps its one line.
func (s *statusLine) log(ticks <-chan time.Time) {
	if s.done != nil {
		return
	}
	s.repeat(ticks, func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if s.message != nil {
			fmt.Fprintf(s.out, "alphacap: %v: %s\n", time.Since(s.start).Round(time.Second), s.message())
		}
	})
}

func (s *statusLine) repeat(ticks <-chan time.Time, do func()) {
	s.done = make(chan struct{})
	go func() {
		for {
			select {
			case <-ticks:
				do()
			case <-s.done:
				return
			}
		}
	}()
}

func (s *statusLine) draw() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.message == nil {
		return
	}
	line := []rune(fmt.Sprintf("%.1f s  %s", time.Since(s.start).Seconds(), s.message()))
	// A line that wraps could not be erased.
	if width := s.width(); width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprintf(s.out, "\r%-*s", s.drawn, string(line))
	s.drawn = len(line)
}

func (s *statusLine) erase() {
	if s.drawn > 0 {
		fmt.Fprintf(s.out, "\r%s\r", strings.Repeat(" ", s.drawn))
		s.drawn = 0
	}
}

// show sets what the next redraw says. With nil, the line goes away.
func (s *statusLine) show(message func() string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.message = message
	if message == nil {
		s.erase()
	}
}

func (s *statusLine) warn(about string, warnings ...string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, warning := range warnings {
		s.erase()
		fmt.Fprintf(s.out, "alphacap: warning: %s: %s\n", printable(about), printable(warning))
	}
}

func (s *statusLine) close() {
	s.show(nil)
	if s.done != nil {
		s.done <- struct{}{}
	}
}
