// Package symmetry checks permutations that a caller says leave a channel unchanged, and finds their orbits.
package symmetry

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Generator is a permutation of the inputs and one of the outputs.
type Generator struct{ Input, Output func(int) int }

// An Error says why the generators are no symmetry.
type Error struct {
	Generator int
	Cause     string
}

func (e *Error) Error() string { return fmt.Sprintf("permutation %d %s", e.Generator, e.Cause) }

// A set has a bit for each number.
type set []uint64

func newSet(n int) set       { return make(set, n>>6+1) }
func (s set) has(i int) bool { return s[i>>6]>>(i&63)&1 == 1 }
func (s set) add(i int)      { s[i>>6] |= 1 << (i & 63) }

// appendRange appends the members in [from, to).
func (s set) appendRange(dst []int, from, to int) []int {
	for at := from; at < to; at = at&^63 + 64 {
		for word := s[at>>6] >> (at & 63); word != 0; word &= word - 1 {
			if i := at + bits.TrailingZeros64(word); i < to {
				dst = append(dst, i)
			}
		}
	}
	return dst
}

// New reads every row to check the generators. It needs two bits for each input. If the team stops, it returns nil.
func New(t *team.Team, source *operator.Source, generators []Generator) (*operator.Symmetry, error) {
	perWorker := 16 * float64(source.Outputs)
	if err := memory.Check("checking the symmetry", float64(source.Inputs)/4+float64(t.Workers()+len(generators))*perWorker); err != nil {
		return nil, err
	}
	var onInputs, onOutputs []func(int) int
	var outputs [][]int32
	for i, g := range generators {
		if err := checkPermutation(t, i, "input", g.Input, source.Inputs); err != nil {
			return nil, err
		}
		if err := checkPermutation(t, i, "output", g.Output, source.Outputs); err != nil || t.Stopped() {
			return nil, err
		}
		table := make([]int32, source.Outputs)
		for y := range table {
			table[y] = int32(g.Output(y))
		}
		onInputs, onOutputs, outputs = append(onInputs, g.Input), append(onOutputs, g.Output), append(outputs, table)
	}
	mismatch := compareRows(t, source, onInputs, outputs)
	if t.Stopped() {
		return nil, t.Failure()
	}
	leaders, count := newSet(source.Inputs), 0
	inputSteps := eachOrbit(t, onInputs, source.Inputs, func(orbit []int) {
		leaders.add(orbit[0])
		count++
	})
	columns := &operator.Orbits{Of: make([]int32, source.Outputs)}
	outputSteps := eachOrbit(t, onOutputs, source.Outputs, func(orbit []int) {
		for _, y := range orbit {
			columns.Of[y] = int32(len(columns.Sizes))
		}
		columns.Sizes = append(columns.Sizes, float64(len(orbit)))
	})
	if t.Stopped() {
		return nil, nil
	}
	s := &operator.Symmetry{
		Leaders: leaders.appendRange,
		Orbit:   func(dst []int, x int) []int { return appendOrbit(dst, onInputs, x) },
		Columns: func() *operator.Orbits { return columns },
		Orbits:  count,
	}
	// Entries differ by the mismatch for each step from a leader, among the inputs and among the outputs.
	s.Rounding, s.Drift = units(mismatch)*float64(inputSteps), units(mismatch)*float64(inputSteps+2*outputSteps)
	if s.Rounding > worthMeasuring && inputSteps > 1 {
		s.Rounding = units(compareWithLeaders(t, source, s))
	}
	if t.Stopped() {
		return nil, t.Failure()
	}
	return s, nil
}

// Along a long orbit the mismatches mostly cancel. Above this many units, a pass to find out narrows the bounds noticeably.
const worthMeasuring = 1000

// units has a factor to spare, for the rounding of a mismatch and for compounding many.
func units(mismatch float64) float64 { return 2 * mismatch * 0x1p53 }

// Between looks at the team, this many numbers take about a millisecond.
const numbersBetweenLooks = 1 << 16

func checkPermutation(t *team.Team, generator int, kind string, f func(int) int, n int) (err error) {
	taken, i := newSet(n), 0
	defer func() {
		if failure := recover(); failure != nil {
			err = &Error{generator, fmt.Sprintf("panics at %s %d: %v", kind, i, failure)}
		}
	}()
	for ; i < n && (i%numbersBetweenLooks != 0 || !t.Stopped()); i++ {
		switch image := f(i); {
		case image < 0 || image >= n:
			return &Error{generator, fmt.Sprintf("takes %s %d to %d, outside 0 to %d", kind, i, image, n-1)}
		case taken.has(image):
			return &Error{generator, fmt.Sprintf("takes %s %d to %d, where it takes an earlier one too", kind, i, image)}
		default:
			taken.add(image)
		}
	}
	return nil
}

// eachOrbit visits them by their least member, which comes first. It returns the most steps that any member is from that.
func eachOrbit(t *team.Team, moves []func(int) int, n int, visit func(orbit []int)) (mostSteps int) {
	seen := newSet(n)
	var orbit []int
	for first := 0; first < n && (first%numbersBetweenLooks != 0 || !t.Stopped()); first++ {
		if seen.has(first) {
			continue
		}
		seen.add(first)
		orbit = append(orbit[:0], first)
		for steps, done := 0, 0; done < len(orbit); steps++ {
			ring := orbit[done:]
			done, mostSteps = len(orbit), max(mostSteps, steps)
			for _, member := range ring {
				for _, move := range moves {
					if image := move(member); !seen.has(image) {
						seen.add(image)
						orbit = append(orbit, image)
					}
				}
			}
		}
		visit(orbit)
	}
	return mostSteps
}

// appendOrbit puts the least member first.
func appendOrbit(dst []int, moves []func(int) int, x int) []int {
	// Up to this many members, looking through them is quicker than a map.
	const shortOrbit = 16
	var seen map[int]bool
	first := len(dst)
	dst = append(dst, x)
	least := first
	for i := first; i < len(dst); i++ {
		if dst[i] < dst[least] {
			least = i
		}
		for _, move := range moves {
			image := move(dst[i])
			if seen[image] || slices.Contains(dst[first:min(first+shortOrbit, len(dst))], image) {
				continue
			}
			if len(dst)-first == shortOrbit {
				seen = map[int]bool{}
			}
			if seen != nil {
				seen[image] = true
			}
			dst = append(dst, image)
		}
	}
	dst[first], dst[least] = dst[least], dst[first]
	return dst
}
