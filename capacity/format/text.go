package format

import (
	"context"
	"io"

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
	return namedReader{decoded, name}, nil
}

type namedReader struct {
	r    io.Reader
	name string
}

func (n namedReader) Read(p []byte) (int, error) {
	size, err := n.r.Read(p)
	if err != nil && err != io.EOF {
		err = inFile(n.name, err)
	}
	return size, err
}
