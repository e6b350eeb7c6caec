package command

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/alphacap/alphacap/capacity"
)

// Beyond this many inputs a result has only its support.
const mostListed = 1 << 26

// A storedResult is what is read back of a report.
type storedResult struct {
	Version float64    `json:"format_version"`
	Alpha   number     `json:"alpha"`
	Input   []*float64 `json:"input"`
	Output  []float64  `json:"output"`
	Labels  []string   `json:"input_labels"`

	Multipliers []number `json:"multipliers"`
}

func isList(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("[")) }

// decodeStored fills target, of which version is a field. A later format may have other types, so that is reported first.
func decodeStored(text []byte, target any, version *float64) error {
	err := json.Unmarshal(text, target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		before := text[:syntax.Offset]
		return fmt.Errorf("line %d, column %d: %w", bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n')-1, err)
	}
	if *version > formatVersion {
		return fmt.Errorf("it has format version %v, and this alphacap reads up to %d", *version, formatVersion)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		key := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return fmt.Errorf("it is not a result of solve --json: its %q cannot hold this %s", key, wrong.Value)
	}
	if err != nil {
		return fmt.Errorf("it is not a result of solve --json: %w", err)
	}
	return nil
}

// parseResult reads back what solve --json printed.
func parseResult(text []byte, rows, cols int) (*capacity.Result, []string, error) {
	var stored storedResult
	if isList(text) && json.Valid(text) {
		return nil, nil, errors.New("it is a list of results; give one result, as solve --json prints it")
	}
	if err := decodeStored(text, &stored, &stored.Version); err != nil {
		return nil, nil, err
	}
	result := &capacity.Result{Alpha: float64(stored.Alpha)}
	var err error
	if stored.Input == nil && rows > mostListed {
		result.Support, err = parseSupport(text, rows)
	} else {
		result.Input, err = stored.input(rows)
	}
	if err != nil {
		return nil, nil, err
	}
	for _, multiplier := range stored.Multipliers {
		result.Multipliers = append(result.Multipliers, float64(multiplier))
	}
	// A channel with the same inputs may have other outputs, as after a change of --bins.
	if len(stored.Output) == cols {
		result.Output = stored.Output
	}
	return result, stored.Labels, nil
}

func (s *storedResult) input(rows int) ([]float64, error) {
	if len(s.Input) != rows {
		return nil, fmt.Errorf(`its "input" has %d entries, but the channel has %d inputs`, len(s.Input), rows)
	}
	return withoutNulls(s.Input, `"input"`)
}

func withoutNulls(list []*float64, name string) (values []float64, err error) {
	for i, value := range list {
		if value == nil {
			return nil, fmt.Errorf("entry %d of its %s is null", i+1, name)
		}
		values = append(values, *value)
	}
	return values, nil
}

func parseSupport(text []byte, rows int) (capacity.Support, error) {
	var stored struct {
		Rows    float64       `json:"rows"`
		Support storedSupport `json:"support"`
	}
	if err := decodeStored(text, &stored, new(float64)); err != nil {
		return capacity.Support{}, err
	}
	if stored.Rows != float64(rows) {
		return capacity.Support{}, fmt.Errorf("it is for %.16g inputs, but the channel has %d", stored.Rows, rows)
	}
	return stored.Support.parse(rows)
}

type storedSupport struct {
	Rows    []float64  `json:"rows"` // from 1; a tool that rewrites JSON may turn 5 into 5.0
	Weights []*float64 `json:"weights"`
}

func (s *storedSupport) parse(rows int) (support capacity.Support, err error) {
	if len(s.Rows) == 0 || len(s.Rows) != len(s.Weights) {
		return support, fmt.Errorf(`its "support" has %d rows and %d weights`, len(s.Rows), len(s.Weights))
	}
	for _, row := range s.Rows {
		if row < 1 || row > float64(rows) || row != math.Trunc(row) {
			return support, fmt.Errorf(`its "support" has a row %.16g, but they count from 1 to %d`, row, rows)
		}
		support.Rows = append(support.Rows, int(row)-1)
	}
	support.Weights, err = withoutNulls(s.Weights, `"weights"`)
	return support, err
}
