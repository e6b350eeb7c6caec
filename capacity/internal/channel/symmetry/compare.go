package symmetry

import (
	"fmt"
	"math"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/capacity/internal/channel/stored"
	"github.com/alphacap/alphacap/capacity/internal/sys/team"
)

// Entries that were computed by different routes may differ by this share. The bounds allow for what is found.
const greatestMismatch = 1e-11

// A comparison holds each row against its images.
type comparison struct {
	team     *team.Team
	source   *operator.Source
	onInputs []func(int) int
	outputs  [][]int32
	checkers []*checker
	failure  team.FirstError
}

type checker struct {
	own, other operator.Reader
	image      []float64 // zero between rows
	mismatch   float64
}

// compareRows returns the greatest relative difference between an entry and its image. If that is too
// much it fails the team, with the first such row.
func compareRows(t *team.Team, source *operator.Source, onInputs []func(int) int, outputs [][]int32) (mismatch float64) {
	c := &comparison{team: t, source: source, onInputs: onInputs, outputs: outputs, checkers: make([]*checker, t.Workers())}
	t.Run(c, source.Blocks(), source.RowCost*float64(source.Inputs)*float64(1+len(onInputs)))
	if c.failure.Err != nil {
		t.Fail(c.failure.Err)
	}
	for _, k := range c.checkers {
		if k != nil {
			mismatch = max(mismatch, k.mismatch)
		}
	}
	return mismatch
}

func (c *comparison) Do(worker, block int) {
	if c.checkers[worker] == nil {
		c.checkers[worker] = &checker{own: c.source.NewReader(), other: c.source.NewReader(), image: make([]float64, c.source.Outputs)}
	}
	from, to := c.source.Span(block)
	to = c.failure.Limit(to)
	for x := from; x < to && !c.team.Stopped(); x++ {
		if err := c.checkRow(c.checkers[worker], x); err != nil {
			c.failure.Offer(x, err)
			return
		}
	}
}

func (c *comparison) checkRow(k *checker, x int) error {
	own, err := k.own.Read(x)
	for g := 0; g < len(c.outputs) && err == nil; g++ {
		image := c.onInputs[g](x)
		var other stored.Line
		other, err = k.other.Read(image)
		if err != nil {
			break
		}
		if y, want, got := k.compare(&own, &other, c.outputs[g]); y >= 0 {
			err = &Error{g, fmt.Sprintf("changes the channel: it takes row %d to row %d, which in column %d has %s in place of %s", x, image, y, show(got), show(want))}
		}
	}
	return err
}

// eachEntry gives a subnormal entry as minus its lifted value, so that it is compared in full.
func eachEntry(line *stored.Line, visit func(y int32, value float64)) {
	subnormal := line.Subnormal
	for i, value := range line.Values {
		if len(subnormal) > 0 && int(subnormal[0].At) == i {
			value, subnormal = -subnormal[0].Lifted, subnormal[1:]
		}
		if value != 0 {
			visit(line.Column(i), value)
		}
	}
}

func show(value float64) string {
	if value < 0 {
		return "a number below 1e-307"
	}
	return fmt.Sprint(value)
}

// compare returns a column of the other row that is not the image of the row's own, or −1.
func (k *checker) compare(own, other *stored.Line, outputs []int32) (column int32, want, got float64) {
	column = -1
	eachEntry(other, func(y int32, value float64) { k.image[y] = value })
	eachEntry(own, func(y int32, value float64) {
		mismatch := math.Abs(k.image[outputs[y]]/value - 1)
		if !(mismatch <= greatestMismatch) && column < 0 {
			column, want, got = outputs[y], value, k.image[outputs[y]]
		}
		k.mismatch, k.image[outputs[y]] = max(k.mismatch, mismatch), 0
	})
	// Whatever is left has no counterpart.
	eachEntry(other, func(y int32, value float64) {
		if k.image[y] != 0 && column < 0 {
			column, got = y, value
		}
		k.image[y] = 0
	})
	return column, want, got
}
