package numpy

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// readSparse reads what scipy.sparse.save_npz writes.
func (a archive) readSparse() (*grid.Grid, error) {
	layout, err := a.layout()
	if err != nil {
		return nil, err
	}
	names := []string{"indptr", "indices"}
	switch {
	case layout == "coo" && a.members["coords"] != nil:
		names = []string{"coords"}
	case layout == "coo":
		names = []string{"row", "col"}
	}
	var parts [][]float64
	var last *Header
	for _, name := range slices.Concat([]string{"shape"}, names, []string{"data"}) {
		parts, last, err = a.appendRows(parts, name)
		if err != nil {
			return nil, fmt.Errorf("in the sparse matrix's %q: %w", name, err)
		}
	}
	if len(parts) != 4 {
		return nil, errors.New("the sparse array must have two dimensions")
	}
	g, err := assemble(layout, parts[0], parts[1], parts[2], parts[3])
	if err != nil {
		return nil, err
	}
	if last.class == 'b' {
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

// appendRows adds a member to the parts: its one row, or the two of "coords".
func (a archive) appendRows(parts [][]float64, name string) ([][]float64, *Header, error) {
	r, err := a.open(a.members[name])
	if err != nil {
		return nil, nil, err
	}
	header, err := ReadHeader(r)
	if err != nil {
		return nil, nil, err
	}
	if header.Complex != "" || header.Rows > 2 || header.Depth > 0 {
		return nil, nil, errors.New("the array is not a list of real numbers")
	}
	g, err := header.Load()
	if err != nil {
		return nil, nil, err
	}
	err = g.MakeRowMajor()
	for row := range g.Rows {
		parts = append(parts, g.Values[row*g.Cols:][:g.Cols])
	}
	return parts, header, err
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
