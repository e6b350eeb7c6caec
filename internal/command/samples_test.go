package command

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// The capacity of a binary symmetric channel with 10% of errors.
var bscCapacity = math.Ln2 + 0.9*math.Log(0.9) + 0.1*math.Log(0.1)

// bscSamples lists 100 samples in just those proportions. The form gets the
// row's number, the input and the output.
func bscSamples(form string) string {
	var out strings.Builder
	for i := range 100 {
		x, y := i%2, i%2
		if i/2%10 == 9 {
			y = 1 - y
		}
		fmt.Fprintf(&out, form+"\n", i+1, x, y)
	}
	return out.String()
}

// Each file hides that channel. Read naively it gets a message, whose advice must find it.
func TestSampleAdviceLeadsToTheTruth(t *testing.T) {
	inFolder(t, nil)
	for _, c := range []struct{ content, flags, says, advice string }{
		{"0,1\n" + bscSamples("k%[2]d,%[3]d"), "", "--header yes or --header no", "--header yes"},
		{"0,1\n" + bscSamples("%[2]d,%[3]d"), "", "--header yes", "--header yes"},
		{"colour,shape\n" + bscSamples("c%[2]d,s%[3]d"), "", "--header yes confirms", "--header yes"},
		{bscSamples("%d,%d,%d"), "", "--columns IN,OUT", "--columns 2,3"},
		{"id,0,1\n" + bscSamples("%d,%d,%d"), "", "--columns IN,OUT", "--columns 2,3"},
		{"x,y,n\n0,0,45\n0,1,5\n1,0,5\n1,1,45\n", "", "IN,OUT,COUNT", "--columns x,y,n"},
		{"k,a,b\n" + bscSamples("%[2]d,7,1%[3]d"), "--columns k,a,b", "IN,A+B", "--columns k,a+b"},
		{"k,a,b\n" + bscSamples("%[2]d,7,1.%[3]d"), "--columns k,a,b", "not all whole", "--columns k,a+b"},
		{bscSamples("(k%[2]d, %[3]d.%03[1]d)"), "", "--bins", "--bins 2"},
		{bscSamples("%[2]d.%03[1]d,%[3]d"), "", "--input-bins", "--input-bins 2"},
		{strings.Replace(bscSamples("%[2]d,1%[3]d"), ",11", ",9999", 1), "--bins 2", "--binning quantile", "--bins 2 --binning quantile"},
		{bscSamples("k%[2]d,%[3]d"), "--bins 2 --binning log", "--binning quantile", "--bins 2 --binning quantile"},
		{bscSamples("k%[2]d,%[3]d") + "k0,?\n", "--bins 2", "--missing", "--bins 2 --missing ?"},
		{bscSamples("dose %[2]d,%[3]d"), "", "--delimiter comma", "--delimiter comma"},
	} {
		write(t, "file", c.content)
		mentions(t, invoke(t.Context(), "", "solve --samples file "+c.flags).stderr, c.says)
		out := expectCode(t, 0, "solve --json --samples file "+c.advice)
		near(t, decode[object](t, out)["capacity"], bscCapacity, 1e-9)
		if strings.Contains(out.stderr, "--") {
			t.Errorf("after %s there is more advice: %q", c.advice, out.stderr)
		}
	}
}

func TestSamplesInTwoFiles(t *testing.T) {
	inFolder(t, map[string]string{"truth": bscSamples("c%[2]d"), "guess": bscSamples("c%[3]d")})
	near(t, result(t, "solve --samples truth guess")["capacity"], bscCapacity, 1e-9)
	near(t, decode[object](t, invoke(t.Context(), read(t, "guess"), "solve --samples truth - --json"))["capacity"], bscCapacity, 1e-9)
}

func TestOnlyTheEmptyCellIsMissing(t *testing.T) {
	inFolder(t, map[string]string{"na.csv": "chip,term\n" + strings.ReplaceAll(bscSamples("c%[2]d,t%[3]d"), "t0", "NA")})
	near(t, result(t, "solve --samples na.csv --header yes --missing=")["capacity"], bscCapacity, 1e-9)
}

func TestGroups(t *testing.T) {
	inFolder(t, map[string]string{"g.csv": "day,x,y\n" + bscSamples("=noisy,%[2]d,%[3]d") + bscSamples("clean,%[2]d,%[2]d")})
	const source = " --samples g.csv --by day "
	for command, key := range map[string]string{"solve": "capacity", "curve": "capacity", "info": "shannon"} {
		all := decode[[]object](t, expectCode(t, 0, command+source+"--json"))
		if len(all) != 2 || all[0]["group"] != "=noisy" || all[1]["group"] != "clean" {
			t.Fatalf("%s gave %v", command, all)
		}
		near(t, all[0][key], bscCapacity, 1e-9)
		near(t, all[1][key], math.Ln2, 1e-9)
	}
	near(t, decode[[]object](t, expectCode(t, 0, "exponent"+source+"--rate 0.1,0.5 --json"))[3]["random_coding"], math.Ln2-0.5, 1e-8)
	mentions(t, expectCode(t, 0, "solve"+source+"--csv").stdout, "group,input,weight", "\n'=noisy,1,0.5", "\nclean,0,0.5")
	mentions(t, expectCode(t, 0, "solve"+source).stdout, "group clean\ncapacity  0.693147")
	near(t, result(t, "solve --samples g.csv --where day==noisy")["capacity"], bscCapacity, 1e-9)
	// Every group gets the costs, although the pipe can be read only once.
	all := decode[[]object](t, invoke(t.Context(), "0\n1\n", "solve"+source+"--cost - --budget 0.1 --json"))
	near(t, all[1]["capacity"], math.Ln2-bscCapacity, 1e-8)
}

