package shards_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/shards"
	"github.com/alphacap/alphacap/capacity/internal/solver/fixture"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/internal/localranks"
)

// The contract test of package channel compares rows and products with their true values.

var rows = [][]float64{{0.75, 0.25}, {0.5, 0.5}}

func TestEveryRankLearnsTheWorstOfTheFacts(t *testing.T) {
	localranks.Run(3, func(rank *localranks.Rank) {
		link, _ := ranks.Open(t.Context(), rank)
		var own channel.Channel
		if r := rank.Rank(); r > 0 {
			part := fixture.Channel(rows[r-1 : r])
			part.Rounding, part.HasSubnormals = float64(10*r), r == 1
			part.Unscaled = []*channel.Unscaled{{Least: -0.25, Greatest: 0.125, Error: 1e-20}, {Least: -0.125, Greatest: 0.5, Error: 1e-30}}[r-1]
			own = part
		}
		ch, err := shards.Join(link, own, []int32{1, 2}, 2)
		got, wantSums := ch.Facts(), &channel.Unscaled{Least: -0.25, Greatest: 0.5, Error: 1e-20}
		if err != nil || got.Rounding != 20 || !got.Subnormal || !slices.Equal(got.ColumnMax, []float64{0.75, 0.5}) || !reflect.DeepEqual(got.Unscaled, wantSums) {
			t.Errorf("rank %d has %+v with %+v, %v", rank.Rank(), got, got.Unscaled, err)
		}
	})
}

// A bound made of products with different vectors would prove nothing.
func TestRanksThatMultiplyByDifferentVectorsFail(t *testing.T) {
	localranks.Run(2, func(rank *localranks.Rank) {
		link, _ := ranks.Open(t.Context(), rank)
		r, workers := rank.Rank(), fixture.Team(t)
		ch, err := shards.Join(link, fixture.Channel(rows[r:r+1]), []int32{0, 1}, 2)
		if err == nil {
			_, err = ch.Raise(workers, channel.Power{Alpha: 2}, []float64{1, 1}, make([]float64, 2))
		}
		if err != nil {
			t.Error(err)
			return
		}
		ch.Run(channel.Pass{Rows: ch.Inputs(), X: []float64{1, float64(r)}, Dots: make([]float64, 2)})
		if !errors.Is(workers.Failure(), ranks.ErrOutOfStep) {
			t.Errorf("rank %d has the failure %v", r, workers.Failure())
		}
	})
}
