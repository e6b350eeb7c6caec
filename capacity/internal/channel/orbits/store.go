package orbits

import (
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// Rows are made in about this many parts, for the threads to share.
const storeParts = 64

// measure finds the layout for the inputs from a sample of them.
func (r *raisedFold) measure(inputs []int) (matrixfree.Layout, error) {
	m, picked, entries := r.newRowMaker(), matrixfree.Sample(inputs), 0
	for _, x := range picked {
		row, _, err := m.sparse(x, false)
		if err != nil {
			return matrixfree.Layout{}, err
		}
		entries += len(row.Values)
	}
	return matrixfree.Layout{Columns: r.Columns, RowLength: float64(entries) / float64(len(picked))}, nil
}

// A storeJob makes the rows of some inputs, and their offsets if it has room for those.
type storeJob struct {
	*raisedFold
	team    *team.Team
	inputs  []int
	offsets []float64
	makers  []*rowMaker
	v       *stored.Source
	parts   []stored.Line // of sparse rows, until they are joined
}

// store returns the rows of V. If the team stops they are incomplete.
func (r *raisedFold) store(t *team.Team, inputs []int, l matrixfree.Layout, offsets []float64) (*stored.Source, error) {
	bytes := float64(len(inputs)) * l.RowBytes()
	if l.IsSparse() {
		bytes *= 2
	}
	if err := memory.Check("the rows in use", bytes); err != nil {
		return nil, err
	}
	v := &stored.Source{Rows: len(inputs), Cols: r.Columns, LongestRow: r.Columns}
	s := &storeJob{raisedFold: r, team: t, inputs: inputs, offsets: offsets, makers: make([]*rowMaker, t.Workers()), v: v}
	s.parts = make([]stored.Line, min(storeParts, len(inputs)))
	if l.IsSparse() {
		v.Start = make([]int, len(inputs)+1)
	} else {
		v.Values = memory.Make[float64](len(inputs) * r.Columns)
	}
	t.Run(s, len(s.parts), float64(len(inputs))*r.Source.RowCost)
	if l.IsSparse() {
		join(v, s.parts)
	}
	return v, t.Failure()
}

func (s *storeJob) Do(worker, part int) {
	if s.makers[worker] == nil {
		s.makers[worker] = s.newRowMaker()
	}
	m, v, own := s.makers[worker], s.v, &s.parts[part]
	from, to := team.Cut(v.Rows, len(s.parts), part), team.Cut(v.Rows, len(s.parts), part+1)
	for i := from; i < to && !s.team.Stopped(); i++ {
		var offset float64
		var err error
		if v.IsSparse() {
			var row *stored.Line
			row, offset, err = m.sparse(s.inputs[i], s.offsets != nil)
			own.Values, own.Columns = append(own.Values, row.Values...), append(own.Columns, row.Columns...)
			v.Start[i+1] = len(row.Values)
		} else {
			offset, err = m.dense(v.Values[i*v.Cols:][:v.Cols], s.inputs[i], s.offsets != nil)
		}
		if err != nil {
			s.team.Fail(err)
		}
		if s.offsets != nil {
			s.offsets[i] = offset
		}
	}
}

// join completes a sparse source from its entries, and the length of each row in place of the next one's start.
// A row that a stop has left empty gets a zero, so that nothing downstream needs to know.
func join(v *stored.Source, parts []stored.Line) {
	entries := 0
	v.LongestRow = 1
	for i, length := range v.Start[1:] {
		entries += max(length, 1)
		v.Start[i+1], v.LongestRow = entries, max(v.LongestRow, length)
	}
	v.Values, v.Index = memory.Make[float64](entries), memory.Make[int32](entries)
	for part, own := range parts {
		at := v.Start[team.Cut(v.Rows, len(parts), part)]
		copy(v.Values[at:], own.Values)
		copy(v.Index[at:], own.Columns)
	}
}

// computed is store for rows that are made again whenever they are needed. Their offsets are written
// while *withOffsets is set.
func (r *raisedFold) computed(inputs []int, offsets []float64, withOffsets *bool) *stored.Source {
	makers := sync.Pool{New: func() any { return r.newRowMaker() }}
	fill := func(i int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
		m := makers.Get().(*rowMaker)
		defer makers.Put(m)
		offset, err := m.dense(row, inputs[i], *withOffsets)
		if *withOffsets {
			offsets[i] = offset
		}
		return subnormal, err
	}
	return &stored.Source{Rows: len(inputs), Cols: r.Columns, LongestRow: r.Columns, Fill: fill}
}
