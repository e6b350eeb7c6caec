//go:build !amd64 || purego

package tier

func detect() Tier { return Generic }

func madeByAMD() bool { return false }
