package sweep

import "testing"

func TestEveryBlockHasOneTurn(t *testing.T) {
	for blocks := 1; blocks < 300; blocks++ {
		o, seen := newOrder(blocks), make([]bool, blocks)
		for turn := range blocks {
			if seen[o.at(turn)] {
				t.Fatalf("of %d blocks, number %d comes twice", blocks, o.at(turn))
			}
			seen[o.at(turn)] = true
		}
	}
}

func TestTheFirstTurnsAreAFairSample(t *testing.T) {
	const blocks, turns = 1 << 13, 400
	o, early := newOrder(blocks), 0
	for turn := range turns {
		if o.at(turn) < blocks/2 {
			early++
		}
	}
	if early < turns*45/100 || early > turns*55/100 {
		t.Errorf("%d of the first %d blocks are from the first half", early, turns)
	}
}
