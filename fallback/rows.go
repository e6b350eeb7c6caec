package fallback

// DotRows adds to dots[i] the product of x with the row of data that starts at
// rows[i]·stride.
func DotRows(data []float64, stride int, dots []float64, rows []int32, x []float64, _ bool) {
	row := func(i int) []float64 { return data[int(rows[i])*stride:][:len(x)] }
	// A row from each quarter makes four long streams, which the CPU's prefetcher follows best.
	quarter := len(rows) / 4
	for i := range quarter {
		j, k, l := i+quarter, i+2*quarter, i+3*quarter
		p, q, r, s := dotFourRows(row(i), row(j), row(k), row(l), x)
		dots[i], dots[j], dots[k], dots[l] = dots[i]+p, dots[j]+q, dots[k]+r, dots[l]+s
	}
	for i := 4 * quarter; i < len(rows); i++ {
		dots[i] += Dot(x, row(i))
	}
}

// Four rows share each load of x. Adding four products at a time keeps a sum's depth to a quarter of its length.
//
//go:noinline
func dotFourRows(a, b, c, d, x []float64) (p, q, r, s float64) {
	a, b, c, d = a[:len(x)], b[:len(x)], c[:len(x)], d[:len(x)]
	for j := 0; j < len(x)-3; j += 4 {
		x0, x1, x2, x3 := x[j], x[j+1], x[j+2], x[j+3]
		p += (a[j]*x0 + a[j+1]*x1) + (a[j+2]*x2 + a[j+3]*x3)
		q += (b[j]*x0 + b[j+1]*x1) + (b[j+2]*x2 + b[j+3]*x3)
		r += (c[j]*x0 + c[j+1]*x1) + (c[j+2]*x2 + c[j+3]*x3)
		s += (d[j]*x0 + d[j+1]*x1) + (d[j+2]*x2 + d[j+3]*x3)
	}
	for j := len(x) &^ 3; j < len(x); j++ {
		p, q, r, s = p+a[j]*x[j], q+b[j]*x[j], r+c[j]*x[j], s+d[j]*x[j]
	}
	return p, q, r, s
}

// AccumulateRows adds to sum weights[i] times the row of data that starts at
// rows[i]·stride.
func AccumulateRows(data []float64, stride int, sum []float64, rows []int32, weights []float64, _ bool) {
	row := func(i int) []float64 { return data[int(rows[i])*stride:][:len(sum)] }
	i := 0
	for ; i+8 <= len(rows); i += 8 {
		eight := [...][]float64{row(i), row(i + 1), row(i + 2), row(i + 3), row(i + 4), row(i + 5), row(i + 6), row(i + 7)}
		addEightRows(sum, &eight, (*[8]float64)(weights[i:]))
	}
	for ; i+4 <= len(rows); i += 4 {
		addFourRows(sum, row(i), row(i+1), row(i+2), row(i+3), (*[4]float64)(weights[i:]))
	}
	for ; i < len(rows); i++ {
		AddScaled(sum, sum, weights[i], row(i))
	}
}

// Loads are what limits scalar code, and eight rows share each one of sum.
// In a function of its own the loop keeps every pointer in a register.
//
//go:noinline
func addEightRows(sum []float64, rows *[8][]float64, weights *[8]float64) {
	n := len(sum)
	a, b, c, d := rows[0][:n], rows[1][:n], rows[2][:n], rows[3][:n]
	e, f, g, h := rows[4][:n], rows[5][:n], rows[6][:n], rows[7][:n]
	wa, wb, wc, wd := weights[0], weights[1], weights[2], weights[3]
	we, wf, wg, wh := weights[4], weights[5], weights[6], weights[7]
	for j := range sum {
		sum[j] += (wa*a[j] + wb*b[j] + wc*c[j] + wd*d[j]) + (we*e[j] + wf*f[j] + wg*g[j] + wh*h[j])
	}
}

//go:noinline
func addFourRows(sum, a, b, c, d []float64, weights *[4]float64) {
	a, b, c, d = a[:len(sum)], b[:len(sum)], c[:len(sum)], d[:len(sum)]
	wa, wb, wc, wd := weights[0], weights[1], weights[2], weights[3]
	for j := range sum {
		sum[j] += wa*a[j] + wb*b[j] + wc*c[j] + wd*d[j]
	}
}

// DotAccumulateRows is DotRows on one list of rows and AccumulateRows on another.
func DotAccumulateRows(data []float64, stride int, dots []float64, dotRows []int32, x, sum []float64, sumRows []int32, weights []float64, flush bool) {
	AccumulateRows(data, stride, sum, sumRows, weights, flush)
	DotRows(data, stride, dots, dotRows, x, flush)
}

// DotSparseRows is DotRows for a matrix in compressed sparse row form.
func DotSparseRows(start []int, index []int32, values, dots []float64, rows []int32, x []float64, _ bool) {
	for i, r := range rows {
		columns, row := index[start[r]:start[r+1]], values[start[r]:start[r+1]]
		if isRun(columns) {
			dots[i] += Dot(row, x[columns[0]:])
			continue
		}
		sum := 0.0
		for ; len(row) >= 4 && len(columns) >= 4; row, columns = row[4:], columns[4:] {
			sum += row[0]*x[columns[0]] + row[1]*x[columns[1]] + row[2]*x[columns[2]] + row[3]*x[columns[3]]
		}
		for k, v := range row {
			sum += v * x[columns[k]]
		}
		dots[i] += sum
	}
}

// AccumulateSparseRows is AccumulateRows for a matrix in compressed sparse row form.
func AccumulateSparseRows(start []int, index []int32, values, sum []float64, rows []int32, weights []float64, _ bool) {
	for i, r := range rows {
		columns, row, weight := index[start[r]:start[r+1]], values[start[r]:start[r+1]], weights[i]
		if isRun(columns) {
			part := sum[columns[0]:][:len(row)]
			AddScaled(part, part, weight, row)
			continue
		}
		for k, v := range row[:len(columns)] {
			sum[columns[k]] += weight * v
		}
	}
}

func isRun(columns []int32) bool {
	return len(columns) > 0 && int(columns[len(columns)-1]-columns[0]) == len(columns)-1
}
