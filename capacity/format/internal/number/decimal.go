package number

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

// Each of these is exact, both as a float64 and as a uint64.
var powersOfTen = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// DigitsOfWord reads the digits that start eight bytes of text, all at once. The first byte is in the lowest place.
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

// AppendDigits reads all the digits from s[at] on into a mantissa, which may overflow.
func AppendDigits(mantissa uint64, s string, at int) (_ uint64, end int) {
	for len(s)-at >= 8 {
		value, size := DigitsOfWord(binary.LittleEndian.Uint64([]byte(s[at : at+8])))
		mantissa, at = mantissa*powersOfTen[size]+value, at+size
		if size < 8 {
			return mantissa, at
		}
	}
	for ; at < len(s) && s[at]-'0' <= 9; at++ {
		mantissa = 10*mantissa + uint64(s[at]-'0')
	}
	return mantissa, at
}

func skipSign(s string, at int) int {
	if at < len(s) && (s[at] == '-' || s[at] == '+') {
		return at + 1
	}
	return at
}

// decimal reads a cell that is [sign] digits [mark digits] [exponent].
func (p *Parser) decimal(cell string) (float64, bool) {
	return p.decimalBefore(&cell, 0)
}

// decimalBefore reads a decimal that reaches to the end of *text, or to the
// delimiter if that is not 0, and moves *text on to there.
func (p *Parser) decimalBefore(text *string, delimiter byte) (value float64, ok bool) {
	s := *text
	start := skipSign(s, 0)
	var mantissa uint64
	end := start
	for ; end < len(s) && s[end]-'0' <= 9; end++ {
		mantissa = 10*mantissa + uint64(s[end]-'0')
	}
	whole, decimals, mark := end-start, 0, byte(0)
	if end < len(s) && s[end] != delimiter && p.mayBeMark(s[end]) {
		mark = s[end]
		mantissa, end = AppendDigits(mantissa, s, end+1)
		decimals = end - start - whole - 1
	}
	// A final comma is a separator that was left over, not a mark.
	if whole+decimals == 0 || mark == ',' && decimals == 0 {
		return 0, false
	}
	digits := s[start:end]
	hasExponent := end < len(s) && s[end]|0x20 == 'e'
	if hasExponent {
		_, end = AppendDigits(0, s, skipSign(s, end+1))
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
	} else {
		var err error
		value, err = strconv.ParseFloat(withPoint(s[:end], mark), 64)
		if err != nil {
			return 0, false
		}
		if math.Abs(value) < leastNormal && strings.TrimLeft(digits, "0.,") != "" {
			p.noteLoss(s[:end], value, func() *big.Rat { return exactly(s[:end]) })
		}
	}
	if mark != 0 && p.Decimal == 0 {
		mayBeThousands := whole >= 1 && whole <= 3 && digits[0] != '0'
		p.note(s[:end], mark, decimals == 3 && !hasExponent && mayBeThousands)
	}
	*text = s[end:]
	return value, true
}

func (p *Parser) mayBeMark(b byte) bool {
	isMark := b == '.' || b == ','
	return isMark && (p.Decimal == 0 || p.Decimal == b)
}

func withPoint(decimal string, mark byte) string {
	if mark == ',' {
		return strings.Replace(decimal, ",", ".", 1)
	}
	return decimal
}

// ParseRow is the fast path for large tables. It fills row from text if that
// is just so many plain decimals, each after a delimiter and perhaps spaces.
// The first stands in the given column.
func (p *Parser) ParseRow(row []float64, text string, delimiter byte, line, column int) bool {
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

const (
	// leastNormal is where float64 starts to lose digits.
	leastNormal = 0x1p-1022
	// harmlessLoss is a relative error far below any tolerance of a solve.
	harmlessLoss = 1e-15
	// maxExponent keeps exact arithmetic on a decimal cheap.
	maxExponent = 9999
)

// WarnOfLoss adds a warning if a number was read as 0, or with few of its digits.
func (p *Parser) WarnOfLoss(warnings *fault.Warnings) {
	if p.lost.text != "" {
		warnings.Add("%s%s is too small for float64 and was read as %.3g; the bounds concern the numbers as read, which matters at small α or if the whole row is that small",
			fault.Where(p.lost.line, p.lost.column), fault.Quote(p.lost.text), p.lostAs)
	}
}

// noteLoss records the first number other than 0 whose value, 0 or subnormal, is not true to it. A 0 is graver than lost digits.
func (p *Parser) noteLoss(text string, value float64, exact func() *big.Rat) {
	if p.lost.text != "" && (p.lostAs == 0 || value != 0) {
		return
	}
	if truth := exact(); truth != nil {
		ratio, _ := new(big.Rat).Quo(new(big.Rat).SetFloat64(value), truth).Float64()
		if math.Abs(ratio-1) <= harmlessLoss {
			return
		}
	}
	p.lost, p.lostAs = placed{text, p.line, p.column}, value
}

// exactly returns the value of a plain decimal, or nil if it is too long or its exponent is extreme.
func exactly(decimal string) *big.Rat {
	decimal = strings.ToLower(withPoint(decimal, ','))
	_, exponent, _ := strings.Cut(decimal, "e")
	power, _ := strconv.ParseInt(exponent, 10, 32) // a range error gives the greatest value
	if len(decimal) > longestUnusual || max(power, -power) > maxExponent {
		return nil
	}
	value, _ := new(big.Rat).SetString(decimal)
	return value
}

// quotient returns the float64 nearest to the ratio of two plain decimals.
// Dividing their float64 values would round three times, and either may underflow.
func (p *Parser) quotient(cell, above, below string) (float64, bool) {
	a, errAbove := strconv.ParseInt(above, 10, 53)
	b, errBelow := strconv.ParseInt(below, 10, 53)
	if errAbove == nil && errBelow == nil {
		return float64(a) / float64(b), b != 0
	}
	exact, divisor := exactly(above), exactly(below)
	if exact == nil || divisor == nil || divisor.Sign() == 0 {
		return 0, false
	}
	value, _ := exact.Quo(exact, divisor).Float64()
	if math.Abs(value) < leastNormal && exact.Sign() != 0 {
		p.noteLoss(cell, value, func() *big.Rat { return exact })
	}
	return value, true
}
