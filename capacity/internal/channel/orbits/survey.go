package orbits

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// Maxima are the greatest entry in each column of W, and the first input that has it.
type Maxima struct {
	Tops   []float64
	Inputs []int
}

func newMaxima(outputs int) *Maxima { return &Maxima{make([]float64, outputs), make([]int, outputs)} }

func (m *Maxima) offer(y int32, top float64, x int) {
	if top > m.Tops[y] || top == m.Tops[y] && x < m.Inputs[y] {
		m.Tops[y], m.Inputs[y] = top, x
	}
}

// Survey reads the rows of some inputs, which increase, or of all leaders if that is nil. If the team
// stops, the tops are nil.
func Survey(s *sweep.Sweeper, source *operator.Source, inputs []int) (*Maxima, error) {
	cost := source.ReadingCost()
	if inputs != nil {
		cost = source.RowCost * float64(len(inputs))
	}
	found := make([]*Maxima, s.Team.Workers())
	err := source.NewCursors(len(found), nil).Sweep(s, sweep.Surveying, cost, func(c *operator.Cursor) error {
		if found[c.Worker] == nil {
			found[c.Worker] = newMaxima(source.Outputs)
		}
		for _, x := range c.Among(inputs) {
			line, err := c.Reader().Read(x)
			if err != nil || s.Team.Stopped() {
				return err
			}
			for y, w := range line.NonZeros {
				found[c.Worker].offer(y, w, x)
			}
		}
		return nil
	})
	if err != nil || s.Team.Stopped() {
		return &Maxima{}, err
	}
	all := newMaxima(source.Outputs)
	for _, own := range found {
		for y := 0; own != nil && y < source.Outputs; y++ {
			all.offer(int32(y), own.Tops[y], own.Inputs[y])
		}
	}
	return all, all.join(s.Link)
}

func (m *Maxima) join(link *ranks.Link) error {
	mine := slices.Clone(m.Tops)
	for _, x := range m.Inputs {
		mine = append(mine, float64(x))
	}
	lists, err := link.Numbers(ranks.About("maxima"), mine)
	for _, list := range lists {
		for y, top := range list[:len(m.Tops)] {
			m.offer(int32(y), top, int(list[len(m.Tops)+y]))
		}
	}
	return err
}
