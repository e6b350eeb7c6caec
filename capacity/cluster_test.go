package capacity_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/internal/localranks"
)

type rankOutcome struct {
	result *capacity.Result
	err    error
}

func onRanks(size int, work func(capacity.Cluster) (*capacity.Result, error)) []rankOutcome {
	outcomes := make([]rankOutcome, size)
	localranks.Run(size, func(rank *localranks.Rank) {
		o := &outcomes[rank.Rank()]
		o.result, o.err = work(rank)
	})
	return outcomes
}

// agreed returns the result, which every rank must have to the last bit.
func agreed(t *testing.T, outcomes []rankOutcome) *capacity.Result {
	t.Helper()
	for rank, o := range outcomes {
		if o.result == nil || !reflect.DeepEqual(o.result, outcomes[0].result) {
			t.Fatalf("rank %d has another result than rank 0, with the error %v", rank, o.err)
		}
	}
	return outcomes[0].result
}

func solveShared(t *testing.T, size int, ch *capacity.Channel, alpha float64, options *capacity.Options) *capacity.Result {
	t.Helper()
	return agreed(t, onRanks(size, func(cluster capacity.Cluster) (*capacity.Result, error) {
		return capacity.Compute(t.Context(), must(ch.OnCluster(cluster)), alpha, options)
	}))
}

func anyRanks(r *rand.Rand) int { return []int{1, 2, 3, 5}[r.IntN(4)] }

func TestShardsOfAnyFormProveTheirBounds(t *testing.T) {
	trials(t, 80, func(t *testing.T, r *rand.Rand) {
		w, alpha, options := rawRows(r, size(r, 12), size(r, 8)), anyOrder(r), anyOptions(r)
		options.Literal = false
		seed := r.Uint64()
		got := agreed(t, onRanks(anyRanks(r), func(cluster capacity.Cluster) (*capacity.Result, error) {
			ch := must(capacity.NewShard(t.Context(), cluster, len(w), func(from, to int) (*capacity.Channel, error) {
				return anyForm(t, rand.New(rand.NewPCG(seed, uint64(from))), w[from:to], capacity.NormalizeRows), nil
			}))
			return capacity.Compute(t.Context(), ch, alpha, options)
		}))
		checkProof(t, w, got)
	})
}

func TestRanksConvergeToTheResultOfOneProcess(t *testing.T) {
	trials(t, 80, func(t *testing.T, r *rand.Rand) {
		c, options := anyImplicit(t, r), &capacity.Options{}
		switch r.IntN(6) {
		case 0:
			c, options.MemoryBudget = anyTall(t, r), tightBudget
		case 1, 2:
			c.w = randomRows(r, size(r, 400), size(r, 100))
			c.ch = channel(c.w)
		}
		if r.IntN(4) == 0 {
			options = &capacity.Options{Constraints: []capacity.Constraint{randomCosts(r, len(c.w))}}
		}
		alpha, ranks := []float64{1, 0.3, 4, math.Inf(1)}[r.IntN(4)], anyRanks(r)
		got := solveShared(t, ranks, c.ch, alpha, options)
		if got.Status != capacity.StatusConverged {
			t.Errorf("%d ranks end with %v", ranks, got.Status)
		}
		encloses(t, "one process", converge(t, channel(c.w), alpha, options), got.Lower, got.Upper)
		confirm(t, c.w, got, options.Constraints...)
		if options.Workers = 3; !reflect.DeepEqual(got, solveShared(t, ranks, c.ch, alpha, options)) {
			t.Errorf("%d ranks gave other bits the second time", ranks)
		}
	})
}

func TestUnscaledShardsAreBoundedAsGiven(t *testing.T) {
	w := [][]float64{{0.5, 0.505}, {0.1, 0.895}, {0.999, 0}}
	for _, alpha := range []float64{0.5, 1.001, 3} {
		checkUnscaledProof(t, w, solveShared(t, 2, must(capacity.FromRows(w, capacity.KeepRows)), alpha, nil))
	}
}

