package checkpoint

import (
	"encoding/binary"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/solver"
)

// A Header says which solve a file is for.
type Header struct {
	Inputs, Outputs int64
	Alpha           float64
	// Fingerprint is a sum over the channel's entries with weights that look random. Unlike a hash it survives
	// the last bits in which backends, and sums across ranks, differ. It catches a mistaken file, and no proof rests on it.
	Fingerprint float64
}

// matches reports whether a stored fingerprint is that one, but for rounding.
func (h Header) matches(fingerprint float64) bool {
	// Each row adds a rounding error of a few 1e-16, of either sign.
	const errorOfRow = 1e-13
	return math.Abs(h.Fingerprint-fingerprint) <= errorOfRow*math.Sqrt(float64(h.Inputs))
}

type pointSizes struct {
	ByOrbit                      bool
	Inputs, Outputs, Multipliers uint64
}

func appendPoint(dst []byte, p *solver.Point) []byte {
	sizes := pointSizes{false, uint64(len(p.Inputs)), uint64(len(p.Output)), uint64(len(p.Multipliers))}
	inputs := make([]int64, len(p.Inputs))
	for i, x := range p.Inputs {
		inputs[i] = int64(x)
	}
	return appendRecord(dst, pointRecord, sizes, inputs, p.Weights, p.Output, p.Multipliers)
}

var errMalformed = refuse("a record is malformed")

// decode fills the parts from the start of a body, and returns the rest.
func decode(body []byte, parts ...any) ([]byte, error) {
	for _, part := range parts {
		n, err := binary.Decode(body, binary.LittleEndian, part)
		if err != nil {
			return nil, errMalformed
		}
		body = body[n:]
	}
	return body, nil
}

func (c *Content) decodePoint(body []byte, h Header) error {
	var sizes pointSizes
	body, err := decode(body, &sizes)
	if numbers := uint64(len(body) / 8); err != nil || max(sizes.Inputs, sizes.Multipliers) > numbers || sizes.Outputs != uint64(h.Outputs) {
		return errMalformed
	}
	inputs := make([]int64, sizes.Inputs)
	p := &solver.Point{Weights: make([]float64, sizes.Inputs), Output: make([]float64, sizes.Outputs), Multipliers: make([]float64, sizes.Multipliers)}
	_, err = decode(body, inputs, p.Weights, p.Output, p.Multipliers)
	for _, x := range inputs {
		p.Inputs = append(p.Inputs, int(min(max(x, -1), h.Inputs))) // out of range it stays so, however narrow an int is
	}
	c.Point, c.ByOrbit = p, sizes.ByOrbit
	return err
}

func appendBlock(dst []byte, b *entropy.Block) []byte {
	if b.Levels != nil {
		return appendRecord(dst, levelsRecord, int64(b.From), int64(b.To), b.Seal, b.Levels)
	}
	return appendRecord(dst, exactRecord, int64(b.From), int64(b.To), b.Seal, b.Exact)
}

func decodeBlock(kind byte, body []byte) (*entropy.Block, error) {
	var from, to int64
	var seal entropy.Seal
	body, err := decode(body, &from, &to, &seal)
	if err != nil {
		return nil, err
	}
	b := &entropy.Block{From: int(from), To: int(to), Seal: seal}
	if kind == levelsRecord {
		b.Levels = make([]uint16, len(body)/2)
	} else {
		b.Exact = make([]float64, len(body)/8)
	}
	_, err = decode(body, b.Levels, b.Exact)
	return b, err
}
