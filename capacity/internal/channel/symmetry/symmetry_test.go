package symmetry

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
)

func turn(n int) func(int) int { return func(i int) int { return (i + 1) % n } }

func check(t *testing.T, w [][]float64, g Generator) (*operator.Symmetry, error) {
	return New(fixture.Team(t), operator.Stored(fixture.Channel(w).Source), []Generator{g})
}

func TestOrbitsAreFound(t *testing.T) {
	mirror := func(i int) int { return 2 - i }
	s, err := check(t, [][]float64{{0.7, 0.2, 0.1}, {0.3, 0.4, 0.3}, {0.1, 0.2, 0.7}}, Generator{mirror, mirror})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(s.Leaders(nil, 0, 3), []int{0, 1}) || !slices.Equal(s.Orbit(nil, 2), []int{0, 2}) || s.Orbits != 2 {
		t.Errorf("the leaders are %v", s.Leaders(nil, 0, 3))
	}
	if columns := s.Columns(); !slices.Equal(columns.Of, []int32{0, 1, 0}) || !slices.Equal(columns.Sizes, []float64{2, 1}) || s.Rounding+s.Drift != 0 {
		t.Errorf("the columns are %+v, and the errors %v and %v", columns, s.Rounding, s.Drift)
	}
}

func TestWhatIsNoSymmetryIsRefused(t *testing.T) {
	identity := [][]float64{{1, 0}, {0, 1}}
	for want, c := range map[string]struct {
		w [][]float64
		g Generator
	}{
		"outside 0 to 1":      {identity, Generator{func(x int) int { return x + 1 }, turn(2)}},
		"an earlier one too":  {identity, Generator{turn(2), func(int) int { return 0 }}},
		"panics at input 0":   {identity, Generator{turn(0), turn(2)}},
		"changes the channel": {[][]float64{{0.9, 0.1}, {0.1 + 1e-10, 0.9}}, Generator{turn(2), turn(2)}},
		"has 0 in place of":   {[][]float64{{1, 1e-300}, {0, 1}}, Generator{turn(2), turn(2)}},
	} {
		_, err := check(t, c.w, c.g)
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

// Entries grow with each step round a ring and then shrink again, so that the mismatches add up halfway.
func TestSmallMismatchesAddUpAlongAnOrbit(t *testing.T) {
	const n = 12
	// Only the larger step is measured against the leaders.
	for _, step := range []float64{0x1p-49, 0x1p-40} {
		var row []float64
		var column [][]float64
		for i := range n {
			row = append(row, 1+step*float64(min(i, n-i)))
			column = append(column, row[i:i+1])
		}
		greatest := n / 2 * step / fixture.Unit
		s, err := check(t, column, Generator{turn(n), turn(1)})
		if err != nil || s.Rounding < greatest || s.Drift < greatest {
			t.Errorf("rows differ by %v units, but it has %+v, %v", greatest, s, err)
		}
		s, err = check(t, [][]float64{row}, Generator{turn(1), turn(n)})
		if err != nil || s.Drift < greatest {
			t.Errorf("columns differ by %v units, but it has %+v, %v", greatest, s, err)
		}
	}
}

func TestUnitsAllowForTheRoundingOfAMismatch(t *testing.T) {
	for entry := 0.5; entry < 1; entry += 0.01 {
		image := entry + 2*fixture.Unit
		if got, want := units(math.Abs(image/entry-1)), 2/entry; got < want {
			t.Errorf("%v and %v differ by %v units, not %v", entry, image, want, got)
		}
	}
}

func TestAMismatchInAnyOneEntryIsFound(t *testing.T) {
	const n, units = 4, 64
	swap := func(i int) int { return i ^ 1 }
	for at := range n * n {
		var w [][]float64
		for range n {
			w = append(w, slices.Repeat([]float64{1.0 / n}, n))
		}
		w[at/n][at%n] *= 1 + units*fixture.Unit
		if s, err := check(t, w, Generator{swap, swap}); err != nil || s.Rounding < units {
			t.Errorf("entry %d is off by %v units, but it has %+v, %v", at, units, s, err)
		}
	}
}
