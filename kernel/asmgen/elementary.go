package main

var elementaryKernels = []kernel{
	{"Exp", "(dst, x []float64)", func(u *unit) { u.mapping(u.group(4, 2), u.exp) }},
	{"Expm1", "(dst, x []float64)", func(u *unit) { u.mapping(u.group(4, 2), u.expm1) }},
	{"Log", "(dst, x []float64)", func(u *unit) { u.mappingByClass(u.group(4, 2), u.log) }},
	{"Pow", "(dst, x []float64, e float64)", (*unit).powers},
	{"SumXLogX", "(x []float64) (sum float64)", func(u *unit) { u.weightedSum("x", "x", u.group(4, 2), u.log) }},
	{"PowDot", "(w, q []float64, e float64) (sum float64)", func(u *unit) {
		u.byExponent(func(group int, pow formula) { u.weightedSum("w", "q", min(group, 4), pow) })
	}},
}

// A formula maps x, with or without care for special values. load reads x
// again, which is cheaper than holding it.
type formula func(load func() vec, x vec, careful bool) vec

// group picks how many vectors a formula takes at a time, by the registers there are.
func (u *unit) group(with32, with16 int) int {
	if u.registers == 32 {
		return with32
	}
	return with16
}

// mapping fills the argument dst with f of the argument x.
func (u *unit) mapping(group int, f func(vec) vec) {
	dst, x := u.pointer("dst"), u.pointer("x")
	u.sweep(u.length("dst"), group, func(s span) { s.store(dst, f(s.load(x))) })
}

func (u *unit) mappingByClass(group int, f formula) {
	dst, x := u.pointer("dst"), u.pointer("x")
	u.sweep(u.length("dst"), group, func(s span) {
		load := func() vec { return s.load(x) }
		v := load()
		s.byClass(v, func(careful bool) { s.store(dst, f(load, v, careful)) })
	})
}

// weightedSum returns Σ weight·f(value), in which a zero weight adds nothing.
func (u *unit) weightedSum(weights, values string, group int, f formula) {
	w, x := u.pointer(weights), u.pointer(values)
	u.summing(values, group, func(s span, sum vec) {
		load := func() vec { return s.load(x) }
		v := load()
		s.byClass(v, func(careful bool) {
			y, weight := f(load, v, careful), s.load(w)
			// A positive normal number has a finite logarithm, but its power can overflow.
			if careful || weights != values {
				y = u.where(weight, equal, u.constant(0), weight, y)
			}
			u.addProduct(sum, weight, y)
		})
	})
}
