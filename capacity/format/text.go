package format

import (
	"context"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// DecodeText returns the text in r as valid UTF-8 with "\n" line ends and no
// byte-order mark. It unpacks and decodes just as the other readers do;
// encoding is as in [Dialect]. The name is for errors.
func DecodeText(ctx context.Context, r io.Reader, name, encoding string) (io.Reader, error) {
	source, err := text.Open(ctx, r, nil)
	if err != nil {
		return nil, inFile(name, err)
	}
	decoded, err := source.Decode(encoding)
	if err != nil {
		return nil, inFile(name, err)
	}
	return &textReader{decoded, name}, nil
}

type textReader struct {
	lines *text.Lines
	name  string
}

func (r *textReader) Read(p []byte) (int, error) {
	unread := r.lines.Buffered()
	switch {
	case r.lines.Err != nil:
		return 0, inFile(r.name, r.lines.Err)
	case unread == "":
		return 0, io.EOF
	}
	size := copy(p, unread)
	r.lines.Skip(size, strings.Count(unread[:size], "\n"))
	return size, nil
}
