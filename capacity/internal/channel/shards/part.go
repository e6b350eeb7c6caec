package shards

import (
	"errors"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A Part is the rows [From, To) that one rank has of a dense, sparse or computed channel.
type Part struct {
	From, To int
	Source   *stored.Source // nil if there are none
}

func partOf(link *ranks.Link, rank, rows int) *Part {
	return &Part{From: team.Cut(rows, link.Size(), rank), To: team.Cut(rows, link.Size(), rank+1)}
}

// Expand writes row x of the whole channel.
func (p *Part) Expand(dst []float64, x int) error {
	if x < p.From || x >= p.To {
		return fault.Invalid("row %d is on another rank; this one has those from %d up to %d", x, p.From, p.To)
	}
	return p.Source.Expand(dst, x-p.From)
}

// NewPart builds this rank's share of that many rows. whole has the size and the worst row of the channel.
func NewPart(link *ranks.Link, rows int, build func(from, to int) (*stored.Source, error)) (p *Part, whole stored.Source, err error) {
	p, whole = partOf(link, link.Rank(), rows), stored.Source{Rows: rows, WorstSum: 1}
	var mine []float64
	if p.From < p.To {
		built, err := build(p.From, p.To)
		if err != nil {
			return nil, whole, p.renumber(err)
		}
		own := *built
		p.Source, mine = &own, []float64{float64(own.Cols), float64(p.From + own.WorstRow), own.WorstSum}
		if fill := own.Fill; fill != nil {
			own.Fill = func(x int, row []float64, subnormal []probability.Subnormal) ([]probability.Subnormal, error) {
				subnormal, err := fill(x, row, subnormal)
				return subnormal, p.renumber(err)
			}
		}
	}
	all, err := link.Numbers(ranks.About("shard").And(float64(rows)), mine)
	for rank, theirs := range all {
		if len(theirs) == 0 {
			continue
		}
		if cols := int(theirs[0]); whole.Cols != 0 && cols != whole.Cols {
			return nil, whole, fault.Invalid("the shard of rank %d has %d columns, and those before it %d", rank, cols, whole.Cols)
		}
		whole.Cols = int(theirs[0])
		if math.Abs(theirs[2]-1) > math.Abs(whole.WorstSum-1) {
			whole.WorstRow, whole.WorstSum = int(theirs[1]), theirs[2]
		}
	}
	return p, whole, err
}

// renumber counts the row of a RowError in the whole channel.
func (p *Part) renumber(err error) error {
	own, ok := errors.AsType[*fault.RowError](err)
	if !ok || p.From == 0 {
		return err
	}
	whole := *own
	whole.Row += p.From
	if err == error(own) {
		return &whole
	}
	return fault.Marked(errors.Join(&whole, err), "in the shard from row %d: %v", p.From, err)
}

// JoinMatrix is Join for the allowed rows of a matrix, or given nil for all. Each rank has its part, or if that is nil the whole.
func JoinMatrix(link *ranks.Link, whole *stored.Source, p *Part, allowed []int32) (_ channel.Channel, err error) {
	source, first := whole, 0
	if p != nil {
		source, first = p.Source, p.From
	}
	var owners, own []int32
	for rank := range link.Size() {
		theirs := partOf(link, rank, whole.Rows)
		for x := theirs.From; x < theirs.To; x++ {
			if _, found := slices.BinarySearch(allowed, int32(x)); allowed != nil && !found {
				continue
			}
			owners = append(owners, int32(rank))
			if rank == link.Rank() {
				own = append(own, int32(x-first))
			}
		}
	}
	if own == nil {
		return Join(link, nil, owners, whole.Cols)
	}
	if len(own) < source.Rows {
		source, err = source.Select(own)
	}
	if err != nil {
		return nil, err
	}
	return Join(link, &stored.Powered{Source: source}, owners, whole.Cols)
}

// Deal shares out an operator's inputs by blocks of that many. It returns this rank's, and the rank of each.
func Deal(link *ranks.Link, inputs []int, block int) (own []int, owners []int32) {
	if link == nil {
		return inputs, nil
	}
	for _, x := range inputs {
		owner := link.Owner(x / block)
		owners = append(owners, int32(owner))
		if owner == link.Rank() {
			own = append(own, x)
		}
	}
	return own, owners
}
