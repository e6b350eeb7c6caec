package capacity_test

import (
	"context"
	"fmt"
	"log"

	"github.com/alphacap/alphacap/capacity"
)

// A pairedRank is one of two goroutines. With MPI, AllGather would call MPI_Allgatherv.
type pairedRank struct {
	rank    int
	in, out chan []byte
}

func (r pairedRank) Rank() int { return r.rank }
func (r pairedRank) Size() int { return 2 }

func (r pairedRank) AllGather(message []byte) ([][]byte, error) {
	r.out <- message
	all := make([][]byte, 2)
	all[r.rank], all[1-r.rank] = message, <-r.in
	return all, nil
}

func ExampleNewShard() {
	rows := [][]float64{{1, 0}, {0.75, 0.25}, {0.5, 0.5}}
	solve := func(cluster capacity.Cluster) *capacity.Result {
		ctx := context.Background()
		ch, err := capacity.NewShard(ctx, cluster, len(rows), func(from, to int) (*capacity.Channel, error) {
			return capacity.FromRows(rows[from:to])
		})
		if err != nil {
			log.Fatal(err)
		}
		res, err := capacity.Compute(ctx, ch, 1, nil)
		if err != nil {
			log.Fatal(err)
		}
		return res
	}
	there, back := make(chan []byte, 1), make(chan []byte, 1)
	go solve(pairedRank{1, there, back})
	res := solve(pairedRank{0, back, there})
	fmt.Printf("%.7f nats at %.4f\n", res.Capacity, res.Input)
	// Output: 0.2231436 nats at [0.6000 0.0000 0.4000]
}
