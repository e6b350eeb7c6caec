package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// identity writes package tier's way to ask who made the CPU, which x/sys does not tell.
func identity() ([]byte, error) {
	ctx := build.NewContext()
	ctx.ConstraintExpr("!purego")
	ctx.Function("vendorWord")
	ctx.Attributes(attr.NOSPLIT)
	ctx.SignatureExpr("func() uint32")
	ctx.XORL(reg.EAX, reg.EAX)
	ctx.XORL(reg.ECX, reg.ECX)
	ctx.CPUID()
	ctx.Store(reg.EBX, ctx.ReturnIndex(0))
	ctx.RET()
	file, err := ctx.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "kernel/asmgen"}).Print(file)
}
