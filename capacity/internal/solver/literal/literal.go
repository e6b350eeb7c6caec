// Package literal follows the paper's table step by step, holding the reverse
// channel q(x|y) in full. It keeps p and q as logarithms, because their powers
// leave the range of float64 at extreme orders.
package literal

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A Variant names one of the four algorithms by what its objective tilts.
type Variant struct {
	TiltInput   bool // A1 and A2
	TiltReverse bool // S2 and A2
}

// State is one algorithm's p and q.
type State struct {
	Variant
	rows, cols  int
	alpha, beta float64
	w           []float64
	source      *stored.Source
	logW        []float64 // less each column's greatest, which q does not depend on
	logTop      []float64 // of each column's greatest
	logP, logQ  []float64
	// logTilted is log q̃ if the variant tilts q, and logQ itself otherwise.
	logTilted []float64
	// means[x] is log r_x/β, which at α = 1 is Σ_y W·log q.
	means            []float64
	row, row2, input []float64
	stopped          func() bool
}

// New does iteration 0 from a positive input, for an order within 10^±12. The
// state is incomplete if stopped turns true.
func New(source *stored.Source, alpha float64, variant Variant, input []float64, stopped func() bool) (*State, error) {
	n, m := source.Rows, source.Cols
	if err := memory.Check("the literal form of this channel", 32*float64(n)*float64(m)); err != nil {
		return nil, err
	}
	s := &State{Variant: variant, rows: n, cols: m, alpha: alpha, beta: (alpha - 1) / alpha, source: source, stopped: stopped}
	s.w, s.logW, s.logQ = memory.Make[float64](n*m), memory.Make[float64](n*m), memory.Make[float64](n*m)
	s.logTilted = s.logQ
	if variant.TiltReverse {
		s.logTilted = memory.Make[float64](n * m)
	}
	s.logP, s.means, s.input = make([]float64, n), make([]float64, n), make([]float64, n)
	s.row, s.row2 = make([]float64, m), make([]float64, m)
	logTop := make([]float64, m)
	s.logTop = logTop
	var subnormal []probability.Subnormal
	probability.Logs(logTop, probability.Distribution{Values: source.ColumnMax})
	for x := 0; x < n && !stopped(); x++ {
		var err error
		subnormal, err = source.ReadWhole(s.at(s.w, x), x, subnormal[:0])
		if err != nil {
			return nil, err
		}
		logW := s.at(s.logW, x)
		probability.Logs(logW, probability.Distribution{Values: s.at(s.w, x), Subnormal: subnormal})
		kernel.AddScaled(logW, logW, -1, logTop)
	}
	probability.Logs(s.logP, probability.Distribution{Values: input})
	s.normalize(s.logP, s.logP, 1)
	s.UpdateReverse()
	return s, nil
}

func (s *State) at(matrix []float64, x int) []float64 { return matrix[x*s.cols:][:s.cols] }

// normalize sets dst to the logarithm of the distribution ∝ e^(power·logs).
func (s *State) normalize(dst, logs []float64, power float64) {
	_, top := kernel.Range(logs)
	kernel.Affine(dst, logs, 1, -top)
	kernel.Affine(dst, dst, power, 0)
	kernel.Clamp(dst, dst, probability.LogZero, 0)
	kernel.Affine(dst, dst, 1, -probability.Softmax(s.input, dst))
}

// normalizeColumns makes each column of a matrix of logarithms a distribution over x.
func (s *State) normalizeColumns(logs []float64) {
	top, sum := s.row, s.row2
	memory.Fill(top, math.Inf(-1))
	s.eachRow(logs, func(_ int, row []float64) { kernel.Max(top, top, row) })
	s.eachRow(logs, func(_ int, row []float64) { kernel.AddScaled(row, row, -1, top) })
	clear(sum)
	s.eachRow(logs, func(_ int, row []float64) {
		kernel.Exp(s.row, row)
		kernel.AddScaled(sum, sum, 1, s.row)
	})
	kernel.Log(sum, sum)
	s.eachRow(logs, func(_ int, row []float64) { kernel.AddScaled(row, row, -1, sum) })
}

