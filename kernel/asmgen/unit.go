package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An instructionSet describes a vector unit. Its name and features match those
// of package tier.
type instructionSet struct {
	name      string
	lanes     int
	registers int
	features  []string
}

var baseline = []string{"CMOV", "MMX+", "SSE", "SSE2", "AVX", "AVX2", "FMA3"}

var (
	avx512          = instructionSet{"AVX512", 8, 32, []string{"AVX512F", "AVX512DQ", "AVX512VL"}}
	avx2            = instructionSet{"AVX2", 4, 16, nil}
	instructionSets = []instructionSet{avx512, avx2}
)

func (s instructionSet) allows(feature string) bool {
	return slices.Contains(baseline, feature) || slices.Contains(s.features, feature)
}

// hasMasks tells AVX-512, with its mask registers, from AVX2.
func (s instructionSet) hasMasks() bool { return s.lanes == 8 }

// A unit emits one function for one instruction set.
type unit struct {
	*build.Context
	instructionSet
	constants     *constantTable
	constantsBase reg.Register
	labels        *int
}

func newUnit(ctx *build.Context, set instructionSet, constants *constantTable) *unit {
	u := &unit{Context: ctx, instructionSet: set, constants: constants, constantsBase: ctx.GP64(), labels: new(int)}
	u.findConstants()
	return u
}

// narrow emits into the same function with four lanes.
func (u unit) narrow() *unit {
	u.instructionSet = avx2
	return &u
}

func (u *unit) register() reg.VecVirtual {
	if u.lanes == 8 {
		return u.ZMM()
	}
	return u.YMM()
}

func (u *unit) newLabel(name string) LabelRef {
	*u.labels++
	return LabelRef(fmt.Sprintf("%s%d", name, *u.labels))
}

func (u *unit) mark(label LabelRef) { u.Label(string(label)) }

// branch emits both arms; jump leads to the second.
func (u *unit) branch(jump func(Op), first, second func()) {
	other, done := u.newLabel("else"), u.newLabel("join")
	jump(other)
	first()
	u.JMP(done)
	u.mark(other)
	second()
	u.mark(done)
}

// unless emits a body that jump skips.
func (u *unit) unless(jump func(Op), body func()) {
	skip := u.newLabel("skip")
	jump(skip)
	body()
	u.mark(skip)
}

func (u *unit) pointer(slice string) reg.Register { return u.Load(u.Param(slice).Base(), u.GP64()) }

func (u *unit) length(slice string) reg.Register { return u.Load(u.Param(slice).Len(), u.GP64()) }

func (u *unit) integer(name string) reg.Register { return u.Load(u.Param(name), u.GP64()) }

// argument is the stack slot of a scalar argument.
func (u *unit) argument(name string) Mem {
	slot, err := u.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return slot.Addr
}

func (u *unit) copyOf(source Op) reg.GPVirtual {
	r := u.GP64()
	u.MOVQ(source, r)
	return r
}

func (u *unit) zeroInteger() reg.GPVirtual { return u.copyOf(U32(0)) }

// element is the address of base[index], for float64 elements.
func element(base, index reg.Register) Mem { return Mem{Base: base, Index: index, Scale: 8} }

// flushing runs body with subnormal inputs and results taken as zero, which
// spares some CPUs a hundredfold slowdown. The bool argument named by flag
// decides; without a flag it always flushes.
func (u *unit) flushing(flag string, body func()) {
	const flushToZero, denormalsAreZero = 1 << 15, 1 << 6
	ifFlag := func(action func()) {
		if flag == "" {
			action()
			return
		}
		u.CMPB(u.argument(flag), U8(0))
		u.unless(u.JE, action)
	}
	saved := u.AllocLocal(8)
	ifFlag(func() {
		mode := u.GP32()
		u.VSTMXCSR(saved)
		u.MOVL(saved, mode)
		u.ORL(U32(flushToZero|denormalsAreZero), mode)
		u.MOVL(mode, saved.Offset(4))
		u.VLDMXCSR(saved.Offset(4))
	})
	body()
	ifFlag(func() { u.VLDMXCSR(saved) })
}
