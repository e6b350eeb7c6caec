package sparsefactor

import (
	"sync"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A cholesky is the factor L of the sparse part, with reciprocals on its diagonal.
type cholesky struct {
	team     *team.Team
	triangle *layout
	cost     Cost
	schedule schedule
	data     []float64
	blocks   []block // of each worker

	// The factorisation under way.
	gram, diagonal []float64
	shift          float64
	pending        []sync.WaitGroup // each task
	failed         atomic.Bool

	x []float64 // of the solve under way
}

func (c *cholesky) reset(t *team.Team, p *plan, room float64) {
	c.team, c.triangle, c.cost = t, &p.triangle, p.cost
	c.schedule.reset(c.triangle)
	memory.Stretch(&c.data, height*c.triangle.columns(), room)
	if len(c.blocks) < t.Workers() {
		c.blocks = make([]block, t.Workers())
	}
	if len(c.pending) < len(c.schedule.tasks) {
		c.pending = make([]sync.WaitGroup, len(c.schedule.tasks))
	}
}

// factor factors the Gram matrix plus a diagonal, and plus shift times its own.
func (c *cholesky) factor(gram, diagonal []float64, shift float64) bool {
	c.gram, c.diagonal, c.shift = gram, diagonal, shift
	c.failed.Store(false)
	clear(c.pending) // a team that stopped left some undone
	for i := range c.schedule.tasks {
		c.pending[i].Add(1)
	}
	c.team.Run((*factorJob)(c), len(c.schedule.tasks), c.cost.Factorize)
	return !c.abandoned()
}

func (c *cholesky) abandoned() bool { return c.failed.Load() || c.team.Stopped() }

type factorJob cholesky

// Do may wait for tasks earlier in the queue. The team starts parts in order, so those are under way.
func (j *factorJob) Do(worker, part int) {
	c, index := (*cholesky)(j), j.schedule.queue[part]
	defer c.pending[index].Done()
	t := c.schedule.tasks[index]
	for first := t.first; first < t.end && !c.abandoned(); first += blockPanels {
		if !c.factorBlock(&c.blocks[worker], index, first, min(first+blockPanels, t.end)) {
			c.failed.Store(true)
		}
	}
}

func (c *cholesky) factorBlock(b *block, task int32, first, end int) bool {
	b.begin(c.triangle, c.data, first, end)
	for i := range b.count {
		c.load(&b.target[i], first+i)
	}
	whole := b.target
	for b.next() {
		b.left = whole
		for j, used := range b.used {
			if !used {
				continue
			}
			b.right[j] = c.triangle.panel(b.first+j, c.data)
			if other := c.schedule.taskOf[b.first+j]; other != task {
				c.pending[other].Wait()
			}
		}
		if c.abandoned() || !finishSquare(b, first) {
			return false
		}
	}
	return true
}

// load fills panel i with the matrix that is to be factored.
func (c *cholesky) load(p *panel, i int) {
	copy(p.data, c.triangle.panel(i, c.gram).data)
	t := p.diagonal()
	for k, d := range c.diagonal[i*height:][:height] {
		t[k*height+k] += c.shift*t[k*height+k] + d
	}
}

// finishSquare turns the tiles of a square into those of the factor. top is the block's first panel.
func finishSquare(b *block, top int) bool {
	edge := int32(b.first * height)
	from := min(b.subtractBefore(edge), edge)
	for j, used := range b.used {
		if !used {
			continue
		}
		column, right, tiles := b.first+j, &b.right[j], b.tiles[j][:b.count]
		for i, target := range tiles {
			if target != nil {
				subtractOverlap(target, &b.left[i], right, from, int32(column*height))
			}
		}
		pivot := right.diagonal()
		if column >= top {
			if !densefactor.FactorTile(pivot, height) {
				return false
			}
			tiles = tiles[column-top+1:]
		}
		for _, target := range tiles {
			if target != nil {
				kernel.Panels{Data: target}.Solve(1, pivot[:])
			}
		}
	}
	return true
}
