package pasted

import (
	"strings"
	"testing"
)

func TestRowsKeepTheirLines(t *testing.T) {
	for content, want := range map[string]string{
		"    seen\nsent u v\n   a 1 2\n":                              "\n\tu\tv\na\t1\t2\n",
		"\n a b <-- classified as\n 1 2 | a = u\n 3 4 | b = v\n":      "\n\tu\tv\nu\t1\t2\nv\t3\t4\n",
		"\\begin{bmatrix}\n1&\\frac12\\\\\n\n3&{4}\n\\end{bmatrix}\n": "\n1\t1/2\n\n3\t4\n",
	} {
		table, err := Parse(content)
		if err != nil || table == nil || strings.ReplaceAll(table.Text(), " ", "") != want {
			t.Errorf("%q gives %+v, error %v", content, table, err)
		}
	}
}
