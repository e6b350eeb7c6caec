package format_test

import (
	"math"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/format"
	"github.com/alphacap/alphacap/capacity/verify"
)

// Each file has the rows (3, 1) and (0, 2). Unscaled, their greatest D_∞ from an even output is log 6.
func TestWeightsAreKeptUnscaled(t *testing.T) {
	samples, err := format.ReadSamples(t.Context(), strings.NewReader("in,out\na,x\na,x\na,x\na,y\nb,y\nb,y\n"), "pairs", &format.SampleOptions{KeepWeights: true})
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]verify.Matrix{"samples": samples.Weights}
	for name, text := range map[string]string{
		"dense":  "3,1\n0,2\n",
		"sparse": "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 1\n2 2 2\n1 2 1\n1 1 2\n",
	} {
		m, err := format.ReadMatrix(t.Context(), strings.NewReader(text), name, &format.MatrixOptions{Rows: format.NormalizeRows, KeepWeights: true})
		if err != nil {
			t.Fatal(err)
		}
		all[name] = m.Weights
	}
	claim := verify.Claim{Alpha: math.Inf(1), KeepRows: true, Input: []float64{1, 1}, Output: []float64{1, 1}}
	for name, weights := range all {
		report, err := verify.Capacity(t.Context(), weights, claim, nil)
		if err != nil || math.Abs(report.Upper.Proven.High-math.Log(6)) > 1e-15 || math.Abs(report.Lower.Proven.Low-math.Log(5)) > 1e-15 {
			t.Errorf("%s: %+v, %v", name, report, err)
		}
	}
}
