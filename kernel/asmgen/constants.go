package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

const constantsName = "constants"

// A constantTable holds the constants of one assembly file, in whole cache lines. The
// linker aligns data to half a line only, and loads that straddle two lines
// halve the speed of AVX-512. So the table is stored twice, half a line out of
// step, and its first word is the distance between the copies.
type constantTable struct {
	words   []uint64
	offsets map[string]int
}

const halfLine = 32

func newConstantTable() *constantTable { return &constantTable{make([]uint64, 8), map[string]int{}} }

func (p *constantTable) emit(ctx *build.Context) {
	distance := 8*len(p.words) + halfLine
	p.words[0] = uint64(distance)
	ctx.StaticGlobal(constantsName)
	ctx.DataAttributes(attr.RODATA | attr.NOPTR)
	for _, start := range []int{0, distance} {
		for i, word := range p.words {
			if word != 0 || i == len(p.words)-1 {
				ctx.AddDatum(start+8*i, U64(word))
			}
		}
	}
}

// findConstants points constantsBase at the aligned copy. This one access to a global
// comes first, while R15, which it may clobber under -dynlink, holds nothing.
func (u *unit) findConstants() {
	u.LEAQ(NewDataAddr(NewStaticSymbol(constantsName), 0), u.constantsBase)
	if u.hasMasks() {
		u.TESTQ(U32(halfLine), u.constantsBase)
		u.unless(u.JE, func() { u.ADDQ(Mem{Base: u.constantsBase}, u.constantsBase) })
	}
}

func (u *unit) words(words []uint64) Mem {
	p, key := u.constants, fmt.Sprint(words)
	if _, known := p.offsets[key]; !known {
		p.offsets[key] = 8 * len(p.words)
		p.words = append(p.words, words...)
	}
	return Mem{Base: u.constantsBase, Disp: p.offsets[key]}
}

func (u *unit) table(values []float64) Mem {
	words := make([]uint64, len(values))
	for i, v := range values {
		words[i] = math.Float64bits(v)
	}
	return u.words(words)
}

// bits is a bit pattern in every lane.
func (u *unit) bits(pattern uint64) vec { return vec{u.words(slices.Repeat([]uint64{pattern}, 8))} }

// constant is a number in every lane.
func (u *unit) constant(value float64) vec { return u.bits(math.Float64bits(value)) }
