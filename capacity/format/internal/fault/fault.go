// Package fault ties an error to a place in a file and words the parts that
// many messages share.
package fault

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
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
	return &Error{Line: line, Column: column, Err: fmt.Errorf(format, args...)}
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
func Quote[T string | []byte](text T) string {
	const longest = 40
	runes := []rune(string(text[:min(len(text), 4*longest+1)]))
	if len(runes) > longest {
		return strconv.Quote(string(runes[:longest])) + "..."
	}
	return strconv.Quote(string(text))
}

// Count writes n with a noun that takes an s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// List joins phrases as in "a, b and c".
func List(phrases []string) string {
	last := len(phrases) - 1
	if last < 1 {
		return strings.Join(phrases, "")
	}
	return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
}

// Warnings are things that a user should know about a file that was read.
type Warnings []string

// Add formats one more warning.
func (w *Warnings) Add(format string, args ...any) {
	*w = append(*w, fmt.Sprintf(format, args...))
}

// Reword returns an error with a new message that still unwraps to cause.
func Reword(cause error, format string, args ...any) error {
	return &reworded{fmt.Sprintf(format, args...), cause}
}

type reworded struct {
	message string
	cause   error
}

func (e *reworded) Error() string { return e.message }
func (e *reworded) Unwrap() error { return e.cause }
