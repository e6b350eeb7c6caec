package linear

import (
	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/linalg/densefactor"
)

// A denseFactor is Cholesky's of the whole matrix, for some rows of V or for their transpose.
type denseFactor struct {
	v               channel.Squarer
	rows            []int32
	transposed      bool
	negated, factor densefactor.Matrix // negated is the Gram matrix times −1
}

func (f *denseFactor) use(v channel.Squarer, list []int32, transposed bool) *denseFactor {
	f.v, f.rows, f.transposed = v, list, transposed
	return f
}

func (f *denseFactor) reserve(v channel.Squarer, size int) {
	f.negated.Reserve(size)
	f.factor.Reserve(size)
	v.ReserveGram(size)
}

// gram is where SetWeights writes. That of the transpose serves once, so it is factored in place.
func (f *denseFactor) gram() *densefactor.Matrix {
	if f.transposed {
		return &f.factor
	}
	return &f.negated
}

func (f *denseFactor) SetWeights(w []float64) {
	if f.transposed {
		f.v.ColumnGram(f.gram(), f.rows, w)
	} else {
		f.v.Gram(f.gram(), f.rows, w)
	}
}

func (f *denseFactor) Diagonal(dst []float64) {
	for i := range dst {
		dst[i] = -f.gram().At(i, i)
	}
}

func (f *denseFactor) Factorize(d []float64) bool {
	f.factor.SetDifference(d, f.gram())
	return f.factor.Factor()
}

func (f *denseFactor) Solve(b []float64) { f.factor.Solve(b) }
