//go:build peers

package main

/*
#cgo LDFLAGS: -lopenblas -lsleef -lmvec -lm
#include <cblas.h>
#include <immintrin.h>

void dpotrf_(const char *, const int *, double *, const int *, int *);

#define POW_LOOP(name, features, type, lanes, function, prefix) \
	__attribute__((target(features))) type function(type, type); \
	__attribute__((target(features))) static void name(double *dst, const double *x, int n, double e) { \
		for (int i = 0; i < n; i += lanes) \
			prefix##_storeu_pd(dst + i, function(prefix##_loadu_pd(x + i), prefix##_set1_pd(e))); \
	}

POW_LOOP(mvec512, "avx512f", __m512d, 8, _ZGVeN8vv_pow, _mm512)
POW_LOOP(mvec256, "avx2,fma", __m256d, 4, _ZGVdN4vv_pow, _mm256)
POW_LOOP(sleef512, "avx512f", __m512d, 8, Sleef_powd8_u10avx512f, _mm512)
POW_LOOP(sleef256, "avx2,fma", __m256d, 4, Sleef_powd4_u10avx2, _mm256)

static void vector_pow(int sleef, int wide, double *dst, const double *x, int n, double e, int count) {
	while (count--)
		(sleef ? (wide ? sleef512 : sleef256) : (wide ? mvec512 : mvec256))(dst, x, n, e);
}

static void two_dgemv(const double *a, int rows, int cols, double *p, double *sums, double *dots, int count) {
	while (count--) {
		cblas_dgemv(CblasRowMajor, CblasTrans, rows, cols, 1, a, cols, p, 1, 0, sums, 1);
		cblas_dgemv(CblasRowMajor, CblasNoTrans, rows, cols, 1, a, cols, sums, 1, 0, dots, 1);
	}
}

static void product(const double *a, int n, double *c) {
	cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, n, 1, a, n, 0, c, n);
}

static int cholesky(double *c, int n) {
	int info;
	dpotrf_("L", &n, c, &n, &info);
	return info;
}
*/
import "C"

import (
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/internal/tier"
)

func doubles(x []float64) *C.double { return (*C.double)(&x[0]) }

func flag01(b bool) C.int {
	if b {
		return 1
	}
	return 0
}

func blasCore() string { return C.GoString(C.openblas_get_corename()) }

func nativePow(sleef bool, dst, x []float64, e float64, count int) {
	C.vector_pow(flag01(sleef), flag01(tier.Active == tier.AVX512), doubles(dst), doubles(x), C.int(len(x)), C.double(e), C.int(count))
}

// withBLAS times one of count runs.
func withBLAS(threads, count int, run func()) time.Duration {
	C.openblas_set_num_threads(C.int(threads))
	if threads > 1 {
		settle()
	}
	return timed(run) / time.Duration(count)
}

// twoDgemv does only the two products of an iteration, and none of its other work.
func twoDgemv(m *bench.Matrix, threads, count int) time.Duration {
	p, sums, dots := bench.Bases(m.Rows), bench.Bases(m.Cols), bench.Bases(m.Rows)
	return withBLAS(threads, count, func() {
		C.two_dgemv(doubles(m.Data), C.int(m.Rows), C.int(m.Cols), doubles(p), doubles(sums), doubles(dots), C.int(count))
	})
}

func blasNewtonSystem(n, threads, count int) (product, cholesky time.Duration) {
	a, c, factor := bench.Bases(n*n), bench.Bases(n*n), bench.Bases(n*n)
	product = withBLAS(threads, count, func() {
		for range count {
			C.product(doubles(a), C.int(n), doubles(c))
		}
	})
	for i := range n {
		for j := range i {
			c[j*n+i] = c[i*n+j]
		}
		c[i*n+i]++
	}
	cholesky = withBLAS(threads, count, func() {
		for range count {
			copy(factor, c)
			if C.cholesky(doubles(factor), C.int(n)) != 0 {
				panic("dpotrf failed")
			}
		}
	})
	return product, cholesky
}
