package reading

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// A chooser is offered each variable as a stream passes it. It takes the one
// with the wanted name, or else the only one of the best shape.
type chooser struct {
	Options

	chosen  *grid.Grid
	failure error // in loading it, which is of no account if a better one follows
	name    string
	fit     int
	tied    bool
	listing []string
}

const mostVariables = 1 << 16

// How well a variable fits. A member ranks just below a variable of the same shape.
const (
	unusable = 2 * iota
	wrongKind
	wrongShape
	rightShape
	rightLength
)

func (c *chooser) fitOf(v grid.Variable, name string) int {
	isVector := min(v.Rows, v.Cols) == 1 && v.Depth == 0
	switch {
	case v.Unusable != "" || c.Variable != "" && name != c.Variable:
		return unusable
	case (v.Depth > 0) != (c.Stack > 0) || v.Complex != "" && c.kind != grid.Samples:
		return wrongKind
	case c.kind == grid.Vector && isVector && max(v.Rows, v.Cols) == c.Length:
		return rightLength
	case c.kind == grid.Vector && isVector && v.Rows != v.Cols, c.kind != grid.Vector && !isVector:
		return rightShape
	}
	return wrongShape
}

// offer loads a variable if it fits better than those before it.
func (c *chooser) offer(v grid.Variable) error {
	name := strings.Join(v.Path, ".")
	c.listing = append(c.listing, fmt.Sprintf("%s (%s)", fault.Quote(name), cmp.Or(v.Unusable, v.Sides())))
	switch {
	case len(c.listing) > mostVariables:
		return fmt.Errorf("the file has more than %d variables", mostVariables)
	case name == "" && c.Variable != "":
		return errors.New("the file is just one sparse matrix or array, so --variable does not apply")
	case name == c.Variable && v.Unusable != "":
		return fmt.Errorf("what is to be read is %s, not a matrix of numbers", v.Unusable)
	}
	fit := c.fitOf(v, name)
	if len(v.Path) > 1 {
		fit--
	}
	if fit <= unusable || fit < c.fit {
		return nil
	}
	c.tied = fit == c.fit
	if !c.tied {
		c.chosen, c.name, c.fit = nil, name, fit // it may go before its successor is loaded
		c.chosen, c.failure = v.Load()
	}
	return nil
}

// result returns the chosen array of a file whose format is, say, "a MAT-file", and whose reading ended with err.
func (c *chooser) result(format string, err error) (*grid.Grid, error) {
	hasOnlyLists := c.kind != grid.Vector && c.fit <= wrongShape && c.fit > wrongKind
	listing := fault.List(fault.Some(len(c.listing), func(i int) string { return c.listing[i] }))
	switch {
	case err != nil:
		return nil, err
	case len(c.listing) == 0:
		return nil, fmt.Errorf("this is %s with no variables", format)
	case c.fit == unusable && c.Variable != "":
		return nil, fmt.Errorf("there is no variable %s; the file holds %s", fault.Quote(c.Variable), listing)
	case c.fit == unusable:
		return nil, fmt.Errorf("the file holds %s, but no matrix of real numbers; save that as a variable of its own", listing)
	case c.tied && c.Variable != "":
		return nil, fmt.Errorf("the file holds more than one variable %s", fault.Quote(c.Variable))
	case c.tied && hasOnlyLists:
		return nil, fmt.Errorf("the file holds %s, and no matrix; if two of them list the inputs and the outputs, use --samples --variable IN,OUT", listing)
	case c.tied:
		return nil, fmt.Errorf("the file holds %s; choose one with --variable", listing)
	case c.name == "":
		return c.chosen, c.failure
	case c.failure != nil:
		return nil, fmt.Errorf("in the variable %s: %w", fault.Quote(c.name), c.failure)
	case len(c.listing) > 1 && c.Variable == "":
		c.chosen.Warnings.Add("the file holds %s; %s was read for its shape, and --variable chooses another", listing, fault.Quote(c.name))
	}
	c.chosen.Format = fmt.Sprintf("the variable %s of %s", fault.Quote(c.name), format)
	return c.chosen, nil
}

// checkArray refuses an array of the wrong dimensions or type.
func (o Options) checkArray(g *grid.Grid) error {
	switch {
	case o.Stack > 0 && (g == nil || g.Depth == 0):
		return errors.New("the file holds no array of three dimensions; try without --stack")
	case g == nil:
	case g.Complex != "" && o.kind != grid.Samples:
		return fmt.Errorf("the array's type is %s, and no probability or weight is complex; %s", fault.Quote(g.Complex), ifListed)
	case g.Depth > 0 && o.kind != grid.Matrix:
		return errors.New("the array has 3 dimensions, but at most two can be read here")
	case g.Depth > 0 && o.Stack == 0:
		return fmt.Errorf("the array has 3 dimensions (%s), but a matrix has two dimensions; if it holds one channel for each index of an axis, name that axis with --stack 1, 2 or 3", g.Sides())
	}
	return nil
}
