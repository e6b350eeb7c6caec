void dot_then_add(const double *matrix, long rows, long cols, const double *x, double *restrict sums);
void pipelined_float32(const float *matrix, long rows, long cols, const double *x, double *restrict sums);
void scalar_dot_then_add(const double *matrix, long rows, long cols, const double *x, double *restrict sums);
