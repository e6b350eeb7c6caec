package mpi

import (
	"bytes"
	"errors"
	"strings"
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

func settings(pairs map[string]string) func(string) string {
	return func(name string) string { return pairs[name] }
}

func TestTheLaunchersOwnLibraryIsTriedFirst(t *testing.T) {
	for want, set := range map[string]map[string]string{
		"libmpi.so.40": {"OMPI_COMM_WORLD_SIZE": "2", "PMI_RANK": "0"},
		"libmpi.so.12": {"PMI_RANK": "0"},
		"/opt/own.so":  {"PMI_RANK": "0", LibrarySetting: "/opt/own.so"},
	} {
		if l, _ := find(settings(set), func(name string) (*library, error) { return &library{path: name}, nil }); l.path != want {
			t.Errorf("%v loads %s", set, l.path)
		}
	}
}

func TestWithoutALibraryThereIsAdvice(t *testing.T) {
	_, err := find(settings(nil), func(name string) (*library, error) { return nil, errors.New(name + ": no such file") })
	for _, part := range []string{"apt-get install", LibrarySetting, "libmpich.so.12: no such file"} {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q is missing from: %v", part, err)
		}
	}
}

func TestALibraryThatIgnoresTheLauncherIsRefused(t *testing.T) {
	four := settings(map[string]string{"PMI_SIZE": "4"})
	if checkLaunch(four, &library{}, 1) == nil {
		t.Error("four worlds of one were accepted")
	}
	if err := errors.Join(checkLaunch(four, &library{}, 4), checkLaunch(settings(nil), &library{}, 1)); err != nil {
		t.Error(err)
	}
}
