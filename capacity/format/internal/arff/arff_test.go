package arff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

func TestInstances(t *testing.T) {
	r, err := NewReader(text.NewLines(strings.NewReader("@relation r\n@attribute 'a b' {p,q}\n@attribute n real\n@data\n'q\\'s',?\n% c\n{1 7}\n")))
	if err != nil || !slices.Equal(r.Names, []string{"a b", "n"}) {
		t.Fatalf("the header gives %v, %v", r, err)
	}
	for _, want := range []string{`5 ["q's" ""] <nil>`, `7 ["p" "7"] <nil>`, "0 [] EOF"} {
		row, err := r.Next()
		row = cmp.Or(row, &text.Record{})
		if got := fmt.Sprintf("%d %q %v", row.Line, row.Cells, err); got != want {
			t.Errorf("the instance is %s, want %s", got, want)
		}
	}
}
