package pipeline

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/solver/constraints"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/kernel"
)

// presolve drops the constraints that cannot bind and the inputs that are forbidden, and tells the plan what is left.
func (s *Solver) presolve() (err error) {
	ch, list := s.channel, s.Options.Constraints
	if ch.rate != nil {
		return s.presolveRate()
	}
	if ch.Cluster != nil {
		if err := s.agreeOnTheProblem(); err != nil {
			return err
		}
	}
	ch.describe(&s.form, s.alpha)
	if s.form.Products != NoProducts {
		s.form.Entries, err = ch.Operator.SampleEntries()
	}
	if err != nil || len(list) == 0 {
		return err
	}
	s.reduction, err = constraints.Reduce(list, ch.Matrix.Rows)
	if err != nil {
		return err
	}
	s.form.Forbids = s.reduction.Rows != nil
	s.form.CanBind = s.reduction.Set != nil
	s.form.LikelyBinds = s.form.CanBind && slices.ContainsFunc(list, func(c constraints.Constraint) bool {
		return c.Equal || kernel.Sum(c.Cost)/float64(len(c.Cost)) > c.Budget
	})
	s.form.Constrained = s.form.Forbids || s.form.CanBind
	s.form.UnevenCosts = s.form.Constrained && s.form.Orbits > 0 && !evenOnOrbits(ch.Operator, list)
	return nil
}

// agreeOnTheProblem fails on all ranks unless they were asked the same.
func (s *Solver) agreeOnTheProblem() error {
	m, o := &s.channel.Matrix, &s.Options
	problem := ranks.About(kernel.Backend()).And(float64(m.Rows), float64(m.Cols), s.alpha, float64(o.Algorithm), o.Tolerance, o.RelativeTolerance)
	if o.Augustin {
		problem = problem.And(1)
	}
	_, err := s.sweeper.Link.Exchange(problem, nil)
	return err
}

// evenOnOrbits reports whether each cost that matters is the same throughout each orbit of the inputs.
func evenOnOrbits(source *operator.Source, list []constraints.Constraint) bool {
	list = slices.DeleteFunc(slices.Clone(list), constraints.Constraint.AlwaysHolds)
	var orbit []int
	for _, leader := range source.AllLeaders() {
		orbit = source.Orbit(orbit[:0], leader)
		for _, c := range list {
			if slices.ContainsFunc(orbit, func(x int) bool { return c.Cost[x] != c.Cost[leader] }) {
				return false
			}
		}
	}
	return true
}

// set is the constraints that remain, or nil.
func (j *job) set() *constraints.Set {
	if j.reduction == nil {
		return nil
	}
	return j.reduction.Set
}

// allowed lists the rows that are not forbidden, or is nil if none is.
func (j *job) allowed() []int32 {
	if j.reduction == nil {
		return nil
	}
	return j.reduction.Rows
}
