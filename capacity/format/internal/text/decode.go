package text

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// UTF-32 comes first, because its little-endian mark starts with UTF-16's.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xef\xbb\xbf", encoding.Nop},
}

// Decode reads the source as text. A byte-order mark decides the encoding;
// without one the name does, and without a name the content.
func (s *Source) Decode(name string) (*Lines, error) {
	chosen, err := Lookup(name)
	err = cmp.Or(refuseForeign(s.Head), err)
	if err != nil {
		return nil, err
	}
	for _, bom := range byteOrderMarks {
		if strings.HasPrefix(s.Head, bom.mark) {
			chosen = bom.encoding
			_, _ = s.Discard(len(bom.mark)) // already buffered
			break
		}
	}
	if chosen == nil {
		chosen, err = detectUnmarked(s.Head)
		if err != nil {
			return nil, err
		}
	}
	if chosen == encoding.Nop {
		return NewLines(s.Reader), nil
	}
	return NewLines(chosen.NewDecoder().Reader(s)), nil
}

// Windows and Python call these by numbers that no registry lists.
var codePages = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"cp65001": "utf-8", "utf-8-sig": "utf-8", "latin-1": "latin1", "utf16": "utf-16", "macroman": "macintosh",
}

// Lookup finds an encoding by name. The empty name gives nil.
func Lookup(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	known := cmp.Or(codePages[strings.ToLower(name)], name)
	if e, err := htmlindex.Get(known); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(known); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("%s is unknown; examples are utf-8, utf-16le, windows-1251, shift_jis and gbk", fault.Quote(name))
}

// ErrBinary refuses bytes that are neither text nor a known format.
var ErrBinary = errors.New("the file holds binary data in an unknown format")

// detectUnmarked recognises UTF-16 by the zero half of each ASCII character.
func detectUnmarked(head string) (encoding.Encoding, error) {
	var zeros [2]int
	controls := 0
	for i, b := range []byte(head) {
		if b == 0 {
			zeros[i%2]++
		}
		if b < '\t' {
			controls++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	case controls > 4 && (controls > zeros[0]+zeros[1]+1 || controls > len(head)/2):
		return nil, ErrBinary
	}
	return encoding.Nop, nil
}

// Files that are not text, and the way out for each.
var foreignFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive, as .xlsx, .ods and .npz files are; save the table as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook or another Office document; save the table as CSV"},
	{"MATLAB 5.0 MAT-file", "a MAT-file, and text is needed here; save the table with writematrix or csvwrite"},
	{"MATLAB 7.3 MAT-file", "a MAT-file of version 7.3, which is HDF5; save it again with save -v7"},
	{"Octave-1-", "in Octave's binary format; save it again with save -v7 or save -text"},
	{"\x89HDF", "an HDF5 file; save the table as CSV or .npy, or with save -v7"},
	{"PAR1\x15", "a Parquet file; save the table as CSV"},
	{"ARROW1\x00", "an Arrow or Feather file; save the table as CSV"},
	{"\x80\x04\x95", "a Python pickle; save the table with to_csv or numpy.save"},
	{"\x80\x05\x95", "a Python pickle; save the table with to_csv or numpy.save"},
	{"<stata_dta>", "a Stata data set; save the table as CSV"},
	{"SQLite format 3\x00", "an SQLite database; save the table as CSV"},
	{"%PDF-", "a PDF document; save the table as CSV"},
	{`{\rtf`, "rich text; save it as plain text"},
	{"\x93NUMPY", "a .npy array, and text is needed here"},
}

// R serialises as XDR, native binary or ASCII, with a line before that in a
// workspace. The ASCII form has R's version where a column named A has a value.
var rMagic = regexp.MustCompile(`^(?:RD[XAB][23]\r?\n|X\n\x00\x00\x00|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n(?:197888|131840)\r?\n|(?:\S+ <-\s+)?structure\((?:c|list)\()`)

var sparseDisplay = regexp.MustCompile(`^\s*(?:\w+ =\s+)?Compressed Column Sparse \(`)

// isMatVersion4 knows the format by its header, as it has no magic: five 32-bit
// numbers (type, rows, columns, 1 if complex, size of the name), and a name that ends in 0.
func isMatVersion4(head string) bool {
	const headerSize, mostType, longestName = 20, 52, 64
	if len(head) < headerSize {
		return false
	}
	// The thousands of the type give the byte order.
	for thousands, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		word := func(i int) uint32 { return order.Uint32([]byte(head[4*i : 4*i+4])) }
		name, _, _ := strings.Cut(head[headerSize:], "\x00")
		named := name != "" && len(name) < longestName && word(4) == uint32(len(name)+1)
		if named && word(0)-1000*uint32(thousands) <= mostType && word(3) <= 1 {
			return true
		}
	}
	return false
}

func refuseForeign(head string) error {
	for _, format := range foreignFormats {
		if strings.HasPrefix(head, format.magic) {
			return errors.New("the file is " + format.advice)
		}
	}
	const tarMagicAt = 257
	switch {
	case rMagic.MatchString(head):
		return errors.New("the file is in R's own format (saveRDS, save or dput); write the table with write.csv")
	case isMatVersion4(head):
		return errors.New("the file is a MAT-file of version 4; save it again with save -v7")
	case sparseDisplay.MatchString(head):
		return errors.New("the file is Octave's display of a sparse matrix; write the matrix with save")
	case len(head) > tarMagicAt && strings.HasPrefix(head[tarMagicAt-1:], "\x00ustar"):
		return errors.New("the file is a tar archive; extract the table from it")
	}
	return nil
}
