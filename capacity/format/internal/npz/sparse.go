package npz

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
)

// readSparse reads what scipy.sparse.save_npz writes.
func (a archive) readSparse() (*grid.Grid, error) {
	layout, err := a.layout()
	if err != nil {
		return nil, err
	}
	names := []string{"shape", "indptr", "indices", "data"}
	if layout == "coo" {
		names = []string{"shape", "row", "col", "data"}
	}
	parts := make([][]float64, len(names))
	for i, name := range names {
		if parts[i], err = a.values(name); err != nil {
			return nil, fmt.Errorf("in the sparse matrix's %q: %w", name, err)
		}
	}
	g, err := assemble(layout, parts[0], parts[1], parts[2], parts[3])
	if err != nil {
		return nil, err
	}
	g.Format = "a sparse matrix from SciPy"
	return g, nil
}

// layout reads the three letters that end the member "format", as bytes or as UTF-32.
func (a archive) layout() (string, error) {
	const enough = 1 << 10
	r, err := a.open(a.members["format"])
	if err != nil {
		return "", err
	}
	content, err := io.ReadAll(io.LimitReader(r, enough))
	if err != nil {
		return "", err
	}
	letters := strings.ReplaceAll(string(content), "\x00", "")
	for _, layout := range []string{"csr", "csc", "coo"} {
		if strings.HasSuffix(letters, layout) {
			return layout, nil
		}
	}
	return "", errors.New("the sparse matrix is not in CSR, CSC or COO form; convert it with tocsr() before saving")
}

func (a archive) values(name string) ([]float64, error) {
	if a.members[name] == nil {
		return nil, errors.New("the array is missing")
	}
	r, err := a.open(a.members[name])
	if err != nil {
		return nil, err
	}
	header, err := npy.ReadHeader(r)
	if err != nil {
		return nil, err
	}
	g, err := header.Load(r, false)
	if err != nil {
		return nil, err
	}
	return g.Values, nil
}

func assemble(layout string, shape, outer, inner, data []float64) (*grid.Grid, error) {
	if len(shape) != 2 || !(min(shape[0], shape[1]) >= 1 && max(shape[0], shape[1]) <= grid.MaxSide) {
		return nil, fmt.Errorf("the sparse matrix's shape must be two sizes from 1 to %d", grid.MaxSide)
	}
	rows, cols := int(shape[0]), int(shape[1])
	switch layout {
	case "csc":
		return grid.FromCompressedColumns(rows, cols, outer, inner, data)
	case "csr":
		g, err := grid.FromCompressedColumns(cols, rows, outer, inner, data)
		if err == nil {
			g.Transpose()
			g.Transposed = false // the file's rows are rows again
		}
		return g, err
	}
	if len(outer) != len(data) || len(inner) != len(data) {
		return nil, errors.New("the sparse matrix's rows, columns and values differ in number")
	}
	g := &grid.Grid{Rows: rows, Cols: cols, Sparse: true}
	for i, value := range data {
		if err := g.AddChecked(outer[i], inner[i], value); err != nil {
			return nil, err
		}
	}
	return g, nil
}
