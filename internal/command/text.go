package command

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

// A precision is how many more decimals than usual the plain output has.
type precision int

// precisionFor shows as many digits of a tiny capacity as of an ordinary one, if the tolerance was relative.
func precisionFor(upper, relativeTolerance float64) precision {
	// No bound is as small as the second number but for a capacity of 0.
	const ordinary, least = 0.01, 1e-30
	if relativeTolerance == 0 || !(upper < ordinary) {
		return 0
	}
	return precision(math.Ceil(math.Log10(ordinary / max(upper, least))))
}

// outward prints a bound to twelve decimals, rounded away from the capacity so
// that it stays true.
func (p precision) outward(bound float64, up bool) string { return roundedTo(12+int(p), bound, up) }

func roundedTo(places int, bound float64, up bool) string {
	exact := new(big.Rat).SetFloat64(bound)
	if exact == nil {
		return number(bound).String()
	}
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	scaled := exact.Mul(exact, new(big.Rat).SetInt(scale))
	whole := new(big.Int).Div(scaled.Num(), scaled.Denom())
	if up && !scaled.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return new(big.Rat).SetFrac(whole, scale).FloatString(places)
}

func (p precision) decimals(x float64) string {
	if math.IsInf(x, 0) {
		return number(x).String()
	}
	return strconv.FormatFloat(x, 'f', 10+int(p), 64)
}

func decimals(x float64) string { return precision(0).decimals(x) }

func bits(nats float64) float64 { return nats / math.Ln2 }
