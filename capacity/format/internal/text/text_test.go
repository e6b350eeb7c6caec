package text

import (
	"strings"
	"testing"
	"testing/iotest"
)

func TestACopyLooksAhead(t *testing.T) {
	long := strings.Repeat("x", 3*readSize)
	lines := NewLines(iotest.HalfReader(strings.NewReader("a\n" + long + "\nb")))
	lines.Next()
	for range 2 {
		ahead := *lines
		first, _ := ahead.Next()
		if last, _ := ahead.Next(); first != long || last != "b" || ahead.Number != 3 {
			t.Errorf("line %d is %q", ahead.Number, last)
		}
	}
}

// A block must end neither inside a character nor between CR and LF.
func TestLinesAcrossBlocks(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		for _, size := range []int{1, 2, readSize/2 - 3, readSize/2 - 2, readSize - 4, readSize - 3, readSize - 2, 2*readSize - 3} {
			line, count := strings.Repeat("x", size)+"é", 4*readSize/size+2
			lines := NewLines(strings.NewReader(strings.Repeat(line+end, count)))
			for got, ok := lines.Next(); ok; got, ok = lines.Next() {
				if got != line {
					t.Fatalf("with %q, line %d has %d bytes, want %d", end, lines.Number, len(got), len(line))
				}
			}
			if lines.Number != count || lines.Guessed || lines.Err != nil {
				t.Errorf("with %q there are %d lines, want %d; error %v", end, lines.Number, count, lines.Err)
			}
		}
	}
}

func TestCutString(t *testing.T) {
	for quoted, want := range map[string]string{`"\u00e9\ud83d\ude00"`: "é😀", `'it\'s\t5\%'`: "it's\t5%", `'C:\data'`: `C:\data`, `""`: ""} {
		if got, size := CutString(quoted + ", 1"); got != want || size != len(quoted) {
			t.Errorf("%s gives %q of size %d", quoted, got, size)
		}
	}
	if _, size := CutString(`"a\"`); size != 0 {
		t.Errorf("an open string has the size %d", size)
	}
}
