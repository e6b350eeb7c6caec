package solver

import "github.com/alphacap/alphacap/capacity/internal/probability"

// A Start is a Sibson input, with an output and multipliers that may be nil, as in Settings.
type Start struct{ Input, Output, Multipliers []float64 }

// takeShortcut spends iteration 0 on the start that was given, and then goes on from the
// settings' shortcut unless that is worse.
func (s *Solver) takeShortcut() {
	given, shortcut, n := s.settings, s.settings.Shortcut, s.f.Facts.Inputs
	if shortcut.Input == nil || s.progress.iterations > 0 {
		return
	}
	givenValue := s.offerStart()
	s.endIteration(givenValue, Pass, n)
	if !s.progress.running() {
		return
	}
	s.settings.Start, s.settings.StartMultipliers = shortcut.Input, shortcut.Multipliers
	s.chooseStart(n)
	s.f.Spread(&s.start)
	s.offerOutput(shortcut.Output)
	shortcutValue := s.offerStart()
	if shortcutValue < givenValue {
		s.settings = given
		s.chooseStart(n)
	}
	s.f.Spread(&s.start)
}

// offerStart scores the start, which has been spread, and returns its value.
func (s *Solver) offerStart() float64 {
	s.f.Score(&s.start, nil, nil)
	s.offerWhole(&s.start, s.multipliers)
	return s.start.Value
}

// offerOutput tries one that may be nil. The best output of an earlier solve need not be the one that its best input gives.
func (s *Solver) offerOutput(q []float64) {
	if q != nil {
		s.f.ScoreOutput(&s.start, q)
		s.proof.OfferOutput(&s.f, &s.start, s.multipliers)
	}
}

// offerEarlierResult tries the output that goes with a given start. The two may prove all that is asked, but not
// through a rough copy. So they get exact passes, which for an input on few rows cost far less than raising them all.
func (s *Solver) offerEarlierResult() {
	q, start := s.settings.StartOutput, &s.start
	if q == nil || !start.Rough {
		s.offerOutput(q)
		return
	}
	start.Rough = false
	s.offerOutput(q)
	start.Rough = true
	input := s.settings.Start
	evaluated := input != nil && 2*probability.CountPositive(input) < len(input) && s.makeTrial(start.Rows, input, false)
	if evaluated {
		s.proof.OfferInput(&s.f, &s.trial)
	}
	s.f.Spread(start)
}
