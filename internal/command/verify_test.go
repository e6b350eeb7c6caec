package command

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/internal/tier"
)

var everyReference = flag.Bool("full", false, "verify every reference case")

func store(t *testing.T, value any) {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	write(t, "r.json", string(text))
}

func with(o object, key string, value any) object {
	changed := maps.Clone(o)
	changed[key] = value
	return changed
}

func without(o object, key string) object {
	changed := maps.Clone(o)
	delete(changed, key)
	return changed
}

func side(verdict object, name string) object { return verdict[name].(map[string]any) }

// confirmsAndRejects verifies a solve, and then with each bound just past what is proven, and with a worse output.
func confirmsAndRejects(t *testing.T, channel, solving string) (verdict object) {
	t.Helper()
	solved, check := result(t, "solve "+channel+" "+solving), "verify "+channel+" --result r.json --json"
	store(t, solved)
	verdict = decode[object](t, expectCode(t, 0, check))
	lower, upper := side(verdict, "lower")["proven"].(float64), side(verdict, "upper")["proven"].(float64)
	if verdict["confirmed"] != true || lower < solved["lower"].(float64) || upper > solved["upper"].(float64) {
		t.Fatalf("%s: %v", check, verdict)
	}
	// Nearly all weight on one output is far from some row, at every order.
	worse := slices.Repeat([]float64{1e-300}, len(solved["output"].([]any)))
	worse[0] = 1
	for _, c := range []struct {
		key, bound, other string
		value             any
	}{
		{"lower", "lower", "upper", lower + 1e-12}, {"upper", "upper", "lower", upper - 1e-12}, {"output", "upper", "lower", worse},
	} {
		if c.key == "output" && len(worse) == 1 {
			continue
		}
		store(t, with(solved, c.key, c.value))
		out := expectCode(t, 4, check)
		mentions(t, out.stderr, "the "+c.bound+" bound", "not confirmed")
		refused := decode[object](t, out)
		if refused["confirmed"] != false || side(refused, c.bound)["confirmed"] != false || side(refused, c.other)["confirmed"] != true {
			t.Errorf("%s with another %s: %v", check, c.key, refused)
		}
		if c.key != "output" {
			near(t, side(refused, c.bound)["margin"], -1e-12, 1e-14)
		}
	}
	return verdict
}

func meetsReference(t *testing.T, verdict object, low, high float64) {
	t.Helper()
	if side(verdict, "lower")["proven"].(float64) > high || side(verdict, "upper")["proven"].(float64) < low {
		t.Errorf("%v misses [%v, %v]", verdict, low, high)
	}
}

func TestVerifySmallReferenceCases(t *testing.T) {
	cases := decode[[]struct {
		Matrix   [][]float64
		Capacity map[string][2]float64
	}](t, outcome{stdout: read(t, "../../capacity/testdata/small.json")})
	inFolder(t, nil)
	for range tier.Each {
		for _, c := range cases {
			text, _ := json.Marshal(c.Matrix)
			write(t, "w.json", string(text))
			for alpha, want := range c.Capacity {
				meetsReference(t, confirmsAndRejects(t, "w.json --rows normalize", "--alpha "+alpha), want[0], want[1])
			}
		}
	}
}

func TestVerifyFamilyReferenceCases(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(read(t, "../../capacity/testdata/values.tsv")), "\n")[1:]
	inFolder(t, nil)
	for i, line := range lines {
		var set, spec, alpha string
		var low, high float64
		if _, err := fmt.Sscan(line, &set, &spec, &alpha, &low, &high); err != nil {
			t.Fatal(err)
		}
		// There are five orders for each of these channels, so this visits all the orders and nearly all channels.
		quick := set == "orders" && i%6 == 0 && !testing.Short()
		if quick || *everyReference {
			for range tier.Each {
				meetsReference(t, confirmsAndRejects(t, "--channel "+spec, "--alpha "+alpha), low, high)
			}
		}
	}
}

