package main

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"path"
	"strconv"
	"strings"
)

func (k kernel) stem() string { return strings.ToLower(k.name[:1]) + k.name[1:] }

func (k kernel) symbol(set instructionSet) string { return k.stem() + set.name }

// call writes the statement that passes the kernel's arguments on to callee.
func (k kernel) call(callee string) string {
	expression, err := parser.ParseExpr("func" + k.signature)
	if err != nil {
		panic(err)
	}
	signature := expression.(*ast.FuncType)
	var arguments []string
	for _, field := range signature.Params.List {
		for _, name := range field.Names {
			arguments = append(arguments, name.Name)
		}
	}
	statement := fmt.Sprintf("%s(%s)", callee, strings.Join(arguments, ", "))
	if signature.Results != nil {
		return "return " + statement
	}
	return statement
}

const module = "github.com/alphacap/alphacap/"

func (t target) twin(k kernel) string {
	if t.twins == "" {
		return k.stem() + "Generic"
	}
	return t.twins + "." + k.name
}

// dispatcher writes one function per kernel that branches to the active tier.
// Plain calls keep go:noescape in force, which function values would not.
func (t target) dispatcher(kernels []kernel, sets []instructionSet) []byte {
	var out bytes.Buffer
	printf := func(format string, a ...any) { fmt.Fprintf(&out, format, a...) }
	name, twins := path.Base(t.folder), ""
	if t.twins != "" {
		twins = strconv.Quote(module + t.twins)
	}
	if len(sets) == 0 {
		printf("%s//go:build !amd64 || purego\n\npackage %s\n", header, name)
		if twins != "" {
			printf("\nimport %s\n", twins)
		}
		for _, k := range kernels {
			printf("\nfunc %sChunk%s {\n%s\n}\n", k.stem(), k.signature, k.call(t.twin(k)))
		}
		return out.Bytes()
	}
	printf("%s//go:build !purego\n\npackage %s\n\n", header, name)
	printf("import (\n%s\n%q\n)\n\n", twins, module+"internal/tier")
	printf("// No dispatcher is inlined: its stack check is the pre-emption point between chunks.\n")
	for _, k := range kernels {
		printf("\n//go:noinline\nfunc %sChunk%s {\nswitch tier.Active {\n", k.stem(), k.signature)
		for _, set := range sets {
			printf("case tier.%s:\n%s\n", set.name, k.call(k.symbol(set)))
		}
		printf("default:\n%s\n}\n}\n", k.call(t.twin(k)))
		for _, set := range sets {
			printf("\n//go:noescape\nfunc %s%s\n", k.symbol(set), k.signature)
		}
	}
	return out.Bytes()
}
