package measure

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// At α = ∞, Augustin's problem is min_Q Σ_x p_x·log max_y(W_xy/Q_y). That is the
// equilibrium of a linear Fisher market: input x spends p_x on the outputs that
// give it most W per price, and Q_y is what output y takes in. Some equilibrium
// spends only along a forest, and on a given forest the prices and the spending
// follow directly. A market pivots between forests, as the simplex method does.
type market struct {
	p     []float64
	nodes []node // the inputs, then the outputs
	tree  []int  // the tree last walked, parents first
	walks int
	work  int64
}

type node struct {
	edges []*edge
	// level is log Q for an output, and log(W/Q) along its edges for an input.
	level float64

	walk    int // the last one that reached it
	up      *edge
	surplus float64 // of spending over prices, in its subtree
}

type edge struct {
	input, output int
	logW          float64
	flow, target  float64
}

func (e *edge) other(n int) int { return e.input + e.output - n }

// Nodes visited; this many take about half a minute.
const mostMarketWork = 1 << 30

// clearMarket returns the minimising log Q, starting from a guess at it.
func (j *Joint) clearMarket(guess []float64) (logQ []float64, converged bool) {
	n := len(j.p)
	m := &market{p: j.p, nodes: make([]node, n+len(guess))}
	logQ = slices.Clone(guess)
	best := func(r row) (e *edge, level float64) {
		ratios := r.logRatios(logQ)
		_, level = kernel.Range(ratios)
		k := slices.Index(ratios, level)
		probability.Logs(r.a, r.Distribution)
		return &edge{input: r.x, output: n + int(r.Column(k)), logW: r.a[k]}, level
	}
	for r := range j.rows {
		e, _ := best(r)
		e.flow = j.p[r.x]
		m.link(e)
	}
	for y := range logQ {
		m.relax(n+y, logQ)
	}
	for m.work < mostMarketWork && j.Err == nil && !converged {
		// What the inputs would gain by switching bounds the distance to the minimum.
		regret := 0.0
		for r := range j.rows {
			e, level := best(r)
			gain := level - m.nodes[r.x].level
			m.work += int64(len(r.Values)/8 + 1)
			if gain > 1e-13*(1+math.Abs(level)+math.Abs(e.logW)) && j.p[r.x]*gain > 1e-18 && m.work < mostMarketWork {
				regret += j.p[r.x] * gain
				m.enter(e, logQ)
			}
		}
		converged = regret < augustinGap && m.work < mostMarketWork
	}
	return logQ, converged
}

func (m *market) link(e *edge) {
	for _, n := range [...]int{e.input, e.output} {
		m.nodes[n].edges = append(m.nodes[n].edges, e)
	}
}

func (m *market) cut(e *edge) {
	for _, n := range [...]int{e.input, e.output} {
		m.nodes[n].edges = slices.DeleteFunc(m.nodes[n].edges, func(other *edge) bool { return other == e })
	}
}

// walk lists the tree that holds root.
func (m *market) walk(root int) {
	m.walks++
	m.tree = append(m.tree[:0], root)
	m.nodes[root].up, m.nodes[root].walk = nil, m.walks
	for i := 0; i < len(m.tree); i++ {
		n := m.tree[i]
		for _, e := range m.nodes[n].edges {
			if child := e.other(n); e != m.nodes[n].up {
				m.nodes[child].up, m.nodes[child].walk = e, m.walks
				m.tree = append(m.tree, child)
			}
		}
	}
	m.work += int64(len(m.tree))
}

// enter adds an edge. If that closes a cycle, spending moves round it until
// another edge is empty and leaves.
func (m *market) enter(entering *edge, logQ []float64) {
	m.walk(entering.input)
	if m.nodes[entering.output].walk == m.walks {
		var path []*edge
		for n := entering.output; n != entering.input; n = m.nodes[n].up.other(n) {
			path = append(path, m.nodes[n].up)
		}
		leaving := path[0]
		for i := 2; i < len(path); i += 2 {
			if path[i].flow < leaving.flow {
				leaving = path[i]
			}
		}
		entering.flow = leaving.flow
		for i, e := range path {
			e.flow += entering.flow * float64(i%2*2-1)
		}
		m.cut(leaving)
	}
	m.link(entering)
	m.relax(entering.input, logQ)
}

// relax moves a tree's spending towards its own equilibrium. If an edge empties
// on the way, the tree splits there and both parts go on.
func (m *market) relax(root int, logQ []float64) {
	m.walk(root)
	budget := m.price(logQ)
	share, leaving := 1.0, (*edge)(nil)
	for _, n := range m.tree[1:] {
		// Rounding must not push out an edge that carries next to nothing.
		if e := m.nodes[n].up; e.target < -1e-15*budget && e.flow < share*(e.flow-e.target) {
			share, leaving = e.flow/(e.flow-e.target), e
		}
	}
	for _, n := range m.tree[1:] {
		e := m.nodes[n].up
		e.flow = max(e.flow+share*(e.target-e.flow), 0)
	}
	if leaving != nil {
		m.cut(leaving)
		m.relax(leaving.input, logQ)
		m.relax(leaving.output, logQ)
	}
}

// price sets the levels and target flows at which the walked tree's outputs take
// in just what its inputs spend, and returns that amount.
func (m *market) price(logQ []float64) (budget float64) {
	inputs, top, total := len(m.p), math.Inf(-1), 0.0
	for _, n := range m.tree {
		v := &m.nodes[n]
		v.level = 0
		if v.up != nil {
			v.level = v.up.logW - m.nodes[v.up.other(n)].level
		}
		if n < inputs {
			budget += m.p[n]
		} else {
			top = max(top, v.level)
		}
	}
	for _, n := range m.tree {
		if v := &m.nodes[n]; n >= inputs {
			v.surplus = math.Exp(v.level - top)
			total += v.surplus
		}
	}
	// An output that nobody buys is all but free.
	shift := max(probability.Log(budget/total), 4*leastLogOutput) - top
	for _, n := range m.tree {
		if v := &m.nodes[n]; n < inputs {
			v.level, v.surplus = v.level-shift, m.p[n]
		} else {
			v.level, v.surplus = v.level+shift, -v.surplus*budget/total
			logQ[n-inputs] = v.level
		}
	}
	for _, n := range slices.Backward(m.tree[1:]) {
		v := &m.nodes[n]
		v.up.target = v.surplus
		if n >= inputs {
			v.up.target = -v.surplus
		}
		m.nodes[v.up.other(n)].surplus += v.surplus
	}
	return budget
}
