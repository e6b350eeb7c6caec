// Package npz reads NumPy's archives of arrays, and SciPy's of a sparse matrix.
package npz

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

const extension = ".npy"

// Is reports whether a file that starts with head is a zip archive whose first member is an array.
func Is(head []byte) bool {
	const nameSizeAt, nameAt = 26, 30
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return false
	}
	end := nameAt + int(head[nameSizeAt]) + int(head[nameSizeAt+1])<<8
	return end <= len(head) && bytes.HasSuffix(head[:end], []byte(extension))
}

type archive struct {
	ctx     context.Context
	members map[string]*zip.File
}

// Read returns the array that the chooser takes, or the sparse matrix that the arrays make up.
func Read(ctx context.Context, file io.ReaderAt, size int64, chooser *bundle.Chooser) (*grid.Grid, error) {
	directory, err := zip.NewReader(file, size)
	if err != nil {
		return nil, fmt.Errorf("the .npz file is cut short or damaged: %w", err)
	}
	a := archive{ctx, map[string]*zip.File{}}
	for _, member := range directory.File {
		a.members[strings.TrimSuffix(member.Name, extension)] = member
	}
	if a.members["format"] != nil && a.members["shape"] != nil && a.members["data"] != nil {
		if chooser.Name != "" {
			return nil, errors.New("the file is one sparse matrix from SciPy, so --variable does not apply")
		}
		return a.readSparse()
	}
	for _, member := range directory.File {
		if err := a.offer(member, chooser); err != nil {
			return nil, err
		}
	}
	return chooser.Result("a .npz file")
}

// open needs no Close: a member holds nothing but memory.
func (a archive) open(member *zip.File) (io.Reader, error) {
	r, err := member.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot unpack %s: %w", fault.Quote(member.Name), err)
	}
	return text.Open(a.ctx, r, nil)
}

func (a archive) offer(member *zip.File, chooser *bundle.Chooser) error {
	r, err := a.open(member)
	if err != nil {
		return err
	}
	v := bundle.Variable{Name: strings.TrimSuffix(member.Name, extension)}
	header, err := npy.ReadHeader(r)
	if err != nil {
		v.Unusable = "unreadable: " + err.Error()
		return chooser.Offer(v)
	}
	v.Rows, v.Cols = header.Rows, header.Cols
	v.Load = func() (*grid.Grid, error) { return header.Load(r, false) }
	return chooser.Offer(v)
}
