package command

import (
	"math"
	"testing"
)

func TestCostsAsOctaveAndPandasSaveThem(t *testing.T) {
	inFolder(t, map[string]string{
		"identity": "# name: E\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n1\n1\n",
		"range":    "# name: r\n# type: double_range\n# base, limit, increment\n1 2 1\n",
		"shuffled": ",cost\n1,2.0\n0,1.0\n",
	})
	entropy := -0.25*math.Log(0.25) - 0.75*math.Log(0.75)
	near(t, result(t, "solve identity --cost range --budget 1.25")["lower"], entropy, 1e-8)
	mentions(t, expectCode(t, 0, "solve identity --cost shuffled --budget 1.25").stderr, "index is out of order")
}

func TestAdviceAboutCostsLeavesTheChannelAlone(t *testing.T) {
	inFolder(t, map[string]string{"counts": "9,0,0\n0,4,3\n", "cost": "17 1\n4 2\n"})
	const line = "solve counts --rows normalize --cost cost --budget 1.25"
	mentions(t, expectCode(t, 1, line).stderr, "--vector-labels yes")
	entropy := -0.25*math.Log(0.25) - 0.75*math.Log(0.75)
	near(t, result(t, line+" --vector-labels yes")["lower"], entropy, 1e-8)
}
