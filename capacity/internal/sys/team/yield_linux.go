package team

import "golang.org/x/sys/unix"

// yieldCore lets another thread have this core. On a busy machine that may be the very one that is awaited.
func yieldCore() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }
