package working_test

import (
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/solver/working"
)

func counting(n int) (rows []int32) {
	for x := range n {
		rows = append(rows, int32(x))
	}
	return rows
}

func TestCandidatesHaveWeightOrAHighReducedCost(t *testing.T) {
	var s working.Set
	f := working.RowStates{Rows: []int32{2, 3, 5, 8}, Weights: []float64{1, 1e-9, 1e-9, 1}, ReducedCosts: []float64{-1, -1, -0.01, 1}, Gap: 1}
	s.SelectCandidates(f)
	if !slices.Equal(s.Candidates, []int32{2, 5, 8}) || s.CandidateWeights[1] < 1e-3 {
		t.Errorf("the nominees are %v with the weights %v", s.Candidates, s.CandidateWeights)
	}
	f.Shares = []float64{0.5, 0.4, 1e-9, 0.5}
	if s.SelectCandidates(f); len(s.Candidates) != 4 {
		t.Errorf("a light row with outputs of its own is not among %v", s.Candidates)
	}
}

func TestASampleKeepsHeavyRowsAndSpreadsOverTheRest(t *testing.T) {
	weights := slices.Repeat([]float64{1}, 1000)
	weights[501] = 300
	var s working.Set
	s.SelectCandidates(working.RowStates{Rows: counting(1000), Weights: weights, ReducedCosts: make([]float64, 1000), Gap: 1})
	if sampled := s.Choose(50, 0); !sampled || len(s.Rows) < 45 || len(s.Rows) > 55 || !slices.Contains(s.Rows, 501) {
		t.Fatalf("the sample is %v", s.Rows)
	}
	for i := 1; i < len(s.Rows); i++ {
		if s.Rows[i]-s.Rows[i-1] > 25 {
			t.Errorf("the sample %v has a hole", s.Rows)
		}
	}
	if s.Choose(1000, 0) || len(s.Rows) != 1000 {
		t.Errorf("a set that is small enough has %d rows", len(s.Rows))
	}
}

func TestAnEvenSampleReachesTheTailsAndLeavesThemLight(t *testing.T) {
	weights := slices.Concat(slices.Repeat([]float64{1}, 100), slices.Repeat([]float64{1e-30}, 900))
	var s working.Set
	s.SelectCandidates(working.RowStates{Rows: counting(1000), Weights: weights, ReducedCosts: make([]float64, 1000), Shares: slices.Repeat([]float64{1}, 1000), Gap: 1})
	s.Choose(50, 10)
	if last := len(s.Rows) - 1; s.Rows[last] < 950 || s.Weights[last] > 1e-29 {
		t.Errorf("the sample is %v, with the weights %v", s.Rows, s.Weights)
	}
}

func TestRowsAtTheStrideAreAlwaysCandidates(t *testing.T) {
	weights, reducedCosts := slices.Repeat([]float64{1e-30}, 10), slices.Repeat([]float64{-1}, 10)
	weights[5] = 1
	s := working.Set{Stride: 4}
	s.SelectCandidates(working.RowStates{Rows: counting(10), Weights: weights, ReducedCosts: reducedCosts, Gap: 1e-3})
	if !slices.Equal(s.Candidates, []int32{0, 4, 5, 8}) {
		t.Errorf("the candidates are %v", s.Candidates)
	}
}

func TestARowIsDroppedOnlyOnce(t *testing.T) {
	const n, victim = 50, 7
	var s working.Set
	s.SelectCandidates(working.RowStates{Rows: counting(n), Weights: slices.Repeat([]float64{1}, n), ReducedCosts: make([]float64, n), Gap: 1})
	s.Choose(n, 0)
	revise := func(offers []int32, reducedCosts ...float64) bool {
		review := working.Review{RowStates: working.RowStates{Gap: 1}, Priced: offers, PricedReducedCosts: reducedCosts, AdmitAbove: 0.5, MostAdmitted: 10}
		for _, x := range s.Rows {
			weight, reducedCost := 1.0, 0.0
			if x == victim {
				weight, reducedCost = 1e-9, -2
			}
			review.Weights, review.ReducedCosts = append(review.Weights, weight), append(review.ReducedCosts, reducedCost)
		}
		admitted, _ := s.Revise(review, true)
		return admitted
	}
	if revise([]int32{3, 90}, 1, 0.4) || slices.Contains(s.Rows, victim) || s.Origins[victim] != victim+1 {
		t.Fatalf("a member and a row below the bar left the rows %v", s.Rows)
	}
	if !revise([]int32{victim}, 1) || s.Rows[victim] != victim || s.Origins[victim] != -1 {
		t.Fatalf("the row did not return: %v", s.Rows)
	}
	if revise(nil); len(s.Rows) != n {
		t.Errorf("the row was dropped again: %v", s.Rows)
	}
}

func TestNearMissesComeInWithAGoodRow(t *testing.T) {
	for near, want := range map[float64][]int32{0: {0, 1, 5}, 0.3: {0, 1, 5, 6}} {
		var s working.Set
		members := working.RowStates{Rows: counting(2), Weights: []float64{1, 1}, ReducedCosts: []float64{0, 0}, Gap: 1}
		s.SelectCandidates(members)
		s.Choose(2, 0)
		s.Revise(working.Review{RowStates: members, Priced: []int32{5, 6, 7}, PricedReducedCosts: []float64{1, -0.2, -0.4}, Near: near, AdmitAbove: 0.5, MostAdmitted: 10}, false)
		if !slices.Equal(s.Rows, want) {
			t.Errorf("within %v of the gap the rows are %v, want %v", near, s.Rows, want)
		}
	}
}
