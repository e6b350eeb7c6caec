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
	type worker struct {
		*Maxima
		reader operator.Reader
		inputs []int
	}
	count := source.LeaderCount()
	if inputs != nil {
		count = len(inputs)
	}
	workers := make([]worker, s.Team.Workers())
	err := s.Run(sweep.Surveying, source.Blocks(), source.RowCost*float64(count), func(i, block int) {
		w := &workers[i]
		if w.reader == nil {
			w.Maxima, w.reader = newMaxima(source.Outputs), source.NewReader()
		}
		for _, x := range source.Among(inputs, block, &w.inputs) {
			line, err := w.reader.Read(x)
			if err != nil {
				s.Team.Fail(err)
			}
			if s.Team.Stopped() {
				return
			}
			for k, v := range line.Values {
				w.offer(operator.Column(&line, k), v, x)
			}
		}
	})
	if err != nil || s.Team.Stopped() {
		return &Maxima{}, err
	}
	all := newMaxima(source.Outputs)
	for _, w := range workers {
		for y := 0; w.Maxima != nil && y < source.Outputs; y++ {
			all.offer(int32(y), w.Tops[y], w.Inputs[y])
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
