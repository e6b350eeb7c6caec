// Package pagefault turns the reading of a mapped file that has been truncated into an error.
package pagefault

import (
	"errors"
	"runtime/debug"
)

// ErrGone is for borrowed memory that has ceased to exist, as the pages of a mapped file do when it is truncated.
var ErrGone = errors.New("the channel's memory is gone, as happens if its file is truncated while it is in use")

// Catch runs work on this goroutine, and returns ErrGone if that reads an address with no memory behind it.
func Catch(work func()) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		failure := recover()
		if _, isFault := failure.(interface{ Addr() uintptr }); isFault {
			err = ErrGone
		} else if failure != nil {
			panic(failure)
		}
	}()
	work()
	return nil
}
