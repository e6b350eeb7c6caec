package ordering

import "github.com/alphacap/alphacap/capacity/internal/sys/memory"

const (
	// Colours cover a random pattern in this many passes, and little of a shuffled grid.
	colouringPasses = 3
	// Where they meet on a grid, the seam is within this factor of the best separator.
	seamExcess = 3
)

// FillsIn reports whether the pattern seems to have no separator of up to that
// many rows. It spreads two colours from two rows and counts the rows where they
// meet, at a small part of the cost of an order.
func (g *Graph) FillsIn(separator float64) bool {
	const red, blue = 1, 2
	if float64(len(g.members)) <= seamExcess*separator {
		return false
	}
	colour := memory.Resize(&g.colour, g.cols)
	clear(colour)
	half := len(g.members) / 2
	g.paint(g.longest(g.members[:half]), red)
	g.paint(g.longest(g.members[half:]), blue)
	for range colouringPasses {
		seam := 0.0
		for i, r := range g.members {
			if g.stopsAt(i) {
				return true
			}
			row, met := g.row(r), uint8(0)
			for _, y := range row {
				met |= colour[y]
			}
			switch met {
			case red, blue:
				g.paint(row, met)
			case red | blue:
				seam++
			}
			if seam > seamExcess*separator {
				return true
			}
		}
	}
	return false
}

func (g *Graph) longest(rows []int32) (columns []int32) {
	for _, r := range rows {
		if len(g.row(r)) > len(columns) {
			columns = g.row(r)
		}
	}
	return columns
}

func (g *Graph) paint(columns []int32, colour uint8) {
	for _, y := range columns {
		g.colour[y] = colour
	}
}
