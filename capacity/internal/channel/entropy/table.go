// Package entropy keeps each leader's offset Σ_y W·log W, which at α = 1 is all that a channel's
// products cannot give, and often most of the work.
package entropy

import (
	"cmp"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// A Block has the offsets of the leaders in [From, To), in one of two ways. It never changes.
type Block struct {
	From, To int
	Exact    []float64
	// Levels bound the offsets: each is at most −level·Step.
	Levels []uint16
	Seal   Seal
}

// A Table has the blocks of one rank. They may be read while others are computed.
type Table struct {
	source *operator.Source
	rough  bool
	blocks []atomic.Pointer[Block]

	sealer *sealer        // nil unless the blocks are to be saved
	saved  map[int]*Block // by their first input; their seals are yet to be checked
	reused atomic.Bool
}

// New returns an empty table for one of that many ranks. A rough one takes two bytes a leader.
func New(source *operator.Source, rough bool, ranks int) (*Table, error) {
	const blockBytes = 80
	width := 8.0
	if rough {
		width = 2
	}
	bytes := width*float64(source.LeaderCount())/float64(ranks) + blockBytes*float64(source.Blocks())
	if err := memory.Check("the table of the rows' entropies", bytes); err != nil {
		return nil, err
	}
	return &Table{source: source, rough: rough, blocks: make([]atomic.Pointer[Block], source.Blocks())}, nil
}

// Step is the nats between two levels.
func (t *Table) Step() float64 { return math.Log(float64(max(t.source.Outputs, 2))) / math.MaxUint16 }

// Block is nil until it has been computed or restored.
func (t *Table) Block(block int) *Block { return t.blocks[block].Load() }

// Keep has the blocks sealed, so that they can be saved, and takes those of an earlier solve. Each of those is
// used if its seal holds. If seals cannot keep the Error well within the tolerance, nothing is saved or used.
func (t *Table) Keep(saved []*Block, tolerance float64) {
	// The error widens both bounds, and this share of the tolerance leaves most of it to the solver.
	const toleranceShare = 0.125
	allowed := toleranceShare * tolerance
	if t.rough {
		allowed = t.Step() // the best rows are read again in any case
	}
	t.sealer, t.saved = newSealer(t.source, allowed), map[int]*Block{}
	for _, b := range saved {
		t.saved[b.From] = b
	}
}

// Error bounds how wrong an offset of the complete table may be, beyond its rounding and its level.
func (t *Table) Error() float64 {
	if !t.reused.Load() {
		return 0
	}
	return t.sealer.error
}

// Sealed yields the blocks that are worth saving.
func (t *Table) Sealed(yield func(*Block) bool) {
	for block := 0; block < len(t.blocks) && t.sealer != nil; block++ {
		b := cmp.Or(t.Block(block), t.saved[block*t.source.Block])
		if b != nil && !yield(b) {
			return
		}
	}
}

// Complete finds this rank's blocks, unless the team stops.
func (t *Table) Complete(s *sweep.Sweeper) error {
	cursors := t.source.NewCursors(s.Team.Workers(), t.source.OnLeaders())
	return cursors.Sweep(s, sweep.Entropies, t.source.ReadingCost(), func(c *operator.Cursor) error {
		leaders := c.Leaders()
		b, err := t.reuse(c, leaders)
		if b == nil && err == nil {
			b, err = t.compute(c, leaders, s.Team)
		}
		if err == nil {
			t.blocks[c.Block].Store(b)
		}
		return err
	})
}

// reuse returns the saved block if it is of this kind and its seal holds.
func (t *Table) reuse(c *operator.Cursor, leaders []int) (*Block, error) {
	b := t.saved[c.From]
	if b == nil || t.sealer == nil {
		return nil, nil
	}
	count := len(b.Exact)
	if t.rough {
		count = len(b.Levels)
	}
	seal, err := t.sealer.seal(c, leaders, b.Seal.Seed)
	if count != len(leaders) || seal != b.Seal {
		return nil, err
	}
	t.reused.Store(true)
	return b, err
}

// compute returns nil if the team stops.
func (t *Table) compute(c *operator.Cursor, leaders []int, crew *team.Team) (b *Block, err error) {
	// Looking for the stop costs little beside this many rows.
	const rowsBetweenLooks = 64
	b, step := &Block{From: c.From, To: c.To}, t.Step()
	if t.rough {
		b.Levels = make([]uint16, len(leaders))
	} else {
		b.Exact = make([]float64, len(leaders))
	}
	for k, x := range leaders {
		offset, err := t.offset(c.Reader(), x)
		if err != nil || k%rowsBetweenLooks == 0 && crew.Stopped() {
			return nil, err
		}
		if t.rough {
			b.Levels[k] = uint16(min(max(-offset/step, 0), math.MaxUint16))
		} else {
			b.Exact[k] = offset
		}
	}
	if t.sealer != nil {
		b.Seal, err = t.sealer.seal(c, leaders, rand.Uint64())
	}
	return b, err
}

func (t *Table) offset(reader operator.Reader, x int) (float64, error) {
	switch fast, ok := reader.(operator.EntropyReader); {
	case ok && t.rough:
		return fast.OffsetAbove(x), nil
	case ok:
		return fast.Offset(x), nil
	}
	line, err := reader.Read(x)
	return kernel.SumXLogX(line.Values), err
}
