package pasted

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

var (
	variableName = regexp.MustCompile(`^(?:[\w.]+ =|Diagonal Matrix|Permutation Matrix)$`)
	scaleFactor  = regexp.MustCompile(`^ *1\.0+(e[-+]\d+) \*$`)
	blockTitle   = regexp.MustCompile(`^ *Columns? (\d+)(?: (?:through|and) \d+)?:?$`)
	rPosition    = regexp.MustCompile(`^ *\[(\d+)\] `)
)

// parseBare reads what Octave and MATLAB display: no names, perhaps a common
// factor, and "Columns 1 through 8:" above each block.
func parseBare(lines []line) *Table {
	count, exponent := len(lines), ""
	for len(lines) > 1 && variableName.MatchString(lines[0].text) {
		lines = lines[1:]
	}
	if m := scaleFactor.FindStringSubmatch(lines[0].text); m != nil {
		lines, exponent = lines[1:], m[1]
	}
	if len(lines) == 0 || len(lines) == count && !blockTitle.MatchString(lines[0].text) {
		return nil
	}
	var t *Table
	for columns := 0; len(lines) > 0; columns = len(t.Rows[0].Cells) {
		if m := blockTitle.FindStringSubmatch(lines[0].text); m != nil && m[1] == strconv.Itoa(columns+1) {
			lines = lines[1:]
		}
		block := &Table{Blocks: 1}
		for ; len(lines) > 0 && number.AreAll(strings.Fields(lines[0].text)); lines = lines[1:] {
			cells := strings.Fields(strings.Join(strings.Fields(lines[0].text), exponent+" ") + exponent)
			block.Rows = append(block.Rows, Row{Line: lines[0].number, Cells: cells})
		}
		switch {
		case block.Rows == nil:
			return nil
		case t == nil:
			t = block
		case !t.join(block):
			return nil
		}
	}
	return t
}

// parseNumberedVector reads R's vector, each of whose lines gives the position of its first value.
func parseNumberedVector(lines []line) *Table {
	row := Row{Line: lines[0].number}
	for _, l := range lines {
		m := rPosition.FindStringSubmatch(l.text)
		if m == nil || m[1] != strconv.Itoa(len(row.Cells)+1) {
			return nil
		}
		row.Cells = append(row.Cells, strings.Fields(l.text)[1:]...)
	}
	return &Table{Rows: []Row{row}, Blocks: len(lines)}
}

// parseSeries reads a label and a value from each line, below the name of the labels.
func parseSeries(lines []line) (*Table, error) {
	t := &Table{Labelled: true, Blocks: 1}
	for i, l := range lines {
		all := strings.Fields(l.text)
		label, value := strings.Join(all[:len(all)-1], " "), all[len(all)-1]
		if i == 0 && !number.Is(value) && !number.IsBroken(value) {
			continue
		}
		// Two spaces part the levels of a label, and four the label from its value.
		if label == "" || strings.Contains(strings.TrimRight(strings.TrimSuffix(l.text, value), " "), "  ") {
			return nil, fault.At(l.number, 0, "a printed series must have one label for each value; save it with unstack(fill_value=0).to_csv")
		}
		t.Rows = append(t.Rows, Row{l.number, label, []string{value}})
	}
	return t, nil
}

const wekaMark = "<-- classified as"

var wekaRow = regexp.MustCompile(`^([\d.\s]+)\|\s+\w+ = ([^\t"]*)$`)

// parseWeka reads the confusion matrix in a report, whose columns are its rows' classes.
func parseWeka(lines []line) (*Table, error) {
	t, classes := &Table{Labelled: true, Blocks: 1}, 0
	for i, l := range lines {
		m := wekaRow.FindStringSubmatch(l.text)
		switch isHeader := strings.Contains(l.text, wekaMark); {
		case isHeader && t.Header != nil:
			return nil, fault.At(l.number, 0, "this is a second confusion matrix; keep just one in the file")
		case isHeader:
			t.Header, t.Titles = &Row{Line: l.number}, i
			classes = len(strings.Fields(strings.Replace(l.text, wekaMark, "", 1)))
		case len(t.Rows) < classes && m != nil:
			t.Header.Cells, t.Rows = append(t.Header.Cells, m[2]), append(t.Rows, Row{l.number, m[2], strings.Fields(m[1])})
		}
	}
	if len(t.Rows) < classes {
		return nil, fault.At(t.Header.Line, 0, `Weka's matrix needs a row for each of its %d columns: counts, and then a class as in "| a = yes"`, classes)
	}
	return t, nil
}