var verifyFiles = map[string]string{
	"w.npy":     npyOf(3, 2, 7, 1, 0, 0, 2, 5),
	"w.mtx":     "%%MatrixMarket matrix coordinate real general\n2 3 5\n2 3 4\n1 1 0.1\n1 2 3\n1 1 0.2\n2 2 1\n",
	"t.csv":     "0.9,0.2,0.5\n0.1,0.8,0.5\n",
	"pairs.csv": "in,out,site\n" + strings.Repeat("a,x,p\na,y,p\nb,y,p\nb,y,q\nb,x,q\na,x,q\na,x,q\n", 3),
	"cost.txt":  "0\n1\n4\n9\n16\n",
	"less.txt":  "0\n-1\n-4\n-9\n-16\n",
}

func TestVerifyNeedsTheTiesOfACorner(t *testing.T) {
	inFolder(t, map[string]string{"w.csv": "1,0,0\n0,1,0\n0,0,1\n", "first.txt": "1 0 0\n", "second.txt": "0 1 0\n"})
	const problem = "w.csv --cost first.txt --equal 0.3 --cost second.txt --equal 0.7"
	confirmsAndRejects(t, problem, "--alpha 2")
	store(t, without(result(t, "solve "+problem), "ties"))
	expectCode(t, 4, "verify "+problem+" --result r.json")
}

func TestVerifyEveryKindOfChannel(t *testing.T) {
	inFolder(t, verifyFiles)
	for channel, solving := range map[string]string{
		"examples/paper.csv":                                                        "--alpha 0.7 --algorithm a2 --tol 1e-5",
		"examples/paper.csv --rows as-is":                                           "--alpha 1.5",
		"examples/paper.csv --cost cost.txt --budget 0.3":                           "--alpha 2",
		"examples/paper.csv --cost cost.txt --equal 7.1":                            "",
		"examples/paper.csv --cost cost.txt --budget 0":                             "",
		"examples/paper.csv --cost cost.txt --budget 3 --cost less.txt --budget -3": "--alpha 0.5",
		"t.csv --transpose":                                                         "--alpha inf",
		"w.npy --rows normalize --empty-rows drop":                                  "",
		"w.npy --rows normalize --empty-rows drop --memory 1":                       "--algorithm s1",
		"w.mtx --rows normalize":                                                    "--alpha 1e13",
		"pairs.csv --samples --where site=q":                                        "",
		"--channel random:4,3,1 --rows as-is":                                       "",
		"pairs.csv --samples --rows as-is":                                          "",
		"--channel deletion:7,3":                                                    "",
		"--channel deletion:4,4":                                                    "--alpha 3",
		"--channel deletion:4,0":                                                    "",
		"--channel zproduct:4,0.1,0.7":                                              "--alpha 2",
		"--channel band:30,20,5,1":                                                  "",
	} {
		confirmsAndRejects(t, channel, solving)
	}
}

// Rescaling in float64 would turn the first row into (1, 0), whose divergence from (1, 0) is 0.
func TestVerifyReadsRawWeights(t *testing.T) {
	inFolder(t, map[string]string{
		"w.csv":     "1e300,1e-300\n1,0\n",
		"w.npy":     npyOf(2, 2, 1e300, 1e-300, 1, 0),
		"w.mtx":     "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 1e300\n1 2 1e-300\n2 1 1\n",
		"pairs.csv": "in,out,n\na,x,1e300\na,y,1e-300\nb,x,1\n",
	})
	store(t, object{"alpha": 1, "lower": 0, "upper": 1, "input": []int{1, 1}, "output": []int{1, 0}})
	for _, channel := range []string{"w.csv", "w.npy", "w.npy --memory 1", "w.mtx", "pairs.csv --samples --columns in,out,n"} {
		mentions(t, expectCode(t, 4, "verify --rows normalize --result r.json "+channel).stderr, "the output proves no finite bound")
	}
}

