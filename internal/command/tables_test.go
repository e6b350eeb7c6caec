package command

import (
	"math"
	"regexp"
	"strings"
	"testing"
)

// Every file here holds a binary erasure channel that loses a quarter of its inputs.
const erasureCapacity = 0.75 * math.Ln2

var offeredFlags = regexp.MustCompile(`--(?:(?:header|labels) yes|rows normalize|columns [\d,]*\d|samples|transpose|empty-rows drop|variable)`)

// firstAdvice returns the flags that a message offers before any alternative.
func firstAdvice(message string) string {
	_, advice, _ := strings.Cut(message, "--")
	advice, _, _ = strings.Cut("--"+advice, "; if")
	return strings.Replace(strings.Join(offeredFlags.FindAllString(advice, -1), " "), "--variable", "--variable W", 1)
}

func TestAdviceLeadsToTheRightNumber(t *testing.T) {
	const octave = "# name: W\n# type: sparse matrix\n# nnz: 4\n# rows: 2\n# columns: 3\n1 1 30\n1 2 10\n2 2 20\n2 3 60\n"
	files := map[string]string{
		"number-columns": "drug,0,10,100\nnone,30,10,0\nsome,0,20,60\n",
		"number-rows":    "dose,hi,mid,lo\n5,30,10,0\n40,0,20,60\n",
		"numbers":        "dose,0,7,100\n5,30,10,0\n40,0,20,60\n",
		"bare-header":    "1,2,3\n30,10,0\n0,20,60\n",
		"bare-labels":    "0,30,10,0\n1,0,20,60\n",
		"two-levels":     "k,j,x,y,z\na,1,30,10,0\na,2,0,20,60\n",
		"long":           "\"x\",\"y\",\"Freq\"\n\"0\",\"0\",30\n\"0\",\"1\",10\n\"1\",\"1\",20\n\"1\",\"2\",60\n",
		"long-numbered":  ",x,y,n\n0,0,0,30\n1,0,1,10\n2,1,1,20\n3,1,2,60\n",
		"printed":        "y   0   1   2\nx            \n0  30  10   0\n1   0  20  60\n",
		"margins":        "x,0,1,2,All\n0,30,10,0,40\n1,0,20,60,80\nAll,30,30,60,120\n",
		"mean":           "x,u,v,w\na,0.75,0.25,0\nb,0,0.25,0.75\nAll,0.25,0.25,0.5\n",
		"by-column":      "75,0\n25,25\n0,75\n",
		"empty-rows":     "0 0 0\n30 10 0\n0 20 60\n",
		"sparse":         octave,
		"two-variables":  "# name: E\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n1\n1\n" + octave,
		"samples":        strings.Repeat("1 1\n1 1\n1 1\n1 2\n2 2\n2 3\n2 3\n2 3\n", 5),
	}
	inFolder(t, files)
	for name := range files {
		t.Run(name, func(t *testing.T) {
			line := "solve --json " + name
			out := invoke(t.Context(), "", line)
			for step := 0; out.code != 0; step++ {
				if step == 3 {
					t.Fatalf("%s: %s", line, out.stderr)
				}
				line += " " + firstAdvice(out.stderr)
				out = invoke(t.Context(), "", line)
			}
			r := decode[object](t, out)
			near(t, r["lower"], erasureCapacity, 1e-8)
			if inputs := r["input"].([]any); len(inputs) != 2 {
				t.Errorf("%s has %d inputs", line, len(inputs))
			}
		})
	}
}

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
