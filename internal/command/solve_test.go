package command

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"unicode/utf16"
)

func TestJSONKeepsItsContract(t *testing.T) {
	inFolder(t, nil)
	for _, algorithm := range []string{"s1", "s2", "a1", "a2 --literal"} {
		r := result(t, "solve --alpha 1.5 --rows as-is examples/paper.csv --stop step --tol 1e-7 --trace --algorithm "+algorithm)
		for key, want := range (object{"alpha": 1.5, "algorithm": algorithm[:2], "rows": 5.0, "cols": 5.0, "status": "converged", "iterations": 143.0}) {
			if r[key] != want {
				t.Errorf("%s is %v, want %v", key, r[key], want)
			}
		}
		near(t, r["capacity"], 0.2655888, 5e-8)
		near(t, r["capacity_bits"], 0.2655888/math.Ln2, 1e-7)
		near(t, r["lower"], 0.2655888, 5e-8)
		near(t, r["upper"], 0.2656, 1e-3)
		near(t, r["seconds"], 0, math.MaxFloat64)
		near(t, r["input"].([]any)[0], 0.4195, 5e-5)
		near(t, r["arimoto_input"].([]any)[0], 0.3614, 5e-5)
		step := r["trace"].([]any)[11].(map[string]any)
		near(t, step["objective"], 0.2638898, 5e-8)
		near(t, step["lower"], 0.2638898, 5e-8)
		if step["k"] != 11.0 || step["upper"].(float64) < 0.2655888 || len(r["output"].([]any)) != 5 || !strings.Contains("avx512 avx2 generic", r["backend"].(string)) {
			t.Errorf("unexpected %v", r)
		}
	}
	if r := result(t, "solve z.csv --alpha inf"); r["alpha"] != "inf" {
		t.Errorf("alpha is %v", r["alpha"])
	}
}

func TestPlainOutput(t *testing.T) {
	inFolder(t, nil)
	out := expectCode(t, 0, "solve bsc.csv --alpha 1/2")
	// log 1.25 = 0.2231435513142
	mentions(t, out.stdout, "0.2231435513 nats = 0.3219280949 bits", "0.223143551314 ≤ C ≤ 0.223143551315", "zero   0.500000")
	if out.stderr != "" {
		t.Errorf("standard error has %q", out.stderr)
	}
	mentions(t, expectCode(t, 0, "solve --channel deletion:5,5 --top 2").stdout, "and 30 more with a weight of 0.937500")
	mentions(t, expectCode(t, 0, "solve examples/paper.csv").stderr, "warning", "row 3", "0.999")
	mentions(t, invoke(t.Context(), "1 0.5\n0 0.5", "solve - --transpose --csv").stdout, "input,weight,arimoto_weight\n1,0.", "\n2,0.")
}

func TestRefusals(t *testing.T) {
	inFolder(t, map[string]string{
		"columns.csv": "1,0.5\n0,0.5\n", "three": "1 2 3", "negative": "2 -1", "zero": "1 0", "costs": "2 3",
		"future.json": `{"format_version": 2, "input": {}}`, "cut.json": "{\n\"input\": [0.5,", "null.json": `{"input": [1, null]}`,
		"list.json": `[{"input": [1, 1]}]`, "partial.csv": "zero,1\ntwo,2\n",
	})
	for line, says := range map[string]string{
		"": "name a command", "slove": "solve", "solve": "give a file", "solve z.csv z.csv": "at most 1",
		"solve z.csv --bogus": "--bogus", "solve z.csv --alpha 0": "positive", "solve z.csv --alpha nan": "not a number",
		"solve z.csv --tol 0": "positive", "solve z.csv --algorithm s3": "a1, a2, auto", "solve z.csv --timeout soon": "duration",
		"solve z.csv --channel random:2,2,1": "not both", "solve --channel random:2": "random:n,m,seed", "solve z.csv --bins 3": "--samples",
		"solve z.csv --plot z.pdf": ".svg or .png", "solve z.csv --cost costs": "--budget", "solve z.csv --memory lots": "500MB",
		"solve z.csv --cost costs --budget 2 --algorithm s1": "cannot take", "curve z.csv --alpha 1:2": "FROM:TO:COUNT",
		"exponent z.csv": "--rate", "exponent z.csv --rate -1": "not negative",
	} {
		if out := expectCode(t, exitBadUsage, line); out.stdout != "" || !strings.Contains(out.stderr, says) {
			t.Errorf("%s: %+v", line, out)
		}
	}
	for line, says := range map[string]string{
		"solve absent.csv": "absent.csv", "solve columns.csv": "--transpose", "solve --channel random:1000000,1000000,1": "needs 8 TB",
		"solve z.csv --initial three": "three", "solve z.csv --initial negative": "value 2 is -1",
		"solve z.csv --initial zero --algorithm a1": "value 2 is 0", "solve z.csv --cost costs --budget 1": "costs at least 2",
		"solve z.csv --initial future.json": "version 2", "solve z.csv --initial cut.json": "line 2", "solve z.csv --initial null.json": "entry 2",
		"solve z.csv --initial list.json": "one result", "info bsc.csv --input partial.csv": `"one"`,
	} {
		if out := expectCode(t, exitBadInput, line+" --json"); out.stdout != "" || !strings.Contains(out.stderr, says) {
			t.Errorf("%s: %+v", line, out)
		}
	}
}

