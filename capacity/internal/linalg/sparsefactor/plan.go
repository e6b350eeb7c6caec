package sparsefactor

import (
	"github.com/alphacap/alphacap/capacity/internal/linalg/ordering"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// A plan is an order of the rows, and all that follows from it and the pattern.
type plan struct {
	pattern  *pattern
	order    []int32  // the row at each place, in whole panels
	triangle layout   // of the Gram matrix and of the factor
	packing  *packing // of A
	packings [2]packing
	cost     Cost
}

func (p *plan) rowsOf(panel int) []int32 { return p.order[panel*height:][:height] }

// A packing is the layout of A in panels.
type packing struct {
	layout
	place []int32 // of each column, or empty if they keep their order
	cost  float64
}

// A planner works out plans.
type planner struct {
	team    *team.Team
	columns columnSet

	firstPanel []int32 // that has each column
	parent     []int32 // of each panel in the elimination tree
	lastVisit  []int32 // the last panel found to have a tile below each
	below      []int32 // how many have
	tiles      []int32
	covering   []int32
}

const none = -1

// The team is asked whether it has stopped once in this many panels.
const pollPanels = 64

func stopsAt(t *team.Team, panel int) bool { return panel%pollPanels == 0 && t.Stopped() }

// complete fills in a plan from its pattern and order. It fails once the cost passes the limit.
func (s *planner) complete(p *plan, limit Cost) bool {
	p.order = ordering.Align(p.order)
	if !s.eliminate(p, limit) {
		return false
	}
	s.choosePacking(p)
	return p.cost.within(limit) && !s.team.Stopped()
}

// eliminate finds the tiles of the factor. Those of a panel lie on the paths up the
// elimination tree from the first panel of each of its columns.
func (s *planner) eliminate(p *plan, limit Cost) bool {
	panels := len(p.order) / height
	firstPanel := memory.Resize(&s.firstPanel, p.pattern.cols())
	parent, lastVisit, below := memory.Resize(&s.parent, panels), memory.Resize(&s.lastVisit, panels), memory.Resize(&s.below, panels)
	memory.Fill(firstPanel, none)
	s.columns.reset(p.pattern.cols())
	p.triangle.reset()
	p.cost = Cost{}
	var tiles, products float64
	for i := range int32(panels) {
		parent[i], lastVisit[i], below[i] = none, i, 0
		row, rowProducts := append(s.tiles[:0], i), int64(0)
		for _, y := range s.columns.of(p.pattern, p.rowsOf(int(i))) {
			if firstPanel[y] == none {
				firstPanel[y] = i
			}
			for j := firstPanel[y]; lastVisit[j] != i; j = parent[j] {
				if parent[j] == none {
					parent[j] = i
				}
				lastVisit[j] = i
				below[j]++
				row, rowProducts = append(row, j), rowProducts+int64(below[j])
			}
		}
		s.tiles = row
		tiles, products = tiles+float64(len(row)), products+float64(rowProducts)
		p.cost = triangleCost(float64(panels), tiles, products, len(p.pattern.dense))
		if !p.cost.within(limit) || p.cost.Bytes > addressable || stopsAt(s.team, int(i)) {
			return false
		}
		p.triangle.add(row, height, 0)
	}
	return true
}

const (
	// Multiplying this many columns of zeros takes no longer than another call.
	bridgedGap = 6
	// With up to this many runs to a panel, the columns are in a good order.
	fewRuns = 1.5
	// Bytes for an entry with its index, for a run, and for a column in the vectors over them.
	entryBytes, runBytes, columnBytes = 12, 12, 32
)

// choosePacking picks the order of the columns in which the Gram matrix is cheaper, and adds its cost.
func (s *planner) choosePacking(p *plan) {
	given, reordered := &p.packings[0], &p.packings[1]
	s.pack(p, given, false)
	p.packing = given
	if float64(len(given.runs)) > fewRuns*float64(given.panels()) {
		s.pack(p, reordered, true)
		if reordered.cost < given.cost {
			p.packing = reordered
		}
	}
	cols := float64(p.pattern.cols())
	p.cost.SetWeights += p.packing.cost + cols
	p.cost.Bytes += 8*height*float64(p.packing.columns()) + runBytes*float64(len(p.packing.runs)) + columnBytes*cols
	if len(p.pattern.dense) > 0 {
		p.cost.Bytes += entryBytes * float64(p.pattern.entries())
	}
}

// pack lays out A with its columns as they are, or in the order in which the rows reach them.
func (s *planner) pack(p *plan, k *packing, reorder bool) {
	cols, placed := p.pattern.cols(), int32(0)
	k.reset()
	k.place = k.place[:0]
	if reorder {
		memory.Fill(memory.Resize(&k.place, cols), none)
	}
	s.columns.reset(cols)
	for i := range p.triangle.panels() {
		if stopsAt(s.team, i) {
			return
		}
		columns := s.columns.of(p.pattern, p.rowsOf(i))
		if reorder {
			for at, y := range columns {
				if k.place[y] == none {
					k.place[y] = placed
					placed++
				}
				columns[at] = k.place[y]
			}
		}
		k.add(columns, 1, bridgedGap)
	}
	k.cost = s.packedCost(p, k)
}

func (s *planner) packedCost(p *plan, k *packing) float64 {
	// Every two panels that store a column multiply it, in a call that begins with a run of either.
	covering := memory.Resize(&s.covering, p.pattern.cols()+1)
	clear(covering)
	for _, r := range k.runs {
		covering[r.first]++
		covering[r.end]--
	}
	var products, calls, passed float64
	for y := range covering[1:] {
		covering[y+1] += covering[y]
		products += float64(covering[y]) * float64(covering[y]+1) / 2
	}
	for _, r := range k.runs {
		calls += float64(covering[r.first])
	}
	for i := range k.panels() {
		passed += float64(len(k.runsOf(i))) * float64(p.triangle.width(i)/height)
	}
	return columnCost*products + callCost*calls + runCost*passed + weightCost*float64(k.columns())
}
