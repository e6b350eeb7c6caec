package matrixfree

const (
	// This many rows, picked evenly, tell how long the others are.
	sampledRows = 32
	// Rows are stored without their zeros if those are more than this share. Scattered entries cost a pass four times as much.
	mostlyZeros = 0.75
)

// Sample picks a few of the rows, in their order. The step is irrational so that no pattern in their numbers hides.
func Sample[T any](list []T) []T {
	const golden = 0.6180339887498949
	if len(list) <= sampledRows {
		return list
	}
	picked, width := make([]T, sampledRows), len(list)/sampledRows
	for i := range picked {
		picked[i] = list[i*width+int(float64(i*width)*golden)%width]
	}
	return picked
}

// A Layout is how rows of that mean length are stored.
type Layout struct {
	Columns   int
	RowLength float64
}

// IsSparse reports whether the zeros are left out.
func (l Layout) IsSparse() bool { return l.RowLength < (1-mostlyZeros)*float64(l.Columns) }

// RowBytes is the memory of a row.
func (l Layout) RowBytes() float64 {
	if l.IsSparse() {
		return 12*l.RowLength + 8
	}
	return 8 * float64(l.Columns)
}

// Pick returns the listed values, or nil if values is nil.
func Pick[T any, I int | int32](values []T, list []I) []T {
	if values == nil {
		return nil
	}
	picks := make([]T, len(list))
	for i, x := range list {
		picks[i] = values[x]
	}
	return picks
}
