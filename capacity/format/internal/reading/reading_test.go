package reading

import (
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

func TestNeededGrade(t *testing.T) {
	for line, want := range map[string]sequence.Grade{
		"u v w": sequence.Regular, "5 u v": sequence.Regular, "plate hi lo": sequence.Orderly,
		"dose hi lo": sequence.Distinct, "dose y0 y1": sequence.Distinct, "dose 9 4": sequence.Distinct,
	} {
		cells := strings.Fields(line)
		if got := neededGrade(cells[0], cells[1:]); got != want {
			t.Errorf("%q needs %d, want %d", line, got, want)
		}
	}
}

func TestRole(t *testing.T) {
	for title, want := range map[string]int{"y_true": 1, "True class": 1, "Prediction": -1, "pred.": -1, "actual vs predicted": 0, "predator": 0, "consent": 0} {
		if got := role(title, nil); got != want {
			t.Errorf("%q has the role %d, want %d", title, got, want)
		}
	}
}

func TestAdviceCountsWhatWasDropped(t *testing.T) {
	s := side{noun: "column", labels: []string{"u", "F1 (%)", "v", "v"}, dropped: []int{0, 3}, first: 1}
	for i, want := range []string{"--drop-column u", "--drop-column 5", "--drop-column 6"} {
		if got := s.dropFlag(i); got != want {
			t.Errorf("column %d has the flag %s, want %s", i, got, want)
		}
	}
}
