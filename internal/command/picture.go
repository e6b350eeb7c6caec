package command

import (
	"bytes"
	"cmp"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/internal/atomicfile"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A picture is some panels, one above another.
type picture struct {
	panels []*plot.Plot
	err    error // the first failure in adding to them
}

// These stay distinct for colour-blind readers.
var (
	blue   = color.RGBA{0, 114, 178, 255}
	orange = color.RGBA{213, 94, 0, 255}
	green  = color.RGBA{0, 158, 115, 255}
	grey   = color.Gray{110}
)

func pictureFormat(path string) string {
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".svg" || extension == ".png" {
		return extension
	}
	return ""
}

func (p *picture) addPanel(title, x, y string) *plot.Plot {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	panel, grid := plot.New(), plotter.NewGrid()
	panel.Title.Text, panel.X.Label.Text, panel.Y.Label.Text = title, x, y
	panel.Title.Padding, panel.X.Label.Padding, panel.Y.Label.Padding = 8, 4, 4
	panel.Legend.Padding = 3
	panel.X.Tick.Marker, panel.Y.Tick.Marker = roundTicks{}, roundTicks{}
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{228}, color.Gray{228}
	panel.Add(grid)
	p.panels = append(p.panels, panel)
	return panel
}

// addLine leaves out points that are not finite, and marks the rest if they are few.
func (p *picture) addLine(panel *plot.Plot, name string, points plotter.XYs, colour color.Color, dashed bool) {
	points = slices.DeleteFunc(points, func(point plotter.XY) bool { return plotter.CheckFloats(point.X, point.Y) != nil })
	slices.SortStableFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	if len(points) == 0 {
		return
	}
	line, marks, err := plotter.NewLinePoints(points)
	p.err = cmp.Or(p.err, err)
	if err != nil {
		return
	}
	line.Color, line.Width, marks.Color, marks.Shape, marks.Radius = colour, 1.6, colour, draw.CircleGlyph{}, 2
	panel.Add(line)
	if dashed {
		line.Dashes = []vg.Length{5, 3}
	}
	if len(points) <= 25 && (!dashed || len(points) == 1) {
		panel.Add(marks)
	}
	if name != "" {
		panel.Legend.Add(name+"\u00a0", line)
	}
}

// useLogScale needs a positive range.
func useLogScale(axis *plot.Axis) {
	if axis.Min == axis.Max {
		axis.Min, axis.Max = axis.Min/10, axis.Max*10
	}
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, decadeTicks{}
}

// roundTicks fall on multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{ whole bool }

func (t roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := max((high-low)/7, 1e-11*max(-low, high), 1e-300)
	if t.whole {
		rough = max(rough, 1)
	}
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if step < rough {
			step *= factor
		}
	}
	for k := math.Ceil(low/step - 1e-9); k <= high/step+1e-9; k++ {
		ticks = append(ticks, plot.Tick{Value: min(max(k*step, low), high), Label: number(k*step + 0).digits(12)})
	}
	return ticks
}

// decadeTicks label at most about seven powers of ten.
type decadeTicks struct{}

func (decadeTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Ceil(math.Log10(low)-1e-9)), int(math.Floor(math.Log10(high)+1e-9))
	if last <= first {
		return roundTicks{}.Ticks(low, high)
	}
	for power := first; power <= last; power++ {
		tick := plot.Tick{Value: min(max(math.Pow10(power), low), high)}
		if power%((last-first)/7+1) == 0 {
			tick.Label = number(math.Pow10(power)).String()
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

// exponentTicks are decadeTicks for a linear axis of base-10 logarithms. A
// vertical axis needs them: on a log scale, plot misplaces the room for its label.
type exponentTicks struct{}

func (exponentTicks) Ticks(low, high float64) []plot.Tick {
	ticks := decadeTicks{}.Ticks(math.Pow(10, low), math.Pow(10, high))
	for i := range ticks {
		ticks[i].Value = min(max(math.Log10(ticks[i].Value), low), high)
	}
	return ticks
}

func (p *picture) save(path string) error {
	const margin = 10
	width, height := 7*vg.Inch, vg.Length(1.6+2.4*float64(len(p.panels)))*vg.Inch
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if pictureFormat(path) == ".png" {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	tiles := draw.Tiles{Rows: len(p.panels), Cols: 1, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadY: 2 * margin}
	for i, panel := range p.panels {
		panel.Draw(tiles.At(page, 0, i))
	}
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if pictureFormat(path) == ".svg" {
		// These fonts have the same widths, and every viewer has one of them.
		content = bytes.ReplaceAll(content, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
	}
	return atomicfile.Write(path, content)
}
