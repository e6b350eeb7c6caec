package linalg_test

import (
	"reflect"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/linalg"
	"github.com/alphacap/alphacap/kernel"
)

func TestTransposeKeepsEmptyRowsAndColumns(t *testing.T) {
	a := kernel.Sparse{Start: []int{0, 2, 2, 4}, Index: []int32{0, 3, 2, 3}, Values: []float64{1, 2, 3, 4}}
	want := kernel.Sparse{Start: []int{0, 1, 1, 2, 4}, Index: []int32{0, 2, 0, 2}, Values: []float64{1, 3, 2, 4}}
	var got kernel.Sparse
	linalg.Transpose(&got, a, 4)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the transpose is %v", got)
	}
	linalg.TransposeRows(nil, &got, 4, 3, func(i int) ([]float64, []int32) { return nil, a.Index[a.Start[i]:a.Start[i+1]] })
	want.Values = []float64{}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the transpose of the pattern is %v", got)
	}
}

func TestARunHasNoHole(t *testing.T) {
	if !linalg.IsRun([]int32{4, 5, 6}) || linalg.IsRun([]int32{4, 6}) || linalg.IsRun(nil) {
		t.Error("only the first is a run")
	}
}
