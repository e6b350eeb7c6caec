package command

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// More points than this would only make the file larger.
const mostDrawn = 2000

func (l *labelled) title() string { return shorten(printable(filepath.Base(l.name)), 36) }

func drawSolve(r *report, ch *labelled) (*picture, error) {
	what := "Optimal input"
	if r.Status != capacity.StatusConverged {
		what = "Best input so far"
	}
	title := fmt.Sprintf("%s of %s at α = %s: %.6g bits", what, ch.title(), r.Alpha.digits(6), r.CapacityBits)
	return drawWeights(title, "input", stems{r.Support, r.Rows}, ch.inputs, "capacity", r.Trace)
}

// drawWeights has the bounds on the quantity below, if there is a trace.
func drawWeights(title, noun string, s stems, labels []string, quantity string, trace []tracePoint) (*picture, error) {
	p := &picture{}
	panel := p.addPanel(title, fmt.Sprintf("%s (%d of %d have weight)", noun, len(s.Rows), s.inputs), "probability")
	panel.Add(s)
	panel.X.Tick.Marker = roundTicks{whole: true}
	if labels != nil {
		labelInputs(&panel.X, labels)
	}
	if len(trace) > 0 {
		p.addTrace(trace, quantity)
	}
	return p, p.err
}

// stems draws each weight as a vertical line, at positions from 1.
type stems struct {
	supportReport
	inputs int
}

func (s stems) DataRange() (left, right, bottom, top float64) {
	return 0.5, float64(s.inputs) + 0.5, 0, 1.05 * slices.Max(s.Weights)
}

func (s stems) Plot(c draw.Canvas, panel *plot.Plot) {
	toX, toY := panel.Transforms(&c)
	style := draw.LineStyle{Color: blue, Width: min(max(0.6*(toX(2)-toX(1)), 1), 24*vg.Points(1))}
	step := (s.inputs-1)/mostDrawn + 1
	tallest := make([]float64, mostDrawn)
	for i, row := range s.Rows {
		tallest[(row-1)/step] = max(tallest[(row-1)/step], s.Weights[i])
	}
	for i, weight := range tallest {
		if x := toX(float64(i*step + 1)); weight > 0 {
			// Every input of the support shows, however light.
			c.StrokeLine2(style, x, toY(0), x, max(toY(weight), toY(0)+vg.Points(1)))
		}
	}
}

func labelInputs(axis *plot.Axis, labels []string) {
	var ticks plot.ConstantTicks
	longest := 0
	for x := 0; x < len(labels); x += (len(labels)-1)/24 + 1 {
		text := shorten(printable(labels[x]), 18)
		ticks, longest = append(ticks, plot.Tick{Value: float64(x + 1), Label: text}), max(longest, len([]rune(text)))
	}
	// About this many characters fit side by side.
	axis.Tick.Marker = ticks
	if (longest+1)*len(ticks) > 85 {
		for i := range ticks {
			ticks[i].Label += "\u00a0"
		}
		axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	}
}

func (p *picture) addTrace(trace []tracePoint, quantity string) {
	var lower, upper, gap plotter.XYs
	for i, t := range trace {
		if k := float64(t.K); i < mostDrawn/4 || i%(len(trace)/mostDrawn+1) == 0 || i == len(trace)-1 {
			lower, upper = append(lower, plotter.XY{X: k, Y: float64(t.Lower)}), append(upper, plotter.XY{X: k, Y: float64(t.Upper)})
			gap = append(gap, plotter.XY{X: k, Y: math.Log10(max(float64(t.Upper-t.Lower), 1e-17))})
		}
	}
	bounds := p.addPanel("Proven bounds", "iteration", quantity+" (nats)")
	p.addLine(bounds, "upper", upper, orange, false)
	p.addLine(bounds, "lower", lower, blue, false)
	between := p.addPanel("Gap between the bounds", "iteration", "upper − lower (nats)")
	p.addLine(between, "", gap, green, false)
	between.Y.Min, between.Y.Max, between.Y.Tick.Marker = math.Floor(between.Y.Min), math.Floor(between.Y.Max)+1, exponentTicks{}
	bounds.X.Tick.Marker, between.X.Tick.Marker = roundTicks{whole: true}, roundTicks{whole: true}
	// The legend goes on the side that the bounds have left.
	bounds.Legend.Top = upper[len(upper)-1].Y < (bounds.Y.Min+bounds.Y.Max)/2
}

func drawCurve(c *curve, title string) (*picture, error) {
	p := &picture{}
	panel := p.addPanel(title, c.label, c.quantity+" (nats)")
	var reached, upper plotter.XYs
	for i, r := range c.conclusions {
		reached, upper = append(reached, plotter.XY{X: c.points[i], Y: r.nats}), append(upper, plotter.XY{X: c.points[i], Y: r.Upper})
	}
	p.addLine(panel, c.quantity, reached, blue, false)
	if slices.ContainsFunc(c.conclusions, func(r conclusion) bool { return r.Status != capacity.StatusConverged }) {
		p.addLine(panel, "upper bound", upper, orange, true)
	}
	if panel.X.Min > panel.X.Max {
		panel.X.Min, panel.X.Max = 1, 10
	}
	if i := slices.Index(c.points, math.Inf(1)); i >= 0 {
		limit := c.conclusions[i].nats
		p.addLine(panel, c.atInfinity, plotter.XYs{{X: panel.X.Min, Y: limit}, {X: panel.X.Max, Y: limit}}, grey, true)
	}
	if panel.X.Min > 0 && panel.X.Max >= c.logFrom*panel.X.Min {
		useLogScale(&panel.X)
	}
	panel.Legend.Top = c.axis == limitAxis // a rate falls
	panel.Y.Min, panel.Y.Max = min(panel.Y.Min, 0), max(1.05*panel.Y.Max, 1e-9)
	return p, p.err
}

func drawExponents(all []capacity.Exponents, ch *labelled) (*picture, error) {
	p := &picture{}
	panel := p.addPanel("Error exponents of "+ch.title(), "rate (nats per use)", "exponent (nats per use)")
	var random, sphere, correct plotter.XYs
	for _, e := range all {
		random, correct = append(random, plotter.XY{X: e.Rate, Y: e.RandomCoding.Value}), append(correct, plotter.XY{X: e.Rate, Y: e.CorrectDecoding.Value})
		if !e.SpherePacking.Truncated {
			sphere = append(sphere, plotter.XY{X: e.Rate, Y: e.SpherePacking.Value})
		}
	}
	p.addLine(panel, "correct decoding", correct, green, false)
	p.addLine(panel, "random coding", random, blue, false)
	p.addLine(panel, "sphere packing", sphere, orange, true)
	// The curves rise at the sides, so the legend goes in the middle.
	panel.Legend.Top, panel.Legend.XOffs = true, -2*vg.Inch
	panel.Y.Max = max(1.05*panel.Y.Max, 1e-9)
	return p, p.err
}
