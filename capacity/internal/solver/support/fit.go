package support

import (
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
	"github.com/alphacap/alphacap/kernel"
)

// A fit lowers the loss ½·xᵀ·G·x − hᵀ·x + constant over x ≥ 0 with few positive elements. It is Lawson
// and Hanson's non-negative least squares, in which the element that gains most comes in next.
type fit struct {
	gram interface{ column(dst []float64, i int) }

	active     []int32   // the positive elements, in the order of the factor
	weights    []float64 // their values
	loss       float64
	mostActive int
	// The columns of a Cholesky factor of G, pivoted on the active elements. After its entry
	// for each element, a column has one for h, as if that were a further row of G.
	factor []float64
	stride int
	// What the factor leaves of h and of the diagonal of G, and that diagonal.
	slope, rest, diagonal []float64

	spent   float64 // nanoseconds, as estimated
	indices []int32
	work    []float64
}

const (
	// A rest below this share of its diagonal entry is rounding error.
	roundingShare = 1e-13
	// Nanoseconds for an element in a loop of plain Go, for one in a kernel, and for a call of that.
	loopCost, kernelCost, callCost = 1.5, 0.15, 15
)

// fitCost estimates the nanoseconds to find that many of n elements.
func fitCost(n int, active float64) float64 {
	// Some elements come in only to be removed again.
	const addedForEach = 1.7
	vectors := float64(n) * (3*loopCost + 2*kernelCost*active)
	return addedForEach * active * (vectors + active*(loopCost*active+callCost))
}

// resize makes room for n elements. The caller then writes h to slope, and the diagonal.
func (f *fit) resize(n int) {
	memory.ResizeAll(n, &f.slope, &f.rest, &f.diagonal, &f.work, &f.weights)
	memory.Resize(&f.active, n)
	memory.Indices(&f.indices, n)
	f.stride = n + 1
	memory.Resize(&f.factor, n*f.stride)
}

// begin starts from x = 0, where the loss is the constant.
func (f *fit) begin(constant float64) {
	f.active, f.weights, f.loss, f.spent = f.active[:0], f.weights[:0], constant, 0
	copy(f.rest, f.diagonal)
}

func (f *fit) column(j int) []float64 { return f.factor[j*f.stride:][:f.stride] }

// reach adds elements until the loss is at most goal, and reports whether it got there before it had spent the budget.
func (f *fit) reach(goal, budget float64) bool {
	for !(f.loss <= goal) {
		best, bestGain := -1, 0.0
		for i, slope := range f.slope {
			if slope > 0 && slope*slope > bestGain*f.rest[i] && f.rest[i] > roundingShare*f.diagonal[i] {
				best, bestGain = i, slope*slope/f.rest[i]
			}
		}
		if best < 0 || f.spent > budget || len(f.active) >= f.mostActive {
			return false
		}
		f.add(best)
		f.settle()
	}
	return true
}

// add makes element i active, at weight 0.
func (f *fit) add(i int) {
	n, count := len(f.slope), len(f.active)
	column, root := f.column(count), math.Sqrt(f.rest[i])
	f.gram.column(column[:n], i)
	for j := range count {
		f.work[j] = -f.factor[j*f.stride+i]
	}
	earlier := kernel.Dense{Data: f.factor, Stride: f.stride, Flush: true}
	earlier.AccumulateRows(column[:n], f.indices[:count], f.work[:count])
	kernel.Affine(column[:n], column[:n], 1/root, 0)
	column[i], column[n] = root, f.slope[i]/root
	f.account(column, -1)
	f.active, f.weights = append(f.active, int32(i)), append(f.weights, 0)
	for _, a := range f.active {
		f.rest[a] = 0
	}
	f.spent += float64(n) * (3*loopCost + kernelCost*float64(count))
}

// account takes a column's part out of the slope, the rest and the loss, or with sign 1 gives it back.
func (f *fit) account(column []float64, sign float64) {
	n := len(f.slope)
	kernel.AddScaled(f.slope, f.slope, sign*column[n], column[:n])
	kernel.Mul(f.work, column[:n], column[:n])
	kernel.AddScaled(f.rest, f.rest, sign, f.work)
	f.loss += sign * column[n] * column[n] / 2
}

// remove makes the active element at that place inactive. Rotations move its column to the end.
func (f *fit) remove(place int) {
	f.active, f.weights = slices.Delete(f.active, place, place+1), slices.Delete(f.weights, place, place+1)
	for j := place; j < len(f.active); j++ {
		left, right, pivot := f.column(j), f.column(j+1), f.active[j]
		// The rotation that clears right[pivot] is done in place, as three shears.
		length := math.Copysign(math.Sqrt(left[pivot]*left[pivot]+right[pivot]*right[pivot]), left[pivot])
		sine, halfTangent := right[pivot]/length, right[pivot]/(length+left[pivot])
		kernel.AddScaled(left, left, halfTangent, right)
		kernel.AddScaled(right, right, -sine, left)
		kernel.AddScaled(left, left, halfTangent, right)
		f.spent += 3 * (callCost + kernelCost*float64(f.stride))
	}
	f.account(f.column(len(f.active)), 1)
}

// settle moves the weights to the optimum over the active elements, and removes each that reaches 0 on the way.
func (f *fit) settle() {
	for {
		optimum := f.optimum()
		blocking, step := -1, 1.0
		for j, x := range optimum {
			if x <= 0 && f.weights[j] <= step*(f.weights[j]-x) {
				blocking, step = j, f.weights[j]/max(f.weights[j]-x, math.SmallestNonzeroFloat64)
			}
		}
		for j, x := range optimum {
			f.weights[j] += step * (x - f.weights[j])
		}
		if blocking < 0 {
			return
		}
		f.remove(blocking)
	}
}

// optimum is over the active elements, of either sign. It is valid until the next change.
func (f *fit) optimum() []float64 {
	x := f.work[:len(f.active)]
	for j := len(x) - 1; j >= 0; j-- {
		column := f.column(j)
		sum := column[len(f.slope)]
		for later := j + 1; later < len(x); later++ {
			sum -= column[f.active[later]] * x[later]
		}
		x[j] = sum / column[f.active[j]]
	}
	f.spent += loopCost * float64(len(x)*len(x)) / 2
	return x
}
