package bench

import (
	"testing"

	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

// BenchmarkSmooth is a cold solve to a proven 1e-9, with thousands of rows in use.
func BenchmarkSmooth(b *testing.B) { solveSmooth(b, zoo.ManyRowsInUse) }

// BenchmarkSupport is the same where the optimum is flat.
func BenchmarkSupport(b *testing.B) { solveSmooth(b, zoo.FlatOptima) }

// solveSmooth reports the size of each support, and has the checker confirm each result.
func solveSmooth(b *testing.B, channels []zoo.Problem) {
	for _, c := range channels {
		b.Run("channel="+c.Name, func(b *testing.B) {
			var kept zoo.Keeper
			options := kept.Load(c)
			m, ch := kept.Matrix, kept.Channel
			var r *capacity.Result
			for b.Loop() {
				r = Must(capacity.Compute(b.Context(), ch, c.Alpha, options))
			}
			b.ReportMetric(float64(len(r.Support.Rows)), "points")
			CaseOf(c).Check(r.Lower, r.Upper)
			claim := verify.Claim{Alpha: r.Alpha, Lower: r.Lower, Upper: r.Upper, Capacity: r.Capacity, Input: r.Input, Output: r.Output, Multipliers: r.Multipliers}
			for _, limit := range options.Constraints {
				claim.Constraints = append(claim.Constraints, verify.Constraint(limit))
			}
			report := Must(verify.Capacity(b.Context(), verify.Dense(m.Rows(), m.Cols, m.Dense()), claim, nil))
			if !report.Confirmed() {
				b.Errorf("the checker finds %+v", report)
			}
		})
	}
}
