package operator

import (
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// A Cursor is one goroutine's place among the blocks of a source. It makes its reader and its products when they are first needed.
type Cursor struct {
	Worker, Block int
	From, To      int // the inputs of the block

	source   *Source
	operator *Operator
	reader   Reader
	products Products
	values   []float64
	leaders  []int
}

// Cursors has one for each worker.
type Cursors []Cursor

// NewCursors takes the operator that they multiply by, or nil if they only read.
func (s *Source) NewCursors(workers int, operator *Operator) Cursors {
	cursors := make(Cursors, workers)
	for i := range cursors {
		cursors[i] = Cursor{Worker: i, source: s, operator: operator}
	}
	return cursors
}

// At moves a worker's cursor to a block.
func (all Cursors) At(worker, block int) *Cursor {
	c := &all[worker]
	c.Block = block
	c.From, c.To = c.source.Span(block)
	return c
}

// Sweep visits the blocks of this rank, as sweep.Sweeper.Run does. An error stops the team.
func (all Cursors) Sweep(s *sweep.Sweeper, task sweep.Task, cost float64, visit func(*Cursor) error) error {
	return s.Run(task, all[0].source.Blocks(), cost, func(worker, block int) {
		if err := visit(all.At(worker, block)); err != nil {
			s.Team.Fail(err)
		}
	})
}

// Reader is the cursor's own.
func (c *Cursor) Reader() Reader {
	if c.reader == nil {
		c.reader = c.source.NewReader()
	}
	return c.reader
}

// Leaders are those of the block, valid until the next call.
func (c *Cursor) Leaders() []int {
	c.leaders = c.source.Leaders(c.leaders[:0], c.Block)
	return c.leaders
}

// Among returns those of some increasing inputs that lie in the block, or given nil its leaders.
func (c *Cursor) Among(inputs []int) []int {
	if inputs == nil {
		return c.Leaders()
	}
	first, _ := slices.BinarySearch(inputs, c.From)
	end, _ := slices.BinarySearch(inputs, c.To)
	return inputs[first:end]
}

// Values is room for a number for each input of the block.
func (c *Cursor) Values() []float64 {
	if c.products == nil {
		c.products, c.values = c.operator.NewProducts(), memory.Make[float64](c.source.Block)
	}
	return c.values[:c.To-c.From]
}

// Average returns Values, with each row of the block times x.
func (c *Cursor) Average(x []float64) ([]float64, error) {
	dots := c.Values()
	return dots, c.products.Average(dots, x, c.From)
}

// Spread adds the rows of the block to sum, with Values as their weights.
func (c *Cursor) Spread(sum []float64) error { return c.products.Spread(sum, c.Values(), c.From) }
