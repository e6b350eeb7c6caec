package stored

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// Powered is V = W^α. Its buffers serve one channel after another.
type Powered struct {
	*Source
	// All lists every row.
	All []int32

	team      *team.Team
	power     channel.Power
	runShare  float64
	dense     kernel.Dense
	sparse    kernel.Sparse
	owned     memory.Region[float64] // V, unless that is W itself
	cache     rowCache
	focus     focusCopy
	scratch   []float64                 // a row for each worker
	subnormal [][]probability.Subnormal // and its subnormal entries
	offsets   []float64
	pricer    channel.ListPricer
	rowPass   rowPass
	columns   columnPass
	gram      gramWork
}

// Switching the flushing mode costs more than a few subnormals would.
const flushFrom = 1024

// View makes V a source as it is. It caches no computed row, and a stored source cannot fail.
func (v *Powered) View(t *team.Team, source *Source) error {
	v.Source = source
	return v.arrange(t, channel.Power{Alpha: 1}, false)
}

// arrange finds the storage for V and its offsets. onDemand leaves each row to be computed when a pass or a focus needs it.
func (v *Powered) arrange(t *team.Team, power channel.Power, onDemand bool) error {
	v.team, v.power = t, power
	if power.Offsets {
		memory.Resize(&v.offsets, v.Rows)
	}
	if len(v.All) != v.Rows {
		memory.Indices(&v.All, v.Rows)
	}
	memory.Resize(&v.scratch, t.Workers()*padded(v.LongestRow))
	for len(v.subnormal) < t.Workers() {
		v.subnormal = append(v.subnormal, nil)
	}
	values, size := v.Values, len(v.Values)
	isW := v.isOwnPower(power.Alpha)
	v.cache.slots = v.cache.slots[:0]
	if v.Fill != nil || onDemand && !isW {
		size = v.planCache(onDemand) * v.Cols
	}
	if !isW {
		v.dense.Data, v.sparse.Values = nil, nil
		var err error
		values, err = v.owned.Resize("the channel's power", size)
		if err != nil {
			return err
		}
	}
	v.focus.rows = nil
	v.findRunShare()
	flush := v.Entries() >= flushFrom
	v.dense = kernel.Dense{Data: values, Stride: v.Cols, Flush: flush}
	v.sparse = kernel.Sparse{Start: v.Start, Index: v.Index, Values: values, Flush: flush}
	return nil
}

// isOwnPower reports whether V is W itself.
func (s *Source) isOwnPower(alpha float64) bool { return s.Fill == nil && alpha == 1 }

// Release drops the references to the channel, and keeps the buffers but for a large V.
func (v *Powered) Release() {
	v.Source, v.dense, v.sparse = nil, kernel.Dense{}, kernel.Sparse{}
	v.owned.Free()
}

// padded rounds up to whole cache lines, so that workers share none.
func padded(n int) int { return (n + 7) &^ 7 }

func (v *Powered) rowScratch(worker, n int) []float64 {
	return v.scratch[worker*padded(v.LongestRow):][:n]
}

// stored is the row of V at a place in the storage.
func (v *Powered) stored(place int32) []float64 {
	if v.IsSparse() {
		return v.sparse.Values[v.Start[place]:v.Start[place+1]]
	}
	return v.dense.Data[int(place)*v.Cols:][:v.Cols]
}

// prepareBlock computes consecutive rows where they will stay.
func (v *Powered) prepareBlock(worker int, list []int32) {
	if v.isOwnPower(v.power.Alpha) && v.power.Offsets {
		// On short rows reading each as a line would cost as much as its entropy.
		for _, x := range list {
			v.offsets[x] = Offset(v.stored(x), 0, nil)
		}
		return
	}
	subnormalsMatter := v.HasSubnormals && probability.SubnormalsMatter(v.power.Alpha)
	isBarePower := v.power.Scale == nil && !v.power.Offsets && !subnormalsMatter
	if v.Fill != nil || !isBarePower {
		for _, x := range list {
			v.computeRow(worker, x, x, true)
		}
		return
	}
	first, end := int(list[0]), int(list[0])+len(list)
	from, to := first*v.Cols, end*v.Cols
	if v.IsSparse() {
		from, to = v.Start[first], v.Start[end]
	}
	kernel.Pow(v.dense.Data[from:to], v.Values[from:to], v.power.Alpha)
}

// computeRow writes row x of V to a place in the storage.
func (v *Powered) computeRow(worker int, x, place int32, withOffset bool) {
	dst := v.stored(place)
	room := Room{Values: dst, Subnormal: v.subnormal[worker]}
	row, err := v.Read(int(x), &room)
	if v.Fill != nil {
		v.subnormal[worker] = room.Subnormal
	}
	if err != nil {
		v.team.Fail(err)
		return
	}
	w, columns := row.Values, row.Columns
	if withOffset && v.power.Offsets {
		v.offsets[x] = Offset(w, v.power.Alpha-1, v.rowScratch(worker, len(w)))
	}
	if scale := v.power.Scale; scale != nil {
		if columns == nil {
			kernel.Mul(dst, w, scale)
		}
		for k, y := range columns {
			dst[k] = w[k] * scale[y]
		}
		row.Distribution = probability.Distribution{Values: dst}
	}
	if v.power.Alpha != 1 {
		row.Power(dst, v.power.Alpha)
	}
}

// Offset is that of a row at the order 1+e. It overwrites scratch, which is as long as the row.
func Offset(w []float64, e float64, scratch []float64) float64 {
	if e == 0 {
		return kernel.SumXLogX(w)
	}
	kernel.Log(scratch, w)
	// A finite logarithm lets a zero entry add nothing.
	kernel.Clamp(scratch, scratch, -750, math.Inf(1))
	kernel.Affine(scratch, scratch, e, 0)
	kernel.Expm1(scratch, scratch)
	return kernel.Dot(w, scratch) / e
}

// rowDepth bounds the relative error of a pass's dot products, in units of 2⁻⁵³.
func (v *Powered) rowDepth() float64 {
	if v.isWide() {
		return channel.SumDepth(v.Cols) + float64(v.Cols/narrowestBlock+min(v.Cols/narrowestBlock, channel.MaxStripes))
	}
	return channel.SumDepth(v.LongestRow)
}
