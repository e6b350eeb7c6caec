package channel_test

import (
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/distortion"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	bm "github.com/alphacap/alphacap/internal/bigmath"
)

// exponentials has exponents of up to reach, whose excesses and products both round.
func exponentials(slope, reach float64) form {
	const letters, reproductions = 40, 9
	d := random(letters, reproductions)
	rows := make([]exactRow, reproductions)
	for x, row := range d {
		top := slices.Max(row)
		for y := range row {
			row[y] *= reach / slope / top
		}
		for y := range row {
			exponent := bm.Mul(bm.New(-slope), bm.Sub(bm.New(row[y]), bm.New(slices.Min(row))))
			rows[y] = append(rows[y], newEntry(int32(x), bm.Exp(exponent)))
		}
	}
	f := form{budget: ample, truth: plainTruth(rows, letters)}
	f.build = func(t *testing.T, _ *ranks.Link, alpha float64) channel.Channel {
		if alpha != 1 {
			return nil
		}
		problem := must(distortion.New(slices.Repeat([]float64{1}, letters), reproductions, slices.Concat(d...)))
		m := &swept{distortion.Matrix{Problem: problem, Slope: slope}}
		must(0, m.Allocate())
		noWeights := make([]float64, reproductions)
		must(m.Raise(fixture.Team(t), channel.Power{}, noWeights, make([]float64, letters)))
		return m
	}
	f.hasNoOffsets = true
	return f
}

// swept makes its entries and its sum as the objective does.
type swept struct{ distortion.Matrix }

func (m *swept) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	raised, err := m.Matrix.Raise(t, power, weights, sum)
	m.Sweep(distortion.Sweep{Rows: m.Inputs(), Weights: weights, Sum: sum, First: make([]float64, len(sum))})
	return raised, err
}
