package deletion

import (
	"math"
	"sync"
)

const (
	// Assembly cannot be pre-empted, so a call covers at most this many elements.
	chunkLength = 1 << 13
	// The assembly of fork and join takes whole vectors of this many lanes, and add gains nothing on less.
	lanes = 4
	// roughLogError bounds the error of each logarithm in roughSumXLogX.
	roughLogError = 1e-4
)

// add sets dst[i] = x[i] + y[i].
func add(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	if len(dst) < lanes {
		addGeneric(dst, x, y)
		return
	}
	for len(dst) > chunkLength {
		addChunk(dst[:chunkLength], x, y)
		dst, x, y = dst[chunkLength:], x[chunkLength:], y[chunkLength:]
	}
	addChunk(dst, x, y)
}

func addGeneric(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

// fork adds each run of short to the next two runs of long. run and len(short) are powers of two.
func fork(long, short []float64, run int) {
	long = long[:2*len(short)]
	for at := 0; at < len(short); at += chunkLength {
		piece := short[at:min(at+chunkLength, len(short))]
		switch first := at + at&^(run-1); {
		case len(piece) < lanes:
			forkGeneric(long[first:], piece, run)
		case run <= chunkLength:
			forkChunk(long[first:], piece, run)
		default:
			add(long[first:][:len(piece)], long[first:], piece)
			add(long[first+run:][:len(piece)], long[first+run:], piece)
		}
	}
}

func forkGeneric(long, short []float64, run int) {
	for i, v := range short {
		first := i + i&^(run-1)
		long[first] += v
		long[first+run] += v
	}
}

// join is the transpose of fork: it adds each two runs of long to the next run of short.
func join(long, short []float64, run int) {
	long = long[:2*len(short)]
	for at := 0; at < len(short); at += chunkLength {
		piece := short[at:min(at+chunkLength, len(short))]
		switch first := at + at&^(run-1); {
		case len(piece) < lanes:
			joinGeneric(long[first:], piece, run)
		case run <= chunkLength:
			joinChunk(long[first:], piece, run)
		default:
			add(piece, piece, long[first:])
			add(piece, piece, long[first+run:])
		}
	}
}

func joinGeneric(long, short []float64, run int) {
	for i := range short {
		first := i + i&^(run-1)
		short[i] += long[first] + long[first+run]
	}
}

// roughSumXLogX is within roughLogError·Σ x of Σ x·log x, for x ≥ 1.
func roughSumXLogX(x []float64) (sum float64) {
	for len(x) > chunkLength {
		sum += roughSumXLog2XChunk(x[:chunkLength])
		x = x[chunkLength:]
	}
	return math.Ln2 * (sum + roughSumXLog2XChunk(x))
}

// The twin looks up the middle of one of 2^mantissaBits steps, which is within 2^−(mantissaBits+1) nats.
const mantissaBits = 13

var mantissaLogs = sync.OnceValue(func() *[1 << mantissaBits]float32 {
	var logs [1 << mantissaBits]float32
	for i := range logs {
		logs[i] = float32(math.Log2(1 + (float64(i)+0.5)/(1<<mantissaBits)))
	}
	return &logs
})

func roughSumXLog2XGeneric(x []float64) (sum float64) {
	const bias = 1023
	logs := mantissaLogs()
	for _, v := range x {
		bits := math.Float64bits(v)
		sum += v * (float64(int(bits>>52)-bias) + float64(logs[bits>>(52-mantissaBits)%(1<<mantissaBits)]))
	}
	return sum
}
