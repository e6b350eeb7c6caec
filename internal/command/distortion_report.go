package command

import (
	"fmt"
	"io"
	"math"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/kernel"
)

// A rateReport is the JSON form of one point of a rate–distortion function. Scripts and verify depend on its keys.
type rateReport struct {
	FormatVersion int     `json:"format_version"`
	Backend       string  `json:"backend"`
	Rows          int     `json:"rows"`
	Cols          int     `json:"cols"`
	Limit         number  `json:"limit"`
	Distortion    *number `json:"distortion,omitzero"`
	Slope         number  `json:"slope"`
	Rate          float64 `json:"rate"`
	RateBits      float64 `json:"rate_bits"`
	conclusion
	Reproduction       []float64    `json:"reproduction"`
	SourceLabels       []label      `json:"source_labels,omitzero"`
	ReproductionLabels []label      `json:"reproduction_labels,omitzero"`
	TestChannel        [][]float64  `json:"test_channel,omitzero"`
	Trace              []tracePoint `json:"trace,omitzero"`
}

func newRateReport(r *capacity.RateResult, table *labelled, solve *record) *rateReport {
	out := &rateReport{
		FormatVersion: formatVersion, Backend: kernel.Backend(), Rows: table.inputCount(), Cols: len(r.Reproduction),
		Limit: number(r.Limit), Slope: number(r.Slope), Rate: r.Rate, RateBits: bits(r.Rate),
		conclusion:   conclusion{r.Lower, r.Upper, r.Status, r.Iterations, solve.elapsed.Seconds(), r.Rate},
		Reproduction: r.Reproduction, SourceLabels: asLabels(table.inputs), ReproductionLabels: asLabels(table.outputs), Trace: solve.trace,
	}
	if !math.IsNaN(r.Distortion) { // it is not known before the first pass
		out.Distortion = new(number(r.Distortion))
	}
	return out
}

func (r *rateReport) presentation(table *labelled, top int, digits precision) *presentation {
	var support supportReport
	for y, weight := range r.Reproduction {
		if weight > 0 {
			support.Rows, support.Weights = append(support.Rows, y+1), append(support.Weights, weight)
		}
	}
	names := &labelled{inputs: table.outputs}
	title := fmt.Sprintf("Reproduction for %s at a limit of %s: %.6g bits", table.title(), r.Limit.digits(6), r.RateBits)
	return &presentation{
		objects: []any{r},
		csv:     func() [][]string { return r.table(table, names) },
		text: func(w io.Writer) {
			printRow(w, "rate", fmt.Sprintf("%s, at a limit of %s", digits.natsAndBits(r.Rate), r.Limit.digits(10)))
			r.print(w, "R", digits, r.Backend)
			printSource(w, table)
			printRow(w, "support", fmt.Sprintf("%d of %s", len(support.Rows), counted(r.Cols, "reproduction")))
			if r.Distortion != nil {
				printRow(w, "distortion", fmt.Sprintf("mean %s; slope %s nats per unit", r.Distortion.digits(8), r.Slope.digits(6)))
			}
			printWeights(w, "reproduction", support, nil, names, top)
			printTrace(w, r.Trace, digits)
		},
		picture: func() (*picture, error) {
			return drawWeights(title, "reproduction", stems{support, r.Cols}, table.outputs, "rate", r.Trace)
		},
	}
}

// table has the test channel if that was asked for, in a form that solve reads.
func (r *rateReport) table(letters, reproductions *labelled) [][]string {
	weights, channel := [][]string{{"reproduction", "weight"}}, [][]string{{""}}
	for y, weight := range r.Reproduction {
		name := spreadsheetText(reproductions.input(y))
		weights, channel[0] = append(weights, []string{name, number(weight).String()}), append(channel[0], name)
	}
	if r.TestChannel == nil {
		return weights
	}
	for x, row := range r.TestChannel {
		channel = append(channel, append([]string{spreadsheetText(letters.input(x))}, everyDigit(row...)...))
	}
	return channel
}
