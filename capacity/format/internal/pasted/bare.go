package pasted

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

var (
	variableName = regexp.MustCompile(`^(?:[\w.]+ =|Diagonal Matrix|Permutation Matrix)$`)
	scaleFactor  = regexp.MustCompile(`^ *1\.0+(e[-+]\d+) \*$`)
	blockTitle   = regexp.MustCompile(`^ *Columns? (\d+)(?: (?:through|and) \d+)?:?$`)
)

// bareBlocks reads what Octave and MATLAB display: no names, perhaps a common
// factor, and "Columns 1 through 8:" above each block.
func bareBlocks() blockParser {
	exponent := ""
	return func(lines []line, columns int) (*Table, []line) {
		count, block := len(lines), &Table{Blocks: 1}
		for columns == 0 && len(lines) > 1 && variableName.MatchString(lines[0].text) {
			lines = lines[1:]
		}
		if m := scaleFactor.FindStringSubmatch(lines[0].text); m != nil && columns == 0 && len(lines) > 1 {
			lines, exponent = lines[1:], m[1]
		}
		if m := blockTitle.FindStringSubmatch(lines[0].text); m != nil && m[1] == strconv.Itoa(columns+1) {
			lines = lines[1:]
		}
		isTitled := len(lines) < count
		for ; isTitled && len(lines) > 0 && grid.All(strings.Fields(lines[0].text), number.Is); lines = lines[1:] {
			block.add(lines[0].number, "", strings.Fields(strings.Join(strings.Fields(lines[0].text), exponent+" ")+exponent)...)
		}
		if block.Rows == nil {
			return nil, nil
		}
		return block, lines
	}
}

// nextNumberedLine reads R's vector, each of whose lines gives the position of its first value.
func nextNumberedLine(lines []line, columns int) (*Table, []line) {
	position, values, _ := strings.Cut(strings.TrimLeft(lines[0].text, " "), " ")
	if position != "["+strconv.Itoa(columns+1)+"]" || values == "" {
		return nil, nil
	}
	block := &Table{Blocks: 1}
	block.add(lines[0].number, "", strings.Fields(values)...)
	return block, lines[1:]
}

// parseSeries reads a label and a value from each line, below the name of the labels.
func parseSeries(lines []line) (*Table, error) {
	t := &Table{Labelled: true, Blocks: 1}
	for i, l := range lines {
		all := strings.Fields(l.text)
		label, value := strings.Join(all[:len(all)-1], " "), all[len(all)-1]
		if i == 0 && number.IsWord(value) {
			continue
		}
		// Two spaces part the levels of a label, and four the label from its value.
		if label == "" || strings.Contains(strings.TrimRight(strings.TrimSuffix(l.text, value), " "), "  ") {
			return nil, fault.At(l.number, 0, "a printed series must have one label for each value; save it with unstack(fill_value=0).to_csv")
		}
		t.add(l.number, label, value)
	}
	return t, nil
}

const wekaMark = "<-- classified as"

var wekaRow = regexp.MustCompile(`^([\d.\s]+)\|\s+\w+ = ([^\t"]*)$`)

// parseWeka reads the confusion matrix in a report, whose columns are its rows' classes.
func parseWeka(lines []line) (*Table, error) {
	t, classes := &Table{Header: true, Labelled: true, Blocks: 1}, 0
	for i, l := range lines {
		m := wekaRow.FindStringSubmatch(l.text)
		switch isHeader := strings.Contains(l.text, wekaMark); {
		case isHeader && t.Rows != nil:
			return nil, fault.At(l.number, 0, "this is a second confusion matrix; keep just one in the file")
		case isHeader:
			t.add(l.number, "")
			t.Titles, classes = i, len(strings.Fields(strings.Replace(l.text, wekaMark, "", 1)))
		case t.Rows != nil && len(t.Rows) <= classes && m != nil:
			t.add(l.number, m[2], strings.Fields(m[1])...)
			t.Rows[0].Cells = append(t.Rows[0].Cells, m[2])
		}
	}
	if len(t.Rows) <= classes {
		return nil, fault.At(t.Rows[0].Line, 0, `Weka's matrix needs a row for each of its %d columns: counts, and then a class as in "| a = yes"`, classes)
	}
	return t, nil
}
