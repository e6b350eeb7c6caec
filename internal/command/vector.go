package command

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
)

// A perInput is a file with one number for each input.
type perInput struct {
	name    string
	values  []float64
	earlier *capacity.Result // if the file is a --json result
}

// A literal may open with a brace too, but never with a key.
var jsonObject = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)

// readPerInput reads finite numbers.
func (a *app) readPerInput(ctx context.Context, path string, ch *labelled, flags *sourceFlags) (*perInput, error) {
	return a.readList(ctx, path, ch, flags, false)
}

func (a *app) readList(ctx context.Context, path string, ch *labelled, flags *sourceFlags, allowInfinite bool) (*perInput, error) {
	rows, cols := ch.Dims()
	limit := 256<<20 + 1024*(int64(min(rows, mostListed))+int64(cols))
	file, err := a.readVectorFile(ctx, path, limit, ch.group != nil)
	if err != nil {
		return nil, err
	}
	name, data := file.name, file.data
	if int64(len(data)) == limit {
		return nil, fmt.Errorf("%s: over %d MB is too long for a list of %d numbers", name, limit/1e6, rows)
	}
	p, labels := &perInput{name: name}, []string(nil)
	if text := decodeJSON(ctx, data, name, limit); text != nil {
		p.earlier, labels, err = parseResult(text, rows, cols)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		p.values = p.earlier.Input
		if p.values == nil {
			p.values = p.earlier.Support.Weights
		}
	} else {
		options := flags.vector
		options.Length, options.AllowInfinite = rows, allowInfinite
		v, err := readVector(ctx, data, name, options, &flags.matrix)
		if err != nil {
			return nil, err
		}
		a.status.warn(name, v.Warnings...)
		p.values, labels = v.Values, v.Labels
	}
	return p, a.matchLabels(p, labels, ch)
}

// Advice about a vector must not name flags that would also change the channel.
var vectorFlags = strings.NewReplacer("--header", "--vector-header", "--labels", "--vector-labels")

// readVector takes the channel's flags only if the file needs them, because
// they may be meant for the channel's file alone.
func readVector(ctx context.Context, data []byte, name string, options format.VectorOptions, shared *format.MatrixOptions) (*format.Vector, error) {
	v, err := format.ReadVector(ctx, bytes.NewReader(data), name, &options)
	if err != nil {
		header := cmp.Or(options.Header, shared.Header)
		options.Dialect, options.Variable = shared.Dialect, shared.Variable
		options.Header, options.Labels = header, cmp.Or(options.Labels, shared.Labels)
		v, err = format.ReadVector(ctx, bytes.NewReader(data), name, &options)
	}
	if err != nil {
		return nil, errors.New(vectorFlags.Replace(err.Error()))
	}
	for i, warning := range v.Warnings {
		v.Warnings[i] = vectorFlags.Replace(warning)
	}
	return v, nil
}

type wholeFile struct {
	name string
	data []byte
}

func (a *app) readVectorFile(ctx context.Context, path string, limit int64, keep bool) (*wholeFile, error) {
	if file := a.vectors[path]; file != nil {
		return file, nil
	}
	file, err := readFile(ctx, a, path, func(r io.Reader, name string) (*wholeFile, error) {
		data, err := io.ReadAll(io.LimitReader(r, limit))
		return &wholeFile{name, data}, err
	})
	if keep {
		a.vectors[path] = file
	}
	return file, err
}

// decodeJSON returns nil unless the data is a JSON object, or a list of them.
func decodeJSON(ctx context.Context, data []byte, name string, limit int64) []byte {
	decoded, err := format.DecodeText(ctx, bytes.NewReader(data), name, "")
	if err != nil {
		return nil
	}
	// A failure leaves the text short, which its parser will report.
	if text, _ := io.ReadAll(io.LimitReader(decoded, limit)); jsonObject.Match(text) {
		return text
	}
	return nil
}

// matchLabels puts the values in the channel's order if both have labels.
func (a *app) matchLabels(p *perInput, labels []string, ch *labelled) error {
	if len(labels) != len(p.values) || ch.inputs == nil || slices.Equal(labels, ch.inputs) {
		return nil
	}
	byLabel := map[string]float64{}
	for i, label := range labels {
		byLabel[label] = p.values[i]
	}
	known := func(label string) bool { _, ok := byLabel[label]; return ok }
	if !slices.ContainsFunc(ch.inputs, known) {
		a.status.warn(p.name, "none of its labels names an input, so its values are taken in order")
		return nil
	}
	for x, label := range ch.inputs {
		if !known(label) {
			return fmt.Errorf("%s: it has labels, but no value for the input %q", p.name, label)
		}
		p.values[x] = byLabel[label]
	}
	if len(byLabel) < len(labels) {
		return fmt.Errorf("%s: some labels repeat, so they cannot be matched to the inputs; put them in the channel's order", p.name)
	}
	return nil
}

// checkDistribution allows weights of any scale.
func (p *perInput) checkDistribution(allowSingle bool) error {
	positive := 0
	for i, weight := range p.values {
		if weight < 0 {
			return fmt.Errorf("%s: value %d is %v; a weight cannot be negative", p.name, i+1, weight)
		}
		if weight > 0 {
			positive++
		}
	}
	if positive == 0 {
		return fmt.Errorf("%s: every weight is 0", p.name)
	}
	if zero := slices.Index(p.values, 0); positive == 1 && zero >= 0 && !allowSingle {
		return fmt.Errorf("%s: value %d is 0, as are all but one, and the paper's algorithms cannot start from a single input; --algorithm auto can", p.name, zero+1)
	}
	return nil
}
