package verify

// Every quantity here is an exponential mean of values v with weights w > 0,
//
//	M_t(v; w) = (1/t)·log(Σ w·e^(t·v) / Σ w)
//
// It rises with t: from the least value at t = −∞, through the plain mean at t = 0, to the greatest at +∞.
// The values are logarithms of ratios of a few weights, so |v| < 2²²: see widestExponent.

// A rate is the t of a mean, with the way to sum at that t.
type rate struct {
	t, inverse interval
	form       form
}

type form int

const (
	plain   form = iota // t = 0: sum w·v
	gentle              // |t·v| < ¼: sum w·expm1(t·v), so that dividing by t magnifies no error
	direct              // |t·v| < 2²⁸: sum w·e^(t·v)
	steep               // sum w·e^(t·v − shift), where shift is the greatest t·v
	limited             // the same, but t stands in for one further from 0, or an infinite one
)

// The greatest |t| of three of the forms. At the last, a mean with float64 weights is within 2⁻⁸⁷ of its limit.
var gentleRate, directRate, steepRate = fromFloat64(0x1p-24), fromFloat64(0x1p6), fromFloat64(0x1p100)

func newRate(t interval) *rate {
	r := &rate{t: t}
	switch {
	case t.isZero():
		return r
	case t.within(gentleRate):
		r.form = gentle
	case t.within(directRate):
		r.form = direct
	case !steepRate.smaller(t.lo) || !steepRate.smaller(t.hi):
		r.form = steep
	case t.lo.negative:
		r.form, r.t = limited, point(steepRate.neg())
	default:
		r.form, r.t = limited, point(steepRate)
	}
	r.inverse = r.t.inverse()
	return r
}

// A mean gathers the terms of M_t one at a time. The zero value has none.
type mean struct {
	weight, sum interval
	shift       float
}

func (m *mean) isEmpty() bool { return m.weight.isZero() }

func (m *mean) add(r *rate, v, w interval) {
	term := v
	switch r.form {
	case gentle:
		term = r.t.mul(v).expm1()
	case direct:
		term = r.t.mul(v).exp()
	case steep, limited:
		power := r.t.mul(v)
		m.raiseShift(power.hi)
		term = power.sub(point(m.shift)).exp()
	}
	m.weight = m.weight.add(w)
	m.sum = m.sum.add(w.mul(term))
}

func (m *mean) raiseShift(to float) {
	switch {
	case m.isEmpty():
		m.shift = to
	case m.shift.less(to):
		m.sum = m.sum.mul(point(m.shift).sub(point(to)).exp())
		m.shift = to
	}
}

// value is for a mean with at least one term.
func (m *mean) value(r *rate) interval {
	average := m.sum.mul(m.weight.inverse())
	switch r.form {
	case plain:
		return average
	case gentle:
		return average.log1p().mul(r.inverse)
	}
	value := point(m.shift).add(average.log()).mul(r.inverse)
	if r.form == limited {
		// The true mean lies between this one and the extreme value, which does not pass shift/t.
		return value.hull(point(m.shift).mul(r.inverse))
	}
	return value
}
