//go:build !purego

package tier

import "golang.org/x/sys/cpu"

// GODEBUG can switch off one feature and leave the later ones on, so each tier
// checks everything that it uses.
func detect() Tier {
	x := &cpu.X86
	switch {
	case !x.HasAVX || !x.HasAVX2 || !x.HasFMA:
		return Generic
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return AVX2
	}
	return AVX512
}

// vendorWord is the first four letters of the maker's name, as CPUID gives them.
func vendorWord() uint32

func madeByAMD() bool {
	const auth = 'A' | 'u'<<8 | 't'<<16 | 'h'<<24 // of AuthenticAMD
	return vendorWord() == auth
}
