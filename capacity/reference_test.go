package capacity_test

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/internal/tier"
)

var full = flag.Bool("full", false, "run every reference case, and many more random ones")

func number(text string) float64 { return must(strconv.ParseFloat(text, 64)) }

func TestSmallReferenceCases(t *testing.T) {
	var cases []struct {
		Name     string
		Matrix   [][]float64
		Capacity map[string][2]float64
	}
	must(0, json.Unmarshal(must(os.ReadFile("testdata/small.json")), &cases))
	for active := range tier.Each {
		for _, c := range cases {
			for order, want := range c.Capacity {
				ch, what := channel(c.Matrix), active.String()+" "+c.Name
				for _, options := range eitherPath(nil) {
					r := converge(t, ch, number(order), options)
					encloses(t, what, r, want[0], want[1])
					checkProof(t, c.Matrix, r)
				}
				for _, algorithm := range paperAlgorithms {
					for _, literal := range []bool{false, true} {
						r, _ := capacity.Compute(t.Context(), ch, number(order), &capacity.Options{Algorithm: algorithm, Literal: literal, MaxIterations: 300})
						if encloses(t, what, r, want[0], want[1]); r.Upper-r.Lower > 0.01 {
							t.Errorf("%s: %v left a gap of %v", what, algorithm, r.Upper-r.Lower)
						}
					}
				}
			}
		}
	}
}

func TestFamilyReferenceCases(t *testing.T) {
	var ch *capacity.Channel
	var spec string
	for _, line := range strings.Split(strings.TrimSpace(string(must(os.ReadFile("testdata/values.tsv")))), "\n")[1:] {
		f := strings.Fields(line)
		quick := f[0] == "orders"
		if !quick && !*full && (f[0] == "large" || f[2] != "1.5" || testing.Short()) {
			continue
		}
		if f[1] != spec {
			spec, ch = f[1], generated(t, f[1])
		}
		for active := range tier.Each {
			if quick || *full || active == tier.Best {
				encloses(t, active.String()+" "+spec, solve(t, ch, number(f[2]), nil), number(f[3]), number(f[4]))
			}
		}
	}
}

func TestHugeSparseReferenceCases(t *testing.T) {
	if !*full {
		t.Skip("needs -full")
	}
	for spec, want := range map[string][2]float64{
		"band:250000,65536,164,1":     {6.7202359596371, 6.7202359601268},
		"scatter:1000000,262144,16,1": {10.2670565664657, 10.2670565669142},
	} {
		encloses(t, spec, solve(t, generated(t, spec), 1, nil), want[0]-1e-12, want[1]+1e-12)
	}
}

var extremeOrders = []float64{5e-324, 1e-30, 1e-9, 1e-4, 0.01, 0.3, 0.97, 1 - 1e-12, 1 - 0x1p-53, 1, 1 + 1e-12, 1.03, 2, 50, 1e4, 1e9, 1e12, 1e13, 1e300, math.Inf(1)}

func TestClosedForms(t *testing.T) {
	for _, alpha := range extremeOrders {
		if alpha < 0.01 {
			continue
		}
		check := func(name string, w [][]float64, want float64) {
			for _, algorithm := range []capacity.Algorithm{capacity.Auto, capacity.S1} {
				encloses(t, name, solve(t, channel(w), alpha, &capacity.Options{Algorithm: algorithm}), want-1e-14, want+1e-14)
			}
		}
		// For a symmetric channel C_α is the divergence of a row from the uniform distribution.
		row := []float64{0.5, 0.3, 0.2}
		check("symmetric", [][]float64{row, {0.2, 0.5, 0.3}, {0.3, 0.2, 0.5}}, newOracle([][]float64{row}, alpha).divergences([]float64{1, 1, 1})[0])
		check("noiseless", [][]float64{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}}, math.Log(3))
		erasure := 0.75 * math.Ln2
		if beta := (alpha - 1) / alpha; alpha > 1e100 {
			erasure = math.Log(1.75)
		} else if alpha != 1 {
			erasure = math.Log1p(0.75*math.Expm1(beta*math.Ln2)) / beta
		}
		check("erasure", [][]float64{{0.75, 0.25, 0}, {0, 0.25, 0.75}}, erasure)
	}
	for _, s := range []float64{0.1, 0.5, 0.9} {
		z := channel([][]float64{{1, 0}, {s, 1 - s}})
		shannon, cutoff := math.Log1p((1-s)*math.Pow(s, s/(1-s))), -math.Log((1+math.Sqrt(s))/2)
		for alpha, want := range map[float64]float64{1: shannon, 0.5: cutoff, math.Inf(1): math.Log(2 - s)} {
			encloses(t, "Z", solve(t, z, alpha, nil), want-1e-15, want+1e-15)
		}
	}
}

func TestPublishedValues(t *testing.T) {
	// From the tests of libqif.
	near(t, "bits", solve(t, channel([][]float64{{0.8, 0.2}, {0.3, 0.7}}), 1, nil).Capacity/math.Ln2, 0.19123813831431799, 2e-9)
	// Fertonani and Duman's table, which is rounded up.
	for spec, bits := range map[string]float64{"3,2": 1.48, "4,2": 1.35, "4,3": 2.18, "5,3": 1.88, "6,4": 2.43} {
		encloses(t, spec, solve(t, generated(t, "deletion:"+spec), 1, nil), (bits-0.011)*math.Ln2, bits*math.Ln2)
	}
}
