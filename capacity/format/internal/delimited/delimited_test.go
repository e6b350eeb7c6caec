package delimited

import (
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

func TestRecords(t *testing.T) {
	for content, dialect := range map[string]Dialect{
		"a b,1\n# note\n\nc,2\n":                    {Delimiter: ','},
		"\"a b\" 1\nc   2;\n":                       {},
		"sep=;\na b;1\nc;2\n":                       {},
		"| *a b* | 1 |\n|:-:|-|\n| c | **2** |\n":   {Numeric: true},
		"('a b', 1),\n// note\n(\"c\", np.int8(2))": {Tuples: true},
	} {
		lines := text.NewLines(strings.NewReader(content))
		s, err := NewScanner(lines, lines.Preview(false), dialect)
		var got []string
		head, _, headErr := s.PeekHead(true)
		for _, r := range head {
			got = append(got, r.Filled()...)
		}
		if err != nil || headErr != nil || !slices.Equal(got, []string{"a b", "1", "c", "2"}) {
			t.Errorf("%q gives %q, errors %v and %v", content, got, err, headErr)
		}
	}
}
