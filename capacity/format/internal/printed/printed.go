// Package printed undoes the layout that pandas, R, Octave and MATLAB give a
// table on the screen, where wide ones wrap into blocks.
package printed

import (
	"errors"
	"regexp"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// MaxSize is the most text, in bytes, that is taken for a printed table.
const MaxSize = 1 << 20

// Table is a printed table with its blocks side by side.
type Table struct {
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

// Text writes the table with tabs between its cells, each row on its own line.
func (t *Table) Text() string {
	var b strings.Builder
	rows, line := t.Rows, 1
	if t.Header != nil {
		rows = append([]Row{*t.Header}, rows...)
	}
	for _, row := range rows {
		b.WriteString(strings.Repeat("\n", row.Line-line))
		if t.Labelled {
			b.WriteString(row.Label + "\t")
		}
		b.WriteString(strings.Join(row.Cells, "\t"))
		line = row.Line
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
	if strings.ContainsAny(text, "\t\"") {
		return nil, nil
	}
	lines := split(text)
	if len(lines) < 2 {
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
