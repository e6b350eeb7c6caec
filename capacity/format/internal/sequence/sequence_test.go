package sequence

import (
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/number"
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
func TestAreObservations(t *testing.T) {
	for lines, want := range map[[2]string]bool{
		{"201 203 200 202 201 203 200 202", "211 210 213 210 212 211 213 212"}: true,
		{"1 3 2 2 4 1 3 2", "9 12 11 13 10 12 9 11"}:                           true,
		{"95 108 91 104 110 97 102 89", "104 92 99 111 90 107 96 103"}:         false, // counts of pure noise
		{"1 9 40 90 41 8 2 0", "0 1 7 38 95 44 9 1"}:                           false,
	} {
		values := [][]float64{number.Values(strings.Fields(lines[0])), number.Values(strings.Fields(lines[1]))}
		if AreObservations(values, 8, 2) != want {
			t.Errorf("%q are observations: %t", lines, !want)
		}
	}
}
