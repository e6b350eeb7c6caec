package distortion

import (
	"math"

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

// A Matrix is K = exp(−Slope·excess), with one row for each reproduction. Its rows do not sum to 1, and it is
// only raised to the power 1. It keeps its buffers from one problem to the next.
type Matrix struct {
	stored.Powered
	*Problem
	// Slope may be changed between passes. A row follows it at its next Sweep.
	Slope float64

	source   stored.Source
	slopes   []float64 // the one that each row was made with
	team     *team.Team
	sweep    Sweep
	scratch  [][]float64 // for each worker, the exponents of a chunk and their moments
	partials [][]float64 // for each chunk, its share of the dots
}

// Begin finds room for a problem's entries.
func (m *Matrix) Begin(p *Problem, slope float64) error {
	values, tops := m.source.Values, m.source.ColumnMax
	if len(p.excess) > cap(values) {
		if err := memory.Check("the exponentials of the distortions", 8*float64(len(p.excess))); err != nil {
			return err
		}
	}
	memory.Fill(memory.Resize(&tops, p.Letters), 1)
	memory.Fill(memory.Resize(&m.slopes, p.Reproductions), math.NaN())
	m.source = stored.Source{
		Rows: p.Reproductions, Cols: p.Letters, LongestRow: p.Letters, Values: memory.Resize(&values, len(p.excess)),
		ColumnMax: tops, Rounding: EntryUnits(GreatestExponent),
	}
	m.Problem, m.Slope, m.Powered.Source = p, slope, &m.source
	return nil
}

// Release drops the references to the problem and keeps the buffers.
func (m *Matrix) Release() {
	m.Powered.Release()
	m.Problem = nil
}

// Raise implements channel.Channel. It leaves the sum to a Sweep, which also makes the entries.
func (m *Matrix) Raise(t *team.Team, _ channel.Power, _, _ []float64) (channel.Raised, error) {
	m.team = t
	raised, err := m.Adopt(t, &m.source, nil, 0, nil, nil)
	raised.Wide = nil
	return raised, err
}

// A Sweep makes rows with the present slope, and finds moments of their exponents e = Slope·excess.
// Each result may be nil, but needs those before it.
type Sweep struct {
	Rows    []int32
	Weights []float64
	// For each letter: Σ weight·K, Σ weight·K·e and Σ weight·K·e² over the rows.
	Sum, First, Second []float64
	// For each row: Σ K·e·X over the letters.
	X, Dots []float64
}

const (
	// Letters are shared out in chunks of this many, whose vectors stay in the first-level cache.
	chunk = 512
	// Nanoseconds for an entry.
	sweepCost = 2
)

// Sweep does one. If the team stops, the results are incomplete.
func (m *Matrix) Sweep(sweep Sweep) {
	m.sweep = sweep
	chunks := (m.Letters + chunk - 1) / chunk
	memory.ResizeTable(&m.scratch, m.team.Workers(), 2*chunk)
	memory.ResizeTable(&m.partials, chunks, len(sweep.Dots))
	m.team.Run((*sweepJob)(m), chunks, sweepCost*float64(len(sweep.Rows))*float64(m.Letters))
	for _, y := range sweep.Rows {
		m.slopes[y] = m.Slope
	}
	clear(sweep.Dots)
	for _, partial := range m.partials {
		kernel.AddScaled(sweep.Dots, sweep.Dots, 1, partial)
	}
	m.sweep = Sweep{}
}

type sweepJob Matrix

func (j *sweepJob) Do(worker, part int) {
	m, s := (*Matrix)(j), &j.sweep
	from, to := part*chunk, min((part+1)*chunk, m.Letters)
	// The exponents are kept negated, as the exponential wants them.
	negated, moment := m.scratch[worker][:to-from], m.scratch[worker][chunk:][:to-from]
	for _, result := range [...][]float64{s.Sum, s.First, s.Second} {
		if result != nil {
			clear(result[from:to])
		}
	}
	const rowsBetweenChecks = 64
	for i, y := range s.Rows {
		if i%rowsBetweenChecks == 0 && m.team.Stopped() {
			return
		}
		entries, isStale := m.source.Values[int(y)*m.Letters:][from:to], m.slopes[y] != m.Slope
		if isStale || s.Sum != nil {
			m.negatedExponents(negated, m.Excesses(int(y))[from:to])
		}
		if isStale {
			kernel.Exp(entries, negated)
		}
		if s.Sum == nil {
			continue
		}
		kernel.AddScaled(s.Sum[from:to], s.Sum[from:to], s.Weights[i], entries)
		kernel.Mul(moment, entries, negated)
		kernel.AddScaled(s.First[from:to], s.First[from:to], -s.Weights[i], moment)
		if s.Second != nil {
			m.partials[part][i] = -kernel.Dot(moment, s.X[from:to])
			kernel.Mul(moment, moment, negated)
			kernel.AddScaled(s.Second[from:to], s.Second[from:to], s.Weights[i], moment)
		}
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
