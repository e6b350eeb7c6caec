package format

import (
	"errors"
	"fmt"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/delimited"
	"github.com/alphacap/alphacap/capacity/format/internal/reading"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
)

// Presence says whether a table has a header row, or a column of labels.
type Presence int

// The flags --header and --labels call these auto, yes and no.
const (
	Detect Presence = iota
	Present
	Absent
)

// Dialect says how a text file is written. Whatever is left zero is detected.
type Dialect struct {
	// Encoding (--encoding) is a WHATWG or IANA name such as "windows-1251",
	// "shift_jis" or "utf-16le". A byte-order mark overrides it.
	Encoding string
	// Delimiter (--delimiter) is a tab, or an ASCII punctuation mark such as
	// ',' or ';'. A space stands for any run of spaces and tabs.
	Delimiter rune
	// Decimal (--decimal) is '.' or ','. The other mark may then group thousands.
	Decimal rune
	// Header (--header) says whether the table's first row names the columns.
	Header Presence
	// NoComments (--comments no) makes # and % ordinary characters in a table.
	NoComments bool
}

// options checks those that all readers share, and translates them.
func (d Dialect) options(labels Presence, variable string) (reading.Options, error) {
	const delimiters = "\t ,;|:!$&*/<=>?@\\^_~"
	_, err := text.Lookup(d.Encoding)
	switch {
	case err != nil:
		err = fmt.Errorf("--encoding %w", err)
	case d.Delimiter != 0 && !strings.ContainsRune(delimiters, d.Delimiter):
		err = fmt.Errorf("--delimiter %q cannot be used; it must be a tab, a space or one of %s", d.Delimiter, delimiters[2:])
	case d.Decimal != 0 && d.Decimal != '.' && d.Decimal != ',':
		err = fmt.Errorf("--decimal %q cannot be used; it must be a point or a comma", d.Decimal)
	case min(d.Header, labels) < Detect || max(d.Header, labels) > Absent:
		err = errors.New("the options Header and Labels must be Detect, Present or Absent")
	}
	return reading.Options{
		Dialect:  delimited.Dialect{Delimiter: byte(d.Delimiter), Decimal: byte(d.Decimal), NoComments: d.NoComments},
		Encoding: d.Encoding, Header: reading.Presence(d.Header), Labels: reading.Presence(labels), Variable: variable,
	}, err
}

// orZero returns the options, or their zero value for nil.
func orZero[T any](options *T) (value T) {
	if options != nil {
		value = *options
	}
	return value
}
