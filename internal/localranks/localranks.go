// Package localranks is a cluster whose ranks are goroutines, so that sharding can be tested without MPI.
package localranks

import (
	"errors"
	"slices"
	"sync"
)

// ErrGone is for a rank that waits for one that has returned. Under MPI that would be a hang.
var ErrGone = errors.New("a rank has gone")

// A Rank implements capacity.Cluster.
type Rank struct {
	rank int
	// mail[from][to] has room for two messages, because no rank gets further ahead than that.
	mail [][]chan []byte
}

// Run calls work on each of that many ranks, and waits for them all.
func Run(size int, work func(*Rank)) {
	mail := make([][]chan []byte, size)
	for from := range mail {
		for range size {
			mail[from] = append(mail[from], make(chan []byte, 2))
		}
	}
	var ranks sync.WaitGroup
	for rank := range size {
		ranks.Go(func() {
			for _, box := range mail[rank] {
				defer close(box)
			}
			work(&Rank{rank, mail})
		})
	}
	ranks.Wait()
}

// Rank counts from 0.
func (r *Rank) Rank() int { return r.rank }

// Size is the number of ranks.
func (r *Rank) Size() int { return len(r.mail) }

// AllGather returns every rank's message.
func (r *Rank) AllGather(message []byte) ([][]byte, error) {
	message = slices.Clone(message)
	for _, box := range r.mail[r.rank] {
		box <- message
	}
	all := make([][]byte, len(r.mail))
	for from, boxes := range r.mail {
		var open bool
		all[from], open = <-boxes[r.rank]
		if !open {
			return nil, ErrGone
		}
	}
	return all, nil
}
