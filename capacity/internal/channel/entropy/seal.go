package entropy

import (
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
)

// A saved block may be for an operator that has been edited since, and its entropies enter the proof. So it
// has a seal: a digest of the bits of the rows' products with k probes, which are drawn at random for that block.
//
// Let Δ be the change in a row, and let a product be within ε·Σ W·|s| of the truth. The elements of a probe s
// are uniform on (−½, ½), so equal bits mean that |Δ·s| ≤ ε. No section of the unit cube is larger than √2
// (K. Ball, 1986), so for any Δ that has a chance of at most 2√2·ε/‖Δ‖₂. With c = 2√2·2^(64/k), a row with
// ‖Δ‖₂ > c·ε therefore passes all k probes with a chance below 2⁻⁶⁴.
//
// A smaller change is allowed for. On m outputs it moves at most T = √m·c·ε/2 of the mass, and so the entropy
// by at most T·log(m − 1) + h(T) ≤ T·(log(m/T) + 1) (Fannes and Audenaert).

// A Seal ties a block to the rows that it was computed from.
type Seal struct{ Seed, Digest uint64 }

const (
	// A change that the proof does not cover goes unnoticed with a chance of 2 to the minus this.
	securityBits = 64
	// Each probe costs a product, and more than this many would lower the error by less than a factor of 4.
	mostProbes = 32
)

// unnoticed bounds the change in an entropy that so many probes can miss.
func unnoticed(probes, outputs int, productError float64) float64 {
	m := float64(outputs)
	moved := min(math.Sqrt(2*m)*math.Exp2(securityBits/float64(probes))*productError, 1)
	return moved * (math.Log(m/moved) + 1)
}

// A sealer makes the seals of one table.
type sealer struct {
	source   *operator.Source
	operator *operator.Operator
	probes   int
	error    float64 // what they can miss
}

// newSealer takes the fewest probes that miss no more than allowed. It is nil if too many would be needed.
func newSealer(source *operator.Source, allowed float64) *sealer {
	s := &sealer{source: source, operator: source.OnLeaders()}
	if source.Definition != "" {
		return s
	}
	for s.probes = 1; s.probes <= mostProbes; s.probes++ {
		s.error = unnoticed(s.probes, source.Outputs, s.productDepth()*0x1p-53)
		if s.error <= allowed {
			return s
		}
	}
	return nil
}

// productDepth bounds the whole relative error of a product, in units of 2⁻⁵³.
func (s *sealer) productDepth() float64 { return s.operator.Depth + s.source.Rounding }

// seal covers all that the error rests on, beside the products.
func (s *sealer) seal(c *operator.Cursor, leaders []int, seed uint64) (Seal, error) {
	digest := ranks.About(s.source.Definition).And(s.productDepth(), float64(s.probes))
	for _, x := range leaders {
		digest = digest.And(float64(x))
	}
	var probe []float64
	for k := range s.probes {
		for y := range memory.Resize(&probe, s.source.Outputs) {
			probe[y] = ranks.Uniform(ranks.Mix(seed+uint64(k))+uint64(y)) - 0.5
		}
		dots, err := c.Average(probe)
		if err != nil {
			return Seal{}, err
		}
		for _, x := range leaders {
			digest = digest.And(dots[x-c.From])
		}
	}
	return Seal{seed, uint64(digest)}, nil
}
