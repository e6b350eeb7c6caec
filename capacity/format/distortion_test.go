package format_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
)

func TestDistortionsAreReadAsTheyStand(t *testing.T) {
	inf := math.Inf(1)
	signed := []float64{0, inf, -0.5, inf, 0, -0.5}
	for text, want := range map[string][]float64{
		"0,inf,-0.5\nInf,0,-0.5\n":                 signed,
		";a;b;c\nx;0;∞;-0,5\ny;inf;0;-0,5\n":       signed,
		",0,1,2\n0,0.0,inf,-0.5\n1,inf,0.0,-0.5\n": signed,
		"[[0, inf, -0.5], [inf, 0, -0.5]]":         signed,
		"%%MatrixMarket matrix coordinate real general\n2 3 4\n1 2 inf\n2 1 inf\n1 3 -0.5\n2 3 -0.5\n": signed,
		"inf,0\n0,inf\n":        {inf, 0, 0, inf},
		"0,1\n1,0\n":            {0, 1, 1, 0},
		"0,1,2\n1,0,1\n2,1,0\n": {0, 1, 2, 1, 0, 1, 2, 1, 0},
		"0 1 4\n1 0 1\n4 1 0\n": {0, 1, 4, 1, 0, 1, 4, 1, 0},
		"0,1,0.5\n1,0,0.5\n":    {0, 1, 0.5, 1, 0, 0.5},
		"0,0\n0,1\n":            {0, 0, 0, 1},
	} {
		d, err := format.ReadDistortions(t.Context(), strings.NewReader(text), "d", nil)
		if err != nil || !slices.Equal(d.Values, want) {
			t.Errorf("%q gives %+v and %v", text, d, err)
		}
	}
}

func TestOnlyDistancesMayRiseWithoutAWarning(t *testing.T) {
	for text, want := range map[string]int{
		"0,1,4,9\n1,0,1,4\n4,1,0,1\n9,4,1,0\n":   0,
		"0,0.25,1\n0.25,0,0.25\n1,0.2500001,0\n": 0,
		"0,1,2,3\n1,0,1,4\n2,1,0,1\n3,4,1,0\n":   2,
	} {
		d, err := format.ReadDistortions(t.Context(), strings.NewReader(text), "d", nil)
		if err != nil || len(d.Warnings) != want {
			t.Errorf("%q gives %+v and %v, want %d warnings", text, d, err, want)
		}
	}
}

func TestBadDistortionsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"0,1\ninf,inf\n":                     "are forbidden",
		"0,1\n1,NaN\n":                       "line 2",
		"0,1\n1,-inf\n":                      "line 2",
		"0,0,5\n0,1,3\n1,0,2\n1,1,9\n":       "one row, with a column for each reproduction",
		"a,u\nb,v\n":                         "no row of numbers",
		"0,5,1\n0,7,x\n":                     "not a number",
		"0,1,2\n0,5,7.5\n3,0,7.5\n3.5,5,0\n": "--header",
	} {
		_, err := format.ReadDistortions(t.Context(), strings.NewReader(text), "d", nil)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "--samples") {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
