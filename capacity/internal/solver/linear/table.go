package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A table is a dense matrix that gains rows, and has the passes and the Gram matrix of any channel.
type table struct {
	stored.Powered
	source stored.Source
	data   []float64
}

// reserve makes room for that many entries, and keeps those that it has. It fails if memory is short.
func (t *table) reserve(entries int) bool {
	if entries <= len(t.data) {
		return true
	}
	if memory.Check("a low-rank factor", 8*float64(entries)) != nil {
		return false
	}
	larger := memory.Make[float64](entries)
	copy(larger, t.source.Values)
	t.data = larger
	return true
}

// reshape takes the first entries as a matrix of that shape.
func (t *table) reshape(workers *team.Team, rows, cols int) {
	t.source = stored.Source{Rows: rows, Cols: cols, LongestRow: cols, Values: t.data[:rows*cols]}
	t.View(workers, &t.source)
}

// span is the rows from first to end.
func (t *table) span(first, end int) []float64 { return t.data[first*t.Cols : end*t.Cols] }
