// Package bundle chooses one array from a file that holds several variables.
package bundle

import (
	"fmt"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// A Variable is what is known of an array before its values are read.
type Variable struct {
	Name       string
	Rows, Cols int
	member     bool
	// Unusable, if set, says what it is in place of a matrix, as in "a cell array".
	Unusable string
	Load     func() (*grid.Grid, error)
}

// At names a variable after the structs that it lies in, as in "results.W".
func (v Variable) At(path []string) Variable {
	v.Name, v.member = strings.Join(path, "."), len(path) > 1
	return v
}

// A Chooser is offered each variable as a stream passes it. It takes the one
// with the wanted name, or else the only one of the best shape.
type Chooser struct {
	Name string
	Kind grid.Kind
	// Length, if not 0, is the length of the wanted vector.
	Length int

	chosen  *grid.Grid
	name    string
	fit     int
	tied    bool
	count   int
	listing []string
}

// MostNesting is how deep in structs a variable is still looked for.
const MostNesting = 8

const (
	mostVariables = 1 << 16
	mostListed    = 12
)

// How well a variable fits. A member ranks just below a variable of the same shape.
const (
	unusable = 2 * iota
	wrongShape
	rightShape
	rightLength
)

func (c *Chooser) fitOf(v Variable) int {
	isVector := min(v.Rows, v.Cols) == 1
	switch {
	case v.Unusable != "" || c.Name != "" && v.Name != c.Name:
		return unusable
	case c.Kind == grid.Vector && isVector && max(v.Rows, v.Cols) == c.Length:
		return rightLength
	case c.Kind == grid.Vector && isVector && v.Rows != v.Cols, c.Kind == grid.Matrix && !isVector:
		return rightShape
	}
	return wrongShape
}

// Offer loads a variable if it fits better than those before it.
func (c *Chooser) Offer(v Variable) error {
	c.count++
	if c.count > mostVariables {
		return fmt.Errorf("the file has more than %d variables", mostVariables)
	}
	if v.Unusable == "" && min(v.Rows, v.Cols) == 0 {
		v.Unusable = "empty"
	}
	if v.Unusable != "" && v.Name == c.Name && c.Name != "" {
		return fmt.Errorf("the variable %s is %s, not a matrix of real numbers", fault.Quote(v.Name), v.Unusable)
	}
	c.list(v)
	fit := c.fitOf(v)
	if v.member {
		fit--
	}
	if fit <= unusable || fit < c.fit {
		return nil
	}
	c.tied = fit == c.fit
	if c.tied {
		return nil
	}
	c.chosen = nil // let it go before its successor is loaded
	g, err := v.Load()
	if err != nil {
		return fmt.Errorf("in the variable %s: %w", fault.Quote(v.Name), err)
	}
	c.chosen, c.name, c.fit = g, v.Name, fit
	return nil
}

func (c *Chooser) list(v Variable) {
	what := v.Unusable
	if what == "" {
		what = fmt.Sprintf("%d×%d", v.Rows, v.Cols)
	}
	if len(c.listing) < mostListed {
		c.listing = append(c.listing, fmt.Sprintf("%s (%s)", fault.Quote(v.Name), what))
	}
}

// Result returns the chosen array of a file whose format is, say, "a MAT-file".
func (c *Chooser) Result(format string) (*grid.Grid, error) {
	if c.count > mostListed {
		c.listing = append(c.listing, fmt.Sprintf("%d more", c.count-mostListed))
	}
	listing := fault.List(c.listing)
	switch {
	case c.count == 0:
		return nil, fmt.Errorf("this is %s with no variables", format)
	case c.chosen == nil && c.Name != "":
		return nil, fmt.Errorf("there is no variable %s; the file holds %s", fault.Quote(c.Name), listing)
	case c.chosen == nil:
		return nil, fmt.Errorf("the file holds %s, but no matrix of real numbers; save that as a variable of its own", listing)
	case c.tied && c.Name != "":
		return nil, fmt.Errorf("the file holds more than one variable %s", fault.Quote(c.Name))
	case c.tied:
		return nil, fmt.Errorf("the file holds %s; choose one with --variable", listing)
	}
	c.chosen.Format = fmt.Sprintf("the variable %s of %s", fault.Quote(c.name), format)
	if c.count > 1 && c.Name == "" {
		c.chosen.Warnings.Add("the file holds %s; %s was read for its shape, and --variable chooses another", listing, fault.Quote(c.name))
	}
	return c.chosen, nil
}