func TestVerifyPlainOutput(t *testing.T) {
	inFolder(t, map[string]string{"cost.txt": "0\n1\n", "same.csv": ",a,b\nzero,1,0\none,0,1\n"})
	stored := object{"alpha": "inf", "capacity": 0.69, "lower": 0.69, "upper": 0.7, "support": object{"rows": []int{1, 2}, "weights": []int{1, 1}}, "output": []int{1, 1}}
	store(t, stored)
	mentions(t, expectCode(t, 0, "verify same.csv --result r.json").stdout, "confirmed, at α = inf", "the input proves 0.6931471805599453", "the output proves 0.6931471805599454", "2 inputs")
	mentions(t, expectCode(t, 0, "verify same.csv --result r.json --csv").stdout, "inf,,true,0.69,0.6931471805599453,0.7,0.6931471805599454")
	store(t, with(stored, "output", []int{3, 1}))
	out := expectCode(t, 4, "verify same.csv --result r.json")
	mentions(t, out.stdout, "NOT confirmed")
	mentions(t, out.stderr, "r.json: the upper bound 0.7 is not confirmed: it is 0.686 nats below", "at input one")
	store(t, with(stored, "multipliers", []int{0}))
	mentions(t, expectCode(t, 4, "verify same.csv --result r.json --cost cost.txt --budget 0.25").stderr, "breaks constraint 1: its mean cost misses 0.25 by 0.25")
	mentions(t, expectCode(t, 0, "verify same.csv --result r.json --cost cost.txt --equal 0.5000000000000001").stdout, "by -1.11e-16; the lower bound is confirmed for that mean")
	store(t, with(with(stored, "capacity", 5), "input", []int{1, 2}))
	mentions(t, expectCode(t, 0, "verify same.csv --result r.json").stderr, `"capacity" is not between`, `"support" differs`)
}

func TestVerifyLists(t *testing.T) {
	inFolder(t, verifyFiles)
	for solving, channel := range map[string]string{
		"curve --alpha 0.5,1,inf": "bsc.csv",
		"curve --alpha 1,2":       "pairs.csv --samples --by site",
		"solve":                   "pairs.csv --samples --by site",
		"curve --alpha 2":         "examples/paper.csv --cost cost.txt --budget 0.5:4:3:log",
		"curve --alpha 1,3":       "examples/paper.csv --cost cost.txt --equal 2",
	} {
		results, check := decode[[]object](t, expectCode(t, 0, solving+" --json "+channel)), "verify --result r.json --json "+channel
		store(t, results)
		if verdicts := decode[[]object](t, expectCode(t, 0, check)); len(verdicts) != len(results) {
			t.Errorf("%s: %d verdicts on %d results", check, len(verdicts), len(results))
		}
		last := len(results) - 1
		results[last]["upper"] = 0
		store(t, results)
		out := expectCode(t, 4, check)
		mentions(t, out.stderr, fmt.Sprintf("result %d: the upper bound", last+1))
		if verdicts := decode[[]object](t, out); verdicts[0]["confirmed"] != true || verdicts[last]["confirmed"] != false {
			t.Errorf("%s: %v", check, verdicts)
		}
	}
}

