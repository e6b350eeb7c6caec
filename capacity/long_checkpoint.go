package capacity

import (
	"cmp"
	"fmt"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
)

// openCheckpoint restores what the file has, and returns its point or nil.
func (l *longSolve) openCheckpoint() (*point, error) {
	o := &l.options
	if o.Checkpoint == "" {
		return nil, nil
	}
	fingerprint, err := l.fingerprint()
	if err != nil || l.team.Stopped() {
		return nil, err // without a keeper, the file stays as it is
	}
	rows, cols := l.ch.Dims()
	keeper := &checkpoint.Keeper{
		Path: o.Checkpoint, Every: cmp.Or(o.CheckpointEvery, DefaultCheckpointEvery), Link: l.sweeper.Link, Entropies: l.entropies,
		Header: checkpoint.Header{Inputs: int64(rows), Outputs: int64(cols), Alpha: l.alpha, Fingerprint: fingerprint},
	}
	keeper.Warn = o.Warn
	content, err := keeper.Load(checkpoint.Loader{Owns: func(x int) bool { return l.entropies != nil && keeper.Link.Owns(x/l.fold.Source.Block) }})
	l.keeper = keeper
	if l.entropies != nil {
		l.entropies.Keep(content.Blocks, o.Tolerance)
	}
	stored := content.Point
	if stored == nil || err != nil {
		return nil, err
	}
	p, err := l.restore(stored)
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %v", o.Checkpoint, ErrCheckpoint, err)
	}
	l.latest = func() *point { return p }
	return p, nil
}

func (l *longSolve) fingerprint() (float64, error) {
	if l.shard == nil {
		return checkpoint.Fingerprint(&l.sweeper, l.ch.operator.Source)
	}
	var own *operator.Source
	if l.shard.source != nil {
		own = operator.Stored(l.shard.source)
	}
	return checkpoint.ShardFingerprint(&l.sweeper, own, l.shard.from, l.ch.source.Rows)
}

func (l *longSolve) restore(stored *checkpoint.Point) (*point, error) {
	inputs, weights := make([]int, len(stored.Inputs)), stored.Weights
	for i, x := range stored.Inputs {
		if inputs[i] = int(x); x < 0 || x >= int64(l.ch.source.Rows) {
			return nil, fmt.Errorf("it has a row %d", x)
		}
	}
	if stored.ByOrbit && !l.isSymmetric() && l.ch.operator != nil {
		leaders := inputs
		inputs, weights = []int{}, nil
		spread(leaders, stored.Weights, l.ch.operator.Orbit, func(x int, weight float64) {
			inputs, weights = append(inputs, x), append(weights, weight)
		})
	}
	p, err := l.gather("its point", inputs, weights, stored.Output)
	if err == nil {
		p.multipliers = stored.Multipliers
	}
	return p, err
}

// save does nothing without a checkpoint. p may be nil.
func (l *longSolve) save(p *point) error {
	if l.keeper == nil {
		return nil
	}
	return l.keeper.Save(l.saved(p))
}

func (l *longSolve) saved(p *point) *checkpoint.Point {
	if p == nil {
		return nil
	}
	if p.unpriced != nil {
		p = &point{inputs: p.inputs, weights: p.weights, output: p.unpriced}
	}
	stored := &checkpoint.Point{ByOrbit: l.isSymmetric(), Weights: p.weights, Output: l.wholeOutput(p), Multipliers: p.multipliers}
	for _, x := range p.inputs {
		stored.Inputs = append(stored.Inputs, int64(x))
	}
	return stored
}
