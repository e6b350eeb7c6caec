package zoo

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

func side(n int) int { return int(math.Round(math.Sqrt(float64(n)))) }

func log2(n int) int { return int(math.Round(math.Log2(float64(n)))) }

func ones(x int) int { return bits.OnesCount(uint(x)) }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func logFactorial(k float64) float64 {
	value, _ := math.Lgamma(k + 1)
	return value
}

func binomial(k, trials, p float64) float64 {
	if k > trials {
		return 0
	}
	return math.Exp(logFactorial(trials) - logFactorial(k) - logFactorial(trials-k) + k*math.Log(p) + (trials-k)*math.Log1p(-p))
}

func decay(rate float64) func(float64) float64 {
	return func(d float64) float64 { return math.Exp(-rate * math.Abs(d)) }
}

// spread has inputs that lie evenly from 0 to 1, whatever their number.
func spread(cols int, weight func(level, y float64) float64) func(int) *Matrix {
	return func(n int) *Matrix {
		return table(n, cols, func(x, y float64) float64 { return weight((x+0.5)/float64(n), y) })
	}
}

func onLine(noise []float64) func(int) *Matrix { return func(n int) *Matrix { return line(n, noise) } }

// peakLimited is the family gaussian.
func peakLimited(n, m int, peak float64) *Matrix {
	return table(n, m, func(x, y float64) float64 {
		return gauss((2*y/float64(m-1)-1)*(peak+6)-(2*x/float64(n-1)-1)*peak, 1)
	})
}

