package numpy

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

const extension = ".npy"

// IsArchive reports whether a file that starts with head is a zip archive whose first member is an array.
func IsArchive(head string) bool {
	const nameSizeAt, nameAt = 26, 30
	if len(head) < nameAt || !strings.HasPrefix(head, "PK\x03\x04") {
		return false
	}
	end := nameAt + int(head[nameSizeAt]) + int(head[nameSizeAt+1])<<8
	return end <= len(head) && strings.HasSuffix(head[:end], extension)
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

// readSparse reads what scipy.sparse.save_npz writes.
func (a archive) readSparse() (*grid.Grid, error) {
	layout, err := a.layout()
	if err != nil {
		return nil, err
	}
	names := []string{"shape", "indptr", "indices", "data"}
	switch {
	case layout == "coo" && a.members["coords"] != nil:
		names = []string{"shape", "coords", "data"}
	case layout == "coo":
		names = []string{"shape", "row", "col", "data"}
	}
	var lists [][]float64
	var last *Header
	for _, name := range names {
		last, err = a.appendLists(&lists, name)
		if err != nil {
			return nil, fmt.Errorf("in the sparse matrix's %q: %w", name, err)
		}
	}
	if len(lists) != 4 {
		return nil, errors.New("the sparse array must have two dimensions")
	}
	g, err := assemble(layout, lists[0], lists[1], lists[2], lists[3])
	if err != nil {
		return nil, err
	}
	if last.code == "b1" {
		joinByOr(g)
	}
	g.Format = "a sparse matrix from SciPy"
	return g, nil
}

// joinByOr counts each true place once, however often it is listed.
func joinByOr(g *grid.Grid) {
	isTrue := map[[2]int32]bool{}
	for i, value := range g.Values {
		place := [2]int32{g.RowOf[i], g.ColOf[i]}
		if isTrue[place] {
			g.Values[i] = 0
		}
		isTrue[place] = isTrue[place] || value != 0
	}
}

// layout reads the three letters that end the member "format", as bytes or as UTF-32.
func (a archive) layout() (string, error) {
	const enough = 1 << 10
	r, err := a.open(a.members["format"])
	if err != nil {
		return "", err
	}
	content, err := io.ReadAll(io.LimitReader(r, enough))
	letters := strings.ReplaceAll(string(content), "\x00", "")
	layout := letters[max(0, len(letters)-3):]
	if err == nil && !slices.Contains([]string{"csr", "csc", "coo"}, layout) {
		err = errors.New("the sparse matrix is not in CSR, CSC or COO form; convert it with tocsr() before saving")
	}
	return layout, err
}

// appendLists adds a member's one row, or the two of "coords".
func (a archive) appendLists(lists *[][]float64, name string) (*Header, error) {
	r, err := a.open(a.members[name])
	if err != nil {
		return nil, err
	}
	header, err := ReadHeader(r)
	if err != nil {
		return nil, err
	}
	if header.Complex != "" || header.Rows > 2 || header.Depth > 0 {
		return nil, errors.New("the array is not a list of real numbers")
	}
	g, err := header.Load()
	if err != nil {
		return nil, err
	}
	err = g.MakeRowMajor()
	for row := range g.Rows {
		*lists = append(*lists, g.Values[row*g.Cols:][:g.Cols])
	}
	return header, err
}

func assemble(layout string, shape, outer, inner, data []float64) (g *grid.Grid, err error) {
	if len(shape) != 2 || !(slices.Min(shape) >= 1 && slices.Max(shape) <= grid.MaxSide) {
		return nil, fmt.Errorf("the sparse matrix's shape must be two sizes from 1 to %d", grid.MaxSide)
	}
	rows, cols := int(shape[0]), int(shape[1])
	switch {
	case layout == "csc":
		return grid.FromCompressedColumns(rows, cols, outer, inner, data)
	case layout == "csr":
		g, err = grid.FromCompressedColumns(cols, rows, outer, inner, data)
		g.Rows, g.Cols, g.RowOf, g.ColOf = rows, cols, g.ColOf, g.RowOf
		return g, err
	case len(outer) != len(data) || len(inner) != len(data):
		return nil, errors.New("the sparse matrix's rows, columns and values differ in number")
	}
	g = &grid.Grid{Rows: rows, Cols: cols, Sparse: true}
	for i := 0; i < len(data) && err == nil; i++ {
		err = g.Add(outer[i], inner[i], data[i])
	}
	return g, err
}
