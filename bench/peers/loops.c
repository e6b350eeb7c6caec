//go:build peers

// The plain C loops that an iteration is measured against. Each dots every row with x, and adds
// the row to sums with its dot as the weight. They take no powers and prove nothing. Rows and
// columns come in fours.

#include "loops.h"

#define EVERY_WIDTH __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))

EVERY_WIDTH void dot_then_add(const double *matrix, long rows, long cols, const double *x, double *restrict sums) {
	for (long i = 0; i < rows; i += 4) {
		const double *a = matrix + i * cols, *b = a + cols, *c = b + cols, *d = c + cols;
		double p = 0, q = 0, r = 0, s = 0;
#pragma omp simd reduction(+ : p, q, r, s)
		for (long j = 0; j < cols; j++)
			p += a[j] * x[j], q += b[j] * x[j], r += c[j] * x[j], s += d[j] * x[j];
#pragma omp simd
		for (long j = 0; j < cols; j++)
			sums[j] += p * a[j] + q * b[j] + r * c[j] + s * d[j];
	}
}

// Adds each four rows in the loop that dots the next.
EVERY_WIDTH void pipelined_float32(const float *matrix, long rows, long cols, const double *x, double *restrict sums) {
	const float *held = matrix;
	double w[4] = {0};
	for (long i = 0; i <= rows; i += 4) {
		const float *a = i < rows ? matrix + i * cols : held, *b = a + cols, *c = b + cols, *d = c + cols;
		double p = 0, q = 0, r = 0, s = 0;
#pragma omp simd reduction(+ : p, q, r, s)
		for (long j = 0; j < cols; j++) {
			p += a[j] * x[j], q += b[j] * x[j], r += c[j] * x[j], s += d[j] * x[j];
			sums[j] += w[0] * held[j] + w[1] * held[cols + j] + w[2] * held[2 * cols + j] + w[3] * held[3 * cols + j];
		}
		held = a, w[0] = p, w[1] = q, w[2] = r, w[3] = s;
	}
}

#define DOT4(row) ((row[j] * x[j] + row[j + 1] * x[j + 1]) + (row[j + 2] * x[j + 2] + row[j + 3] * x[j + 3]))

// No vectors and no FMA, which is all that Go's compiler has on amd64.
__attribute__((optimize("no-tree-vectorize")))
void scalar_dot_then_add(const double *matrix, long rows, long cols, const double *x, double *restrict sums) {
	for (long i = 0; i < rows; i += 4) {
		const double *a = matrix + i * cols, *b = a + cols, *c = b + cols, *d = c + cols;
		double p = 0, q = 0, r = 0, s = 0;
		for (long j = 0; j < cols; j += 4)
			p += DOT4(a), q += DOT4(b), r += DOT4(c), s += DOT4(d);
#pragma GCC unroll 4
		for (long j = 0; j < cols; j++)
			sums[j] += (p * a[j] + q * b[j]) + (r * c[j] + s * d[j]);
	}
}
