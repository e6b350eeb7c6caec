package number

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"unsafe"
)

// Each of these is exact, both as a float64 and as a uint64.
var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Digits reads up to eight digits at the start of s, all at once.
func Digits(s []byte) (value uint64, size int) {
	if len(s) < 8 {
		for ; size < len(s) && s[size]-'0' <= 9; size++ {
			value = 10*value + uint64(s[size]-'0')
		}
		return value, size
	}
	return DigitsOfWord(binary.LittleEndian.Uint64(s))
}

// DigitsOfWord is Digits for eight bytes of text, the first in the lowest place.
func DigitsOfWord(word uint64) (value uint64, size int) {
	const eachByte = 0x0101010101010101
	word ^= '0' * eachByte
	// Adding 118 sets the top bit of a byte from 10 up.
	size = bits.TrailingZeros64((word+118*eachByte|word)&(128*eachByte)) / 8
	word <<= uint(64 - 8*size)
	// Join neighbouring digits into pairs, then fours, then the whole.
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, size
}

// appendDigits reads all the digits from s[at] on into a mantissa, which may overflow.
func appendDigits(mantissa uint64, s []byte, at int) (_ uint64, end int) {
	for {
		value, size := Digits(s[at:])
		mantissa, at = mantissa*powersOfTen[size]+value, at+size
		if size < 8 {
			return mantissa, at
		}
	}
}

func skipSign(s []byte, at int) int {
	if at < len(s) && (s[at] == '-' || s[at] == '+') {
		return at + 1
	}
	return at
}

// decimal reads a cell that is [sign] digits [mark digits] [exponent].
func (p *Parser) decimal(cell []byte) (float64, bool) {
	return p.decimalBefore(&cell, 0)
}

// decimalBefore reads a decimal that reaches to the end of *text, or to the
// delimiter if that is not 0, and moves *text on to there.
func (p *Parser) decimalBefore(text *[]byte, delimiter byte) (value float64, ok bool) {
	s := *text
	start := skipSign(s, 0)
	var mantissa uint64
	end := start
	for ; end < len(s) && s[end]-'0' <= 9; end++ {
		mantissa = 10*mantissa + uint64(s[end]-'0')
	}
	whole, decimals, mark := end-start, 0, byte(0)
	if end < len(s) && (s[end] == '.' || s[end] == ',') && s[end] != delimiter && (p.Decimal == 0 || p.Decimal == s[end]) {
		mark = s[end]
		mantissa, end = appendDigits(mantissa, s, end+1)
		decimals = end - start - whole - 1
	}
	// A final comma is a separator that was left over, not a mark.
	if whole+decimals == 0 || mark == ',' && decimals == 0 {
		return 0, false
	}
	hasExponent := end < len(s) && s[end]|0x20 == 'e'
	if hasExponent {
		_, end = appendDigits(0, s, skipSign(s, end+1))
	}
	if end < len(s) && (s[end] != delimiter || delimiter == 0) {
		return 0, false
	}
	if !hasExponent && whole+decimals < len(powersOfTen) {
		// Both operands are exact, so the quotient is correctly rounded.
		value = float64(int64(mantissa)) / float64(int64(powersOfTen[decimals]))
		if s[0] == '-' {
			value = 0 - value
		}
	} else if value, ok = parseFloat(s[:end], start+whole, mark); !ok {
		return 0, false
	} else if math.Abs(value) < leastNormal {
		p.noteTiny(s[:end], value)
	}
	if mark != 0 && p.Decimal == 0 {
		p.note(s[:end], mark, decimals == 3 && !hasExponent && whole >= 1 && whole <= 3 && s[start] != '0')
	}
	*text = s[end:]
	return value, true
}

func parseFloat(cell []byte, markAt int, mark byte) (float64, bool) {
	if mark == ',' {
		cell = append(make([]byte, 0, 32), cell...)
		cell[markAt] = '.'
	}
	value, err := strconv.ParseFloat(unsafe.String(&cell[0], len(cell)), 64)
	return value, err == nil
}

// ParseRow is the fast path for large tables. It fills row from text if that
// is just so many plain decimals, each after a delimiter and perhaps spaces.
// The first stands in the given column.
func (p *Parser) ParseRow(row []float64, text []byte, delimiter byte, line, column int) bool {
	p.line = line
	for i := range row {
		if len(text) == 0 || text[0] != delimiter {
			return false
		}
		for text = text[1:]; len(text) > 0 && text[0] == ' '; {
			text = text[1:]
		}
		if len(text) > 1 && text[0] == '0' && text[1] == delimiter { // most cells of most large channels
			row[i], text = 0, text[1:]
			continue
		}
		p.column = column + i
		var ok bool
		row[i], ok = p.decimalBefore(&text, delimiter)
		if !ok {
			return false
		}
	}
	return len(text) == 0 || len(text) == 1 && text[0] == delimiter
}
