// Package mpi loads the site's MPI library at run time, and makes a capacity.Cluster of it.
package mpi

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"time"
)

// A World is all the ranks that were started together. Every call must come from the thread that opened it.
type World struct {
	*library
	rank, size int
	// mostBytes is for one call from all ranks together, since MPI counts in 32 bits.
	mostBytes int
}

// Open starts MPI, which a process can do only once.
func Open() (*World, error) {
	restoreSignals := guardSignals()
	defer restoreSignals()
	l, err := find(candidates(os.Getenv, findLaunchers()), load)
	if err != nil {
		return nil, err
	}
	restoreSignals() // starting may be slow, as it waits for the other ranks
	var provided, rank, size int32
	if err := check("MPI_Init_thread", l.initThread(nil, nil, l.threadFunneled, &provided)); err != nil {
		return nil, err
	}
	if provided < l.threadFunneled {
		return nil, fmt.Errorf("%s was built without support for threads", l.path)
	}
	if err := check("MPI_Comm_rank", max(l.commRank(l.world, &rank), l.commSize(l.world, &size))); err != nil {
		return nil, err
	}
	return &World{l, int(rank), int(size), math.MaxInt32}, checkLaunch(os.Getenv, l, int(size))
}

func check(function string, code int32) error {
	if code != success {
		return fmt.Errorf("%s failed with the code %d", function, code)
	}
	return nil
}

// Close ends MPI. All ranks must call it.
func (w *World) Close() error { return check("MPI_Finalize", w.finalize()) }

// Rank counts from 0.
func (w *World) Rank() int { return w.rank }

// Size is the number of ranks.
func (w *World) Size() int { return w.size }

// A slot has the length of a message and its first bytes, which for most messages are all.
const slotBytes, lengthBytes = 128, 8

// AllGather returns every rank's message.
func (w *World) AllGather(message []byte) ([][]byte, error) {
	slot := make([]byte, slotBytes)
	binary.LittleEndian.PutUint64(slot, uint64(len(message)))
	sent := copy(slot[lengthBytes:], message)
	slots, err := w.meet(slot)
	if err != nil {
		return nil, err
	}
	messages, missing := make([][]byte, w.size), make([]int, w.size)
	for rank := range messages {
		theirs := slots[rank*slotBytes:][:slotBytes]
		length := int(binary.LittleEndian.Uint64(theirs))
		arrived := min(length, slotBytes-lengthBytes)
		messages[rank] = append(make([]byte, 0, length), theirs[lengthBytes:][:arrived]...)
		missing[rank] = length - arrived
	}
	for slices.Max(missing) > 0 {
		parts, err := w.gatherParts(message[sent:], missing)
		if err != nil {
			return nil, err
		}
		for rank, part := range parts {
			messages[rank] = append(messages[rank], part...)
			missing[rank] -= len(part)
		}
		sent += len(parts[w.rank])
	}
	return messages, nil
}

// meet waits for all ranks, and returns their slots.
func (w *World) meet(slot []byte) ([]byte, error) {
	slots, request := make([]byte, w.size*slotBytes), new(handle)
	defer pin(&slot[0], &slots[0]).Unpin()
	if err := check("MPI_Iallgather", w.iallgather(&slot[0], slotBytes, w.bytes, &slots[0], slotBytes, w.bytes, w.world, request)); err != nil {
		return nil, err
	}
	// A rank may be long in coming. Polling for longer than this would take the core from this one's threads.
	const patience = 500 * time.Microsecond
	return slots, w.wait(request, patience)
}

// pin is for the memory that MPI goes on using after a call.
func pin(pointers ...any) *runtime.Pinner {
	pinned := new(runtime.Pinner)
	for _, pointer := range pointers {
		pinned.Pin(pointer)
	}
	return pinned
}

// wait polls, and once its patience is over naps between the polls.
func (w *World) wait(request *handle, patience time.Duration) error {
	// A nap is this share of the time waited so far, up to a limit.
	const napsInWait, longestNap = 8, 2 * time.Millisecond
	var done int32
	for start := time.Now(); ; {
		if err := check("MPI_Test", w.test(request, &done, w.ignoreStatus)); err != nil || done != 0 {
			return err
		}
		if waited := time.Since(start); waited > patience {
			time.Sleep(min(waited/napsInWait, longestNap))
		} else {
			w.yield()
		}
	}
}

// gatherParts returns as much of each rank's missing bytes as one call can carry.
func (w *World) gatherParts(mine []byte, missing []int) ([][]byte, error) {
	counts, offsets, total := make([]int32, w.size), make([]int32, w.size), int32(0)
	for rank, count := range missing {
		counts[rank], offsets[rank] = int32(min(count, w.mostBytes/w.size)), total
		total += counts[rank]
	}
	if len(mine) == 0 {
		mine = make([]byte, 1) // only for its address
	}
	all, parts := make([]byte, total), make([][]byte, w.size)
	for rank := range parts {
		parts[rank] = all[offsets[rank]:][:counts[rank]]
	}
	request := new(handle)
	defer pin(&mine[0], &all[0], &counts[0], &offsets[0]).Unpin()
	code := w.iallgatherv(&mine[0], counts[w.rank], w.bytes, &all[0], &counts[0], &offsets[0], w.bytes, w.world, request)
	if err := check("MPI_Iallgatherv", code); err != nil {
		return nil, err
	}
	// All ranks are here, and the data moves only while they poll.
	return parts, w.wait(request, math.MaxInt64)
}
