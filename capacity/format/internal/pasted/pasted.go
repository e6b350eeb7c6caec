// Package pasted undoes the layout of a table that was made to be looked at: what pandas,
// R, Octave, MATLAB and Weka print, where wide ones wrap into blocks, and LaTeX.
package pasted

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// MaxSize is the most text, in bytes, that is taken for such a table.
const MaxSize = 1 << 20

// Table is a table with its blocks side by side.
type Table struct {
	// LaTeX has only Rows, and does not show whether some of their cells are names.
	LaTeX bool
	// RowTitle and ColTitle are what it calls all its rows, and all its columns.
	RowTitle, ColTitle string
	// The first of the Rows may be a Header. The first cell of each is its label, which is empty unless they are Labelled.
	Rows             []text.Record
	Header, Labelled bool
	// Titles counts the lines above the header.
	Blocks, Titles int
}

func (t *Table) add(line int, label string, cells ...string) {
	t.Rows = append(t.Rows, text.Record{Line: line, Cells: append([]string{label}, cells...)})
}

// Format is a phrase such as "a printed table".
func (t *Table) Format() string {
	switch {
	case t.LaTeX:
		return "a LaTeX table"
	case t.Blocks > 1:
		return "a printed table in " + fault.Count(t.Blocks, "block")
	}
	return "a printed table"
}

// Text writes the table with tabs between its cells, each row on its own line.
func (t *Table) Text() string {
	var b strings.Builder
	line := 0
	for _, row := range t.Rows {
		if !t.Labelled {
			row.Cells = row.Cells[1:]
		}
		b.WriteString(strings.Repeat("\n", max(row.Line-line-1, 0)) + strings.Join(row.Cells, "\t") + "\n")
		line = max(row.Line, line+1)
	}
	return b.String()
}

// A line is not blank, and has no spaces at its end.
type line struct {
	number int
	text   string
}

var (
	// pandas ends a frame with its size if it is long, and a series with its type.
	frameFooter  = regexp.MustCompile(`^\[\d+ rows x \d+ columns\]$`)
	seriesFooter = regexp.MustCompile(`^(?:Name: .*, )?(?:Length: \d+, )?dtype: \w+$`)
	ellipsis     = regexp.MustCompile(`(?m)(?:^| )\.\.\.?(?: |$)`)
	wrapMark     = regexp.MustCompile(`(?m)  \\ *$|^ *Columns \d+ (?:through|and) \d+:? *$`)
)

// Parse returns nil if the text is not such a table. Of one beyond MaxSize it needs only the start.
func Parse(content string) (*Table, error) {
	isWeka, isLaTeX := strings.Contains(content, wekaMark), isLaTeX(content)
	switch {
	case len(content) > MaxSize && (isWeka || isLaTeX):
		return nil, fault.TooLarge("a table from Weka or LaTeX of this size", 1, " MiB; save it as CSV")
	case len(content) > MaxSize:
		return nil, RefuseWrapped(content)
	case isWeka:
		return parseWeka(split(strings.ReplaceAll(content, "\u00a0", " "))) // as web pages space it
	case isLaTeX:
		return parseLaTeX(content)
	}
	lines := split(content)
	if strings.ContainsAny(content, "\t\"") || len(lines) < 2 {
		return nil, nil
	}
	last := len(lines) - 1
	isFrame, isSeries := frameFooter.MatchString(lines[last].text), seriesFooter.MatchString(lines[last].text)
	switch {
	case IsAbridged(content):
		return nil, ErrAbridged
	case isSeries:
		return parseSeries(lines[:last])
	case isFrame:
		lines = lines[:last]
	}
	for _, next := range []blockParser{nextNamedBlock, bareBlocks(), nextNumberedLine} {
		if t := joinBlocks(lines, next); t != nil {
			return t, nil
		}
	}
	return nil, RefuseWrapped(content)
}

// A blockParser reads the first block, at the right of so many columns. It returns nil if there is none.
type blockParser func(lines []line, columns int) (block *Table, rest []line)

// joinBlocks puts blocks side by side. It returns nil unless they all have the same labels, and other names.
func joinBlocks(lines []line, next blockParser) *Table {
	t, lines := next(lines, 0)
	for t != nil && len(lines) > 0 {
		var block *Table
		block, lines = next(lines, len(t.Rows[0].Cells)-1)
		sameLabel := func(a, b text.Record) bool { return a.Cells[0] == b.Cells[0] }
		if block == nil || !slices.EqualFunc(t.Rows, block.Rows, sameLabel) {
			return nil
		}
		if t.Header && slices.Contains(t.Rows[0].Cells, block.Rows[0].Cells[1]) {
			return nil
		}
		for i, row := range block.Rows {
			t.Rows[i].Cells = append(t.Rows[i].Cells, row.Cells[1:]...)
		}
		t.Blocks++
	}
	return t
}

// ErrAbridged is the refusal of a text for which IsAbridged holds.
var ErrAbridged = errors.New(`"..." stands for numbers that pandas did not print; save the table with to_csv`)

// IsAbridged reports whether text ends as pandas ends a long frame or series, and has a part left out.
func IsAbridged(text string) bool {
	text = strings.TrimRight(text, " \r\n`")
	last := text[strings.LastIndexByte(text, '\n')+1:]
	return (frameFooter.MatchString(last) || seriesFooter.MatchString(last)) && ellipsis.MatchString(text)
}

// RefuseWrapped returns an error if the text says that it is wrapped into blocks.
func RefuseWrapped(text string) error {
	if !strings.Contains(text, `  \`) && !strings.Contains(text, "Columns ") { // which is far quicker
		return nil
	}
	at := wrapMark.FindStringIndex(text)
	if at == nil {
		return nil
	}
	return fault.At(strings.Count(text[:at[0]], "\n")+1, 0, "the table is wrapped into blocks that cannot be joined; save it as CSV")
}

func split(text string) (lines []line) {
	number := 0
	for content := range strings.Lines(text) {
		number++
		content = strings.TrimRight(strings.TrimSuffix(strings.TrimRight(content, " \n"), ` \`), " ")
		if content != "" && !strings.HasPrefix(content, "```") {
			lines = append(lines, line{number, content})
		}
	}
	return lines
}
