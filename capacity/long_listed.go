package capacity

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// solveMatrix is for a dense, sparse or computed channel.
func (l *longSolve) solveMatrix(start *point) (solver.Result, error) {
	f := form{source: &l.ch.source}
	if l.sweeper.Link != nil {
		f.build = l.joinShards
	}
	return l.solveForm(f, l.options, operator.AppendRange(nil, 0, f.source.Rows), start)
}

func (l *longSolve) joinShards(kept []int32) (channel.Channel, error) {
	link, s := l.sweeper.Link, l.shard
	n, cols := l.ch.Dims()
	var owners, own []int32
	for rank := range link.Size() {
		for x := team.Cut(n, link.Size(), rank); x < team.Cut(n, link.Size(), rank+1); x++ {
			if _, found := slices.BinarySearch(kept, int32(x)); kept != nil && !found {
				continue
			}
			owners = append(owners, int32(rank))
			if rank == link.Rank() {
				own = append(own, int32(x-s.from))
			}
		}
	}
	if own == nil {
		return shards.Join(link, nil, owners, cols)
	}
	if len(own) == s.source.Rows {
		own = nil
	}
	source, err := selected(s.source, own)
	if err != nil {
		return nil, err
	}
	return shards.Join(link, &stored.Powered{Source: source}, owners, cols)
}

// solveOperator lists the leaders, and states the options by orbit.
func (l *longSolve) solveOperator(start *point) (solver.Result, error) {
	source, o := l.fold.Source, l.options
	leaders := make([]int, 0, source.LeaderCount())
	for block := range source.Blocks() {
		leaders = source.Leaders(leaders, block)
	}
	if source.Symmetry != nil || o.Resume != nil {
		var err error
		if start, err = l.givenStart(start); err != nil {
			return solver.Result{}, err
		}
	}
	o.Constraints = slices.Clone(o.Constraints)
	for j, c := range o.Constraints {
		o.Constraints[j].Cost = make([]float64, len(leaders))
		for i, x := range leaders {
			o.Constraints[j].Cost[i] = c.Cost[x]
		}
	}
	f := form{source: &stored.Source{Rows: len(leaders), Cols: l.fold.Columns}}
	f.build = func(kept []int32) (channel.Channel, error) { return l.buildOperator(leaders, kept) }
	return l.solveForm(f, o, leaders, start)
}

// solveForm takes the input that each row stands for, and any start that overrules the options'.
func (l *longSolve) solveForm(f form, o Options, inputs []int, start *point) (solver.Result, error) {
	if start != nil {
		o.Initial, o.Resume = nil, start.asResult(l.alpha, inputs)
	}
	current := func() *point {
		var r Result
		l.writePoint(&r, f.source)
		return pointOf(&r, inputs)
	}
	f.pause = func() error {
		l.latest = current
		return l.sweeper.Pause()
	}
	bounds, err := l.solveListed(l.ctx, f, l.alpha, &o)
	l.latest = current
	return bounds, err
}

func (l *longSolve) buildOperator(leaders []int, kept []int32) (channel.Channel, error) {
	source, link, inputs := l.fold.Source, l.sweeper.Link, leaders
	if kept != nil {
		inputs = make([]int, len(kept))
		for i, place := range kept {
			inputs[i] = leaders[place]
		}
	}
	// Products scale the columns by their maxima over all inputs, which will not do for only some.
	scaled := objective.ScalesColumns(l.alpha)
	surveys := scaled && (kept != nil || source.ColumnMax == nil)
	var tops []float64
	if surveys {
		maxima, err := orbits.Survey(&l.sweeper, source, inputs)
		if err != nil {
			return nil, err
		}
		tops = maxima.Tops
	} else if source.ColumnMax != nil {
		tops = source.ColumnMax()
	}
	columnMax := l.fold.ColumnMax(tops)
	build := func(inputs []int) channel.Channel {
		switch {
		case len(inputs) == 0:
			return nil
		case surveys || source.Operator(operator.Power{Alpha: objective.WorkingOrder(l.alpha), Scaled: scaled}) == nil:
			return orbits.ByRows(l.fold, inputs, columnMax)
		}
		return orbits.ByProducts(l.fold, inputs, columnMax, l.entropies)
	}
	if link == nil {
		return build(inputs), nil
	}
	var own []int
	owners := make([]int32, len(inputs))
	for i, x := range inputs {
		if owners[i] = int32(link.Owner(x / source.Block)); int(owners[i]) == link.Rank() {
			own = append(own, x)
		}
	}
	return shards.Join(link, build(own), owners, l.fold.Columns)
}

// evenOnOrbits reports whether every cost is the same throughout each orbit of the inputs.
func evenOnOrbits(source *operator.Source, constraints []Constraint) bool {
	if source.Symmetry == nil || len(constraints) == 0 {
		return true
	}
	var leaders, orbit []int
	for block := range source.Blocks() {
		leaders = source.Leaders(leaders[:0], block)
		for _, leader := range leaders {
			orbit = source.Orbit(orbit[:0], leader)
			for _, c := range constraints {
				if slices.ContainsFunc(orbit, func(x int) bool { return c.Cost[x] != c.Cost[leader] }) {
					return false
				}
			}
		}
	}
	return true
}
