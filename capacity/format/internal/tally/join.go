package tally

import (
	"slices"
	"strings"
)

// Joint stands between the cells of joined columns. UTF-8 never has it.
const Joint = "\xff"

// Join returns the cells of some columns as one label. For several it reuses a buffer.
func Join(buffer *[]byte, cells [][]byte, columns []int) []byte {
	if len(columns) == 1 {
		return Cell(cells, columns[0])
	}
	dst := (*buffer)[:0]
	for i, column := range columns {
		if i > 0 {
			dst = append(dst, Joint...)
		}
		dst = append(dst, Cell(cells, column)...)
	}
	*buffer = dst
	return dst
}

// Part returns cell k of each joined label.
func Part(labels []string, k int) []string {
	cells := make([]string, len(labels))
	for i, label := range labels {
		for range k + 1 {
			cells[i], label, _ = strings.Cut(label, Joint)
		}
	}
	return cells
}

// Cross combines two ways to sort the same labels into named classes. It keeps
// the combinations that occur, in the order of the first way.
func Cross(firstOf []int32, firstNames []string, secondOf []int32, secondNames []string) (of []int32, names []string) {
	size, codes := int64(len(secondNames)), make([]int64, len(firstOf))
	for i := range codes {
		codes[i] = int64(firstOf[i])*size + int64(secondOf[i])
	}
	of, used := Ranks(codes)
	for _, code := range used {
		names = append(names, firstNames[code/size]+"+"+secondNames[code%size])
	}
	return of, names
}

// Ranks numbers the distinct codes in rising order.
func Ranks(codes []int64) (ranks []int32, distinct []int64) {
	ranks, distinct = make([]int32, len(codes)), slices.Compact(slices.Sorted(slices.Values(codes)))
	for i, code := range codes {
		rank, _ := slices.BinarySearch(distinct, code)
		ranks[i] = int32(rank)
	}
	return ranks, distinct
}

// Cell returns a row's cell, which is empty beyond the end of the row.
func Cell(cells [][]byte, column int) []byte {
	if column < len(cells) {
		return cells[column]
	}
	return nil
}
