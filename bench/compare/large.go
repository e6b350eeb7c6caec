package main

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"

	"github.com/alphacap/alphacap/kernel"
)

// A large channel is made row by row, so that only its file is large.
type large struct {
	name       string
	rows, cols int
	// maker returns a function that writes the weights of each row in turn.
	maker func(r *rand.Rand, rows, cols int) func(x int, row []float64)
}

var larges = []large{
	{"softmax", 100_000, 1000, softmax},
	{"softmax-tenth", 10_000, 1000, softmax},
	{"antennas", 1 << 18, 1 << 9, antennas},
	{"random", 8192, 8192, exponentials},
	{"gaussian", 8192, 8192, gaussian},
}

func normals(r *rand.Rand, n int, deviation float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = deviation * r.NormFloat64()
	}
	return values
}

// softmax is the outputs of a linear classifier on random features.
func softmax(r *rand.Rand, _, cols int) func(int, []float64) {
	const features, deviation = 32, 0.6
	weights := normals(r, features*cols, 1)
	return func(_ int, row []float64) {
		clear(row)
		for k, feature := range normals(r, features, deviation) {
			kernel.AddScaled(row, row, feature, weights[k*cols:][:cols])
		}
		kernel.Exp(row, row)
	}
}

// antennas sends one of four levels on each of nine antennas, to nine receivers of one bit each.
func antennas(r *rand.Rand, _, _ int) func(int, []float64) {
	const count, leastChance = 9, 1e-15
	gains := normals(r, count*count, 1.0/3)
	return func(x int, row []float64) {
		row[0] = 1
		for receiver := range count {
			signal := 0.0
			for k, gain := range gains[receiver*count:][:count] {
				signal += gain * float64(2*(x>>(2*k)&3)-3)
			}
			one := min(max(math.Erfc(-signal/math.Sqrt2)/2, leastChance), 1-leastChance)
			heard := row[:1<<receiver]
			kernel.Affine(row[len(heard):][:len(heard)], heard, one, 0)
			kernel.Affine(heard, heard, 1-one, 0)
		}
	}
}

func exponentials(r *rand.Rand, _, _ int) func(int, []float64) {
	return func(_ int, row []float64) {
		for y := range row {
			row[y] = r.ExpFloat64()
		}
	}
}

// gaussian is unit noise on amplitudes of up to 10.
func gaussian(_ *rand.Rand, rows, cols int) func(int, []float64) {
	const peak, reach = 10, 16
	return func(x int, row []float64) {
		for y := range row {
			distance := reach*(2*float64(y)/float64(cols-1)-1) - peak*(2*float64(x)/float64(rows-1)-1)
			row[y] = -distance * distance / 2
		}
		kernel.Exp(row, row)
	}
}

// save writes a .npy file of version 1.0.
func (l large) save(path string) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 4<<20)
	fmt.Fprintf(out, "\x93NUMPY\x01\x00\x76\x00%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", l.rows, l.cols))
	write, row := l.maker(rand.New(rand.NewPCG(1, 2)), l.rows, l.cols), make([]float64, l.cols)
	for x := 0; x < l.rows && err == nil; x++ {
		write(x, row)
		kernel.Normalize(row, row)
		err = binary.Write(out, binary.LittleEndian, row)
	}
	return cmp.Or(err, out.Flush(), file.Sync(), file.Close())
}
