package sparsefactor

import "github.com/alphacap/alphacap/kernel"

const (
	// Two blocks of this many panels, over blockDepth columns, stay in the second-level cache.
	blockPanels = 8
	// Two panels of this many columns stay in the first.
	blockDepth = 192
)

// A block walks from left to right over a few neighbouring panels of a lower
// triangle, a square of tiles at a time. Both the Gram matrix and the factorisation
// subtract left[i]·right[j]ᵀ from tile (i, j) of each square.
type block struct {
	count  int
	target [blockPanels]panel

	// The square spans the tile columns from first to end.
	first, end int
	// tiles[j][i] is empty if the target does not store it.
	tiles [blockPanels][blockPanels][]float64
	used  [blockPanels]bool // whether column j has a tile
	// The operands, which the caller sets for each square: right[j] only where used[j].
	left, right [blockPanels]panel
}

// begin starts a walk over the panels from first to end.
func (b *block) begin(l *layout, data []float64, first, end int) {
	b.count, b.end = end-first, 0
	for i := range b.count {
		b.target[i] = l.panel(first+i, data)
	}
}

// next moves to the next square that has a tile.
func (b *block) next() bool {
	from := skipAll(b.target[:b.count], int32(b.end*height))
	if from == noColumn {
		return false
	}
	b.first = int(from) / height
	b.end = b.first + blockPanels
	for j, used := range b.used {
		if used {
			clear(b.tiles[j][:])
		}
	}
	b.used, b.right = [blockPanels]bool{}, [blockPanels]panel{}
	to := int32(b.end * height)
	for i, p := range b.target[:b.count] {
		for _, r := range p.runs {
			if r.first >= to {
				break
			}
			for column := max(r.first, from); column < min(r.end, to); column += height {
				j := (column - from) / height
				b.tiles[j][i], b.used[j] = p.data[r.place(column):][:tile], true
			}
		}
	}
	return true
}

func skipAll(panels []panel, column int32) int32 {
	first := int32(noColumn)
	for i := range panels {
		first = min(first, panels[i].skipTo(column))
	}
	return first
}

// subtractBefore subtracts the products over the leading columns, a stretch at a
// time. It returns where it stopped, which is at most one stretch before end.
func (b *block) subtractBefore(end int32) int32 {
	for from := int32(0); ; from += blockDepth {
		from = skipAll(b.right[:], from)
		from = skipAll(b.left[:b.count], from)
		if from >= end-blockDepth {
			return from
		}
		for j := range b.right {
			if b.right[j].skipTo(from) >= from+blockDepth {
				continue
			}
			for i, target := range b.tiles[j][:b.count] {
				if target != nil {
					subtractOverlap(target, &b.left[i], &b.right[j], from, from+blockDepth)
				}
			}
		}
	}
}

// subtractOverlap subtracts a·bᵀ from a tile, over the columns from from to to that both store.
func subtractOverlap(target []float64, a, b *panel, from, to int32) {
	left, right := a.runs, b.runs
	for len(left) > 0 && len(right) > 0 {
		l, r := left[0], right[0]
		first, end := max(l.first, r.first, from), min(l.end, r.end, to)
		if first >= to {
			return
		}
		if first < end {
			operand := kernel.Panels{Data: a.data[l.place(first):]}
			kernel.Panels{Data: target}.SubtractProduct(1, operand, b.data[r.place(first):r.place(end)])
		}
		if l.end <= r.end {
			left = left[1:]
		} else {
			right = right[1:]
		}
	}
}
