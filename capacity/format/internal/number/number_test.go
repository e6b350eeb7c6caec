package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestSpellings(t *testing.T) {
	for cell, want := range map[string]float64{
		"1/3": 1.0 / 3, "70.1%": 0.701, "1e1 %": 0.1, "−2": -2, "1.5d-3": 0.0015, "5e-324": 5e-324, "1e-999": 0,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1\u00a0234,5": 1234.5, "1'234'567": 1234567, "1,234,567": 1234567,
	} {
		if got, ok := Value(cell); !ok || got != want {
			t.Errorf("%q is %v (%v), want %v", cell, got, ok, want)
		}
	}
	for _, cell := range []string{"", ".", "-", "e5", "1e", "1,", "0x10", "1_0", "1e1_0", "1 2", "1d5", "1,23,4", "0,123.5", "1/2/3", "0/0", "inf", "NaN", "1e999", "%"} {
		if got, ok := Value(cell); ok {
			t.Errorf("%q was read as %v", cell, got)
		}
	}
}

func TestDoubt(t *testing.T) {
	for cells, doubtful := range map[string]bool{
		"1.200 300": false, "1,200 300": true, "1,200 0,5": false, "0,125 1234,567": false,
		"1,200 0.5": true, "1.200 0,5": true, "1,200 1,200,000": true, "1.200 1.200.000": true,
	} {
		var p Parser
		for cell := range strings.FieldsSeq(cells) {
			if _, ok := p.Parse(cell, 1, 1); !ok {
				t.Fatalf("%q is no number", cell)
			}
		}
		if err := p.Doubt(); (err != nil) != doubtful {
			t.Errorf("after %s, the doubt is %v", cells, err)
		}
	}
}

func TestRoundsAsStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 50000 {
		cell := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(8)), 'f', random.IntN(20), 64)
		want, _ := strconv.ParseFloat(cell, 64)
		if got, ok := Value(strings.Replace(cell, ".", ",", random.IntN(2))); !ok || got != want {
			t.Fatalf("%s is %v, want %v", cell, got, want)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, cell := range []string{"0.125", "-1e-3", "1/3", "12,5 %", "1,234.5", "123456789012345678"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		got, ok := Value(cell)
		if ok && (math.IsNaN(got) || math.IsInf(got, 0)) {
			t.Errorf("%q is %v", cell, got)
		}
		if want, err := strconv.ParseFloat(cell, 64); err == nil && ok == strings.ContainsAny(cell, "xXnN_") || err == nil && ok && got != want {
			t.Errorf("%q is %v (%v), but strconv gives %v", cell, got, ok, want)
		}
	})
}
