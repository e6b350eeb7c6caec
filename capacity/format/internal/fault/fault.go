// Package fault ties an error to a place in a file and words the parts that
// many messages share.
package fault

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// Error is a cause and its place. Line and Column count from 1; 0 is unknown.
type Error struct {
	Name         string // of the file, where there are several
	Line, Column int
	Err          error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// At formats an error, as fmt.Errorf does, and gives it a place.
func At(line, column int, format string, args ...any) error {
	return Place(line, column, fmt.Errorf(format, args...))
}

// Place gives an error a place, unless it is nil.
func Place(line, column int, err error) error {
	if err == nil {
		return nil
	}
	return &Error{Line: line, Column: column, Err: err}
}

// Where writes a place as the start of a message, as in "line 3, column 2: ".
func Where(line, column int) string {
	switch {
	case line > 0 && column > 0:
		return fmt.Sprintf("line %d, column %d: ", line, column)
	case line > 0:
		return fmt.Sprintf("line %d: ", line)
	case column > 0:
		return fmt.Sprintf("column %d: ", column)
	}
	return ""
}

// TooLarge refuses something that is beyond a stated limit, in a unit such as " cells".
func TooLarge(what string, limit int, unit string) error {
	return fmt.Errorf("%s is %w: the limit is %d%s", what, memory.ErrTooLarge, limit, unit)
}

// In gives an error the name of its file, unless it has one. It keeps the place.
func In(name string, err error) *Error {
	placed, ok := errors.AsType[*Error](err)
	if !ok {
		placed = &Error{}
	}
	return &Error{cmp.Or(placed.Name, name), placed.Line, placed.Column, err}
}

// Quote makes a user's text short and safe to print inside a message.
func Quote(text string) string {
	const longest = 40
	runes := []rune(text[:min(len(text), 4*longest+1)])
	if len(runes) > longest {
		return strconv.Quote(string(runes[:longest])) + "..."
	}
	return strconv.Quote(text)
}

// Count writes n with a noun that takes an s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// MostListed is how many things of a kind a message names.
const MostListed = 12

// List joins phrases as in "a, b and c".
func List(phrases []string) string {
	last := len(phrases) - 1
	if last < 1 {
		return strings.Join(phrases, "")
	}
	return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
}

// Some names the first of so many things, and counts the others.
func Some(count int, name func(i int) string) (phrases []string) {
	for i := range min(count, MostListed) {
		phrases = append(phrases, name(i))
	}
	if count > MostListed {
		phrases = append(phrases, strconv.Itoa(count-MostListed)+" more")
	}
	return phrases
}

// Warnings are things that a user should know about a file that was read.
type Warnings []string

// Add formats one more warning.
func (w *Warnings) Add(format string, args ...any) {
	*w = append(*w, fmt.Sprintf(format, args...))
}

// Reword returns an error with a new message that still unwraps to cause.
func Reword(cause error, format string, args ...any) error {
	return fmt.Errorf("%s%.0w", fmt.Sprintf(format, args...), cause) // a precision of 0 prints nothing of it
}
