package octave

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

func TestOnlyNamedVariablesAreOffered(t *testing.T) {
	content := strings.ReplaceAll("# name: c|# type: cell|# rows: 1|# columns: 1|# name: <cell-element>|# type: scalar|1|"+
		"# name: s|# type: scalar struct|# ndims: 2| 1 1|# length: 1|# name: r|# type: double_range|# base, limit, increment|0 0.3 0.1|", "|", "\n")
	var got []string
	err := Read(text.NewLines(strings.NewReader(content)), grid.Matrix, func(v grid.Variable) error {
		got = append(got, strings.Join(v.Path, ".")+" "+cmp.Or(v.Unusable, v.Sides()))
		return nil
	})
	if want := []string{`c of type "cell"`, "s.r 1×4"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("the variables are %q, error %v", got, err)
	}
}