func TestEndingEarlyPrintsAResultThatResumes(t *testing.T) {
	inFolder(t, nil)
	const solve = "solve --channel gaussian:128,128,5 --alpha 10 --json "
	for flags, status := range map[string]string{"--max-iter 3": "max-iterations", "--timeout 1ns": "canceled", "--tol 1e-20": "stalled"} {
		out := expectCode(t, exitEndedEarly, solve+flags)
		if part := decode[object](t, out); part["status"] != status || part["lower"].(float64) > 1.5028592191108 || part["upper"].(float64) < 1.5028592191082 {
			t.Errorf("%s gave %v, between %v and %v", flags, part["status"], part["lower"], part["upper"])
		}
		// Windows PowerShell saves redirected output as UTF-16.
		var resaved bytes.Buffer
		if err := binary.Write(&resaved, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+out.stdout+"\r\n"))); err != nil {
			t.Fatal(err)
		}
		for _, saved := range []string{out.stdout, resaved.String()} {
			write(t, "part.json", saved)
			mentions(t, expectCode(t, exitEndedEarly, solve+"--initial part.json --timeout 1ns").stdout, `"canceled"`)
			near(t, decode[object](t, expectCode(t, 0, solve+"--initial part.json"))["capacity"], 1.5028592191, 1e-9)
		}
	}
}

func TestStoredResultsKeepOpening(t *testing.T) {
	inFolder(t, map[string]string{"stored.json": read(t, "testdata/result-v1.json")})
	for _, algorithm := range []string{"auto", "s1", "a2", "a1 --literal"} {
		r := result(t, "solve examples/paper.csv --alpha 1.5 --initial stored.json --algorithm "+algorithm)
		near(t, r["iterations"], 0, 0)
	}
}

func TestInterruptEndsABlockedRead(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdin, writer := io.Pipe()
	defer writer.Close()
	go func() {
		fmt.Fprintln(writer, "1,0")
		interrupt()
	}()
	if code := run(ctx, []string{"solve", "-"}, stdin, io.Discard, io.Discard); code != exitEndedEarly {
		t.Errorf("exit status %d", code)
	}
}

func TestCostsFollowTheirLabels(t *testing.T) {
	inFolder(t, map[string]string{"cost.csv": "input,cost\none,1\nzero,0\n", "free": "0\n0\n"})
	r := result(t, "solve bsc.csv --cost free --budget 1 --cost cost.csv --budget 0.25")
	near(t, r["input"].([]any)[1], 0.25, 1e-8)
	near(t, r["mean_costs"].([]any)[1], 0.25, 1e-8)
	near(t, r["multipliers"].([]any)[0], 0, 0)
	near(t, r["multipliers"].([]any)[1], 0.8*math.Log(0.7/0.3), 1e-5)
	if got := result(t, "solve bsc.csv --cost cost.csv --budget 0")["multipliers"].([]any)[0]; got != "inf" {
		t.Errorf("the multiplier is %v", got)
	}
}

func TestShufflesTellALeakFromNoise(t *testing.T) {
	var leak, noise strings.Builder
	for i := range 400 {
		fmt.Fprintln(&leak, i%2, i%2*10+i/2%10)
		fmt.Fprintln(&noise, i%2, i/2%10)
	}
	inFolder(t, map[string]string{"leak": leak.String(), "noise": noise.String()})
	test := func(line string) map[string]any {
		return result(t, "solve --samples --shuffles 39 "+line)["shuffles"].(map[string]any)
	}
	near(t, test("leak")["p_value"], 1.0/40, 0)
	s := test("noise")
	near(t, s["p_value"], 1, 0)
	// Twice the samples times the information is about χ² with 9 degrees of freedom.
	near(t, s["mean"], 9.0/800, 0.003)
	near(t, s["percentile_95"], 16.9/800, 0.008)
	if test("noise")["mean"] != s["mean"] || test("noise --seed 2")["mean"] == s["mean"] {
		t.Error("the seed does not decide the shuffles")
	}
}

func TestFileBackedChannelAgreesWithTheLoadedOne(t *testing.T) {
	const rows, cols = 300, 40
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", rows, cols))
	array := []byte("\x93NUMPY\x01\x00\x76\x00" + header)
	for i := range rows * cols {
		array = binary.LittleEndian.AppendUint64(array, math.Float64bits(math.Pow(math.Sin(float64(i*i)), 4)))
	}
	inFolder(t, map[string]string{"w.npy": string(array)})
	for _, alpha := range []string{"0.05", "0.99", "1", "1.5", "30", "inf"} {
		line := "solve w.npy --rows normalize --alpha " + alpha
		near(t, result(t, line+" --memory 40kB")["capacity"], result(t, line)["capacity"].(float64), 1e-9)
	}
}

func FuzzStoredResult(f *testing.F) {
	f.Add(`{"format_version": 1.0, "alpha": "inf", "input": [0.5, 0.5], "output": [1], "input_labels": ["a", "b"]}`)
	f.Add(`[{"input": [null, 1e999`)
	f.Fuzz(func(t *testing.T, text string) {
		if !jsonObject.MatchString(text) {
			return
		}
		if r, _, err := parseResult([]byte(text), 2, 1); err == nil && (len(r.Input) != 2 || len(r.Output) > 1) {
			t.Errorf("accepted %+v for a 2×1 channel", r)
		}
	})
}

func FuzzListOfOrders(f *testing.F) {
	f.Add("1/2, 1:4:7,1e-3:10:5:log,inf")
	f.Fuzz(func(t *testing.T, text string) {
		orders, _ := listOf(parseOrder)(text)
		for _, alpha := range orders {
			if !(alpha > 0) {
				t.Errorf("accepted the order %v", alpha)
			}
		}
	})
}
