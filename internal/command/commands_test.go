package command

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

func TestCurve(t *testing.T) {
	inFolder(t, nil)
	points := decode[[]object](t, expectCode(t, 0, "curve bsc.csv --alpha inf,0.5:2:3:log --json"))
	for i, want := range [][2]any{{"inf", math.Log(1.8)}, {0.5, math.Log(1.25)}, {1.0, 0.3680642071684971}, {2.0, math.Log(1.64)}} {
		if near(t, points[i]["capacity"], want[1].(float64), 1e-9); points[i]["alpha"] != want[0] {
			t.Errorf("point %d has alpha %v", i, points[i]["alpha"])
		}
	}
	mentions(t, expectCode(t, 0, "curve bsc.csv --alpha 0.1:0.5:5 --csv").stdout, "alpha,capacity,", "\n0.3,", "\n0.5,0.22314355131")
	mentions(t, expectCode(t, exitEndedEarly, "curve z.csv --alpha 1,inf --max-iter 1").stdout, "max-iterations", "converged")
}

func TestInfo(t *testing.T) {
	inFolder(t, map[string]string{"prior": "3\n1\n"})
	r := result(t, "info bsc.csv --alpha inf --input prior")
	near(t, r["sibson"], math.Log(1.8), 1e-14)
	near(t, r["arimoto"], math.Log(0.9/0.75), 1e-14)
	near(t, r["augustin"], 0.75*math.Log(0.9/0.75)+0.25*math.Log(0.9/0.25), 1e-12)
	near(t, r["shannon"], -0.7*math.Log(0.7)-0.3*math.Log(0.3)+0.9*math.Log(0.9)+0.1*math.Log(0.1), 1e-14)
	near(t, r["conditional_entropy_bits"], -math.Log2(0.9), 1e-14)
}

func TestExponent(t *testing.T) {
	inFolder(t, map[string]string{"clean.csv": "1.0,0\n0,1.0\n"})
	all := decode[[]object](t, expectCode(t, 0, "exponent clean.csv --rate 0.5,1 --json"))
	near(t, all[0]["rate"], 0.5, 0)
	near(t, all[0]["random_coding"], math.Ln2-0.5, 1e-9)
	near(t, all[1]["correct_decoding"], 1-math.Ln2, 1e-9)
	if all[0]["sphere_packing"] != "inf" || all[1]["sphere_packing"] != 0.0 {
		t.Errorf("got %v", all)
	}
	out := expectCode(t, 0, "exponent bsc.csv --rate 0")
	mentions(t, out.stdout+out.stderr, "≥ 0.5108", "lower bound")
}

