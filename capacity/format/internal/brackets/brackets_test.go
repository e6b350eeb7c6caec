package brackets

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

func linesOf(content string) *text.Lines { return text.NewLines(strings.NewReader(content)) }

func TestArrayShapes(t *testing.T) {
	for content, want := range map[string][3]int{"[1 2 3]": {1, 3}, "[1 2 3]'": {3, 1}, "[1 2\n3 4\n5 6]": {3, 2}, "{{{1, 2, 3}}, {{4, 5, 6}}}": {2, 1, 3}} {
		g, err := ReadArray(linesOf(content), grid.Matrix, 0)
		if err != nil || [3]int{g.Rows, g.Cols, g.Depth} != want {
			t.Errorf("%q gives %v, error %v", content, g, err)
		}
	}
}

func TestObjectsKeepTheOrderOfTheFirst(t *testing.T) {
	r := NewRecords(linesOf(`{"a": 1, "b": "x"}` + "\n" + `{"b": "y", "c": 3}`))
	for _, want := range []string{`["1" "x"]`, `["" "y"]`} {
		if row, err := r.Next(); err != nil || fmt.Sprintf("%q", row.Cells) != want {
			t.Errorf("the record is %q, error %v; want %s", row.Cells, err, want)
		}
	}
	if _, err := r.Next(); err != io.EOF {
		t.Errorf("the end gives %v", err)
	}
}

func TestARecordHasALimit(t *testing.T) {
	r := NewRecords(linesOf("[1, 2]"))
	r.Lists, r.held = true, maxValues
	if _, err := r.Next(); !errors.Is(err, memory.ErrTooLarge) {
		t.Errorf("the error is %v", err)
	}
}
