package numpy

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

const extension = ".npy"

// IsArchive reports whether a file that starts with head is a zip archive whose first member is an array.
func IsArchive(head []byte) bool {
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

// ReadArchive offers each array, or the one sparse matrix that they make up.
func ReadArchive(ctx context.Context, source *text.Source, offer func(grid.Variable) error) error {
	file, size, err := source.Whole()
	if err != nil {
		return err
	}
	directory, err := zip.NewReader(file, size)
	if err != nil {
		return fmt.Errorf("the .npz file is cut short or damaged: %w", err)
	}
	a := archive{ctx, map[string]*zip.File{}}
	for _, member := range directory.File {
		a.members[strings.TrimSuffix(member.Name, extension)] = member
	}
	if a.members["format"] != nil && a.members["shape"] != nil && a.members["data"] != nil {
		return offer(grid.Variable{Load: a.readSparse})
	}
	for _, member := range directory.File {
		r, err := a.open(member)
		if err != nil {
			return err
		}
		header, err := ReadHeader(r)
		if err != nil {
			header = &Header{Variable: grid.Variable{Unusable: "unreadable: " + err.Error()}}
		}
		header.Path = []string{strings.TrimSuffix(member.Name, extension)}
		if err := offer(header.Variable); err != nil {
			return err
		}
	}
	return nil
}

// open needs no Close: a member holds nothing but memory.
func (a archive) open(member *zip.File) (io.Reader, error) {
	if member == nil {
		return nil, errors.New("the array is missing")
	}
	r, err := member.Open()
	if err != nil {
		return nil, fmt.Errorf("cannot unpack %s: %w", fault.Quote(member.Name), err)
	}
	return text.Open(a.ctx, r, nil)
}
