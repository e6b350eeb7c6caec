package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// escapeHidden rewrites what a terminal would obey or hide, such as escape
// sequences and marks that reverse the text. The zero-width joiner and non-joiner
// stay, as they are part of the spelling in Persian, Indic scripts and emoji.
func escapeHidden(text string, escape func(rune) string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) || unicode.Is(unicode.Join_Control, r) {
			out.WriteRune(r)
		} else {
			out.WriteString(escape(r))
		}
	}
	return out.String()
}

// printable makes users' text safe for a terminal or a picture.
func printable(text string) string {
	return escapeHidden(text, func(r rune) string { return strings.Trim(strconv.QuoteRune(r), "'") })
}

func printableLines(text string) string {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	for i, line := range lines {
		lines[i] = printable(strings.ReplaceAll(line, "\t", "  "))
	}
	return strings.Join(lines, "\n")
}

func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}

// spreadsheetText keeps a label from being run as a formula.
func spreadsheetText(text string) string {
	text = printable(text)
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 {
		return "'" + text
	}
	return text
}

// A label is users' text in JSON. It decodes unchanged, and is safe to print.
type label string

func (l label) MarshalJSON() ([]byte, error) {
	quoted, err := json.Marshal(string(l))
	return []byte(escapeHidden(string(quoted), func(r rune) (escaped string) {
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped += fmt.Sprintf(`\u%04x`, unit)
		}
		return escaped
	})), err
}

func asLabels(texts []string) (labels []label) {
	for _, text := range texts {
		labels = append(labels, label(text))
	}
	return labels
}

// A number is a float64 that JSON can hold even if it is infinite.
type number float64

// String gives every digit.
func (n number) String() string { return n.digits(-1) }

func (n number) digits(count int) string {
	return strings.TrimPrefix(strings.ToLower(strconv.FormatFloat(float64(n), 'g', count, 64)), "+")
}

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) || n != n {
		return json.Marshal(n.String())
	}
	return json.Marshal(float64(n))
}

func (n *number) UnmarshalJSON(text []byte) error {
	value, err := parseNumber(strings.Trim(string(text), `"`))
	*n = number(value)
	return err
}

// outward prints a bound to twelve decimals, rounded away from the capacity so
// that it stays true.
func outward(bound float64, up bool) string { return roundedTo(12, bound, up) }

func roundedTo(places int, bound float64, up bool) string {
	scale := int64(math.Pow10(places))
	exact := new(big.Rat).SetFloat64(bound)
	if exact == nil {
		return number(bound).String()
	}
	scaled := exact.Mul(exact, big.NewRat(scale, 1))
	whole := new(big.Int).Div(scaled.Num(), scaled.Denom())
	if up && !scaled.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return new(big.Rat).SetFrac(whole, big.NewInt(scale)).FloatString(places)
}

func decimals(x float64) string {
	if math.IsInf(x, 0) {
		return number(x).String()
	}
	return strconv.FormatFloat(x, 'f', 10, 64)
}

func bits(nats float64) float64 { return nats / math.Ln2 }
