//go:build linux || darwin

package pagefault

import (
	"testing"

	"golang.org/x/sys/unix"
)

var sink byte

func TestOnlyAFaultBecomesAnError(t *testing.T) {
	page, err := unix.Mmap(-1, 0, 1, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	defer unix.Munmap(page)
	if err := Catch(func() { sink = page[0] }); err != ErrGone {
		t.Errorf("an unreadable page gives the error %v", err)
	}
	defer func() {
		if failure := recover(); failure != "another" {
			t.Errorf("another panic came out as %v", failure)
		}
	}()
	_ = Catch(func() { panic("another") })
}
