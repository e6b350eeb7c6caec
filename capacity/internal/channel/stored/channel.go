package stored

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

var (
	_ channel.Channel = (*Powered)(nil)
	_ channel.Squarer = (*Powered)(nil)
)

// Raise implements channel.Channel.
func (v *Powered) Raise(t *team.Team, power channel.Power, weights, sum []float64) (channel.Raised, error) {
	if v.Resident {
		power.Budget = v.roomForRows(0)
	}
	if err := v.arrange(t, power, false); err != nil {
		return channel.Raised{}, err
	}
	v.run(Pass{Rows: v.All, Weights: weights, Sum: sum}, true)
	raised := v.raised()
	if power.Offsets {
		raised.LargestOffset = LargestMagnitude(v.offsets)
	}
	if power.Offsets && power.Alpha != 1 && v.Excess != nil {
		kernel.AddScaled(v.offsets, v.offsets, 1/(power.Alpha-1), v.Excess)
		raised.LargestOffset += LargestMagnitude(v.Excess) / math.Abs(power.Alpha-1)
	}
	return raised, nil
}

// RaiseOnDemand is Raise for a dense source in memory, without its pass. No row is computed until it is needed, and the caller
// writes the offsets, if the power has any. The caller has taken that many bytes, which it has yet to write.
func (v *Powered) RaiseOnDemand(t *team.Team, power channel.Power, taken float64) (raised channel.Raised, offsets []float64, err error) {
	if !v.isOwnPower(power.Alpha) {
		power.Budget = v.roomForRows(taken)
	}
	err = v.arrange(t, power, true)
	if power.Offsets {
		offsets = v.offsets
	}
	return v.raised(), offsets, err
}

// Adopt is Raise for a source that is V already, with these offsets. It knows nothing of their size.
// weights and sum may be nil.
func (v *Powered) Adopt(t *team.Team, source *Source, offsets []float64, budget float64, weights, sum []float64) (channel.Raised, error) {
	v.Source = source
	if err := v.arrange(t, channel.Power{Alpha: 1, Budget: budget}, false); err != nil {
		return channel.Raised{}, err
	}
	if weights != nil || v.Fill != nil {
		v.run(Pass{Rows: v.All, Weights: weights, Sum: sum}, v.Fill != nil)
	}
	v.offsets = offsets
	return v.raised(), nil
}

func (v *Powered) raised() channel.Raised {
	raised := channel.Raised{Depth: v.rowDepth()}
	if !v.IsInMemory() {
		raised.Cached = 8 * float64(v.Capacity()) * float64(v.Cols)
	}
	if v.isWide() {
		raised.Wide = v
	}
	return raised
}

// LargestMagnitude is that of the elements of x.
func LargestMagnitude(x []float64) float64 {
	low, high := kernel.Range(x)
	return max(-low, high)
}

// Inputs implements channel.Matrix.
func (v *Powered) Inputs() []int32 { return v.All }

// Row implements channel.Matrix. A row that is not in memory is computed for one goroutine, until its next call or pass.
func (v *Powered) Row(x int32) (values []float64, columns []int32) {
	if v.place(x) == absent {
		return v.stored(v.fetch(0, 0, v.All[x:x+1], false)[0]), nil
	}
	if v.IsSparse() {
		columns = v.Index[v.Start[x]:v.Start[x+1]]
	}
	return v.stored(v.place(x)), columns
}

// InMemory implements channel.Matrix.
func (v *Powered) InMemory(list []int32) bool {
	if !v.Recomputes() {
		return true
	}
	for _, x := range list {
		if v.place(x) == absent {
			return false
		}
	}
	return true
}

// Score implements channel.Wide.
func (v *Powered) Score(scoring channel.Scoring, dots []float64, list []int32) {
	scoring.Apply(dots, list, v.offsets, v.Excess)
}

// Price implements channel.Channel.
func (v *Powered) Price(p *channel.Pricing) { v.pricer.Price(v, p) }

// Reserve implements channel.Channel.
func (v *Powered) Reserve() { v.pricer.Reserve(v.Rows) }
