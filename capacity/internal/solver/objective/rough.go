package objective

import "math"

// roughParts says which results came from passes that allowed rough values. The sums of the base always did.
type roughParts struct{ scores, sums, nextSums bool }

// ScoreRoughness bounds what a rough copy has added to the errors in the scores of the point last scored: the
// first number times a row's product with the response, as that enters the score, plus the second.
func (f *Function) ScoreRoughness() (relative, floor float64) {
	rough := f.Raised.Rough
	if rough == nil || !f.rough.scores {
		return 0, 0
	}
	return rough.Relative, math.Abs(f.ScoreFactor()) * rough.DotFloor(f.response)
}

// SumRoughness bounds the relative errors that a rough copy has added to the column sums of p, the point last scored.
// It returns the greatest, and the mean of their squares under p's output distribution.
func (f *Function) SumRoughness(p *Point) (greatest, meanSquare float64) {
	rough := f.Raised.Rough
	if rough == nil || !f.rough.sums && p.Background == 0 {
		return 0, 0
	}
	weight := f.sumFactor * p.Background
	if f.rough.sums {
		weight += f.sumFactor * p.Total
	}
	for y, u := range f.sums {
		roughPart := u
		if !f.rough.sums {
			roughPart = weight * f.baseSums[y]
		}
		share := (rough.Relative*roughPart + weight*rough.Floor[y]) / u
		greatest = max(greatest, share)
		meanSquare += share * share * u * f.rootOverSum(y) / p.Z
	}
	return greatest, meanSquare
}
