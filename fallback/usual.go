package fallback

import "math"

const (
	greatestWholePower = 8
	// Within this range no part of such a power leaves the normal numbers.
	leastPlainBase, greatestPlainBase = 0x1p-100, 0x1p100
)

// usualPower is Pow by roots and products, and reports whether e is an order that allows it.
// A factor with one rounding moves a product by less than 1 ULP, and the product's own adds half.
func usualPower(dst, x []float64, e float64) bool {
	x = x[:len(dst)]
	switch {
	case e == 0.5:
		for i, v := range x {
			dst[i] = math.Sqrt(rootable(v))
		}
	case e == 1:
		copy(dst, x)
	case e == 1.5:
		for i, v := range x {
			v = rootable(v)
			dst[i] = v * math.Sqrt(v)
		}
	case e == 2:
		for i, v := range x {
			dst[i] = v * v
		}
	case e == 3:
		for i, v := range x {
			dst[i] = v * v * v
		}
	case e > 3 && e <= greatestWholePower && e == math.Floor(e):
		for i, v := range x {
			dst[i] = wholePower(v, int(e))
		}
	default:
		return false
	}
	return true
}

// rootable turns −0 and −∞ positive, as IEEE 754's pow does and its square root does not.
func rootable(x float64) float64 {
	if x == 0 || x < -math.MaxFloat64 {
		return math.Abs(x)
	}
	return x
}

// wholePower keeps the power as a head, whose products are exact, and a small rest.
func wholePower(x float64, n int) float64 {
	if !(x > leastPlainBase && x < greatestPlainBase) {
		return pow(x, float64(n))
	}
	xHead := head(x)
	xRest := x - xHead
	power, rest := xHead, xRest
	for range n - 1 {
		exact := power * xHead
		rest = rest*x + power*xRest
		power = head(exact)
		rest += exact - power
	}
	return power + rest
}
