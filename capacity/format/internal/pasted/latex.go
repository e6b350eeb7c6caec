package pasted

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

const (
	// An argument in braces, which may hold two more levels of them, and an optional one.
	argument = `\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}`
	option   = `(?:\[[^\[\]]*\])?`
	matrices = `(?:[pbBvV]|small)?matrix\*?\}` + option
)

var (
	latexComment = regexp.MustCompile(`(?m)(^|[^\\])%.*`)
	begin        = regexp.MustCompile(`\\begin\{(?:` + matrices + `|(?:array|tabular|longtable)\}` + option + argument + `|tabular[x*]\}` + argument + argument + `)`)
	// The end of a table, and any power or transposition of it.
	end        = regexp.MustCompile(`\\end\{\w+\*?\}\s*(?:\\right\\?.)?[\s}]*([\^']?)`)
	bareRow    = regexp.MustCompile(`&.*\\\\\s*(?:\\hline\s*)?\n`)
	labelName  = regexp.MustCompile(`^ *\pL[^\t]*\t\s*$`)
	rowEnd     = regexp.MustCompile(`\\(?:\\|tabularnewline)` + option)
	manyColumn = regexp.MustCompile(`\\multicolumn\s*\{(\d\d?)\}` + argument + `(` + argument + `)`)
)

// What becomes of the commands in a row, in this order.
var commands = []struct {
	pattern *regexp.Regexp
	becomes string
}{
	{regexp.MustCompile(`\\(?:hline|(?:top|mid|bottom)rule|addlinespace)` + option), ""},
	{regexp.MustCompile(`\\(?:cline|cmidrule(?:\(\w*\))?|(?:cell|row|text)?color|rotatebox)` + option + argument), ""},
	{regexp.MustCompile(`\\multirow` + option + argument + `(?:\*|` + argument + `)`), ""},
	{regexp.MustCompile(`\\(?:diagbox|backslashbox)` + option + `(` + argument + `)`), `$1\ `},
	// The space keeps 1\frac12 from passing for 11/2.
	{regexp.MustCompile(`\\[a-z]*frac(` + argument + `|\s*\d)(` + argument + `|\s*\d)`), " $1/$2"},
	{regexp.MustCompile(`(?:\s|\\,)*\\(?:times|cdot)\s*10\^`), "e"},
	{regexp.MustCompile(`\\(?:text[a-z]*|math[a-z]*|emph|bm|boldsymbol|underline|bf(?:series)?|it|num)\b`), ""},
	{regexp.MustCompile(`[\s~]+`), " "},
}

// marks parts the cells by tabs.
var marks = strings.NewReplacer("&", "\t", `\&`, "&", `\%`, "%", `\_`, "_", `\,`, "", "{", "", "}", "", "$", "", `\(`, "", `\)`, "", `"`, "''")

func isLaTeX(text string) bool {
	return strings.Contains(text, `\`) && (begin.MatchString(text) || bareRow.MatchString(text))
}

// parseLaTeX reads a matrix, array or tabular environment, or just the rows of one.
func parseLaTeX(text string) (*Table, error) {
	text = latexComment.ReplaceAllString(text, "$1")
	line, body := 1, text
	if at := begin.FindAllStringIndex(text, 2); len(at) > 0 {
		line, body = 1+strings.Count(text[:at[0][1]], "\n"), text[at[0][1]:]
		last := end.FindStringSubmatchIndex(body)
		if len(at) > 1 || last == nil || last[3] > last[2] {
			return nil, fault.At(line, 0, `the LaTeX must hold one table, with its \end and with no ^ or ' after that`)
		}
		body = body[:last[0]]
	}
	t := &Table{LaTeX: true}
	for _, row := range rowEnd.Split(body, -1) {
		first := line + strings.Count(strings.TrimRight(row, " \t\n"), "\n")
		line += strings.Count(row, "\n")
		for _, command := range commands {
			row = command.pattern.ReplaceAllString(row, command.becomes)
		}
		row = manyColumn.ReplaceAllStringFunc(row, func(command string) string {
			m := manyColumn.FindStringSubmatch(command)
			columns, _ := strconv.Atoi(m[1])
			return m[2] + strings.Repeat("&", max(columns-1, 0))
		})
		t.add(first, "", marks.Replace(row))
	}
	// pandas names the labels on a row of its own, and the columns in the corner.
	if len(t.Rows) > 2 && labelName.MatchString(t.Rows[1].Cells[1]) {
		corner, names, _ := strings.Cut(t.Rows[0].Cells[1], "\t")
		t.Rows[0].Cells = []string{"", strings.TrimSpace(t.Rows[1].Cells[1]) + ` \ ` + corner, names}
		t.Rows = slices.Delete(t.Rows, 1, 2)
	}
	return t, nil
}
