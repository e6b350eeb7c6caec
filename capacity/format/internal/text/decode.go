package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// Decoded reads valid UTF-8 whose lines end in "\n".
type Decoded struct {
	io.Reader
	cleaner cleaner
}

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
func (s *Source) Decode(name string) (*Decoded, error) {
	if err := refuseForeign(string(s.Head)); err != nil {
		return nil, err
	}
	chosen, err := Lookup(name)
	if err != nil {
		return nil, err
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(s.Head, []byte(bom.mark)) {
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
	var r io.Reader = s
	if chosen != encoding.Nop {
		r = chosen.NewDecoder().Reader(r)
	}
	d := new(Decoded)
	d.Reader = transform.NewReader(r, &d.cleaner)
	return d, nil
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
	known := name
	if alias, ok := codePages[strings.ToLower(name)]; ok {
		known = alias
	}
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
func detectUnmarked(head []byte) (encoding.Encoding, error) {
	var zeros [2]int
	controls := 0
	for i, b := range head {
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

// Guessed reports whether some byte so far was not UTF-8, and was read as Windows-1252.
func (d *Decoded) Guessed() bool { return d.cleaner.guessed }

// cleaner unifies line ends and reads each byte that is not UTF-8 as
// Windows-1252. Code pages agree on digits and separators, so that guess can
// change the look of a label but no number.
type cleaner struct {
	transform.NopResetter
	afterReturn bool
	guessed     bool
}

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	valid := len(src) <= len(dst) && utf8.Valid(src)
	for read < len(src) {
		if valid && !c.afterReturn {
			plain, _, _ := bytes.Cut(src[read:], []byte{'\r'})
			written += copy(dst[written:], plain)
			read += len(plain)
			if read == len(src) {
				break
			}
		}
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		b, size := src[read], 1
		switch {
		case b == '\n' && c.afterReturn:
		case b == '\r':
			dst[written] = '\n'
			written++
		case b < utf8.RuneSelf:
			dst[written] = b
			written++
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			r, size = utf8.DecodeRune(src[read:])
			if size == 1 {
				r, c.guessed = fromWindows1252(b), true
			}
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterReturn = b == '\r'
		read += size
	}
	return written, read, nil
}

// fromWindows1252 keeps the five unassigned bytes apart, so that labels which
// differ in the file still differ.
func fromWindows1252(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}
