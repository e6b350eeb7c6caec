package stored

import (
	"math"
	"slices"
)

// line is the column or row that has weight i.
func (g *gramWork) line(i int) (index []int32, values []float64) {
	if g.transposed {
		c := &g.columns
		return c.Index[c.Start[i]:c.Start[i+1]], c.Values[c.Start[i]:c.Start[i+1]]
	}
	x := g.places[i]
	return g.v.Index[g.v.Start[x]:g.v.Start[x+1]], g.v.stored(x)
}

func (g *gramWork) addOuterProducts(cost float64) {
	// Each part looks at every line, but then works within the cache.
	g.parts = int(min(1+cost/(50e3+200*float64(len(g.roots))), float64(g.target.Size()), 256))
	g.v.team.Run((*outerJob)(g), g.parts, cost)
}

// An outerJob subtracts each line's outer product from one band of the target's rows.
type outerJob gramWork

func (g *outerJob) Do(_, part int) {
	// Square roots give the bands equal areas.
	boundary := func(part int) int32 {
		return int32(math.Round(float64(g.target.Size()) * math.Sqrt(float64(part)/float64(g.parts))))
	}
	first, end := boundary(part), boundary(part+1)
	for i := 0; i < len(g.roots) && !g.v.team.Stopped(); i++ {
		index, values := (*gramWork)(g).line(i)
		weight := g.roots[i] * g.roots[i]
		for k, _ := slices.BinarySearch(index, first); k < len(index) && index[k] < end; k++ {
			g.target.SubtractFromRow(int(index[k]), weight*values[k], index[:k+1], values[:k+1])
		}
	}
}
