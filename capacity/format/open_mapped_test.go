//go:build linux || darwin

package format_test

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

// This many entries are just enough to be mapped as float32.
const mappedRows, mappedCols = 2048, 513

func largeArray(descr string, fortran bool, entry func(x, y int) float64) string {
	var wide []float64
	var narrow []float32
	for i := range mappedRows * mappedCols {
		value := entry(i/mappedCols, i%mappedCols)
		wide, narrow = append(wide, value), append(narrow, float32(value))
	}
	shape := fmt.Sprintf("%d, %d", mappedRows, mappedCols)
	if fortran {
		shape = fmt.Sprintf("%d, %d", mappedCols, mappedRows)
	}
	if strings.HasSuffix(descr, "4") {
		return npyFile(descr, fortran, shape, narrow)
	}
	return npyFile(descr, fortran, shape, wide)
}

func distributions(x, y int) float64 { return float64(1+(x+y)%3) / (2 * mappedCols) }

func TestMappingChangesNothingButTheStorage(t *testing.T) {
	weights := func(x, y int) float64 { return 0.3 + float64((x*y)%5) }
	but := func(row int, value float64) func(x, y int) float64 {
		return func(x, y int) float64 {
			if x == row {
				return value
			}
			return distributions(x, y)
		}
	}
	withTotal := func(x, y int) float64 {
		if x == mappedRows-1 {
			return 0.25 * (mappedRows - 1) * float64(1+y%2)
		}
		return 0.25 * float64(1+y%2)
	}
	normalize := format.MatrixOptions{Rows: format.NormalizeRows}
	for name, c := range map[string]struct {
		content  string
		options  format.MatrixOptions
		isMapped bool
	}{
		"float64":       {largeArray("<f8", false, distributions), format.MatrixOptions{}, true},
		"float32":       {largeArray("<f4", false, distributions), format.MatrixOptions{}, true},
		"turned twice":  {largeArray("<f4", true, distributions), format.MatrixOptions{Transpose: true}, true},
		"a rounded row": {largeArray("<f4", false, but(9, 0.995/mappedCols)), format.MatrixOptions{Rows: format.KeepRows}, true},
		"weights":       {largeArray("<f4", false, weights), normalize, true},
		"counts":        {largeArray("<f4", false, func(x, y int) float64 { return float64((x + y) % 4) }), normalize, false},
		"a total":       {largeArray("<f4", false, withTotal), normalize, false},
		"by column":     {largeArray("<f4", true, weights), normalize, false},
		"an empty row":  {largeArray("<f4", false, but(9, 0)), format.MatrixOptions{DropEmptyRows: true}, false},
		"not a number":  {largeArray("<f4", false, but(9, math.NaN())), format.MatrixOptions{}, false},
	} {
		t.Run(name, func(t *testing.T) {
			path := tempFile(t, c.content)
			want, wantErr := format.OpenMatrix(t.Context(), path, &c.options)
			c.options.Map = true
			got, err := format.OpenMatrix(t.Context(), path, &c.options)
			if err != nil || wantErr != nil {
				if fmt.Sprint(err) != fmt.Sprint(wantErr) || c.isMapped {
					t.Errorf("got the error %v, want %v", err, wantErr)
				}
				return
			}
			if got.FileBacked() != c.isMapped || got.Reading != want.Reading || !slices.Equal(got.Warnings, want.Warnings) {
				t.Errorf("got %q and %q, mapped: %v; want %q and %q", got.Reading, got.Warnings, got.FileBacked(), want.Reading, want.Warnings)
			}
			if c.options.Rows == format.NormalizeRows && (!slices.Equal(got.RowSums, want.RowSums) || !reflect.DeepEqual(got.Counts, want.Counts)) {
				t.Error("the sums or the counts differ")
			}
			checkRows(t, got.Channel, rowsOf(t, want.Channel))
			must(t, got.Close())
		})
	}
}

func TestClosingReportsAMappedFileThatHasChanged(t *testing.T) {
	path := tempFile(t, largeArray("<f4", false, distributions))
	m, err := format.OpenMatrix(t.Context(), path, &format.MatrixOptions{Map: true})
	must(t, err)
	must(t, os.Truncate(path, 1000))
	if err := m.Close(); err == nil || !strings.Contains(err.Error(), "truncated or changed") {
		t.Errorf("closing gives the error %v", err)
	}
}