// All lists the species.
var All = []Species{
	// Noise on a line.
	{"gaussian-narrow", onLine(bell(1))},
	{"gaussian-wide", onLine(bell(6))},
	{"gaussian-oversampled", func(n int) *Matrix { return peakLimited(n, 800, 100) }},
	{"gaussian-peak-limited", func(n int) *Matrix { return peakLimited(n, 256, 8) }},
	{"laplace", onLine(sampled(-60, 60, decay(0.4)))},
	{"uniform-narrow", onLine(box(5))},
	{"uniform-wide", onLine(box(64))},
	{"triangular", onLine(sampled(-12, 12, func(d float64) float64 { return 13 - math.Abs(d) }))},
	{"impulsive", onLine(sampled(-70, 70, func(d float64) float64 { return gauss(d, 1.5) + 0.01*gauss(d, 12) }))},
	{"cauchy", spread(500, func(level, y float64) float64 { return 1 / (9 + math.Pow(y-50-400*level, 2)) })},
	{"gaussian-with-erasure", func(n int) *Matrix {
		return withColumn(line(n, bell(2)), func(x int) float64 { return 0.1 + 0.2*float64(x)/float64(n) })
	}},
	{"gaussian-over-a-floor", spread(600, func(level, y float64) float64 { return gauss(y-20-560*level, 2) + 1e-4 })},
	{"optical-shot-noise", spread(700, func(level, y float64) float64 { return gauss(y-10-600*level, math.Sqrt(1+60*level)) })},
	{"rayleigh-fading", spread(400, func(level, y float64) float64 {
		energy := math.Exp(y/25-8) / (1 + 300*level*level)
		return energy * math.Exp(-energy)
	})},

	// On a ring and on a plane.
	{"typewriter", func(n int) *Matrix { return ring(n, []float64{2, 5, 1}) }},
	{"wrapped-gaussian", func(n int) *Matrix { return ring(n, bell(3)) }},
	{"von-mises-phase", spread(360, func(level, y float64) float64 { return math.Exp(200 * (math.Cos(2*math.Pi*(level-y/360)) - 1)) })},
	{"plane-gaussian", func(n int) *Matrix { return square(line(side(n), bell(0.8))) }},
	{"plane-uniform", func(n int) *Matrix { return square(line(side(n), box(3))) }},
	{"torus", func(n int) *Matrix { return square(ring(side(n), []float64{1, 3, 2, 1})) }},
	{"quantised-qam", func(n int) *Matrix { return square(peakLimited(side(n), 20, 4)) }},

	// Queues and timing.
	{"geometric-service", onLine(sampled(0, 100, decay(0.25)))},
	{"erlang-delay", onLine(sampled(1, 120, func(d float64) float64 { return d * d * math.Exp(-d/4) }))},
	{"molecular-arrival", onLine(sampled(1, 150, func(d float64) float64 { return math.Pow(d, -1.5) * math.Exp(-(d-8)*(d-8)/(6*d)) }))},
	{"service-with-timeout", func(n int) *Matrix {
		return withColumn(line(n, sampled(0, 30, decay(0.2))), func(x int) float64 { return 0.002 + 0.5*math.Pow(float64(x)/float64(n), 4) })
	}},
	{"bucketed-clock", func(n int) *Matrix { return additive(n, n/8+10, bell(5), func(sum int) int { return sum / 8 }) }},

	// Thinning and counting.
	{"binomial", spread(201, func(level, y float64) float64 { return binomial(y, 200, level) })},
	{"particle-thinning", func(n int) *Matrix {
		return table(n, 450, func(x, y float64) float64 { return binomial(y, x, 300/float64(n)) })
	}},
	{"poisson", spread(640, func(level, y float64) float64 {
		rate := 0.5 + 500*level
		return math.Exp(y*math.Log(rate) - rate - logFactorial(y))
	})},
	{"bursty-expression", spread(500, func(level, y float64) float64 {
		bursts := 1.5 + 40*level
		return binomial(y, y+bursts-1, 0.8)
	})},
	{"z-bits", func(n int) *Matrix { return bitwise(log2(n), [2][2]float64{{1, 0}, {0.15, 0.85}}) }},

	// Privacy mechanisms.
	{"hashed-response", func(n int) *Matrix {
		return table(n, 500, func(x, y float64) float64 { return 1 + 50*indicator(math.Mod(x*7919, 500) == y) })
	}},
	{"truncated-geometric", func(n int) *Matrix {
		return additive(n, n, sampled(-100, 100, decay(0.25)), func(sum int) int { return min(max(sum-100, 0), n-1) })
	}},
	{"staircase", onLine(sampled(-80, 80, func(d float64) float64 { return math.Exp(-2 * math.Floor((math.Abs(d)+5)/8)) }))},
	{"square-wave", spread(400, func(level, y float64) float64 { return 1 + 20*indicator(math.Abs(y-20-360*level) < 20) })},
	{"bloom-filter-response", func(n int) *Matrix {
		return table(n, 1024, func(x, y float64) float64 { return math.Pow(0.2, float64(ones(int(x)*40503>>3&1023^int(y)))) })
	}},
	{"planar-laplace", func(n int) *Matrix {
		s := float64(side(n))
		return table(int(s*s), 900, func(x, y float64) float64 {
			return decay(0.7)(math.Hypot(math.Floor(x/s)*30/s-math.Floor(y/30), math.Mod(x, s)*30/s-math.Mod(y, 30)))
		})
	}},

	// Products and side channels.
	{"blur-with-noisy-bits", func(n int) *Matrix {
		return product(line(n/4, bell(1.5)), bitwise(2, [2][2]float64{{0.9, 0.1}, {0.2, 0.8}}))
	}},
	{"typewriter-with-poisson", func(n int) *Matrix {
		return product(ring(n/25, box(2)), table(25, 40, func(x, y float64) float64 { return math.Exp(y*math.Log(0.2+x) - logFactorial(y)) }))
	}},
	{"hamming-weight", func(n int) *Matrix {
		return table(n, 200, func(x, y float64) float64 { return gauss(y/10-3-float64(ones(int(x))), 0.5) })
	}},

	// Empirical counts.
	{"counts-of-a-blur", func(n int) *Matrix {
		return counted(n, n/2+40, 30, func(r *rand.Rand, x int) int { return 20 + x/2 + int(math.Round(4*r.NormFloat64())) })
	}},
	{"counts-of-noise", func(n int) *Matrix { return counted(n, 100, 300, func(r *rand.Rand, _ int) int { return r.IntN(100) }) }},
	{"counts-of-a-classifier", func(n int) *Matrix {
		return counted(n, n, 50, func(r *rand.Rand, x int) int {
			if r.Float64() < 0.6 {
				return x
			}
			return int(math.Pow(float64(n), r.Float64())) - 1
		})
	}},

	// In no order.
	{"shuffled-line", func(n int) *Matrix { return shuffled(line(n, bell(3))) }},
	{"shuffled-ring", func(n int) *Matrix { return shuffled(ring(n, box(7))) }},
	{"shuffled-plane", func(n int) *Matrix { return shuffled(square(line(side(n), []float64{1, 4, 6, 4, 1}))) }},
}
