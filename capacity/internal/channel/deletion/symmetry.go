package deletion

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
)

// Complementing or reversing both words leaves an entry as it is.
//
// A leader starts with 0. Of a word and its reverse, the pattern of changes between neighbouring bits
// decides, compared from the middle outwards. So a prefix of little more than half a word settles nearly
// all its continuations at once, and the walks over prefixes skip three quarters of their work.
// Checkpoints store values by leader, so this choice is part of their format.

func (s shape) symmetry() *operator.Symmetry {
	return &operator.Symmetry{
		Leaders: func(dst []int, from, to int) []int { return s.appendLeaders(dst, 0, s.sent, from, to) },
		Orbit:   s.orbit,
		Columns: sync.OnceValue(s.columnOrbits),
		Orbits:  1<<s.sent/4 + 1<<(s.sent/2),
	}
}

func reversed(word, length int) int { return int(bits.Reverse64(uint64(word)) >> (64 - length)) }

// A verdict says which of the words that share a prefix are leaders.
type verdict int

const (
	none verdict = iota
	some
	all
)

// leadership judges the words that differ from first only in the last free bits.
func (s shape) leadership(first, free int) verdict {
	if free == s.sent {
		return some
	}
	if first>>(s.sent-1) == 1 {
		return none
	}
	length := s.sent - 1
	changes := first ^ first>>1
	differences := (changes ^ reversed(changes, length)) & (1<<(length/2) - 1) >> free << free
	switch {
	case differences == 0 && free > 0:
		return some
	case differences == 0, changes>>(bits.Len(uint(differences))-1)&1 == 1:
		return all
	}
	return none
}

// appendLeaders appends those in [from, to) that differ from first only in the last free bits.
func (s shape) appendLeaders(dst []int, first, free, from, to int) []int {
	if first >= to || first+1<<free <= from {
		return dst
	}
	switch s.leadership(first, free) {
	case none:
		return dst
	case all:
		return operator.AppendRange(dst, max(first, from), min(first+1<<free, to))
	}
	dst = s.appendLeaders(dst, first, free-1, from, to)
	return s.appendLeaders(dst, first+1<<(free-1), free-1, from, to)
}

func images(word, length int) [4]int {
	ones, back := 1<<length-1, reversed(word, length)
	return [4]int{word, word ^ ones, back, back ^ ones}
}

func (s shape) orbit(dst []int, x int) []int {
	first := len(dst)
	for _, image := range images(x, s.sent) {
		if slices.Contains(dst[first:], image) {
			continue
		}
		dst = append(dst, image)
		if s.leadership(image, 0) == all {
			dst[len(dst)-1], dst[first] = dst[first], image
		}
	}
	return dst
}

func (s shape) columnOrbits() *operator.Orbits {
	orbits := &operator.Orbits{Of: make([]int32, 1<<s.kept)}
	for y := range orbits.Of {
		alike := images(y, s.kept)
		if least := slices.Min(alike[:]); least < y {
			orbits.Of[y] = orbits.Of[least]
		} else {
			orbits.Of[y] = int32(len(orbits.Sizes))
			orbits.Sizes = append(orbits.Sizes, 0)
		}
		orbits.Sizes[orbits.Of[y]]++
	}
	return orbits
}
