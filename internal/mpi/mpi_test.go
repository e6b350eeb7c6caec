package mpi

import (
	"bytes"
	"testing"
	"unsafe"

	"github.com/alphacap/alphacap/internal/localranks"
)

// mockWorld does the two collective calls with ranks in this process. A request is done at its third test.
func mockWorld(t *testing.T, rank *localranks.Rank, mostBytes int) *World {
	gather := func(send *byte, count int32) [][]byte {
		all, err := rank.AllGather(unsafe.Slice(send, count))
		if err != nil {
			t.Error(err)
		}
		return all
	}
	l := &library{
		iallgather: func(send *byte, count int32, _ handle, receive *byte, _ int32, _, _ handle, request *handle) int32 {
			copy(unsafe.Slice(receive, int(count)*rank.Size()), bytes.Join(gather(send, count), nil))
			*request = 3
			return success
		},
		test: func(request *handle, done *int32, _ handle) int32 {
			if *request--; *request == 0 {
				*done = 1
			}
			return success
		},
		yield: func() {},
		iallgatherv: func(send *byte, count int32, _ handle, receive *byte, counts, offsets *int32, _, _ handle, request *handle) int32 {
			*request = 3
			for i, part := range gather(send, count) {
				offset := int(unsafe.Slice(offsets, rank.Size())[i])
				if len(part) != int(unsafe.Slice(counts, rank.Size())[i]) || offset+len(part) > mostBytes {
					t.Errorf("rank %d sends %d bytes to the offset %d", i, len(part), offset)
				}
				copy(unsafe.Slice(receive, offset+len(part))[offset:], part)
			}
			return success
		},
	}
	return &World{l, rank.Rank(), rank.Size(), mostBytes}
}

func TestMessagesOfAnyLengthArriveWhole(t *testing.T) {
	message := func(length int) []byte {
		m := make([]byte, length)
		for i := range m {
			m[i] = byte(i*i + length)
		}
		return m
	}
	for _, lengths := range [][]int{{0}, {0, 0}, {119, 120, 121}, {5000, 0, 333, 1, 1200}} {
		localranks.Run(len(lengths), func(rank *localranks.Rank) {
			all, err := mockWorld(t, rank, 1000).AllGather(message(lengths[rank.Rank()]))
			for i, length := range lengths {
				if err != nil || !bytes.Equal(all[i], message(length)) {
					t.Errorf("of %v, rank %d got a wrong message from rank %d, and the error %v", lengths, rank.Rank(), i, err)
				}
			}
		})
	}
}
