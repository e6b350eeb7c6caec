package localranks

import (
	"errors"
	"reflect"
	"testing"
)

func TestEveryRankGetsEachRoundsMessagesInOrder(t *testing.T) {
	Run(3, func(r *Rank) {
		message := make([]byte, 2) // which is reused, as a caller may
		for round := range byte(100) {
			message[0], message[1] = round, byte(r.Rank())
			all, err := r.AllGather(message)
			if err != nil || r.Size() != 3 || !reflect.DeepEqual(all, [][]byte{{round, 0}, {round, 1}, {round, 2}}) {
				t.Errorf("rank %d has %v, %v in round %d", r.Rank(), all, err, round)
			}
		}
	})
}

func TestWaitingForARankThatHasReturnedIsAnError(t *testing.T) {
	Run(3, func(r *Rank) {
		if r.Rank() == 1 {
			return
		}
		if _, err := r.AllGather(nil); !errors.Is(err, ErrGone) {
			t.Errorf("rank %d has the error %v", r.Rank(), err)
		}
	})
}
