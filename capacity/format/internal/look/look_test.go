package look

import (
	"strings"
	"testing"
)

func TestOf(t *testing.T) {
	for want, lines := range map[Look][]string{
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

func TestNeeded(t *testing.T) {
	for line, want := range map[string]Look{"u v w": Regular, "5 u v": Regular, "plate hi lo": Orderly, "dose hi lo": Distinct, "dose y0 y1": Distinct, "dose 9 4": Distinct} {
		if cells := strings.Fields(line); Needed(cells[0], cells[1:]) != want {
			t.Errorf("%q needs %d, want %d", line, Needed(cells[0], cells[1:]), want)
		}
	}
}
