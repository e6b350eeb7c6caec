package command

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format"
	"github.com/alphacap/alphacap/capacity/verify"
)

// A storedProof is all that verify reads back of a report.
type storedProof struct {
	storedResult
	storedRate
	Information  capacity.Information `json:"information"`
	Rows         *float64             `json:"rows"`
	Cols         *float64             `json:"cols"`
	Capacity     *number              `json:"capacity"`
	Lower        *number              `json:"lower"`
	Upper        *number              `json:"upper"`
	Support      *storedSupport       `json:"support"`
	Output       []*float64           `json:"output"`
	OutputLabels []string             `json:"output_labels"`
	Ties         [][]float64          `json:"ties"`
	Budget       *number              `json:"budget"`
	Group        *label               `json:"group"`

	name string // of the file, and in a list of the place there
}

// readProofs reads one result, or a list of them.
func (a *app) readProofs(ctx context.Context, path string) (proofs []*storedProof, list bool, err error) {
	file, err := readFile(ctx, a, path, func(r io.Reader, name string) (*wholeFile, error) {
		text, err := readJSON(ctx, r, name)
		return &wholeFile{name, text}, err
	})
	if err != nil {
		return nil, false, err
	}
	name, text := file.name, file.data
	texts, list := []json.RawMessage{text}, isList(text)
	if list {
		texts = nil
		if err := decodeStored(text, &texts, new(float64)); err != nil {
			return nil, false, fmt.Errorf("%s: %w", name, err)
		}
	}
	for i, text := range texts {
		p := &storedProof{name: name}
		if list {
			p.name = fmt.Sprintf("%s, result %d", name, i+1)
		}
		if err := decodeStored(text, p, &p.Version); err != nil {
			return nil, false, fmt.Errorf("%s: %w", p.name, err)
		}
		if key := p.missingKey(); key != "" {
			return nil, false, fmt.Errorf("%s: it has no %q, so it is damaged, or is no result of solve --json or curve --json", p.name, key)
		}
		proofs = append(proofs, p)
	}
	return proofs, list, nil
}

// readJSON looks at the start first, so that a wrong file is not read whole.
func readJSON(ctx context.Context, r io.Reader, name string) ([]byte, error) {
	decoded, err := format.DecodeText(ctx, r, name, "")
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReader(decoded)
	start, err := buffered.Peek(buffered.Size())
	if err != nil && err != io.EOF {
		return nil, err
	}
	if !jsonObject.Match(start) {
		return nil, fmt.Errorf("%s: it holds no result; give what solve --json or curve --json printed", name)
	}
	return io.ReadAll(buffered)
}

func (p *storedProof) missingKey() string {
	switch {
	case p.Lower == nil:
		return "lower"
	case p.Upper == nil:
		return "upper"
	case p.isRate() && p.Limit == nil:
		return "limit"
	case p.isRate() && p.Slope == nil:
		return "slope"
	case p.isRate() && p.Reproduction == nil:
		return "reproduction"
	case p.isRate():
	case p.Input == nil && p.Support == nil:
		return "input"
	case p.Output == nil:
		return "output"
	case p.Capacity == nil && p.Multipliers != nil:
		return "capacity"
	}
	return ""
}

