package symmetry

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// An entry is one of a row, by the orbit of its column. Against an output that is even on
// the orbits, a row counts only as the list of these.
type entry struct {
	orbit int32
	value float64
}

// compareWithLeaders returns the greatest relative difference between the entries of a row and its
// leader's. The rows have passed compareRows, so they have equally many.
func compareWithLeaders(t *team.Team, source *operator.Source, s *operator.Symmetry) float64 {
	mismatches, orbitOf := make([]float64, source.Blocks()), s.Columns().Of
	t.Run(team.Func(func(_, block int) {
		reader := source.NewReader()
		sorted := func(dst []entry, x int) []entry {
			line, err := reader.Read(x)
			if err != nil {
				t.Fail(err)
			}
			eachEntry(&line, func(y int32, value float64) { dst = append(dst, entry{orbitOf[y], value}) })
			slices.SortFunc(dst, func(a, b entry) int { return cmp.Or(cmp.Compare(a.orbit, b.orbit), cmp.Compare(a.value, b.value)) })
			return dst
		}
		var first, other []entry
		from, to := source.Span(block)
		for _, leader := range s.Leaders(nil, from, to) {
			first = sorted(first[:0], leader)
			for _, x := range s.Orbit(nil, leader)[1:] {
				other = sorted(other[:0], x)
				if t.Stopped() {
					return
				}
				for i, e := range other[:min(len(other), len(first))] {
					mismatches[block] = max(mismatches[block], math.Abs(e.value/first[i].value-1))
				}
			}
		}
	}), source.Blocks(), source.RowCost*float64(source.Inputs))
	return slices.Max(mismatches)
}
