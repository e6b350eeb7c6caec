package reading

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/number"
	"github.com/alphacap/alphacap/capacity/format/internal/sequence"
)

// isIndex reports whether cells count up from 0 or from 1.
func isIndex(cells []string) bool { return sequence.OfCells(cells) == sequence.Counting }

// isHeading reports whether a cell is a usual name for a column of inputs or
// outputs, which no one would give to a single input or output.
func isHeading(cell string) bool {
	namesBothWays := strings.Count(cell, `\`) == 1 && len(cell) > 2 && !strings.Contains(cell, ":") // as in x\y
	return namesBothWays || heading.MatchString(cell)
}

var (
	heading = regexp.MustCompile(`^(?i:inputs?|outputs?|input/output|in/out|x/y|index|id|label|name|symbol|` +
		`secret|observation|stimulus|response|sent|received|unnamed: 0|row_0)$`)
	inputName = regexp.MustCompile(`^(?i:input|in|x|secret|stimulus|sent)$`)
	// What people call the thing that they vary, and seldom one of its outcomes.
	variableName = regexp.MustCompile(`^(?i:truth|actual|y_true|class|category|group|key|dose|level|condition|treatment)$`)
)

// neededGrade is the grade that numbers must have to be possible as names, given the
// text in their corner and the names that run the other way from it.
func neededGrade(corner string, others []string) sequence.Grade {
	isOneOfThem := !number.IsWord(corner) || len(others) == 0 || follows(corner, others[0])
	areOfOneKind := grid.All(others, number.Is) || len(others) > 1 && follows(others[0], others[1])
	switch {
	case isOneOfThem:
		return sequence.Regular
	case areOfOneKind, variableName.MatchString(corner):
		return sequence.Distinct
	}
	return sequence.Orderly
}

// follows reports whether b comes next after a, as in "u", "v" or "V1", "V2".
func follows(a, b string) bool {
	last, size := utf8.DecodeLastRuneInString(a)
	return b == a[:len(a)-size]+string(last+1)
}

// words matches any of some words, which digits and punctuation may part from others.
func words(alternatives string) *regexp.Regexp {
	return regexp.MustCompile(`(?:^|[^\pL])(?i:` + alternatives + `)(?:$|[^\p{Ll}])`)
}

var (
	causeName  = words(`reference|ref|actual|truth|true|real|gold|target|stimulus|sent|input|secret`)
	effectName = words(`pred|predict(?:ed|ions?)|guess|classified|decoded|estimated?|response|received|output`)
	trialName  = regexp.MustCompile(`^(?i:run|trial|rep\pL*|sample|obs\pL*|meas\pL*|iter\pL*|time|col\pL*|[mrstvx])?[ _.#-]*\d+$`)
	levelName  = words(`mean|avg|average|median|mu|μ|loc`)
	spreadName = words(`sd|std|stdv|stde?v|stddev|stderr|sem?|sigma|σ|var|variance|deviation|iqr|mad|scale|min|max`)
)

// role is 1 if a title, or else all the labels below it, speak of causes, and -1 if they speak of effects.
func role(title string, labels []string) (sign int) {
	for vote, name := range map[int]*regexp.Regexp{1: causeName, -1: effectName} {
		if name.MatchString(title) || len(labels) > 1 && grid.All(labels, name.MatchString) {
			sign += vote
		}
	}
	return sign
}

// nameStatistics reports whether labels name a level and a spread.
func nameStatistics(labels []string) bool {
	const mostStatistics = 100 // in one table
	labels = labels[:min(len(labels), mostStatistics)]
	return slices.ContainsFunc(labels, levelName.MatchString) && slices.ContainsFunc(labels, spreadName.MatchString)
}
