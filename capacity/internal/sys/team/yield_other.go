//go:build !linux

package team

// yieldCore leaves the core to the system's own pre-emption.
func yieldCore() {}