// claim is what the result says about a channel under those constraints.
func (p *storedProof) claim(ch *labelled, constraints []verify.Constraint) (claim verify.Claim, err error) {
	if err := p.checkFit(ch, len(constraints)); err != nil {
		return claim, err
	}
	if !(p.Alpha > 0) {
		return claim, errors.New(`its "alpha" is missing or not positive`)
	}
	claim = verify.Claim{Alpha: float64(p.Alpha), Lower: float64(*p.Lower), Upper: float64(*p.Upper), Constraints: constraints, Ties: p.Ties}
	claim.Augustin = p.Information == capacity.InformationAugustin
	for _, multiplier := range p.Multipliers {
		claim.Multipliers = append(claim.Multipliers, float64(multiplier))
	}
	if p.Capacity != nil {
		claim.Capacity = float64(*p.Capacity)
	}
	if p.Support != nil {
		support, err := p.Support.parse(ch.inputCount())
		if err != nil {
			return claim, err
		}
		claim.Support = verify.Support(support)
	}
	if p.Input != nil {
		claim.Input, err = p.input(ch.inputCount())
		if err != nil {
			return claim, err
		}
	}
	claim.Output, err = withoutNulls(p.Output, `"output"`)
	if err != nil {
		return claim, err
	}
	return claim, cmp.Or(checkSigns(claim.Input, "input"), checkSigns(claim.Support.Weights, "weights"), checkSigns(claim.Output, "output"), checkRising(claim.Support.Rows))
}

// checkSigns and checkRising count from 1, as the command does. The checker would count from 0.
func checkSigns(weights []float64, key string) error {
	if i := slices.IndexFunc(weights, func(w float64) bool { return w < 0 }); i >= 0 {
		return fmt.Errorf("entry %d of its %q is %v; a weight cannot be negative", i+1, key, weights[i])
	}
	return nil
}

func checkRising(rows []int) error {
	for i := 1; i < len(rows); i++ {
		if rows[i] <= rows[i-1] {
			return fmt.Errorf(`its "support" has row %d after row %d, but they must rise`, rows[i]+1, rows[i-1]+1)
		}
	}
	return nil
}

func (p *storedProof) checkSize(ch *labelled, noun string) error {
	rows, cols := ch.Dims()
	storedRows, storedCols := *cmp.Or(p.Rows, new(float64(rows))), *cmp.Or(p.Cols, new(float64(cols)))
	if storedRows == float64(rows) && storedCols == float64(cols) {
		return nil
	}
	return fmt.Errorf("it is for a %.16g×%.16g %s, but %s is %d×%d", storedRows, storedCols, noun, ch.name, rows, cols)
}

func (p *storedProof) checkFit(ch *labelled, constraints int) error {
	if err := p.checkSize(ch, "channel"); err != nil {
		return err
	}
	_, cols := ch.Dims()
	switch {
	case len(p.Output) != cols:
		return fmt.Errorf(`its "output" has %d entries, but the channel has %s`, len(p.Output), counted(cols, "output"))
	case len(p.Multipliers) != constraints:
		return fmt.Errorf("it has %s for %s; give each --cost and --budget or --equal as the solve had them",
			counted(len(p.Multipliers), "multiplier"), counted(constraints, "constraint"))
	}
	return cmp.Or(checkLabels("input", p.Labels, ch.inputs), checkLabels("output", p.OutputLabels, ch.outputs))
}

func checkLabels(side string, stored, read []string) error {
	for i := range min(len(stored), len(read)) {
		if stored[i] != asInJSON(read[i]) {
			return fmt.Errorf("it is for another channel: its %s %d is %q, but the channel's is %q", side, i+1, stored[i], read[i])
		}
	}
	return nil
}

// asInJSON replaces each byte that is not UTF-8.
func asInJSON(text string) string { return string([]rune(text)) }

// oddities are what is amiss in a result without touching its proof.
func (p *storedProof) oddities(claim *verify.Claim) (warnings []string) {
	if p.Capacity != nil && !(claim.Lower <= claim.Capacity && claim.Capacity <= claim.Upper) {
		warnings = append(warnings, `its "capacity" is not between its bounds, and only they are checked`)
	}
	if claim.Input == nil || p.Support == nil {
		return warnings
	}
	listed := make([]float64, len(claim.Input))
	for i, x := range claim.Support.Rows {
		listed[x] = claim.Support.Weights[i]
	}
	if !slices.Equal(listed, claim.Input) {
		warnings = append(warnings, `its "support" differs from its "input", and only the input is checked`)
	}
	return warnings
}