func expectOnAll(t *testing.T, outcomes []rankOutcome, mark error, mentions string) {
	t.Helper()
	for _, o := range outcomes {
		expectError(t, o.err, mark, mentions)
	}
}

func TestABadShardEndsAllRanks(t *testing.T) {
	w := [][]float64{{1, 0}, {0, 1}, {1, 0}, {0.5, 0.5}, {0.5, -1}, {1, 0}}
	expectOnAll(t, onRanks(3, func(cluster capacity.Cluster) (*capacity.Result, error) {
		_, err := capacity.NewShard(t.Context(), cluster, len(w), func(from, to int) (*capacity.Channel, error) { return capacity.FromRows(w[from:to]) })
		return nil, err
	}), capacity.ErrEntry, "rank 2: row 4, column 1")
}

func TestAFailureAtAnyMomentEndsAllRanks(t *testing.T) {
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		w, alpha := wholeRows(r, 3100, 3), []float64{1, 2}[r.IntN(2)]
		options := &capacity.Options{MemoryBudget: int64(r.IntN(2) * tightBudget), Checkpoint: newCheckpoint(t), CheckpointEvery: 1}
		failing, reads := r.IntN(3), int64(size(r, 900))
		expectOnAll(t, onRanks(3, func(cluster capacity.Cluster) (*capacity.Result, error) {
			fuse, op := &countdown{Context: t.Context()}, operatorOf(w, 50)
			fuse.left.Store(math.MaxInt64)
			row := op.Row
			op.Row = func(x int, dst []float64) error {
				if fuse.Err() != nil {
					return capacity.ErrTooLarge
				}
				return row(x, dst)
			}
			ch := must(must(capacity.NewOperator(t.Context(), op)).OnCluster(cluster))
			if cluster.Rank() == failing {
				fuse.left.Store(reads)
			}
			return capacity.Compute(t.Context(), ch, alpha, options)
		}), capacity.ErrTooLarge, "row")
	})
}

func TestCancelingOneRankGivesAllTheSameTrueBounds(t *testing.T) {
	trials(t, 60, func(t *testing.T, r *rand.Rand) {
		c, options := anyImplicit(t, r), &capacity.Options{Checkpoint: newCheckpoint(t)}
		switch r.IntN(6) {
		case 0:
			c, options.MemoryBudget = anyTall(t, r), tightBudget
		case 1, 2:
			c = storedCase(r, size(r, 50), size(r, 20))
		}
		alpha, asks := []float64{1, 1, 0.5, 3, math.Inf(1)}[r.IntN(5)], int64(size(r, 100)-1)
		checkEarlyBounds(t, c.w, agreed(t, onRanks(3, func(cluster capacity.Cluster) (*capacity.Result, error) {
			ctx := t.Context()
			if cluster.Rank() == 1 {
				limited := &countdown{Context: ctx}
				limited.left.Store(asks)
				ctx = limited
			}
			result, err := capacity.Compute(ctx, must(c.ch.OnCluster(cluster)), alpha, options)
			if err != nil && !errors.Is(err, context.Canceled) {
				t.Error(err)
			}
			return result, err
		})))
		// The checkpoint serves any number of ranks.
		got := solveShared(t, anyRanks(r), c.ch, alpha, options)
		encloses(t, "one process", converge(t, c.ch, alpha, options), got.Lower, got.Upper)
		confirm(t, c.w, got)
	})
}

func TestRanksWithDifferentOrdersAreTold(t *testing.T) {
	ch := deletionCase(4, 2).ch
	for _, o := range onRanks(2, func(cluster capacity.Cluster) (*capacity.Result, error) {
		return capacity.Compute(t.Context(), must(ch.OnCluster(cluster)), float64(1+cluster.Rank()), nil)
	}) {
		expectError(t, o.err, o.err, "out of step")
	}
}
