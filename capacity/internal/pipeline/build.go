package pipeline

import (
	"context"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/channel/matrixfree"
	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/orbits"
	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/solver/objective"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// build makes the channel as the solver sees it: the rows that are allowed, by orbit, and joined across ranks.
func (s *Solver) build() error {
	switch {
	case s.plan.Route == ShortPath:
		return nil
	case s.plan.Objective == Rate:
		return s.buildRate()
	case s.plan.Rows == OfMatrix:
		return s.buildMatrix()
	}
	if err := s.foldOperator(); err != nil || s.plan.Route == ColumnGeneration {
		return err
	}
	return s.listOperator()
}

func (s *Solver) buildMatrix() (err error) {
	ch, allowed, link := s.channel, s.allowed(), s.sweeper.Link
	for _, x := range allowed {
		s.inputs = append(s.inputs, int(x))
	}
	if link != nil {
		s.rows, err = shards.JoinMatrix(link, &ch.Matrix, ch.Part, allowed)
		return err
	}
	source := &ch.Matrix
	if s.form.Storage == Operator {
		source, err = ch.Plain(context.WithoutCancel(s.ctx), s.alpha)
	}
	if err == nil && allowed != nil {
		source, err = source.Select(allowed)
	}
	s.matrix.Source, s.rows = source, &s.matrix.Powered
	if s.plan.Compact {
		s.rows = &s.matrix
	}
	return err
}

// foldOperator finds the orbits that may have weight, and their entropies.
func (s *Solver) foldOperator() (err error) {
	source, isListed := s.channel.Operator, s.plan.Route != ColumnGeneration
	if !s.plan.Orbits {
		source = source.WithoutSymmetry()
	}
	if err := checkRoom(source, isListed || s.form.Constrained); err != nil {
		return err
	}
	s.fold = orbits.NewFold(source)
	if isListed || s.form.Constrained {
		s.inputs = source.AllLeaders()
	}
	if s.form.Constrained && s.plan.Orbits {
		s.reduction, err = constraints.Reduce(costsOf(s.inputs, s.Options.Constraints), len(s.inputs))
	}
	if err != nil {
		return err
	}
	if allowed := s.allowed(); allowed != nil {
		s.inputs = matrixfree.Pick(s.inputs, allowed)
	}
	if s.plan.Entropies == NoEntropies {
		return nil
	}
	s.entropies, err = entropy.New(source, s.plan.Entropies == RoughEntropies, s.sweeper.Link.Size())
	if err != nil {
		return err
	}
	s.keepEntropies()
	return s.entropies.Complete(&s.sweeper)
}

func checkRoom(source *operator.Source, listsLeaders bool) error {
	// The vectors over all outputs take about this share of the room, however few their orbits are.
	const leastShare = 0.25
	bytes := outputBytes * float64(source.Outputs) * max(float64(source.LeaderCount())/float64(source.Inputs), leastShare)
	if listsLeaders {
		if err := stored.CheckSize(source.LeaderCount(), source.Outputs); err != nil {
			return err
		}
		bytes += listedBytes * float64(source.LeaderCount())
	}
	if source.Inputs <= MostListed {
		bytes += 16 * float64(source.Inputs) // for the result
	}
	return memory.Check("the solver's work space", bytes)
}

// costsOf states the constraints on some of the inputs.
func costsOf(inputs []int, list []constraints.Constraint) []constraints.Constraint {
	list = slices.Clone(list)
	for j, c := range list {
		list[j].Cost = matrixfree.Pick(c.Cost, inputs)
	}
	return list
}

func (s *Solver) listOperator() (err error) {
	source, link := s.fold.Source, s.sweeper.Link
	var tops []float64
	if objective.ScalesColumns(s.alpha) && (s.form.Forbids || source.ColumnMax == nil) {
		maxima, err := orbits.Survey(&s.sweeper, source, s.inputs)
		if err != nil {
			return err
		}
		tops = maxima.Tops
	} else if source.ColumnMax != nil {
		tops = source.ColumnMax()
	}
	own, owners := shards.Deal(link, s.inputs, source.Block)
	switch {
	case len(own) == 0:
	case s.plan.Rows == ByProducts:
		s.rows = orbits.ByProducts(s.fold, own, s.fold.ColumnMax(tops), s.entropies)
	default:
		s.rows = orbits.ByRows(s.fold, own, s.fold.ColumnMax(tops))
	}
	if link != nil {
		s.rows, err = shards.Join(link, s.rows, owners, s.fold.Columns)
	}
	return err
}
