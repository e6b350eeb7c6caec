package pasted

import (
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// mostTitles is how many lines may stand above a header.
const mostTitles = 8

// nextNamedBlock reads numbers that are aligned at the right below their names, with labels
// at the left. It passes over lines that cannot be rows.
func nextNamedBlock(lines []line, _ int) (block *Table, rest []line) {
	numbersAbove := false
	for h := range min(mostTitles, len(lines)-1) {
		header, rows := lines[h], lines[h+1:]
		// Both pandas and R's ftable name the labels on a line of their own.
		levels := 0
		if len(rows) > 1 && isLabelName(rows[0].text, rows[1].text) {
			levels, rows = len(words(rows[0].text)), rows[1:]
		}
		titled := h > 0 && isTableTitle(lines[h-1].text, header.text, rows[0].text)
		isTitle := len(rows) > 1 && isTableTitle(header.text, rows[0].text, rows[1].text)
		if !isTitle && (!numbersAbove || levels > 0) {
			block, rest = parseBlock(header, rows, levels, levels > 0 || titled)
			if block != nil {
				block.Titles = h
				corner, _, _ := strings.Cut(header.text, " ")
				if levels > 0 {
					block.RowTitle, block.ColTitle = lines[h+1].text, corner
				} else if titled {
					block.RowTitle, block.ColTitle = corner, lines[h-1].text
				}
				return block, rest
			}
		}
		all := words(header.text)
		numbersAbove = numbersAbove || number.Is(all[len(all)-1].text)
	}
	return nil, nil
}

// isTableTitle recognises R's table, which names the columns above the header and indents the labels.
func isTableTitle(text, header, row string) bool {
	return indent(header) == 0 && indent(row) >= 2 && indent(text) >= words(row)[0].end
}

// isLabelName reports whether a line has no number, and fits above the next one's label.
func isLabelName(text, next string) bool {
	below := words(next)
	fits := len(below) > len(words(text)) && len([]rune(text)) < below[len(words(text))].start
	return fits && indent(text) == 0 && !slices.ContainsFunc(strings.Fields(text), number.Is)
}

// parseBlock reads as many rows as line up with the first. A header may have a
// corner only if the lines around it show that it is a header.
func parseBlock(header line, lines []line, levels int, mayHaveCorner bool) (block *Table, rest []line) {
	names, ends := cutNames(header.text, lines[0].text, mayHaveCorner)
	if names == nil || !mayHaveCorner && !couldBeNames(names) {
		return nil, nil
	}
	block = &Table{Header: true, Labelled: true, Blocks: 1}
	block.add(header.number, "", names...)
	var above []rune
	for ; len(lines) > 0; lines = lines[1:] {
		text := []rune(lines[0].text)
		label, cells := cutRow(text, ends)
		afterGap := len(block.Rows) > 1 && lines[0].number > block.Rows[len(block.Rows)-1].Line+1
		if afterGap || strings.TrimSpace(string(label)) == "" {
			break
		}
		if levels > 1 { // an outer label stands only at the first row of its group
			copy(label[:indent(string(label))], above)
			above = label
		}
		block.add(lines[0].number, strings.Join(strings.Fields(string(label)), " "), cells...)
	}
	if len(block.Rows) == 1 {
		return nil, nil
	}
	return block, lines
}

// cutNames cuts a header where the numbers of the first row end.
func cutNames(header, row string, mayHaveCorner bool) (names []string, ends []int) {
	text, cells := []rune(header), words(row)
	if first := words(header)[0]; mayHaveCorner && first.start == 0 && !number.Is(first.text) {
		copy(text, []rune(strings.Repeat(" ", first.end)))
	}
	if len(text) > cells[len(cells)-1].end {
		return nil, nil
	}
	for i := len(cells) - 1; i > 0 && number.Is(cells[i].text); i-- {
		start := min(cells[i-1].end, len(text))
		name := strings.TrimSpace(string(text[start:]))
		if name == "" {
			break
		}
		if text[start] != ' ' && i > 1 {
			return nil, nil
		}
		names, ends, text = append(names, name), append(ends, cells[i].end), text[:start]
	}
	if names == nil || strings.TrimSpace(string(text)) != "" {
		return nil, nil
	}
	slices.Reverse(names)
	// R's ftable puts the columns' own name before the first of them.
	if _, first, found := strings.Cut(names[0], " "); found && len(names) > 1 && number.Is(names[1]) {
		names[0] = strings.TrimSpace(first)
	}
	slices.Reverse(ends)
	return names, ends
}

// couldBeNames tells a header from a row that has lost its first entry.
func couldBeNames(names []string) bool {
	if values := number.Values(names); !slices.ContainsFunc(values, math.IsNaN) {
		return len(values) == 1 || sequence.IsScale(values)
	}
	return len(grid.Unique(names)) == len(names)
}

// cutRow returns nothing unless a line's last words are numbers that end at these places.
func cutRow(text []rune, ends []int) (label []rune, cells []string) {
	all := words(string(text))
	if len(all) < len(ends) {
		return nil, nil
	}
	all = all[len(all)-len(ends):]
	for i, w := range all {
		if w.end != ends[i] || number.IsWord(w.text) {
			return nil, nil
		}
		cells = append(cells, w.text)
	}
	return text[:all[0].start], cells
}

// A word's start and end count characters.
type word struct {
	text       string
	start, end int
}

func words(text string) (all []word) {
	at := 0
	for part := range strings.SplitSeq(text, " ") {
		size := len([]rune(part))
		if size > 0 {
			all = append(all, word{part, at, at + size})
		}
		at += size + 1
	}
	return all
}

func indent(text string) int { return len(text) - len(strings.TrimLeft(text, " ")) }
