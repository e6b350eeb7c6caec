package small

import "math"

// The pure-Go twins of the generated kernels. They serve a width of 1 only, because without
// vectors nothing is gained by solving channels side by side.
//
// A vector over the inputs is padded to a multiple of quad. So is each column of v, which holds V
// column after column, and of h. Lengths are not checked: Solver.Begin makes them agree.

// spreadGeneric sets sums to Vᵀ·weights, or to the floor if that is greater.
func spreadGeneric(sums, v, weights []float64, floor float64, _ int) {
	for y := range sums {
		var a, b float64
		for x := 0; x < len(weights); x += quad {
			p, column := (*[quad]float64)(weights[x:]), (*[quad]float64)(v[y*len(weights)+x:])
			a += p[0]*column[0] + p[2]*column[2]
			b += p[1]*column[1] + p[3]*column[3]
		}
		sums[y] = max(a+b, floor)
	}
}

// scoreGeneric sets scores to offsets + factor·V·response.
func scoreGeneric(scores, v, response, offsets []float64, factor float64, _ int) {
	for x := 0; x < len(scores); x += quad {
		var a, b, c, d float64
		for y, t := range response {
			column := (*[quad]float64)(v[y*len(scores)+x:])
			a, b, c, d = a+t*column[0], b+t*column[1], c+t*column[2], d+t*column[3]
		}
		to, from := (*[quad]float64)(scores[x:]), (*[quad]float64)(offsets[x:])
		to[0], to[1], to[2], to[3] = from[0]+factor*a, from[1]+factor*b, from[2]+factor*c, from[3]+factor*d
	}
}

// centreGeneric sets gradient to factor·(scores − their mean), and top to the greatest of it.
func centreGeneric(gradient, scores, weights []float64, mean, top *perChannel, factor float64, _ int) {
	sum, greatest := 0.0, math.Inf(-1)
	for x, score := range scores {
		sum += weights[x] * score
	}
	for x, score := range scores {
		gradient[x] = (score - sum) * factor
		greatest = max(greatest, gradient[x])
	}
	mean[0], top[0] = sum, greatest
}

// bendGeneric sets dst to (base + slope·response)/sums.
func bendGeneric(dst, response, sums []float64, base, slope float64) {
	for y := range dst {
		dst[y] = (base + slope*response[y]) / sums[y]
	}
}

// gramGeneric sets h to V·diag(curvature)·Vᵀ, on and below the diagonal.
func gramGeneric(h, v, curvature []float64, inputs, _ int) {
	height := padded(inputs)
	for i := 0; i < inputs; i += 2 {
		for x := i &^ (quad - 1); x < inputs; x += quad {
			var a0, b0, c0, d0, a1, b1, c1, d1 float64
			for y, weight := range curvature {
				pair, column := (*[2]float64)(v[y*height+i:]), (*[quad]float64)(v[y*height+x:])
				first, second := weight*pair[0], weight*pair[1]
				a0, b0, c0, d0 = a0+first*column[0], b0+first*column[1], c0+first*column[2], d0+first*column[3]
				a1, b1, c1, d1 = a1+second*column[0], b1+second*column[1], c1+second*column[2], d1+second*column[3]
			}
			first, second := (*[quad]float64)(h[i*height+x:]), (*[quad]float64)(h[(i+1)*height+x:])
			first[0], first[1], first[2], first[3] = a0, b0, c0, d0
			second[0], second[1], second[2], second[3] = a1, b1, c1, d1
		}
	}
}

// directGeneric solves (h + diag((damping + max(−gradient, 0))/weights))·direction = gradient.
// It destroys h and gradient, and leaves the padding of direction alone.
func directGeneric(direction, h, gradient, weights []float64, damping *perChannel, inputs, _ int) {
	height := len(direction)
	for j, g := range gradient[:inputs] {
		h[j*height+j] += (damping[0] - min(g, 0)) / weights[j]
	}
	for j := range inputs {
		reciprocal, below := 1/h[j*height+j], h[j*height+j+1:j*height+inputs]
		for k, entry := range below {
			i, multiplier := j+1+k, entry*reciprocal
			later := h[i*height+i:][:len(below[k:])]
			for x, value := range below[k:] {
				later[x] -= multiplier * value
			}
			gradient[i] -= multiplier * gradient[j]
		}
		h[j*height+j] = reciprocal
	}
	for j := inputs - 1; j >= 0; j-- {
		rest, column := gradient[j], h[j*height:][:inputs]
		for i := inputs - 1; i > j; i-- {
			rest -= column[i] * direction[i]
		}
		direction[j] = rest * column[j]
	}
}

// directPairGeneric sets direction to Newton's step along the one line that two inputs have.
func directPairGeneric(direction, v, curvature, gradient []float64, _ int) {
	bend := 0.0
	for y, weight := range curvature {
		difference := v[quad*y] - v[quad*y+1]
		bend += difference * weight * difference
	}
	shift := (gradient[0] - gradient[1]) / bend
	direction[0], direction[1] = shift, -shift
}

// advanceGeneric adds direction to weights, each of which keeps at least the share kept, and
// rescales them to sum to 1. A channel that is to keep all its weights is left exactly as it is.
func advanceGeneric(weights, direction []float64, kept *perChannel, _ int) {
	if kept[0] == 1 {
		return
	}
	total := 0.0
	for x, p := range weights {
		weights[x] = max(kept[0]*p, p+direction[x])
		total += weights[x]
	}
	scale := 1 / total
	for x := range weights {
		weights[x] *= scale
	}
}
