// Package text turns the bytes of a file into lines of UTF-8.
package text

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

const (
	readSize  = 64 << 10
	sniffSize = 512
	// A download may compress a compressed file again; more layers are a mistake.
	maxLayers = 2
)

// Source is the content of a file with any compression removed.
type Source struct {
	*bufio.Reader
	// Head is the start of the content, for telling its format.
	Head string

	origin io.Reader
}

// Open looks at the start of r. Reading from the result fails once ctx ends,
// and reports to progress, if that is not nil, the bytes taken from r.
func Open(ctx context.Context, r io.Reader, progress func(int64)) (*Source, error) {
	for layer := 0; ; layer++ {
		buffered := bufio.NewReaderSize(Watch(ctx, r, 0, progress), 2*readSize)
		head, err := buffered.Peek(sniffSize)
		if err != nil && err != io.EOF {
			return nil, err
		}
		source := &Source{buffered, string(head), r}
		unpacked, err := unpack(source.Head, buffered)
		switch {
		case unpacked == nil:
			return source, nil
		case layer == maxLayers:
			return nil, fmt.Errorf("the file has more than %d layers of compression", maxLayers)
		case err != nil:
			return nil, err
		}
		r, progress = unpacked, nil
	}
}

// Whole gives random access to a source of which nothing has been read. Unless
// it is a regular file, that takes a copy in memory.
func (s *Source) Whole() (io.ReaderAt, int64, error) {
	if file, ok := s.origin.(*os.File); ok {
		info, statErr := file.Stat()
		at, seekErr := file.Seek(0, io.SeekCurrent)
		if statErr == nil && seekErr == nil && info.Mode().IsRegular() {
			start := at - int64(s.Buffered())
			return io.NewSectionReader(file, start, info.Size()-start), info.Size() - start, nil
		}
	}
	var content bytes.Buffer
	for {
		step := max(readSize, content.Len())
		if err := memory.Check("the archive", 2*float64(step)); err != nil {
			return nil, 0, err
		}
		content.Grow(step)
		if _, err := io.CopyN(&content, s, int64(step-bytes.MinRead)); err == io.EOF {
			return bytes.NewReader(content.Bytes()), int64(content.Len()), nil
		} else if err != nil {
			return nil, 0, err
		}
	}
}

// Watch returns a reader that fails once ctx ends, and that reports its place in the file to progress.
func Watch(ctx context.Context, r io.Reader, start int64, progress func(int64)) io.Reader {
	return &watchedReader{ctx: ctx, r: r, progress: progress, total: start}
}

// watchedReader also repeats its first error, so that a terminal is not asked
// for the end of input twice.
type watchedReader struct {
	ctx      context.Context
	r        io.Reader
	progress func(int64)
	total    int64
	err      error
}

func (w *watchedReader) Read(p []byte) (n int, err error) {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err != nil {
		return 0, w.err
	}
	const betweenChecks = 4 << 20
	n, w.err = w.r.Read(p[:min(len(p), betweenChecks)])
	w.total += int64(n)
	if w.progress != nil {
		w.progress(w.total)
	}
	return n, w.err
}
