//go:build !linux

package command

func spareAddressSpace() {}
