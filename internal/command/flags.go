package command

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format"
	"github.com/spf13/cobra"
)

// A value is a flag that checks what it is given.
type value[T any] struct {
	target     *T
	text, kind string
	parse      func(string) (T, error)
}

func (v *value[T]) String() string { return v.text }
func (v *value[T]) Type() string   { return v.kind }

func (v *value[T]) Set(text string) (err error) {
	v.text = text
	*v.target, err = v.parse(strings.TrimSpace(text))
	return err
}

// addFlag sets the target from the default, if there is one, as if the user had typed it.
func addFlag[T any](command *cobra.Command, target *T, name, kind, byDefault, usage string, parse func(string) (T, error)) {
	v := &value[T]{target: target, kind: kind, parse: parse}
	if byDefault != "" && v.Set(byDefault) != nil {
		panic("bad default for --" + name)
	}
	command.Flags().Var(v, name, usage)
}

func complete(command *cobra.Command, name string, words []string, directive cobra.ShellCompDirective) {
	if err := command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, directive)); err != nil {
		panic(err)
	}
}

func addChoice[T any](command *cobra.Command, target *T, name, byDefault, usage string, choices map[string]T) {
	words := slices.Sorted(maps.Keys(choices))
	addFlag(command, target, name, "WORD", byDefault, usage+": "+strings.Join(words, ", "), func(text string) (T, error) {
		choice, ok := choices[strings.ToLower(text)]
		if !ok {
			return choice, fmt.Errorf("use one of %s", strings.Join(words, ", "))
		}
		return choice, nil
	})
	complete(command, name, words, cobra.ShellCompDirectiveNoFileComp)
}

func byName[T fmt.Stringer](values ...T) map[string]T {
	names := map[string]T{}
	for _, v := range values {
		names[v.String()] = v
	}
	return names
}

// parseNumber also takes a fraction such as 1/2.
func parseNumber(text string) (float64, error) {
	above, below, isFraction := strings.Cut(strings.Replace(text, "∞", "inf", 1), "/")
	number, err := strconv.ParseFloat(strings.TrimSpace(above), 64)
	if isFraction && err == nil {
		var divisor float64
		divisor, err = strconv.ParseFloat(strings.TrimSpace(below), 64)
		number /= divisor
	}
	if err != nil || math.IsNaN(number) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return number, nil
}

func numberWhere(requirement string, allowed func(float64) bool) func(string) (float64, error) {
	return func(text string) (float64, error) {
		number, err := parseNumber(text)
		if err == nil && !allowed(number) {
			err = errors.New(requirement)
		}
		return number, err
	}
}

var (
	parseOrder     = numberWhere("an order must be positive, or inf", func(x float64) bool { return x > 0 })
	parseRate      = numberWhere("a rate must be finite and not negative", func(x float64) bool { return x >= 0 && !math.IsInf(x, 0) })
	parsePositive  = numberWhere("it must be positive and finite", func(x float64) bool { return x > 0 && !math.IsInf(x, 0) })
	parseFinite    = numberWhere("it must be finite", func(x float64) bool { return !math.IsInf(x, 0) })
	parseCount     = wholeNumberFrom(1)
	parseZeroCount = wholeNumberFrom(0)
)

func wholeNumberFrom(least int) func(string) (int, error) {
	return func(text string) (int, error) {
		number, err := parseNumber(text)
		isInRange := number >= float64(least) && number <= math.MaxInt32
		if err != nil || number != math.Floor(number) || !isInRange {
			return 0, fmt.Errorf("it must be a whole number from %d to %d", least, math.MaxInt32)
		}
		return int(number), nil
	}
}

const mostPoints = 100_000

// listOf reads numbers and ranges FROM:TO:COUNT[:log], separated by commas.
func listOf(parse func(string) (float64, error)) func(string) ([]float64, error) {
	return func(text string) (list []float64, err error) {
		for item := range strings.SplitSeq(text, ",") {
			points, err := parseRange(strings.Split(item, ":"), parse)
			if err != nil {
				return nil, err
			}
			list = append(list, points...)
			if len(list) > mostPoints {
				return nil, fmt.Errorf("the limit is %d points", mostPoints)
			}
		}
		return list, nil
	}
}

func parseRange(parts []string, parse func(string) (float64, error)) ([]float64, error) {
	from, err := parse(parts[0])
	if len(parts) == 1 || err != nil {
		return []float64{from}, err
	}
	logarithmic := len(parts) == 4 && parts[3] == "log"
	if len(parts) != 3 && !logarithmic {
		return nil, errors.New("a range is FROM:TO:COUNT or FROM:TO:COUNT:log")
	}
	to, err := parse(parts[1])
	if err != nil {
		return nil, err
	}
	count, err := parseCount(parts[2])
	if err != nil || count < 2 || count > mostPoints {
		return nil, fmt.Errorf("in FROM:TO:COUNT, the count must be a whole number from 2 to %d", mostPoints)
	}
	if math.IsInf(from+to, 0) || logarithmic && min(from, to) == 0 {
		return nil, errors.New("a range needs finite ends, and a logarithmic one positive ends")
	}
	points := make([]float64, count)
	for i := range points {
		t := float64(i) / float64(count-1)
		points[i] = from*(1-t) + to*t
		if logarithmic {
			points[i] = math.Pow(from, 1-t) * math.Pow(to, t)
		}
		// Twelve digits make the points come out as round as they were meant.
		points[i], _ = strconv.ParseFloat(strconv.FormatFloat(points[i], 'g', 12, 64), 64)
	}
	points[0], points[count-1] = from, to
	return points, nil
}

func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, errors.New("use a duration such as 500ms, 30s or 2h")
	}
	return duration, nil
}

func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(strings.ToUpper(text), "KMGTIB")
	unit, known := map[string]float64{
		"": 1, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "KI": 1 << 10, "MI": 1 << 20, "GI": 1 << 30, "TI": 1 << 40,
	}[strings.TrimSuffix(strings.ToUpper(text)[len(digits):], "B")]
	number, err := parsePositive(digits)
	isInRange := number*unit >= 1 && number*unit <= 1e18
	if err != nil || !known || !isInRange {
		return 0, errors.New("use a size such as 500MB or 2GiB")
	}
	return int64(number * unit), nil
}

func parseDelimiter(text string) (rune, error) {
	if named, ok := map[string]rune{"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "space": ' '}[strings.ToLower(text)]; ok {
		return named, nil
	}
	if r, size := utf8.DecodeRuneInString(text); size > 0 && size == len(text) {
		// The readers know which characters can serve.
		_, err := format.ReadVector(context.Background(), strings.NewReader("1"), "", &format.VectorOptions{Dialect: format.Dialect{Delimiter: r}})
		return r, err
	}
	return 0, errors.New("use comma, semicolon, tab, space or one character")
}

func parseColumns(text string) ([]string, error) {
	columns, err := parseList(text)
	areTwoOrThree := len(columns) == 2 || len(columns) == 3
	if err != nil || !areTwoOrThree || slices.Contains(columns, "") {
		return nil, errors.New("use IN,OUT or IN,OUT,COUNT, each a name or a number from 1")
	}
	return columns, nil
}
