package pipeline

import (
	"fmt"

	"github.com/alphacap/alphacap/capacity/internal/pipeline/checkpoint"
	"github.com/alphacap/alphacap/capacity/internal/solver"
)

// openCheckpoint reads what the file has, and returns its point if it has one.
func (s *Solver) openCheckpoint() (solver.Point, error) {
	ch, o, link := s.channel, &s.Options, s.sweeper.Link
	header := checkpoint.Header{Inputs: int64(ch.Matrix.Rows), Outputs: int64(ch.Matrix.Cols), Alpha: s.alpha}
	var err error
	if ch.Part != nil {
		header.Fingerprint, err = checkpoint.ShardFingerprint(&s.sweeper, ch.Part.Source, ch.Part.From, ch.Matrix.Rows)
	} else {
		header.Fingerprint, err = checkpoint.Fingerprint(&s.sweeper, ch.AsOperator())
	}
	if err != nil || s.team.Stopped() {
		return solver.Point{}, err // without a keeper, the file stays as it is
	}
	keeper := &checkpoint.Keeper{Path: o.Checkpoint, Every: o.CheckpointEvery, Header: header, Link: link, Warn: o.Warn}
	loader := checkpoint.Loader{Owns: func(x int) bool { return s.plan.Entropies != NoEntropies && link.Owns(x/ch.Operator.Block) }}
	if s.form.Orbits > 0 {
		// In format 1, a solve that passed over the symmetry left it out of the fingerprint too.
		loader.OtherFingerprint = func() (float64, error) { return checkpoint.Fingerprint(&s.sweeper, ch.Operator.WithoutSymmetry()) }
	}
	s.loaded, err = keeper.Load(loader)
	if err != nil && s.team.Stopped() {
		return solver.Point{}, s.team.Failure() // the other fingerprint may have been cut short
	}
	s.keeper = keeper
	if err != nil || s.loaded.Point == nil {
		return solver.Point{}, err
	}
	p, err := s.resumed(*s.loaded.Point, s.alpha, "its input", "its output")
	if err != nil {
		return p, fmt.Errorf("%s: %w: %v", o.Checkpoint, checkpoint.ErrRefused, err)
	}
	if s.loaded.ByOrbit && s.form.Orbits > 0 {
		p.Inputs, p.Weights = ch.Operator.Spread(p.Inputs, p.Weights)
		s.loaded.Point.Inputs, s.loaded.Point.Weights = p.Inputs, p.Weights
	}
	return p, nil
}

// keepEntropies has the table start from the checkpoint's, and go into it.
func (s *Solver) keepEntropies() {
	if s.keeper != nil {
		s.entropies.Keep(s.loaded.Blocks, s.Options.Tolerance)
		s.keeper.Entropies, s.loaded.Blocks = s.entropies, nil
	}
}

// snapshot is the point to save, which may be nil.
func (s *Solver) snapshot() *solver.Point {
	if !s.solving {
		return s.loaded.Point
	}
	var r Result
	s.write(&r)
	saved := &solver.Point{Inputs: r.Support.Rows, Weights: r.Support.Weights, Output: r.Output, Multipliers: r.Multipliers}
	if s.search != nil && s.search.Unpriced != nil {
		saved.Output = s.fold.Scatter(s.search.Unpriced)
	}
	return saved
}
