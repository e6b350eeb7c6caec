package proof

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
)

// The errors of a rough copy are no part of the Allowance, because exact passes can close the gap that they leave.

// roughScoreError bounds what a rough copy adds to the error of a score, or of a mean of scores.
func roughScoreError(f *objective.Function, score float64) float64 {
	relative, floor := f.ScoreRoughness()
	if relative == 0 && floor == 0 {
		return 0
	}
	return relative*termsSize(f, score) + floor
}

// roughSumSlack bounds the part of D_α(Q_p‖Q) that is due to rough sums, or is +Inf.
//
// If the sums err by the shares δ, log(Q_p/Q) is a constant plus some r of about δ/α. D_α is then α/2 times the variance
// of r under a tilt of Q by at most e^(max(α,1)·r). While that tilt is slight, this is below 0.7·E_Q δ²/α. The factor 2 covers
// the cross term with the rounding errors, as that in sumSlack does.
func roughSumSlack(f *objective.Function, at *objective.Point) float64 {
	const slightTilt = 0.08
	greatest, meanSquare := f.SumRoughness(at)
	if !(greatest/min(f.Alpha, 1) <= slightTilt && greatest <= slightTilt/2) {
		return math.Inf(1)
	}
	return 2 * meanSquare / f.Alpha
}
