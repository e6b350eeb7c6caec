package command

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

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

// parseResult reads back what solve --json printed.
func parseResult(text []byte, rows, cols int) (*capacity.Result, []string, error) {
	var stored storedResult
	var syntax *json.SyntaxError
	switch err := json.Unmarshal(text, &stored); {
	case errors.As(err, &syntax):
		before := text[:syntax.Offset]
		return nil, nil, fmt.Errorf("line %d, column %d: %w", bytes.Count(before, []byte("\n"))+1, len(before)-bytes.LastIndexByte(before, '\n')-1, err)
	case bytes.TrimSpace(text)[0] == '[':
		return nil, nil, errors.New("it is a list of results; give one result, as solve --json prints it")
	case stored.Version > formatVersion:
		return nil, nil, fmt.Errorf("it has format version %v, and this alphacap reads up to %d", stored.Version, formatVersion)
	case err != nil:
		return nil, nil, fmt.Errorf("it is not a result of solve --json: %w", err)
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

func parseSupport(text []byte, rows int) (support capacity.Support, err error) {
	var stored struct {
		Rows    int `json:"rows"`
		Support struct {
			Rows    []int      `json:"rows"`
			Weights []*float64 `json:"weights"`
		} `json:"support"`
	}
	listed := &stored.Support
	switch err := json.Unmarshal(text, &stored); {
	case err != nil:
		return support, fmt.Errorf("it is not a result of solve --json: %w", err)
	case stored.Rows != rows:
		return support, fmt.Errorf("it is for %d inputs, but the channel has %d", stored.Rows, rows)
	case len(listed.Rows) == 0 || len(listed.Rows) != len(listed.Weights):
		return support, fmt.Errorf(`its "support" has %d rows and %d weights`, len(listed.Rows), len(listed.Weights))
	}
	for _, row := range listed.Rows {
		if row < 1 || row > rows {
			return support, fmt.Errorf(`its "support" has a row %d, but they count from 1 to %d`, row, rows)
		}
		support.Rows = append(support.Rows, row-1)
	}
	support.Weights, err = withoutNulls(listed.Weights, `"weights"`)
	return support, err
}
