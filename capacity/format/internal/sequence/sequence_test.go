package sequence

import (
	"strings"
	"testing"
)

func TestOf(t *testing.T) {
	for want, lines := range map[Grade][]string{
		Repeating: {"", "1 1", "4 2 4", "0 e 1"},
		Distinct:  {"2 1", "50 3 7"},
		Orderly:   {"100 10 0", "10 100 20", "2 0 1"},
		Rising:    {"7", "10 30", "1 3", "2 8 30", "0.1 0.2 0.7"},
		Regular:   {"7 8", "0 10", "0 10 100", "2 4 16", "3 10 17", "0.5 1.5 2.5", "4 6 9 13"},
		Counting:  {"0", "0 1", "1 2 3"},
	} {
		for _, line := range lines {
			if got := OfCells(strings.Fields(line)); got != want {
				t.Errorf("%q looks %d, want %d", line, got, want)
			}
		}
	}
}
