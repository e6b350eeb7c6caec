// Package pasted undoes the layout of a table that was made to be looked at: what pandas,
// R, Octave, MATLAB and Weka print, where wide ones wrap into blocks, and LaTeX.
package pasted

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// MaxSize is the most text, in bytes, that is taken for such a table.
const MaxSize = 1 << 20

// Table is a table with its blocks side by side.
type Table struct {
	// LaTeX has only Rows, and does not show whether some of their cells are names.
	LaTeX bool
	// RowTitle and ColTitle are what it calls all its rows, and all its columns.
	RowTitle, ColTitle string
	// Header has the names of the columns, if they have any.
	Header *Row
	Rows   []Row
	// Labelled says that each row has a label.
	Labelled bool
	// Titles counts the lines above the header.
	Blocks, Titles int
}

// Row is a row with the line on which it starts.
type Row struct {
	Line  int
	Label string
	Cells []string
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
	rows, line := t.Rows, 0
	if t.Header != nil {
		rows = append([]Row{*t.Header}, rows...)
	}
	for _, row := range rows {
		b.WriteString(strings.Repeat("\n", max(row.Line-line-1, 0)))
		if t.Labelled {
			b.WriteString(row.Label + "\t")
		}
		b.WriteString(strings.Join(row.Cells, "\t") + "\n")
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

// Parse returns nil if the text is not such a table.
func Parse(text string) (*Table, error) {
	lines := split(text)
	switch {
	case strings.Contains(text, wekaMark):
		return parseWeka(lines)
	case isLaTeX(text):
		return parseLaTeX(text)
	case strings.ContainsAny(text, "\t\"") || len(lines) < 2:
		return nil, nil
	}
	last := len(lines) - 1
	isFrame, isSeries := frameFooter.MatchString(lines[last].text), seriesFooter.MatchString(lines[last].text)
	switch {
	case IsAbridged(text):
		return nil, ErrAbridged
	case isSeries:
		return parseSeries(lines[:last])
	case isFrame:
		lines = lines[:last]
	}
	for _, parse := range []func([]line) *Table{parseNamed, parseBare, parseNumberedVector} {
		if t := parse(lines); t != nil {
			return t, nil
		}
	}
	return nil, RefuseWrapped(text)
}

// ErrAbridged is the refusal of a text for which IsAbridged holds.
var ErrAbridged = errors.New(`"..." stands for numbers that pandas did not print; save the table with to_csv`)

// IsAbridged reports whether text ends as pandas ends a long frame or series, and has a part left out.
func IsAbridged(text string) bool {
	text = strings.TrimRight(text, " \r\n`")
	last := text[strings.LastIndexByte(text, '\n')+1:]
	return (frameFooter.MatchString(last) || seriesFooter.MatchString(last)) && ellipsis.MatchString(text)
}

// RefuseLarge returns an error if the start of a text beyond MaxSize shows a layout that must be undone.
func RefuseLarge(start string) error {
	if strings.Contains(start, wekaMark) || isLaTeX(start) {
		return fmt.Errorf("a table from Weka or LaTeX of this size is %w: the limit is 1 MiB; save it as CSV", memory.ErrTooLarge)
	}
	return RefuseWrapped(start)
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
