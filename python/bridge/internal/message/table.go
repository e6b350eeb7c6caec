package message

import "slices"

// A Table writes results to a reply, a field at a time. With no Shape there is one result, and its numbers go as numbers.
// Otherwise each field is an array whose first dimensions are Shape.
type Table[R any] struct {
	Reply   *Reply
	Shape   []int
	Results []R
}

// Number adds a field of floats.
func (t Table[R]) Number(name string, field func(R) float64) {
	if len(t.Shape) == 0 {
		t.Reply.Number(name, field(t.Results[0]))
	} else {
		t.Reply.Numbers(name, t.Shape, column(t.Results, field))
	}
}

// Integer adds a field of ints.
func (t Table[R]) Integer(name string, field func(R) int) {
	if len(t.Shape) == 0 {
		t.Reply.Integer(name, field(t.Results[0]))
	} else {
		t.Reply.Integers(name, t.Shape, column(t.Results, field))
	}
}

// Flag adds a field of bools.
func (t Table[R]) Flag(name string, field func(R) bool) {
	if len(t.Shape) == 0 {
		t.Reply.Flag(name, field(t.Results[0]))
	} else {
		t.Reply.Flags(name, t.Shape, column(t.Results, field))
	}
}

// Word adds a field of strs.
func (t Table[R]) Word(name string, field func(R) string) {
	if len(t.Shape) == 0 {
		t.Reply.Word(name, field(t.Results[0]))
	} else {
		t.Reply.Words(name, t.Shape, func(i int) string { return field(t.Results[i]) })
	}
}

// Array adds a field that is an array of that shape in each result. One that is short is filled with zeros.
func (t Table[R]) Array(name string, field func(R) []float64, shape ...int) {
	size := Size(shape)
	values := make([]float64, len(t.Results)*size)
	for i, result := range t.Results {
		copy(values[i*size:][:size], field(result))
	}
	t.Reply.Numbers(name, slices.Concat(t.Shape, shape), values)
}

func column[R, T any](results []R, field func(R) T) []T {
	values := make([]T, len(results))
	for i, result := range results {
		values[i] = field(result)
	}
	return values
}