func TestVerifyRefusesWhatDoesNotFit(t *testing.T) {
	inFolder(t, verifyFiles)
	good, groups := result(t, "solve bsc.csv"), decode[[]object](t, expectCode(t, 0, "solve pairs.csv --samples --by site --json"))
	curve := decode[[]object](t, expectCode(t, 0, "curve examples/paper.csv --cost cost.txt --budget 1,2 --json"))
	const paper, grouped = "examples/paper.csv --cost cost.txt --budget ", "pairs.csv --samples --by site"
	for _, c := range []struct {
		stored           any
		channel, message string
	}{
		{good, "examples/paper.csv", "for a 2×2 channel, but examples/paper.csv is 5×"},
		{with(good, "input_labels", []string{"one", "zero"}), "", `its input 1 is "one", but the channel's is "zero"`},
		{with(good, "output_labels", []string{"a", "c"}), "", `its output 2 is "c"`},
		{with(good, "format_version", 2), "", "format version 2"},
		{without(good, "lower"), "", `no "lower"`},
		{with(good, "upper", nil), "", `no "upper"`},
		{with(good, "upper", "nan"), "", "not a result"},
		{without(good, "alpha"), "", `"alpha" is missing`},
		{without(good, "output"), "", `no "output"`},
		{without(without(good, "input"), "support"), "", `no "input"`},
		{with(good, "output", []any{1, nil}), "", `entry 2 of its "output" is null`},
		{with(good, "output", []any{1, "x"}), "", `its "output" cannot hold this string`},
		{with(good, "output", []int{1}), "", `"output" has 1 entries`},
		{with(good, "output", []int{0, 0}), "", "the output has no positive weight"},
		{with(good, "input", []int{2, -1}), "", `entry 2 of its "input" is -1`},
		{with(good, "input", []int{}), "", `"input" has 0 entries`},
		{with(good, "support", object{"rows": []int{2, 2}, "weights": []int{1, 1}}), "", "row 2 after row 2"},
		{with(good, "support", object{"rows": []int{3}, "weights": []int{1}}), "", "has a row 3"},
		{with(good, "support", object{"rows": []float64{1.5}, "weights": []int{1}}), "", "has a row 1.5"},
		{[]any{good, nil}, "", `result 2: it has no "lower"`},
		{[]any{}, "", "holds no result"},
		{result(t, "info bsc.csv"), "", "no result of solve"},
		{curve, "examples/paper.csv", "1 multiplier for 0 constraints"},
		{curve, paper + "1", "result 2: it is for a budget of 2"},
		{without(curve[0], "budget"), paper + "1,2", `no "budget"`},
		{with(curve[0], "multipliers", []int{-1}), paper + "1", "negative only for an equality"},
		{groups, "pairs.csv --samples", "several groups"},
		{groups[:1], grouped, `group "q": r.json has no result for it`},
		{append(groups, with(groups[0], "group", "r")), grouped, `the group "r"`},
		{good, grouped, `no "group"`},
	} {
		store(t, c.stored)
		if c.channel == "" {
			c.channel = "bsc.csv"
		}
		mentions(t, expectCode(t, 1, "verify --result r.json "+c.channel).stderr, "r.json", c.message)
	}
	write(t, "r.json", "{\"lower\": 0.1,\n \"input\": [0.5, ")
	mentions(t, expectCode(t, 1, "verify --result r.json bsc.csv").stderr, "r.json: line 2")
	mentions(t, expectCode(t, 2, "verify bsc.csv").stderr, "--result")
}

func TestVerifyStandardInputAndTimeout(t *testing.T) {
	inFolder(t, nil)
	solved := expectCode(t, 0, "solve z.csv --json").stdout
	out := invoke(t.Context(), "\ufeff"+solved, "verify z.csv --result - --json")
	near(t, side(decode[object](t, out), "lower")["proven"], math.Log(1.25), 1e-9)
	write(t, "r.json", solved)
	if out := expectCode(t, 3, "verify z.csv --result r.json --timeout 1ns"); out.stdout != "" {
		t.Errorf("an unfinished check printed %q", out.stdout)
	}
}

func TestVerifyStoredResults(t *testing.T) {
	inFolder(t, map[string]string{
		"v1.json":        read(t, "testdata/result-v1.json"),
		"rewritten.json": `{"rows": 2.0, "cols": 2.0, "alpha": 1.0, "lower": 0.2, "upper": 0.3, "support": {"rows": [1.0, 2.0], "weights": [0.6, 0.4]}, "output": [0.8, 0.2]}`,
	})
	expectCode(t, 0, "verify examples/paper.csv --result v1.json")
	expectCode(t, 0, "verify z.csv --result rewritten.json")
}