func (s *State) eachRow(matrix []float64, do func(x int, row []float64)) {
	for x := 0; x < s.rows && !s.stopped(); x++ {
		do(x, s.at(matrix, x))
	}
}

// UpdateReverse computes q from p.
//
//	S1: p·W^α    S2: p^(1/α)·W    A1: p^α·W^α    A2: p·W
func (s *State) UpdateReverse() {
	ofW := s.alpha
	if s.TiltReverse {
		ofW = 1
	}
	ofP := ofW
	if !s.TiltInput {
		ofP /= s.alpha
	}
	_, top := kernel.Range(s.logP)
	s.eachRow(s.logQ, func(x int, row []float64) { kernel.Affine(row, s.at(s.logW, x), ofW, ofP*(s.logP[x]-top)) })
	s.normalizeColumns(s.logQ)
	if s.TiltReverse {
		s.eachRow(s.logTilted, func(x int, row []float64) { kernel.Affine(row, s.at(s.logQ, x), s.alpha, 0) })
		s.normalizeColumns(s.logTilted)
	}
	s.eachRow(s.logTilted, func(x int, row []float64) { s.means[x] = s.rowMean(x, row) })
}

// rowMean is log r_x/β, with r_x = Σ_y W·q^β.
func (s *State) rowMean(x int, logQ []float64) float64 {
	w := s.at(s.w, x)
	if s.alpha >= 0.5 && math.Abs(s.alpha-1) >= probability.NearOne {
		// The formula as printed serves unless some q has left the range of float64.
		kernel.Exp(s.row, logQ)
		if r := kernel.PowDot(w, s.row, s.beta); r > 1e-5 && r < 1e5 {
			return math.Log(r) / s.beta
		}
	}
	copy(s.row, logQ)
	if s.source.HasSubnormals && probability.SubnormalsMatter(s.alpha) {
		logW := s.row2
		for y, relative := range s.at(s.logW, x) {
			logW[y] = probability.LogZero
			if w[y] > 0 {
				logW[y] = relative + s.logTop[y]
			}
		}
		return probability.MeanByLogs(logW, s.row, s.beta)
	}
	return probability.UnscaledMean(w, s.source.RowExcess(x), s.row, s.beta)
}

// UpdateInput computes p from q.
//
//	S1, S2: r^(α/(α−1))    A1, A2: r^(1/(α−1))
func (s *State) UpdateInput() {
	if s.TiltInput {
		s.normalize(s.logP, s.means, 1/s.alpha)
	} else {
		s.normalize(s.logP, s.means, 1)
	}
}

// Advance does one iteration.
func (s *State) Advance() {
	s.UpdateInput()
	s.UpdateReverse()
}

// logSibson writes the logarithm of the input that F takes.
func (s *State) logSibson(dst []float64) {
	copy(dst, s.logP)
	if s.TiltInput {
		s.normalize(dst, dst, s.alpha)
	}
}

// SibsonInput writes the input that F takes: p, or for A1 and A2 its α-tilt.
func (s *State) SibsonInput(dst []float64) {
	s.logSibson(dst)
	kernel.Exp(dst, dst)
}

// Objective is F = log(Σ_x p^(1/α)·r_x)/β, written as a mean under p.
func (s *State) Objective() float64 {
	logs := make([]float64, s.rows)
	s.logSibson(logs)
	// The floor keeps a weight from vanishing while its term still counts.
	kernel.Clamp(logs, logs, -700, 0)
	kernel.Exp(s.input, logs)
	kernel.AddScaled(logs, s.means, -1, logs)
	return probability.Mean(s.input, logs, s.beta)
}

// Input writes the algorithm's own p.
func (s *State) Input(dst []float64) { kernel.Exp(dst, s.logP) }

// Reverse writes q(x|y) for every y.
func (s *State) Reverse(dst []float64, x int) { kernel.Exp(dst, s.at(s.logQ, x)) }
