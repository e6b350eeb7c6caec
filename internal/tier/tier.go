// Package tier chooses the instruction set that the kernels use.
package tier

import (
	"fmt"
	"os"
	"strings"
)

// Tier is a set of kernels. Each needs all the CPU features of those before it.
type Tier int

// The tiers, slowest first.
const (
	Generic Tier = iota
	AVX2
	AVX512
)

var names = [...]string{"generic", "avx2", "avx512"}

func (t Tier) String() string { return names[t] }

// Best is the fastest tier that the CPU, the build and ALPHACAP_BACKEND allow.
// If that variable names no tier it is ignored, and ErrSetting says so.
var Best, ErrSetting = capped(detect(), os.Getenv("ALPHACAP_BACKEND"))

// Active is the tier in use. Only Each changes it.
var Active = Best

// Interleave says that a pass should add up some rows in the loop that dots the next, with
// prefetches. That wins on Intel's cores, and on AMD's only for short rows. The bits are the same either way.
// Only tests and benchmarks change it.
var Interleave = !madeByAMD()

func capped(supported Tier, setting string) (Tier, error) {
	setting = strings.TrimSpace(setting)
	if setting == "" {
		return supported, nil
	}
	for t, name := range names {
		if strings.EqualFold(name, setting) {
			return min(supported, Tier(t)), nil
		}
	}
	return supported, fmt.Errorf("ALPHACAP_BACKEND is %q; use one of %s", setting, strings.Join(names[:], ", "))
}

// Each activates every usable tier in turn. It is for tests and benchmarks,
// and no other goroutine may be running kernels meanwhile.
func Each(yield func(Tier) bool) {
	defer func(before Tier) { Active = before }(Active)
	for Active = Generic; Active <= Best && yield(Active); Active++ {
	}
}
