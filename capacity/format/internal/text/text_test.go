package text

import (
	"strings"
	"testing"
	"testing/iotest"
)

func TestRewind(t *testing.T) {
	long := strings.Repeat("x", 3*readSize)
	lines := NewLines(iotest.HalfReader(strings.NewReader("a\n" + long + "\nb")))
	lines.Next()
	for range 2 {
		lines.Mark()
		first, _ := lines.Next()
		isLong := string(first) == long
		if last, _ := lines.Next(); !isLong || string(last) != "b" || lines.Number() != 3 {
			t.Errorf("line %d is %q", lines.Number(), last)
		}
		lines.Rewind()
	}
}

func TestCutString(t *testing.T) {
	for quoted, want := range map[string]string{`"\u00e9\ud83d\ude00"`: "é😀", `'it\'s\t5\%'`: "it's\t5%", `'C:\data'`: `C:\data`, `""`: ""} {
		if got, size := CutString([]byte(quoted + ", 1")); string(got) != want || size != len(quoted) {
			t.Errorf("%s gives %q of size %d", quoted, got, size)
		}
	}
	if _, size := CutString([]byte(`"a\"`)); size != 0 {
		t.Errorf("an open string has the size %d", size)
	}
}
