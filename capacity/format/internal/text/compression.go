package text

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// maxWindow bounds the history that a stream may ask its decoder to keep. It
// serves xz -9 and zstd --long.
const maxWindow = 128 << 20

// An unpacker removes one layer of compression. It is named after the program that does so.
type unpacker struct {
	name string
	r    io.Reader
}

// unpack returns nil for content that is not compressed.
func unpack(head string, packed *bufio.Reader) (u *unpacker, err error) {
	u = &unpacker{}
	switch {
	case strings.HasPrefix(head, "\x1f\x8b"):
		members := &gzipMembers{packed: packed}
		u.name, u.r, err = "gzip", members, members.Reset(packed)
	case isBzip2(head):
		u.name, u.r = "bzip2", bzip2.NewReader(packed)
	case strings.HasPrefix(head, "\xfd7zXZ\x00"):
		u.name = "xz"
		u.r, err = xz.ReaderConfig{DictCap: maxWindow}.NewReader(&xzInput{r: packed})
	case strings.HasPrefix(head, "\x28\xb5\x2f\xfd"), strings.HasPrefix(head, "\x50\x2a\x4d\x18"): // pzstd starts with a skippable frame
		// It decodes in the caller's goroutine, so that there is nothing to close.
		u.name = "zstd"
		u.r, err = zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	default:
		return nil, nil
	}
	return u, u.explain(err)
}

// isBzip2 looks past the block size at the first block, or the end of an
// empty stream, because a label could start with BZh.
func isBzip2(head string) bool {
	isBlock := len(head) >= 10 && (head[4:10] == "1AY&SY" || head[4:10] == "\x17rE8P\x90")
	return isBlock && head[:3] == "BZh"
}

// gzipMembers passes over zeros after a member, with which tapes and tar pad a file.
type gzipMembers struct {
	gzip.Reader
	packed *bufio.Reader
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	g.Multistream(false)
	n, err := g.Reader.Read(p)
	if err != io.EOF {
		return n, err
	}
	for next, _ := g.packed.Peek(1); string(next) == "\x00"; next, _ = g.packed.Peek(1) {
		_, _ = g.packed.Discard(1) // already buffered
	}
	return n, g.Reset(g.packed)
}

// xzInput insists on the footer, because the decoder takes a stream that is cut
// between two blocks for a whole one.
type xzInput struct {
	r    io.Reader
	tail []byte // the last two bytes before any padding
}

func (x *xzInput) Read(p []byte) (int, error) {
	n, err := x.r.Read(p)
	read := bytes.TrimRight(p[:n], "\x00")
	x.tail = append(x.tail, read[max(0, len(read)-2):]...)
	x.tail = slices.Delete(x.tail, 0, max(0, len(x.tail)-2))
	if err == io.EOF && string(x.tail) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	if err != io.EOF {
		err = u.explain(err)
	}
	return n, err
}

func (u *unpacker) explain(err error) error {
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF), err == io.EOF:
		return fmt.Errorf("the %s data is cut short (%w); %[1]s -dc unpacks what there is", u.name, io.ErrUnexpectedEOF)
	case err == nil, errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	}
	return fmt.Errorf("cannot unpack the %s data: %w; try %[1]s -dc", u.name, err)
}
