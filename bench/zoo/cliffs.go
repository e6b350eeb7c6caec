package zoo

import "math"

// Cliffs are out of reach without the channel's structure, or without a warm-up under limits.
var Cliffs = []Problem{
	{Name: "blur", Alpha: 1, Make: func() *Matrix { return line(20_000, bell(4)) }},
	{Name: "blur-long", Alpha: 1, Make: func() *Matrix { return line(200_000, bell(4)) }},
	{Name: "blur-plane", Alpha: 1, Make: func() *Matrix { return square(line(80, bell(2))) }},
	{Name: "blur-plane-shuffled", Alpha: 1, Make: func() *Matrix { return shuffled(square(line(80, bell(2)))) }},
	{Name: "box-3", Alpha: 1, Make: func() *Matrix { return line(4999, box(3)) }},
	{Name: "box-37", Alpha: 1, Make: func() *Matrix { return line(5000, box(37)) }},
	{Name: "gaussian-peak-200", Alpha: 1, Make: func() *Matrix { return peakLimited(4096, 4096, 200) }},
	{Name: "geometric-8192", Alpha: 1, Make: func() *Matrix {
		return table(8192, 8192, func(x, y float64) float64 { return math.Exp(-0.05 * math.Abs(x-y)) })
	}},
	{Name: "z-product", Alpha: 0.1, Make: func() *Matrix { return bitwise(12, [2][2]float64{{1, 0}, {0.3, 0.7}}) }},
	{Name: "qam-power", Alpha: 1, Budget: fixed(4.0 / 72), Make: func() *Matrix { return square(peakLimited(40, 24, 6)) }},
	{Name: "qam-power-shuffled", Alpha: 1, Budget: fixed(4.0 / 72), Make: func() *Matrix { return shuffled(square(peakLimited(40, 24, 6))) }},
	{Name: "awgn-power", Alpha: 1, Budget: fixed(30.0 / 900), Make: func() *Matrix { return peakLimited(3000, 400, 30) }},
	{Name: "small-budget", Alpha: 2, Memory: 4e6, Make: func() *Matrix { return peakLimited(1000, 400, 30) }},
}
