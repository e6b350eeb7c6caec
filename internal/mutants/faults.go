package main

import "slices"

// A fault takes out one error term, or makes it too small for some input. The texts are short, so that
// they outlast changes around them. A term is multiplied by 0 where taking it out would leave a name unused.
var sites = slices.Concat(proofSites, solverSites, formSites, objectiveSites, checkerSites)

const internal = "capacity/internal/"

// in is a site that is guarded by these packages, whose paths start at capacity/internal.
func in(file string, guards ...string) func(...fault) site {
	for i, guard := range guards {
		guards[i] = "./" + internal + guard
	}
	return func(faults ...fault) site { return site{internal + file, guards, faults} }
}

func without(text string) fault { return fault{text, ""} }
func zero(factor string) fault  { return fault{factor, "0*" + factor} }
func half(factor string) fault  { return fault{factor, "0.5*" + factor} }
