package number

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/fault"
)

const (
	// leastNormal is where float64 starts to lose digits.
	leastNormal = 0x1p-1022
	// harmlessLoss is a relative error far below any tolerance of a solve.
	harmlessLoss = 1e-15
	// maxExponent keeps exact arithmetic on a decimal cheap.
	maxExponent = 9999
)

// loss is the first number that was too small for float64 to hold.
type loss struct {
	cell         string
	value        float64
	line, column int
}

// WarnOfLoss adds a warning if a number was read as 0, or with few of its digits.
func (p *Parser) WarnOfLoss(warnings *fault.Warnings) {
	if p.lost.cell == "" {
		return
	}
	place := "line " + strconv.Itoa(p.lost.line)
	if p.lost.column > 0 {
		place += ", column " + strconv.Itoa(p.lost.column)
	}
	warnings.Add("%s: %s is too small for float64 and was read as %.3g; the bounds concern the numbers as read, which matters at small α or if the whole row is that small",
		place, fault.Quote(p.lost.cell), p.lost.value)
}

// noteTiny records a plain decimal whose value, 0 or subnormal, is not true to it.
func (p *Parser) noteTiny(cell []byte, value float64) {
	if p.settledLoss(value) || isZero(cell) {
		return
	}
	p.noteLoss(string(cell), exactly(string(cell)), value)
}

// settledLoss reports whether a loss at least as grave is known: a 0 is graver
// than lost digits.
func (p *Parser) settledLoss(value float64) bool {
	return p.lost.cell != "" && (p.lost.value == 0 || value != 0)
}

func (p *Parser) noteLoss(cell string, exact *big.Rat, value float64) {
	if exact != nil && value != 0 {
		ratio, _ := new(big.Rat).Quo(new(big.Rat).SetFloat64(value), exact).Float64()
		if math.Abs(ratio-1) <= harmlessLoss {
			return
		}
	}
	p.lost = loss{cell, value, p.line, p.column}
}

func isZero(decimal []byte) bool {
	for _, b := range decimal {
		if b|0x20 == 'e' {
			break
		}
		if b >= '1' && b <= '9' {
			return false
		}
	}
	return true
}

// exactly returns the value of a plain decimal, or nil if it is too long or its exponent is extreme.
func exactly(decimal string) *big.Rat {
	decimal = strings.ToLower(strings.Replace(decimal, ",", ".", 1))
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
	if math.Abs(value) < leastNormal && exact.Sign() != 0 && !p.settledLoss(value) {
		p.noteLoss(cell, exact, value)
	}
	return value, true
}