func svgText(t *testing.T, path string) (text string) {
	for decoder := xml.NewDecoder(strings.NewReader(read(t, path))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return text
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	labels := []string{"\x1b[2Jwipe", "=1+1", "<b>&</text>", "\u202eup\u009b", "-5"}
	table := "name,a,b,c,d,e\n"
	for i, text := range labels {
		table += text + strings.Repeat(",0", i) + ",1" + strings.Repeat(",0", 4-i) + "\n"
	}
	inFolder(t, map[string]string{"odd.csv": table})
	for _, flags := range []string{"--plot odd.svg", "--csv", "--json"} {
		if out := expectCode(t, 0, "solve odd.csv "+flags); strings.ContainsAny(out.stdout+out.stderr, "\x1b\u202e\u009b") {
			t.Errorf("%s passes control characters on: %q", flags, out.stdout)
		}
	}
	for i, got := range result(t, "solve odd.csv")["input_labels"].([]any) {
		if got != labels[i] {
			t.Errorf("JSON has the label %q, want %q", got, labels[i])
		}
	}
	cells, err := csv.NewReader(strings.NewReader(expectCode(t, 0, "solve odd.csv --csv").stdout)).ReadAll()
	if err != nil || cells[2][0] != "'=1+1" || cells[5][0] != "-5" {
		t.Errorf("CSV has %q, %v", cells, err)
	}
	mentions(t, svgText(t, "odd.svg"), "<b>&</text>", `\x1b[2Jwipe`)
}

func TestPlots(t *testing.T) {
	inFolder(t, map[string]string{"useless.csv": "0.5,0.5\n"})
	for _, file := range []string{"z.csv", "useless.csv"} {
		for command, says := range map[string]string{
			"solve --trace": "upper − lower (nats)", "solve --alpha inf --trace": "probability", "curve --alpha 0.01:100:9:log,inf": "order α",
			"curve --alpha inf": "at α = ∞", "curve": "capacity (nats)", "exponent --rate 0:0.5:4": "random coding", "exponent --rate 0": "rate",
		} {
			expectCode(t, 0, command+" "+file+" --plot out.svg")
			mentions(t, svgText(t, "out.svg"), says, file)
		}
	}
	expectCode(t, 0, "solve z.csv --plot out.PNG")
	if _, err := png.Decode(strings.NewReader(read(t, "out.PNG"))); err != nil {
		t.Error(err)
	}
	mentions(t, expectCode(t, exitBadInput, "solve z.csv --plot absent/out.svg").stderr, "absent/out.svg")
}

func TestProgressLineIsDrawnAndErased(t *testing.T) {
	var screen bytes.Buffer
	s, ticks := newStatusLine(&screen), make(chan time.Time)
	s.animate(ticks, func() int { return 40 })
	s.show(func() string { return "gap 1e-3" + strings.Repeat(".", 100) })
	ticks <- time.Now()
	ticks <- time.Now()
	s.close()
	lines := strings.Split(screen.String(), "\r")
	if mentions(t, lines[1], " s  gap 1e-3"); len(lines[1]) != 39 || lines[len(lines)-2] != strings.Repeat(" ", 39) {
		t.Errorf("the screen got %q", screen.String())
	}
}

func TestHelpVersionAndCompletion(t *testing.T) {
	mentions(t, expectCode(t, 0, "solve --help").stdout, "Examples:", "--max-iter N", "(default 100000)")
	mentions(t, expectCode(t, 0, "--version").stdout, "alphacap version", "backend")
	mentions(t, expectCode(t, 0, "completion bash").stdout, "__start_alphacap")
	mentions(t, expectCode(t, 0, "__complete solve --algorithm s").stdout, "s1\ns2")
}

func TestManualHasEveryFlag(t *testing.T) {
	manual := read(t, "../../docs/command.md")
	for _, command := range new(app).rootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) { mentions(t, manual, "`--"+flag.Name) })
	}
}

// Each line of the README that runs the command must succeed, and any output
// shown below it must be what it prints, apart from the status and the last digits of the bounds.
func TestReadmeCommands(t *testing.T) {
	readme, count := read(t, "../../README.md"), 0
	inFolder(t, map[string]string{"examples/timings.csv": read(t, "../../examples/timings.csv"), "examples/erasure.csv": read(t, "../../examples/erasure.csv"), "docs/curve.svg": ""})
	printed := ""
	for line := range strings.Lines(readme) {
		line, _, _ = strings.Cut(strings.TrimSpace(line), " #")
		for _, prefix := range []string{"alphacap ", "go run ./cmd/alphacap "} {
			if arguments, ok := strings.CutPrefix(line, prefix); ok {
				printed = runPipe(t, arguments)
				count++
			}
		}
		if strings.HasPrefix(line, "capacity  ") {
			mentions(t, printed, line[:len("capacity  0.12345678")])
		}
	}
	if count < 5 {
		t.Errorf("found only %d commands", count)
	}
}

// runPipe gives each command what the one before it printed.
func runPipe(t *testing.T, line string) (printed string) {
	t.Helper()
	for arguments := range strings.SplitSeq(line, "| alphacap ") {
		out := invoke(t.Context(), printed, arguments)
		if out.code != 0 {
			t.Fatalf("%s: exit status %d\n%s", arguments, out.code, out.stderr)
		}
		printed = out.stdout
	}
	return printed
}
