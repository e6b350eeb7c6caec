package command

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/kernel"
	"gonum.org/v1/plot/plotter"
)

// A rateReport is the JSON form of one point of a rate–distortion function. Scripts and verify depend on its keys.
type rateReport struct {
	FormatVersion      int             `json:"format_version"`
	Backend            string          `json:"backend"`
	Rows               int             `json:"rows"`
	Cols               int             `json:"cols"`
	Rate               float64         `json:"rate"`
	RateBits           float64         `json:"rate_bits"`
	Lower              float64         `json:"lower"`
	Upper              float64         `json:"upper"`
	Limit              number          `json:"limit"`
	Distortion         *number         `json:"distortion,omitzero"`
	Slope              number          `json:"slope"`
	Status             capacity.Status `json:"status"`
	Iterations         int             `json:"iterations"`
	Seconds            float64         `json:"seconds"`
	Reproduction       []float64       `json:"reproduction"`
	SourceLabels       []label         `json:"source_labels,omitzero"`
	ReproductionLabels []label         `json:"reproduction_labels,omitzero"`
	TestChannel        [][]float64     `json:"test_channel,omitzero"`
	Trace              []tracePoint    `json:"trace,omitzero"`
}

func newRateReport(r *capacity.RateResult, table *labelled, solve *record) *rateReport {
	out := &rateReport{
		FormatVersion: formatVersion, Backend: kernel.Backend(), Rows: table.inputCount(), Cols: len(r.Reproduction),
		Rate: r.Rate, RateBits: bits(r.Rate), Lower: r.Lower, Upper: r.Upper, Limit: number(r.Limit), Slope: number(r.Slope),
		Status: r.Status, Iterations: r.Iterations, Seconds: solve.elapsed.Seconds(), Reproduction: r.Reproduction,
		SourceLabels: asLabels(table.inputs), ReproductionLabels: asLabels(table.outputs), Trace: solve.trace,
	}
	if r.Distortion == r.Distortion { // it is not known before the first pass
		out.Distortion = new(number(r.Distortion))
	}
	return out
}

func (r *rateReport) support() (s supportReport) {
	for y, weight := range r.Reproduction {
		if weight > 0 {
			s.Rows, s.Weights = append(s.Rows, y+1), append(s.Weights, weight)
		}
	}
	return s
}

// A rateCurve is the results at one point or more.
type rateCurve struct {
	table             *labelled
	reports           []*rateReport
	top               int
	relativeTolerance float64
}

func (c *rateCurve) presentation() *presentation {
	p := &presentation{objects: asObjects(c.reports), isList: len(c.reports) > 1, csv: c.pointTable, text: c.printPoint, picture: c.drawPoint}
	if p.isList {
		p.csv, p.text, p.picture = c.curveTable, aboveSource(c.table, c.printCurve), c.drawCurve
	}
	return p
}

// reproductions names the columns as inputs are named.
func (c *rateCurve) reproductions() *labelled { return &labelled{inputs: c.table.outputs} }

func (c *rateCurve) printPoint(w io.Writer) {
	r := c.reports[0]
	digits, support := precisionFor(r.Upper, c.relativeTolerance), r.support()
	printRow(w, "rate", fmt.Sprintf("%s, at a limit of %s", digits.natsAndBits(r.Rate), r.Limit.digits(10)))
	printRow(w, "bounds", fmt.Sprintf("%s ≤ R ≤ %s nats, gap %.1e", digits.outward(r.Lower, false), digits.outward(r.Upper, true), r.Upper-r.Lower))
	if r.Distortion != nil {
		printRow(w, "distortion", fmt.Sprintf("mean %s; slope %s nats per unit", r.Distortion.digits(8), r.Slope.digits(6)))
	}
	printRow(w, "status", fmt.Sprintf("%v after %s in %v (%s)", r.Status, counted(r.Iterations, "iteration"), roundedTime(r.Seconds), r.Backend))
	printSource(w, c.table)
	printRow(w, "support", fmt.Sprintf("%d of %s", len(support.Rows), counted(r.Cols, "reproduction")))
	printWeights(w, "reproduction", support, nil, c.reproductions(), c.top)
	printTrace(w, r.Trace, digits)
}

func (c *rateCurve) printCurve(w io.Writer) {
	printRow(w, "limit", "nats", "bits", "lower", "upper", "slope", "status")
	for _, r := range c.reports {
		d := precisionFor(r.Upper, c.relativeTolerance)
		printRow(w, r.Limit.digits(10), d.decimals(r.Rate), d.decimals(r.RateBits), d.outward(r.Lower, false), d.outward(r.Upper, true), r.Slope.digits(6), r.Status.String())
	}
}

// pointTable has the test channel if that was asked for, in a form that solve reads.
func (c *rateCurve) pointTable() [][]string {
	r, names := c.reports[0], c.reproductions()
	weights, channel := [][]string{{"reproduction", "weight"}}, [][]string{{""}}
	for y, weight := range r.Reproduction {
		name := spreadsheetText(names.input(y))
		weights, channel[0] = append(weights, append([]string{name}, everyDigit(weight)...)), append(channel[0], name)
	}
	if r.TestChannel == nil {
		return weights
	}
	for x, row := range r.TestChannel {
		channel = append(channel, append([]string{spreadsheetText(c.table.input(x))}, everyDigit(row...)...))
	}
	return channel
}

func (c *rateCurve) curveTable() [][]string {
	table := [][]string{{"limit", "rate", "rate_bits", "lower", "upper", "slope", "status", "iterations"}}
	for _, r := range c.reports {
		table = append(table, append(everyDigit(float64(r.Limit), r.Rate, r.RateBits, r.Lower, r.Upper, float64(r.Slope)), r.Status.String(), strconv.Itoa(r.Iterations)))
	}
	return table
}

func (c *rateCurve) drawPoint() (*picture, error) {
	p, r := &picture{}, c.reports[0]
	support := r.support()
	panel := p.addPanel(fmt.Sprintf("Reproduction for %s at a limit of %s: %.6g bits", c.table.title(), r.Limit.digits(6), r.RateBits),
		fmt.Sprintf("reproduction (%d of %d have weight)", len(support.Rows), r.Cols), "probability")
	addStems(panel, stems{support, r.Cols}, c.table.outputs)
	if len(r.Trace) > 0 {
		p.addTrace(r.Trace, "rate")
	}
	return p, p.err
}

func (c *rateCurve) drawCurve() (*picture, error) {
	p := &picture{}
	panel := p.addPanel("Rate–distortion function of "+c.table.title(), "mean distortion", "rate (nats)")
	var rate, upper plotter.XYs
	for _, r := range c.reports {
		rate, upper = append(rate, plotter.XY{X: float64(r.Limit), Y: r.Rate}), append(upper, plotter.XY{X: float64(r.Limit), Y: r.Upper})
	}
	p.addLine(panel, "rate", rate, blue, false)
	if slices.ContainsFunc(c.reports, func(r *rateReport) bool { return r.Status != capacity.StatusConverged }) {
		p.addLine(panel, "upper bound", upper, orange, true)
	}
	if panel.X.Min > panel.X.Max { // every limit is infinite
		panel.X.Min, panel.X.Max = 0, 1
	}
	panel.Legend.Top, panel.Y.Min, panel.Y.Max = true, 0, max(1.05*panel.Y.Max, 1e-9)
	return p, p.err
}
