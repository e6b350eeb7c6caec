package format

import (
	"io/fs"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
)

// Error says why a file could not be read, and where. Through it, [errors.Is]
// finds the errors of the context, of the reader and of the file system, and
// [capacity.ErrEntry], [capacity.ErrRowSum] and [capacity.ErrTooLarge].
type Error struct {
	// Name is the name or path that the file was given.
	Name string
	// Line and Column count from 1, and are 0 where they do not apply. A column
	// is a cell of a table or a character of a literal.
	Line, Column int
	Err          error
}

// Error formats the error as "name: line 3, column 2: cause".
func (e *Error) Error() string {
	message := fault.Where(e.Line, e.Column) + e.Err.Error()
	switch {
	case e.Name == "":
		return message
	case !utf8.ValidString(e.Name) || strings.ContainsFunc(e.Name, unicode.IsControl):
		return strconv.Quote(e.Name) + ": " + message
	}
	return e.Name + ": " + message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// inFile turns an error of the internal packages into an *Error. It keeps nil.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	placed := fault.In(name, err)
	e := &Error{Name: placed.Name, Line: placed.Line, Column: placed.Column, Err: reading.Advise(err)}
	if path, ok := err.(*fs.PathError); ok && path.Path == name {
		e.Err = fault.Reword(err, "%v", path.Err) // the name is said once
	}
	return e
}
