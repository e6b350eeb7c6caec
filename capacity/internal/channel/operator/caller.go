package operator

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/probability"
	"github.com/alphacap/alphacap/kernel"
)

// Functions are the caller's description of a channel, as in capacity.Operator, with the Accuracy filled in.
type Functions struct {
	Rows, Cols int
	Row        func(x int, row []float64) error
	Average    func(dst, values []float64, from int) error
	Spread     func(sum, weights []float64, from int) error
	Block      int
	Accuracy   float64
}

// FromCaller checks a sample of the rows, and of the products against them.
func FromCaller(ctx context.Context, functions Functions, rules stored.Rules) (*Source, error) {
	source := (&callerOperator{functions, rules}).source()
	return source, SpotCheck(ctx, source)
}

// A callerOperator guards the caller's functions.
type callerOperator struct {
	Functions
	rules stored.Rules
}

func (c *callerOperator) source() *Source {
	const entryCost = 3
	s := &Source{
		Inputs: c.Rows, Outputs: c.Cols, Block: PlainBlock(c.Rows),
		NewReader:  func() Reader { return &callerReader{callerOperator: c} },
		LongestRow: c.Cols, RowCost: entryCost * float64(c.Cols),
		Rounding: channel.SumDepth(c.Cols) + probability.Rounding, Subnormal: true,
	}
	if c.Average == nil {
		return s
	}
	s.Block = min(cmp.Or(c.Block, c.Rows), c.Rows)
	// Nothing is known of their cost, so it is taken to be that of a fast transform.
	size := float64(c.Rows) + float64(c.Cols)
	products := &Operator{
		NewProducts: func() Products { return callerProducts{c} },
		// They are of the rows as given. A computed sum may be off by the Accuracy and its own error,
		// and so a true one by that error twice.
		Depth: 2*c.Accuracy*0x1p53 + s.Rounding, Cost: size * math.Log2(size),
	}
	s.Raise = func(power Power) *Operator {
		if power.Alpha != 1 {
			return nil
		}
		return products
	}
	return s
}

type callerReader struct {
	*callerOperator
	line stored.Line
}

func (r *callerReader) Read(x int) (stored.Line, error) {
	if r.line.Values == nil {
		r.line.Values = make([]float64, r.Cols)
	}
	sum, err := r.rules.ComputeRow(r.Row, x, r.line.Values)
	if err == nil && r.Average != nil && math.Abs(sum-1) > r.Accuracy+channel.SumDepth(r.Cols)*0x1p-53 {
		err = &fault.RowError{Row: x, Col: -1, Value: sum, Err: fmt.Errorf("%w: the row sums to %v, which is not 1 to the Accuracy of %v", ErrMismatch, sum, r.Accuracy)}
	}
	if err != nil {
		return stored.Line{}, err
	}
	r.line.Subnormal = r.rules.RescaleRow(r.line.Values, sum, r.line.Subnormal[:0], true)
	return r.line, nil
}

type callerProducts struct{ caller *callerOperator }

func (p callerProducts) Average(dst, x []float64, from int) error {
	return guardProduct("Average", p.caller.Average, dst, x, from)
}

func (p callerProducts) Spread(sum, weights []float64, from int) error {
	return guardProduct("Spread", p.caller.Spread, sum, weights, from)
}

func guardProduct(name string, product func(result, operand []float64, from int) error, result, operand []float64, from int) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("it panicked: %v", failure)
		}
		if err != nil {
			err = fmt.Errorf("%s, on the block from row %d: %w", name, from, err)
		}
	}()
	err = product(result[:len(result):len(result)], operand[:len(operand):len(operand)], from)
	// A maximum passes over NaN, so one could hide the row that decides the upper bound.
	if err == nil && !probability.Valid(math.Abs(kernel.Sum(result))) {
		err = fmt.Errorf("%w: its result is not finite", ErrMismatch)
	}
	return err
}
