// Bridge is the C shared library under the Python package. Build it with -buildmode=c-shared.
// Its functions are private to that package, and may change with it.
//
// A call has a ticket, which the caller chooses. It ends when its reply has been taken or it is abandoned,
// and until then the arrays that its request names must stay valid.
package main

// #include <stdint.h>
import "C"

import (
	"unsafe"

	"github.com/alphacap/alphacap/python/bridge/internal/calls"
	"github.com/alphacap/alphacap/python/bridge/internal/operations"
)

var running calls.Table

// alphacap_start begins a call, and goes on as alphacap_wait.
//
//export alphacap_start
func alphacap_start(ticket C.int64_t, request *C.char, size C.int, room *C.char, roomSize C.int) C.int64_t {
	work := operations.Parse(bytesAt(request, size))
	return C.int64_t(running.Start(int64(ticket), work, bytesAt(room, roomSize)))
}

// alphacap_wait is [calls.Table.Wait].
//
//export alphacap_wait
func alphacap_wait(ticket C.int64_t, room *C.char, roomSize C.int64_t) C.int64_t {
	return C.int64_t(running.Wait(int64(ticket), bytesAt(room, roomSize)))
}

// alphacap_abandon is [calls.Table.Abandon].
//
//export alphacap_abandon
func alphacap_abandon(ticket C.int64_t) { running.Abandon(int64(ticket)) }

func bytesAt[Size C.int | C.int64_t](first *C.char, size Size) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(first)), size)
}

func main() {}
