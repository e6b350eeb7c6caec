package main

import (
	"encoding/gob"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/bench/zoo"
	"github.com/alphacap/alphacap/capacity"
)

var smooth = slices.Concat(zoo.ManyRowsInUse, zoo.FlatOptima)

func smoothCases(set string) (cases []bench.Case) {
	for _, c := range smooth {
		if set == "smooth" {
			cases = append(cases, bench.SmoothCase(c))
		}
	}
	return cases
}

// writeSmooth hands the timers a channel that is of no family. It does nothing for other names.
func writeSmooth(folder, name string) error {
	at := slices.IndexFunc(smooth, func(c zoo.Smooth) bool { return c.Name == name })
	if at < 0 {
		return nil
	}
	file, err := os.Create(filepath.Join(folder, name))
	if err != nil {
		return err
	}
	m := smooth[at].Make()
	problem := struct {
		Rows, Cols  int
		Weights     []float64
		Constraints []capacity.Constraint
	}{m.Rows(), m.Cols, m.Dense(), bench.Limits(smooth[at], m)}
	return errors.Join(gob.NewEncoder(file).Encode(problem), file.Close())
}
