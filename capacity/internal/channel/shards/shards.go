// Package shards is a channel whose rows lie on several ranks.
package shards

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// An engine has each rank multiply by its own rows, and
// all get the whole result.
type engine struct {
	link *ranks.Link
	team *team.Team
	// own has this rank's rows, in their order, or is nil if it has none.
	own     channel.Channel
	owners  []int32
	places  []int32   // of each row among its owner's
	parts   [][]int32 // the rows of each rank
	columns int
	passes  float64 // the nanoseconds of the slowest rank
	mine    []float64
}

// Join joins the channels of all ranks, which must all call it. owners has the rank of each row.
func Join(link *ranks.Link, own channel.Channel, owners []int32, columns int) (channel.Channel, error) {
	s := &engine{link: link, own: own, owners: owners, columns: columns}
	s.places, s.parts = make([]int32, len(owners)), make([][]int32, link.Size())
	for x, rank := range owners {
		s.places[x] = int32(len(s.parts[rank]))
		s.parts[rank] = append(s.parts[rank], int32(x))
	}
	s.mine = make([]float64, len(s.parts[link.Rank()]))
	facts, err := s.joinFacts()
	return matrixfree.New(s, facts), err
}

func asNumber(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func (s *engine) joinFacts() (channel.Facts, error) {
	var mine []float64
	if s.own != nil {
		f, u := s.own.Facts(), channel.Unscaled{}
		if f.Unscaled != nil {
			u = *f.Unscaled
		}
		mine = []float64{f.Entries, f.Rounding, asNumber(f.Subnormal), asNumber(f.Unscaled != nil), -u.Least, u.Greatest, u.Error, asNumber(f.Multiplies)}
		mine = append(mine, f.ColumnMax...)
	}
	top, err := s.link.Max(ranks.About("facts").And(float64(len(s.owners)), float64(s.columns)), mine)
	if err != nil {
		return channel.Facts{}, err
	}
	facts := channel.Facts{
		Inputs: len(s.owners), Outputs: s.columns, Entries: top[0] * float64(s.link.Size()),
		Rounding: top[1], Subnormal: top[2] == 1, Multiplies: top[7] == 1, ColumnMax: top[8:],
	}
	if top[3] == 1 {
		facts.Unscaled = &channel.Unscaled{Least: -top[4], Greatest: top[5], Error: top[6]}
	}
	return facts, nil
}

// exchange gives nothing once the team has stopped. A stop comes on all ranks at once, and after a
// failure the next exchange is the one that reports it.
func (s *engine) exchange(topic ranks.Topic, mine []float64) [][]float64 {
	if s.team.Stopped() {
		return nil
	}
	lists, err := s.link.Numbers(topic, mine)
	if err != nil {
		s.team.Fail(err)
	}
	return lists
}

func (s *engine) Raise(t *team.Team, power channel.Power, offsets, excess []float64) (channel.Raised, error) {
	s.team = t
	var mine []float64
	if s.own != nil {
		memory.Fill(s.mine, 1)
		// The rows in focus are held beside the rank's own cache.
		power.Budget /= 2
		own, err := s.own.Raise(t, power, s.mine, make([]float64, s.columns))
		if err != nil {
			return own, err
		}
		mine = []float64{own.Depth, own.SumDepth, own.LargestOffset, s.own.PassCost(len(s.mine)), own.OffsetError}
	}
	if err := t.Failure(); err != nil {
		return channel.Raised{}, err
	}
	top, err := s.link.Max(ranks.About("raise").And(power.Alpha), mine)
	if err != nil {
		return channel.Raised{}, err
	}
	s.passes = top[3]
	zeros := make([]float64, s.columns)
	if offsets != nil {
		s.gather(offsets, channel.Pass{X: zeros, Scoring: channel.Scoring{Factor: 1}})
	}
	if excess != nil {
		s.gather(excess, channel.Pass{X: zeros, Scoring: channel.Scoring{Factor: 1, PerExcess: 1}})
		kernel.AddScaled(excess, excess, -1, offsets)
	}
	// A row in focus comes with its owner's error, and may then be held in full, whatever its owner does.
	depth := top[0] + channel.SumDepth(s.columns)
	// Adding the sum of another rank is within the one rounding that each of its rows is allowed.
	return channel.Raised{Depth: depth, SumDepth: top[1], LargestOffset: top[2], OffsetError: top[4]}, nil
}

func (s *engine) gather(dst []float64, pass channel.Pass) {
	if s.own != nil && !s.team.Stopped() {
		pass.Rows, pass.Dots = s.own.Inputs(), s.mine
		s.own.Run(pass)
	}
	// The proof needs every rank to have used the same vector.
	for rank, list := range s.exchange(ranks.About("dots").And(pass.X...), s.mine) {
		for i, x := range s.parts[rank] {
			dst[x] = list[i]
		}
	}
}

func (s *engine) Dots(dst, x []float64, squared bool) {
	s.gather(dst, channel.Pass{X: x, Squared: squared})
}

func (s *engine) Sum(dst, weights []float64) {
	var mine []float64
	if s.own != nil && !s.team.Stopped() {
		for i, x := range s.parts[s.link.Rank()] {
			s.mine[i] = weights[x]
		}
		s.own.Run(channel.Pass{Rows: s.own.Inputs(), Weights: s.mine, Sum: dst})
		mine = dst
	}
	lists := s.exchange(ranks.About("sum").And(weights...), mine)
	clear(dst)
	for _, list := range lists {
		if len(list) > 0 {
			kernel.AddScaled(dst, dst, 1, list)
		}
	}
}

func (s *engine) Cost() float64 {
	// Nanoseconds for an exchange, and for each number in it.
	const latency, numberCost = 5e3, 4
	return s.passes/2 + latency + numberCost*float64(len(s.owners)+s.columns*s.link.Size())/2
}

// ownRows yields the rows of the list that this rank has.
func (s *engine) ownRows(list []int32) func(func(*stored.Line) bool) {
	return func(yield func(*stored.Line) bool) {
		var places []int32
		for _, x := range list {
			if int(s.owners[x]) == s.link.Rank() {
				places = append(places, s.places[x])
			}
		}
		if places == nil || s.team.Stopped() {
			return
		}
		s.own.Focus(places)
		var line stored.Line
		var whole []float64
		for i := 0; i < len(places) && !s.team.Stopped(); i++ {
			if s.own.InMemory(places[i : i+1]) {
				line.Values, line.Columns = s.own.Row(places[i])
			} else {
				s.own.Run(channel.Pass{Rows: places[i : i+1], Weights: []float64{1}, Sum: memory.Resize(&whole, s.columns)})
				line.Values, line.Columns = whole, nil
			}
			if !yield(&line) {
				return
			}
		}
	}
}

func (s *engine) Measure(list []int32) (matrixfree.Layout, bool) {
	list = matrixfree.Sample(list)
	entries := 0.0
	for line := range s.ownRows(list) {
		entries += float64(probability.CountPositive(line.Values))
	}
	lists := s.exchange(ranks.About("measure"), []float64{entries})
	total := 0.0
	for _, list := range lists {
		total += list[0]
	}
	return matrixfree.Layout{Columns: s.columns, RowLength: max(total/float64(len(list)), 1)}, lists != nil
}

func (s *engine) Fetch(list []int32, l matrixfree.Layout) (*stored.Source, error) {
	// Rows travel in lots of about this many bytes, so that the messages take little room beside them.
	const lotBytes = 16 << 20
	if err := memory.Check("the rows in use", 2*float64(len(list))*l.RowBytes()); err != nil {
		return nil, err
	}
	v := &stored.Source{Rows: len(list), Cols: s.columns, LongestRow: s.columns, Start: []int{0}}
	if !l.IsSparse() {
		v.Start, v.Values = nil, memory.Make[float64](len(list)*s.columns)
	}
	lot := int(math.Ceil(lotBytes / l.RowBytes()))
	for from := 0; from < len(list); from += lot {
		part := list[from:min(from+lot, len(list))]
		var mine []float64
		for line := range s.ownRows(part) {
			mine = appendRow(mine, line)
		}
		lists := s.exchange(ranks.About("rows").And(float64(from), float64(len(list))), mine)
		if lists == nil {
			return nil, s.team.Failure()
		}
		for i, x := range part {
			lists[s.owners[x]] = takeRow(v, from+i, lists[s.owners[x]])
		}
	}
	return v, nil
}

// appendRow writes a row's number of entries, and then each column and value. It has at least one.
func appendRow(message []float64, line *stored.Line) []float64 {
	head := len(message)
	message = append(message, 0)
	for k, v := range line.Values {
		if v != 0 || k == len(line.Values)-1 && message[head] == 0 {
			message = append(message, float64(line.Column(k)), v)
			message[head]++
		}
	}
	return message
}

// takeRow makes the first row of a message row i of v, and returns the rest.
func takeRow(v *stored.Source, i int, message []float64) []float64 {
	count, message := int(message[0]), message[1:]
	for range count {
		if column, value := message[0], message[1]; v.IsSparse() {
			v.Index, v.Values = append(v.Index, int32(column)), append(v.Values, value)
		} else {
			v.Values[i*v.Cols+int(column)] = value
		}
		message = message[2:]
	}
	if v.IsSparse() {
		v.Start = append(v.Start, len(v.Values))
	}
	return message
}