func TestObservedInput(t *testing.T) {
	inFolder(t, map[string]string{"joint.csv": "0.75,0\n0,0.25\n", "counts.csv": "30,0\n0,10\n", "pairs": "a 1\na 1\nb 2\na 1\n", "prior": "1\n1\n"})
	for _, source := range []string{"joint.csv", "counts.csv --rows normalize", "--samples pairs"} {
		near(t, result(t, "info --observed "+source)["shannon"], -0.75*math.Log(0.75)-0.25*math.Log(0.25), 1e-14)
	}
	for flags, says := range map[string]string{"": "uniform, unlike the data's own; --observed", "--observed": "as observed", "--input prior": "from prior"} {
		mentions(t, expectCode(t, 0, "info joint.csv --rows normalize "+flags).stdout, says)
	}
}

func TestEverySubcommandSaysWhatWasRead(t *testing.T) {
	inFolder(t, map[string]string{"s.csv": "Run one\n\nkey,time\n" + bscSamples("%[2]d,%[3]d") + "0,NA\n"})
	for _, command := range []string{"solve", "curve", "info", "exponent --rate 0.1"} {
		mentions(t, expectCode(t, 0, command+" --samples s.csv").stdout,
			"2 inputs, 2 outputs", "header on line 3", `input "key", output "time"`, "1 line above the samples, 1 row with a missing value")
		mentions(t, expectCode(t, 0, command+" bsc.csv").stdout, "\nread ")
	}
}

func TestCountsGetWhatSamplesGet(t *testing.T) {
	inFolder(t, map[string]string{"counts.csv": "45,5\n5,45\n", "pairs": bscSamples("%[2]d %[3]d")})
	const flags = " --shuffles 19 --confidence 0.9"
	counts, samples := result(t, "solve counts.csv --rows normalize"+flags), result(t, "solve --samples pairs"+flags)
	near(t, counts["shuffles"].(map[string]any)["p_value"], 0.05, 0)
	for _, key := range []string{"samples", "shuffles", "confidence"} {
		if fmt.Sprintf("%.6v", counts[key]) != fmt.Sprintf("%.6v", samples[key]) {
			t.Errorf("%s is %v for the counts and %v for the samples", key, counts[key], samples[key])
		}
	}
	interval := counts["confidence"].(map[string]any)
	if lower, upper := interval["lower"].(float64), interval["upper"].(float64); interval["level"] != 0.9 || lower <= 0 || lower > bscCapacity || upper < bscCapacity {
		t.Errorf("the interval is %v", interval)
	}
	out := expectCode(t, 0, "solve --samples pairs --confidence 0.95 --alpha 2")
	mentions(t, out.stdout+out.stderr, "level of 95%", "not for the one at --alpha")
	mentions(t, expectCode(t, exitBadInput, "solve bsc.csv --rows normalize --confidence 0.95").stderr, "whole numbers")
}

func TestEveryLayoutGetsBinsShufflesAndIntervals(t *testing.T) {
	first, second := strings.Repeat("1.5 1.7 1.2 ", 15)+strings.Repeat("9 ", 5), strings.Repeat("8.5 9 8.1 ", 15)+strings.Repeat("1 ", 5)
	columns, pairs := "old,new\n", ""
	for i, value := range strings.Fields(first) {
		other := strings.Fields(second)[i]
		columns, pairs = columns+value+","+other+"\n", pairs+"[0, "+value+"]\n[1, "+other+"]\n"
	}
	inFolder(t, map[string]string{
		"rows": "old " + first + "\nnew " + second, "columns": columns, "old": first, "new": second, "lines": pairs,
		"arrays": octaveMatrix("x", strings.Repeat("0 ", 50)+strings.Repeat("1 ", 50)) + octaveMatrix("y", first+second),
	})
	for _, source := range []string{"rows --layout rows", "columns --layout columns", "old new --layout files", "lines", "arrays --variable x,y"} {
		r := result(t, "solve --bins 2 --shuffles 19 --confidence 0.9 --samples "+source)
		near(t, r["capacity"], bscCapacity, 1e-9)
		near(t, r["shuffles"].(map[string]any)["p_value"], 0.05, 0)
		if interval := r["confidence"].(map[string]any); interval["lower"].(float64) > bscCapacity || interval["upper"].(float64) < bscCapacity {
			t.Errorf("%s gives the interval %v", source, interval)
		}
	}
	mentions(t, expectCode(t, 0, "solve --samples old new").stdout, "paired line by line", "--layout files")
	mentions(t, expectCode(t, exitBadUsage, "solve --samples old new old").stderr, "--layout files")
	for _, line := range []string{"old --layout files", "rows --layout rows --by 1", "lines --drop-row 1", "lines --stack 1", "arrays --variable x --variable y"} {
		expectCode(t, exitBadUsage, "solve --samples "+line)
	}
}

func TestAStackGivesGroups(t *testing.T) {
	inFolder(t, map[string]string{"stack": "[[[0.9, 0.1], [0.1, 0.9]], [[1, 0], [0, 1]]]"})
	out := expectCode(t, 0, "solve stack --stack 1 --json")
	all := decode[[]object](t, out)
	if len(all) != 2 || all[0]["group"] != "1" || all[1]["group"] != "2" {
		t.Fatalf("the results are %v", all)
	}
	near(t, all[0]["capacity"], bscCapacity, 1e-9)
	near(t, all[1]["capacity"], math.Ln2, 1e-9)
	write(t, "results", out.stdout)
	expectCode(t, 0, "verify stack --stack 1 --result results")
	for _, flags := range []string{"--stack 0", "--stack 1 --plot p.svg", "--stack 1 --checkpoint c"} {
		expectCode(t, exitBadUsage, "solve stack "+flags)
	}
}
