package reading

import (
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
	"github.com/alphacap/alphacap/kernel"
)

const notCounts = "the entries look like statistics, such as a mean and a deviation, and not like counts; a channel needs the probability of each output, or the observations themselves"

// advise says what a matrix that is no channel seems to be, and which flag reads it.
func (o Options) advise(g *grid.Grid, m margins) string {
	isHundred := func(sum float64) bool { return grid.NearOne(sum / 100) }
	byColumn := g.Rows > 1 && grid.All(m.cols, isHundred)
	advice := "correct it, or use --rows normalize if the entries are weights"
	switch other := otherReading(g, m); {
	case g.Advice != "" && (o.Labels == Present || !m.looksTransposed()):
		return g.Advice
	case m.looksTransposed() && o.Transpose:
		return "the file's rows do sum to 1, so try without --transpose"
	case m.looksTransposed() && g.Cols > 1:
		return "the columns do sum to 1, so try --transpose"
	case m.looksTransposed():
		return "the file has a single column, which sums to 1; --transpose reads it as one input"
	case areStatistics(g, m):
		return notCounts
	case grid.NearOne(kernel.Sum(m.rows)):
		advice = "all the entries together sum to 1, as a joint distribution does, so try --rows normalize"
	case grid.All(m.rows, isHundred):
		advice = "the entries look like percentages, so try --rows normalize"
	case byColumn && o.Transpose:
		return "the file's rows look like percentages, so try --rows normalize without --transpose"
	case byColumn:
		return "the columns look like percentages, so try --transpose --rows normalize"
	case other != "":
		advice = other + "; " + ifWeights
	case !m.whole && slices.ContainsFunc(m.rows, grid.NearOne):
	case mayBePairs(g):
		advice = strings.TrimPrefix(samplesAdvice(g), "; ") + "; " + ifWeights
	case samplesAdvice(g) != "":
		advice = ifWeights + samplesAdvice(g)
	case m.whole:
		advice = "the entries look like counts, so try --rows normalize"
	}
	return strings.TrimSuffix(advice+"; "+o.doubtOfTitles(g), "; ")
}

// warnOfWeights tells of weights that are valid but probably not what was meant.
func (o Options) warnOfWeights(g *grid.Grid, m margins) {
	if !o.Normalize || grid.All(m.rows, grid.NearOne) {
		return
	}
	switch other := otherReading(g, m); {
	case g.Cols == 1:
		g.Warnings.Add("the matrix has one output, so its capacity is 0; %s", ifPairs)
	case areStatistics(g, m):
		g.Warnings.Add("--rows normalize takes them for counts, but %s", notCounts)
	case other != "":
		g.Warnings.Add("the entries were read as counts, but %s", other)
	case mayBePairs(g) && !distinct(g.RowLabels):
		g.Warnings.Add("some rows have the same label; if the file lists (input, output, count), use --samples --columns 1,2,3")
	case m.looksTransposed():
		g.Warnings.Add("the weights of each output sum to 1, and those of each input do not; check --transpose")
	case o.doubtOfTitles(g) != "":
		g.Warnings.Add("%s", o.doubtOfTitles(g))
	}
}

// doubtOfTitles is empty unless the table's own words say that its inputs are the outputs.
func (o Options) doubtOfTitles(g *grid.Grid) string {
	switch {
	case role(g.RowTitle, g.RowLabels) >= role(g.ColTitle, g.ColLabels):
		return ""
	case o.Transpose:
		return "the table's words say that its rows are the truth and its columns the predictions; if so, try without --transpose"
	}
	return "the table's words say that its rows are the predictions and its columns the truth; if so, use --transpose"
}

// areStatistics goes by the names, or by two columns of which the first is far the greater in every row.
func areStatistics(g *grid.Grid, m margins) bool {
	const far, unequal = 3, 1.02
	isLevelAndSpread := func(row []float64) bool { return row[0] > max(1, far*row[1]) }
	hasTwoColumns := g.Cols == 2 && g.Rows > 2 && !g.Sparse && g.Values != nil
	areNoCounts := !m.whole && slices.Max(m.rows) > unequal*slices.Min(m.rows)
	looksSo := hasTwoColumns && areNoCounts && grid.All(linesOf(g, true), isLevelAndSpread)
	return looksSo || nameStatistics(g.RowLabels) || nameStatistics(g.ColLabels)
}

// otherReading is empty unless the values of a matrix look like observations.
func otherReading(g *grid.Grid, m margins) string {
	if g.Sparse || g.Values == nil || slices.Min(m.rows) == slices.Max(m.rows) {
		return ""
	}
	const leastRepeats = 10
	rows, columns := linesOf(g, !g.Transposed), linesOf(g, g.Transposed)
	height, width, rowLabels, columnLabels := g.Rows, g.Cols, g.RowLabels, g.ColLabels
	if g.Transposed {
		height, width, rowLabels, columnLabels = width, height, columnLabels, rowLabels
	}
	repeat := width == 2 && len(columns[0]) >= leastRepeats*len(grid.Unique(columns[0]))
	areUnpaired := grid.All(rowLabels, number.Is) && width > 1 && sequence.AreUnpaired(columns[0], columns[1])
	switch {
	case grid.All(columnLabels, trialName.MatchString) && sequence.AreObservations(rows, width, height):
		return "the values of each row scatter about one level, as measurements do; " + ifRows
	case areUnpaired && sequence.AreObservations(columns, height, width):
		return "the values of each column scatter about one level, as measurements do; " + ifColumns
	case repeat && areUnpaired:
		return "the rows repeat as observations do; " + ifPairs + "; " + ifColumns
	case repeat:
		return "the rows repeat as observed pairs do; " + ifPairs
	}
	return ""
}

// linesOf copies the starts of the first rows, or columns, of a dense grid.
func linesOf(g *grid.Grid, ofRows bool) (lines [][]float64) {
	const mostLines, mostValues = 100, 1000
	view := *g
	if !ofRows {
		view.Transpose()
	}
	for row := range min(view.Rows, mostLines, len(g.Values)) {
		line := make([]float64, min(view.Cols, mostValues))
		for col := range line {
			line[col] = view.Values[view.Index(row, col)]
		}
		lines = append(lines, line)
	}
	return lines
}

// mayBePairs reports whether a table has the two or three columns of
// samples, and either many more rows or a label that repeats.
func mayBePairs(g *grid.Grid) bool {
	repeats := g.Rows > 2*g.Cols || !distinct(g.RowLabels)
	return !g.Transposed && g.Cols <= 3 && repeats
}

// samplesAdvice ends the refusal of a matrix with each way in which it has the shape of samples.
func samplesAdvice(g *grid.Grid) (advice string) {
	isLong := !g.Transposed && !g.Sparse && max(g.Rows, g.Cols) >= sequence.FewestObservations
	if mayBePairs(g) {
		advice += "; " + ifPairs
	}
	if isLong && g.Cols > g.Rows && grid.All(g.ColLabels, trialName.MatchString) {
		advice += "; " + ifRows
	}
	if isLong && g.Rows > 2*g.Cols && grid.All(g.RowLabels, number.Is) {
		advice += "; " + ifColumns
	}
	return advice
}
