// Alphacap computes the capacity of a discrete channel, with proven bounds.
//
//	alphacap solve    [FILE | - | --channel FAMILY:ARGS]   one capacity
//	alphacap curve    ... --alpha 0.5,1,2                  capacity against α or a budget
//	alphacap info     ... [--input FILE]                   every measure at one input
//	alphacap exponent ... --rate 0.1,0.2                   error exponents against rate
//
// The reference is docs/command.md, and alphacap --help has examples.
package main

import (
	"os"

	"github.com/alphacap/alphacap/internal/command"
)

func main() { os.Exit(command.Main()) }
