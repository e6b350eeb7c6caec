package compact

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/fallback"
	"github.com/alphacap/alphacap/kernel"
)

// A code is a positive number with 6 bits of exponent and 10 of fraction. It stands for one between
// leastEntry and 2. Shifted left by 13 it is the float32 of that number times codeUnit, and never subnormal.
const (
	fractionBits = 10
	codeShift    = 23 - fractionBits
	leastEntry   = 0x1p-62
	codeUnit     = 0x1p-64

	// The kernels take whole lines of this many codes, and rows in groups of four.
	line, group = 32, 4
	// One call covers at most this many columns.
	chunkColumns = 1 << 12
)

// The orders that the power in float32 serves. Below the first, what underflows in float64 would show in a code.
// Above the second, the error of the logarithm would be a good part of a code's.
const LeastOrder, GreatestOrder = 0.125, 16

// powerError bounds the relative error of a code that is not raised to leastEntry: half a unit in its last
// place, the roundings of a float32 logarithm of up to 62, and the fit of that logarithm, which the order magnifies.
func powerError(alpha float64) float64 { return 0x1p-11 + 0x1p-15 + alpha*0x1p-18 }

// productError bounds the relative error that a product with the codes adds to theirs, and that of taking an
// error relative to the rough value. No term goes through more than 300 roundings in float32.
const productError = 0x1p-15

// encode sets codes, which are whole lines, to (w·scale)^α. No w·scale may exceed 1 by more than rounding.
// scale is as long as codes, and w may be up to a line shorter.
func encode(codes []uint16, w, scale []float64, alpha float64) {
	whole := len(w) &^ (line - 1)
	for from := 0; from < whole; from += chunkColumns {
		to := min(from+chunkColumns, whole)
		encodeChunk(codes[from:to], w[from:to], scale[from:to], float32(alpha))
	}
	if whole < len(w) {
		var last [line]float64
		copy(last[:], w[whole:])
		encodeChunk(codes[whole:][:line], last[:], scale[whole:][:line], float32(alpha))
	}
}

// entropyError bounds the error of roughXLogX, in units of 1 plus the magnitude of the sum.
const entropyError = 0x1p-15

// roughXLogX is about Σ w·log w, for a distribution.
func roughXLogX(w []float64) (sum float64) {
	whole := len(w) &^ (line - 1)
	for part := range slices.Chunk(w[:whole], chunkColumns) {
		sum += roughXLogXChunk(part)
	}
	return sum + kernel.SumXLogX(w[whole:])
}

// The twins of the kernels. The stride is in words of four codes.

func encodeGeneric(codes []uint16, w, scale []float64, alpha float32) {
	var powers [line]float64
	for from := 0; from < len(codes); from += line {
		fallback.Mul(powers[:], w[from:][:line], scale[from:][:line])
		fallback.Pow(powers[:], powers[:], float64(alpha))
		for i, power := range powers {
			bits := math.Float32bits(float32(max(power, leastEntry) * codeUnit))
			codes[from+i] = uint16((bits + 1<<(codeShift-1)) >> codeShift)
		}
	}
}

func roughXLogXGeneric(w []float64) float64 { return fallback.SumXLogX(w) }

func decode(code uint16) float32 { return math.Float32frombits(uint32(code) << codeShift) }

func rowOf(data []uint16, stride int, row int32, length int) []uint16 {
	return data[int(row)*4*stride:][:length]
}

func dotCodesGeneric(data []uint16, stride int, dots []float64, rows []int32, x []float32) {
	for i, row := range rows {
		for y, code := range rowOf(data, stride, row, len(x)) {
			dots[i] += float64(decode(code) * x[y])
		}
	}
}

func squareCodesGeneric(data []uint16, stride int, dots []float64, rows []int32, x []float32) {
	for i, row := range rows {
		for y, code := range rowOf(data, stride, row, len(x)) {
			term := float64(decode(code) * x[y])
			dots[i] += term * term
		}
	}
}

func accumulateCodesGeneric(data []uint16, stride int, sum []float32, rows []int32, weights []float32, _ []int32) {
	for i, row := range rows {
		for y, code := range rowOf(data, stride, row, len(sum)) {
			sum[y] += weights[i] * decode(code)
		}
	}
}

func drainGeneric(dst []float64, factor float64, sum []float32) {
	for y := range dst {
		dst[y] += factor * float64(sum[y])
		sum[y] = 0
	}
}
