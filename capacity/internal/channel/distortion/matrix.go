package distortion

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
	"github.com/alphacap/alphacap/kernel"
)

// GreatestExponent caps slope·excess, so that entries and their products with weights stay normal.
// An entry is then 1e-200 too large at most, which is lost beside any sum that the solver uses.
const GreatestExponent = 460

// EntryUnits bounds the relative error of an entry whose exponent is at most that, in units of 2⁻⁵³. The exponential
// has an error of its own, and magnifies the roundings of the excess and of its product with the slope.
func EntryUnits(exponent float64) float64 { return 4 + 2*exponent }

// A Matrix is K = exp(−Slope·excess), with one row for each reproduction. Its rows do not sum to 1, and it is only raised to the power 1.
type Matrix struct {
	stored.Powered
	*Problem
	// Slope may be changed between passes. A row follows it at its next Sweep.
	Slope float64

	slopes   []float64 // the one that each row was made with
	team     *team.Team
	scratch  [][]float64 // for each worker
	partials [][]float64 // for each chunk, its share of the dots
}

// Allocate finds room for the entries, unless it has already.
func (m *Matrix) Allocate() error {
	if m.slopes != nil {
		return nil
	}
	if err := memory.Check("the exponentials of the distortions", 8*float64(len(m.excess))); err != nil {
		return err
	}
	m.slopes = slices.Repeat([]float64{math.NaN()}, m.Reproductions)
	m.Powered.Source = &stored.Source{
		Rows: m.Reproductions, Cols: m.Letters, LongestRow: m.Letters, Values: memory.Make[float64](len(m.excess)),
		ColumnMax: slices.Repeat([]float64{1}, m.Letters), Rounding: EntryUnits(GreatestExponent),
	}
	return nil
}

// Raise implements channel.Channel. It leaves the sum to a Sweep, which also makes the entries.
func (m *Matrix) Raise(t *team.Team, _ channel.Power, _, _ []float64) (channel.Raised, error) {
	m.team = t
	raised, err := m.Adopt(t, m.Powered.Source, nil, 0, nil, nil)
	raised.Wide = nil
	return raised, err
}

// A Sweep makes rows with the present slope, and finds moments of their exponents e = Slope·excess.
type Sweep struct {
	Rows    []int32
	Weights []float64
	// For each letter: Σ weight·K, Σ weight·K·e and Σ weight·K·e² over the rows. The last may be nil.
	Sum, First, Second []float64
	// For each row, if Second is given: Σ K·e·X over the letters.
	X, Dots []float64

	m *Matrix
}

const (
	// Letters are shared out in chunks of this many, whose vectors stay in the first-level cache.
	chunk = 512
	// A worker has five such vectors to itself, and a sixth that keeps its prefetches off the next worker's.
	scratchChunks = 6
	// Nanoseconds for an entry.
	sweepCost = 2
)

// Sweep does one. If the team stops, the results are incomplete.
func (m *Matrix) Sweep(s Sweep) {
	s.m = m
	chunks := (m.Letters + chunk - 1) / chunk
	memory.ResizeTable(&m.scratch, m.team.Workers(), scratchChunks*chunk)
	memory.ResizeTable(&m.partials, chunks, len(s.Dots))
	clear(s.Dots)
	m.team.Run(&s, chunks, sweepCost*float64(len(s.Rows))*float64(m.Letters))
	for _, y := range s.Rows {
		m.slopes[y] = m.Slope
	}
	for _, partial := range m.partials {
		kernel.AddScaled(s.Dots, s.Dots, 1, partial)
	}
}

// Do implements team.Job, for one chunk.
func (s *Sweep) Do(worker, part int) {
	const rowsBetweenChecks = 64
	m, from, to := s.m, part*chunk, min((part+1)*chunk, s.m.Letters)
	vector := func(i int) []float64 { return m.scratch[worker][i*chunk:][:to-from] }
	clear(m.scratch[worker])
	// The exponents are kept negated, as the exponential wants them.
	negated, moment, sum, first, second := vector(0), vector(1), vector(2), vector(3), vector(4)
	for i, y := range s.Rows {
		if i%rowsBetweenChecks == 0 && m.team.Stopped() {
			return
		}
		entries := m.Values[int(y)*m.Letters:][from:to]
		m.negatedExponents(negated, m.Excesses(int(y))[from:to])
		if m.slopes[y] != m.Slope {
			kernel.Exp(entries, negated)
		}
		kernel.AddScaled(sum, sum, s.Weights[i], entries)
		kernel.Mul(moment, entries, negated)
		kernel.AddScaled(first, first, -s.Weights[i], moment)
		if s.Second != nil {
			m.partials[part][i] = -kernel.Dot(moment, s.X[from:to])
			kernel.Mul(moment, moment, negated)
			kernel.AddScaled(second, second, s.Weights[i], moment)
		}
	}
	copy(s.Sum[from:], sum)
	copy(s.First[from:], first)
	if s.Second != nil {
		copy(s.Second[from:], second)
	}
}

func (m *Matrix) negatedExponents(dst, excesses []float64) {
	if math.IsInf(m.Slope, 1) {
		for x, excess := range excesses {
			dst[x] = -exponent(m.Slope, excess)
		}
	} else {
		kernel.Affine(dst, excesses, -m.Slope, 0)
	}
	kernel.Clamp(dst, dst, -GreatestExponent, 0)
}
