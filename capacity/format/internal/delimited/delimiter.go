package delimited

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
)

// Spaces is the delimiter that stands for any run of spaces and tabs.
const Spaces = ' '

var (
	// Excel's way to declare the delimiter on the first line.
	declaration = regexp.MustCompile(`^"?(?i:sep)=([[:punct:]\t]?)"?[,;]*$`)
	// Quoted cells, tuples and R's [1,] and [,1] hide the delimiters in them.
	opaque = regexp.MustCompile(`(^|[\s,;|])(?:"(?:[^"]|"")*"|\[\d*,\d*\]|\([\w.,-]*\))`)
	// A comment at the end of a line may hold any punctuation.
	remark = regexp.MustCompile(`(\d\.?)\s+(?:#\s|%\s*\pL)[^\t\d]*$`)
)

// detect chooses the delimiter from the first lines of a table.
func detect(preview []string, decimal byte) (byte, error) {
	if len(preview) == 0 {
		return Spaces, nil
	}
	if m := declaration.FindStringSubmatch(preview[0]); m != nil {
		return (m[1] + "\t")[0], nil // a declared tab has been trimmed away
	}
	var lines []string
	for _, line := range preview {
		if strings.Trim(line, ",;|\t ") != "" {
			lines = append(lines, remark.ReplaceAllString(opaque.ReplaceAllString(line, `$1"`), "$1"))
		}
	}
	// Titles and headers stand at the top, so the lower half speaks for the data.
	body := lines[len(lines)/2:]
	best, bestDigits := byte(Spaces), -1
	for _, candidate := range []byte("\t;,|") {
		split, digits := trySplit(body, candidate)
		splitsMost := split > 0 && 2*split >= len(body)
		if candidate != decimal && splitsMost && digits > bestDigits {
			best, bestDigits = candidate, digits
		}
	}
	switch {
	case best == Spaces:
		return sparseDelimiter(lines, body, decimal), nil
	case !numbersBetweenSpaces(body):
		return best, nil
	case slices.ContainsFunc(body, func(line string) bool { return hasSpacedNumbers(line, best) }):
		return Spaces, nil
	case best == ',' && decimal == 0:
		return commaOrSpaces(lines)
	}
	return best, nil
}

// trySplit counts the lines that a delimiter splits, and the digits that then
// stand in numbers.
func trySplit(lines []string, delimiter byte) (split, digits int) {
	for _, line := range lines {
		cells := strings.Split(strings.TrimRight(line, string(delimiter)+" "), string(delimiter))
		if len(cells) < 2 {
			continue
		}
		split++
		for _, cell := range cells {
			cell = strings.TrimSpace(cell)
			if number.Is(cell) {
				digits += len(cell) - strings.Count(cell, ",")
			}
		}
	}
	return split, digits
}

// sparseDelimiter serves tables in which few lines have two filled cells.
func sparseDelimiter(lines, body []string, decimal byte) byte {
	if slices.ContainsFunc(body, func(line string) bool { return len(spacedCells(line)) > 1 }) {
		return Spaces
	}
	for _, candidate := range []byte("\t;,") {
		if candidate != decimal && slices.ContainsFunc(body, func(line string) bool { return strings.IndexByte(line, candidate) >= 0 }) {
			return candidate
		}
	}
	// A single column: its header or title may well have spaces.
	if len(body) > 0 && number.Is(body[0]) && !slices.ContainsFunc(lines, func(line string) bool { return hasSpacedNumbers(line, '\t') }) {
		return '\t'
	}
	return Spaces
}

func spacedCells(line string) []string { return strings.Fields(strings.TrimSuffix(line, ";")) }

// numbersBetweenSpaces reports whether spaces split every line into numbers
// after a first cell that may be a label.
func numbersBetweenSpaces(lines []string) bool {
	for _, line := range lines {
		cells := spacedCells(line)
		areNumbers := len(cells) >= 2 && grid.All(cells[1:], number.Is)
		if !areNumbers || !number.Is(cells[0]) && strings.ContainsAny(cells[0], ",;|") {
			return false
		}
	}
	return true
}

// hasSpacedNumbers reports whether the delimiter leaves several numbers in one cell.
func hasSpacedNumbers(line string, delimiter byte) bool {
	for cell := range strings.SplitSeq(line, string(delimiter)) {
		if parts := strings.Fields(cell); len(parts) > 1 && grid.All(parts, number.Is) {
			return true
		}
	}
	return false
}

// commaOrSpaces decides whether "dose 1,5" is ("dose 1", 5) or ("dose", 1.5).
func commaOrSpaces(lines []string) (byte, error) {
	for _, line := range slices.Backward(lines) {
		switch {
		case !strings.Contains(line, ","):
			if len(spacedCells(line)) > 1 {
				return Spaces, nil
			}
		case !numbersBetweenSpaces([]string{line}):
			return ',', nil
		case strings.HasPrefix(line, `" `):
			return Spaces, nil
		}
	}
	return 0, fmt.Errorf("the line %s %w", fault.Quote(lines[len(lines)-1]), ErrCommaOrSpaces)
}

// ErrCommaOrSpaces says that nothing in the text decides between the two.
var ErrCommaOrSpaces = errors.New("could be split at its comma or at its spaces")
