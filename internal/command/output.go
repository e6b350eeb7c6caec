package command

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

type outputFlags struct {
	json, csv bool
	plot      string
}

func (f *outputFlags) register(command *cobra.Command) {
	command.Flags().BoolVar(&f.json, "json", false, "print one JSON value, and nothing else")
	command.Flags().BoolVar(&f.csv, "csv", false, "print the table as CSV, with every digit")
}

func (f *outputFlags) registerPlot(command *cobra.Command, what string) {
	command.Flags().StringVar(&f.plot, "plot", "", "draw "+what+" to `FILE`.svg or .png")
}

func (f *outputFlags) check() error {
	if f.json && f.csv {
		return errors.New("give --json or --csv, not both")
	}
	if f.plot != "" && pictureFormat(f.plot) == "" {
		return fmt.Errorf("the name for --plot must end in .svg or .png, unlike %q", f.plot)
	}
	return nil
}

// A presentation is one result in each of the forms that it can take.
type presentation struct {
	objects []any // for JSON: one, unless isList
	isList  bool
	csv     func() [][]string
	text    func(io.Writer) // cells end in tabs
	picture func() (*picture, error)
}

func asObjects[T any](list []T) (objects []any) {
	for _, object := range list {
		objects = append(objects, object)
	}
	return objects
}

// present saves the picture first, because writing to a closed pipe ends the
// process. If either fails, the other is still done.
func (a *app) present(f *outputFlags, p *presentation) error {
	a.status.show(nil)
	return cmp.Or(savePicture(f.plot, p), a.print(f, p))
}

func savePicture(path string, p *presentation) error {
	if path == "" {
		return nil
	}
	drawn, err := p.picture()
	if err != nil {
		return err
	}
	return drawn.save(path)
}

func (a *app) print(f *outputFlags, p *presentation) error {
	switch {
	case f.json && p.isList:
		return json.NewEncoder(a.stdout).Encode(p.objects)
	case f.json:
		return json.NewEncoder(a.stdout).Encode(p.objects[0])
	case f.csv:
		return csv.NewWriter(a.stdout).WriteAll(p.csv())
	}
	columns := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	p.text(columns)
	return columns.Flush()
}

// printSource says what the numbers are about, so that a misread file shows.
func printSource(w io.Writer, ch *labelled) {
	if ch.distortions != nil {
		printRow(w, "read", printable(ch.reading))
		return
	}
	rows, cols := ch.Dims()
	size := counted(rows, "input") + ", " + counted(cols, "output")
	if ch.samples > 0 {
		size += fmt.Sprintf(", counted from %.15g samples; the bounds concern these counts", ch.samples)
	}
	printRow(w, "channel", size)
	if ch.reading != "" {
		printRow(w, "read", printable(ch.reading))
	}
}

// aboveSource follows a table with what it is about.
func aboveSource(ch *labelled, table func(io.Writer)) func(io.Writer) {
	return func(w io.Writer) {
		table(w)
		printRow(w)
		printSource(w, ch)
	}
}

func printRow(w io.Writer, cells ...string) { fmt.Fprintln(w, strings.Join(cells, "\t")) }

func everyDigit(values ...float64) (cells []string) {
	for _, v := range values {
		cells = append(cells, number(v).String())
	}
	return cells
}
