package ranks_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/internal/localranks"
)

func TestSumsAreAddedInTheOrderOfTheRanks(t *testing.T) {
	localranks.Run(3, func(rank *localranks.Rank) {
		link, _ := ranks.Open(t.Context(), rank)
		// In any other order the 1 would survive, or be lost elsewhere.
		vector := []float64{[]float64{1, 0x1p60, -0x1p60}[rank.Rank()], float64(rank.Rank())}
		err := link.Sum(ranks.About("test"), vector)
		if err = link.Close(0, err); err != nil || !slices.Equal(vector, []float64{0, 3}) {
			t.Errorf("rank %d has %v, %v", rank.Rank(), vector, err)
		}
	})
}

func TestRanksWithDifferentTopicsOrResultsAreOutOfStep(t *testing.T) {
	localranks.Run(2, func(rank *localranks.Rank) {
		own := ranks.About("test").And(float64(rank.Rank()))
		link, _ := ranks.Open(t.Context(), rank)
		_, first := link.Exchange(own, nil)
		_, later := link.Exchange(0, nil)
		link, _ = ranks.Open(t.Context(), rank)
		for _, err := range []error{first, later, link.Close(own, nil)} {
			if !errors.Is(err, ranks.ErrOutOfStep) {
				t.Errorf("rank %d has the error %v", rank.Rank(), err)
			}
		}
	})
}

func TestOneRanksFailureReachesAllWithItsMark(t *testing.T) {
	other, mark := errors.New("other"), errors.New("bad row")
	localranks.Run(3, func(rank *localranks.Rank) {
		link, _ := ranks.Open(t.Context(), rank, other, mark)
		err := mark
		if rank.Rank() != 1 {
			_, err = link.Exchange(ranks.About("test"), nil)
		}
		err = link.Close(0, err)
		if !errors.Is(err, mark) || errors.Is(err, other) || !strings.HasPrefix(err.Error(), "rank 1: ") {
			t.Errorf("rank %d has the error %v", rank.Rank(), err)
		}
	})
}

func TestOneRanksStopEndsAllAtTheSameExchange(t *testing.T) {
	localranks.Run(3, func(rank *localranks.Rank) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		link, agreed := ranks.Open(ctx, rank)
		if rank.Rank() == 2 {
			cancel()
		}
		before := agreed.Err()
		_, err := link.Exchange(ranks.About("test"), nil)
		if before != nil || err != nil || !errors.Is(agreed.Err(), context.Canceled) {
			t.Errorf("rank %d has %v before and %v after, and the error %v", rank.Rank(), before, agreed.Err(), err)
		}
	})
}

func TestEachRankOwnsOneOfEveryRoundOfBlocks(t *testing.T) {
	const size = 3
	localranks.Run(size, func(rank *localranks.Rank) {
		link, _ := ranks.Open(t.Context(), rank)
		for first := 0; first < 100; first += size {
			owned := slices.DeleteFunc([]int{first, first + 1, first + 2}, func(block int) bool { return !link.Owns(block) })
			if len(owned) != 1 || link.Owner(owned[0]) != rank.Rank() {
				t.Errorf("rank %d owns %v", rank.Rank(), owned)
			}
		}
	})
}

func TestANilLinkIsAProcessOnItsOwn(t *testing.T) {
	link, _ := ranks.Open(t.Context(), nil)
	vector := []float64{1, 2}
	if err := link.Sum(0, vector); err != nil || link.Size() != 1 || !link.Owns(7) || !slices.Equal(vector, []float64{1, 2}) {
		t.Errorf("it has %v, %v", vector, err)
	}
}
