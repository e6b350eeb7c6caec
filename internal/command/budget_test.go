package command

import (
	"math"
	"strings"
	"testing"
)

// On bsc.csv, a share p of ones achieves this.
func symmetricInformation(p float64) float64 {
	entropy := func(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log(1-p) }
	return entropy(0.1+0.8*p) - entropy(0.1)
}

func TestEqualitiesAndInfiniteLimits(t *testing.T) {
	inFolder(t, map[string]string{"ones": "0\n1\n", "free": "0\n0\n", "clean.csv": "1,0,0\n0,1,0\n0,0,1\n", "barred": "inf\n0\n1\n"})
	r := result(t, "solve bsc.csv --cost ones --equal 0.75 --cost free --budget 1")
	near(t, r["capacity"], symmetricInformation(0.75), 1e-9)
	near(t, r["mean_costs"].([]any)[0], 0.75, 1e-13)
	near(t, r["multipliers"].([]any)[0], -0.8*math.Log(0.7/0.3), 1e-5)
	near(t, result(t, "solve bsc.csv --cost free --equal 0 --cost ones --budget 0.75")["capacity"], symmetricInformation(0.5), 1e-9)

	r = result(t, "solve clean.csv --cost barred --budget 1")
	near(t, r["capacity"], math.Ln2, 1e-9)
	near(t, r["mean_costs"].([]any)[0], 0.5, 1e-9)
	near(t, result(t, "solve clean.csv --cost barred --budget inf")["capacity"], math.Log(3), 1e-9)
	mentions(t, expectCode(t, exitBadInput, "solve clean.csv --initial barred").stderr, "barred")
}

func TestCurveAgainstABudget(t *testing.T) {
	inFolder(t, map[string]string{"ones": "0\n1\n", "free": "0\n0\n"})
	const curve = "curve bsc.csv --cost free --budget 1 --cost ones "
	all := decode[[]object](t, expectCode(t, 0, curve+"--budget 0.4,0:0.2:3,inf --json --trace --plot curve.svg"))
	for i, budget := range []float64{0.4, 0, 0.1, 0.2} {
		near(t, all[i]["budget"], budget, 0)
		near(t, all[i]["capacity"], symmetricInformation(budget), 1e-9)
		trace := all[i]["trace"].([]any)
		near(t, trace[len(trace)-1].(map[string]any)["lower"], symmetricInformation(budget), 1e-9)
	}
	if near(t, all[4]["capacity"], symmetricInformation(0.5), 1e-9); all[4]["budget"] != "inf" {
		t.Errorf("the last budget is %v", all[4]["budget"])
	}
	mentions(t, read(t, "curve.svg"), "against the budget", "with no limit")
	mentions(t, expectCode(t, 0, curve+"--equal 0.25,0.75 --csv").stdout, "budget,capacity,", "\n0.25,0.28578", "\n0.75,0.28578")
	for line, says := range map[string]string{
		curve + "--budget 1,2 --alpha 1,2":                               "both are lists",
		"curve bsc.csv --cost ones --budget 1,2 --cost ones --equal 0,1": "two are lists",
		"solve bsc.csv --cost ones --budget 1,2":                         "for curve",
		"solve bsc.csv --cost ones --equal inf":                          "finite",
	} {
		mentions(t, expectCode(t, exitBadUsage, line).stderr, says)
	}
}

func TestSupportIsNamed(t *testing.T) {
	inFolder(t, map[string]string{"mixed.csv": "1,0\n0.75,0.25\n0.5,0.5\n"})
	r := result(t, "solve mixed.csv")
	support := r["support"].(map[string]any)
	if rows := support["rows"].([]any); len(rows) != 2 || rows[0] != 1.0 || rows[1] != 3.0 || r["input"].([]any)[1] != 0.0 {
		t.Errorf("the support is %v", support)
	}
	near(t, support["weights"].([]any)[1], 0.4, 1e-6)
	// So little memory rules out the short path, which has no pricing.
	out := expectCode(t, 0, "solve mixed.csv --memory 16KiB --trace --plot input.svg").stdout
	mentions(t, out, "2 of 3 inputs", "dense-factor", "pricing")
	mentions(t, read(t, "input.svg"), "2 of 3 have weight")
	write(t, "weights", "0.6\n0\n0.4\n")
	near(t, result(t, "solve mixed.csv --initial weights --algorithm s1")["capacity"], math.Log(1.25), 1e-9)
}

func TestArimotoUnderflowIsStated(t *testing.T) {
	var triangle strings.Builder
	for x := range 300 {
		triangle.WriteString(strings.Repeat("1 ", x+1) + strings.Repeat("0 ", 299-x) + "\n")
	}
	inFolder(t, map[string]string{"triangle": triangle.String()})
	out := expectCode(t, 0, "solve triangle --rows normalize --alpha 0.01 --json")
	if mentions(t, out.stderr, "cannot hold the Arimoto input"); decode[object](t, out)["arimoto_underflow"] != true {
		t.Error("the JSON does not say so")
	}
}

// With a bias δ the capacity is 2δ², to twelve digits.
func TestRelativeToleranceShowsATinyCapacity(t *testing.T) {
	inFolder(t, map[string]string{"faint.csv": "500001,499999\n499999,500001\n"})
	near(t, result(t, "solve faint.csv --rows normalize --rel-tol 1e-6")["lower"], 2e-12, 2e-18)
	mentions(t, expectCode(t, 0, "solve faint.csv --rows normalize --rel-tol 1e-6").stdout, "0.0000000000019999", "≤ C ≤ 0.0000000000020000")
}
