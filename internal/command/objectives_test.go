package command

import (
	"math"
	"strings"
	"testing"
)

var distortionFiles = map[string]string{
	"d.csv": ",zero,one,erased\nb,1,0,0.3\na,0,1,0.3\n", "source.csv": "a,0.6\nb,0.4\n", "three.txt": "1\n2\n3\n", "cost.txt": "0\n1\n",
}

func TestDistortion(t *testing.T) {
	inFolder(t, distortionFiles)
	const problem = "distortion d.csv --source source.csv "
	r := result(t, problem+"--limit 0.2 --test-channel")
	near(t, r["rate"], 0.1599716640, 2e-9)
	near(t, r["rate_bits"], 0.1599716640/math.Ln2, 3e-9)
	near(t, r["slope"], 1.80107, 1e-5)
	near(t, r["distortion"], 0.2, 1e-9)
	if len(r["test_channel"].([]any)) != 2 || len(r["reproduction"].([]any)) != 3 || r["status"] != "converged" {
		t.Errorf("got %v", r)
	}
	near(t, result(t, "distortion d.csv --slope 3")["distortion"], 1/(1+math.Exp(3)), 1e-8)
	mentions(t, expectCode(t, 0, problem+"--limit 0.2 --plot q.svg --trace").stdout, "0.15997166", "≤ R ≤", "erased", "2 letters by 3 reproductions")
	mentions(t, expectCode(t, 0, problem+"--limit 0.2 --csv --test-channel").stdout, ",zero,one,erased\nb,")
	mentions(t, expectCode(t, 0, problem+"--limit 0.4,0:0.3:4 --csv --plot r.svg").stdout, "limit,rate,", "\n0.4,0,0,0,0,0,converged")
	mentions(t, read(t, "r.svg"), "Rate–distortion function of d.csv")
	mentions(t, expectCode(t, 3, problem+"--limit 0.2 --max-iter 1").stdout, "max-iterations")
	mentions(t, expectCode(t, 3, problem+"--slope 2 --timeout 1ns --json").stdout, `"canceled"`)

	mentions(t, expectCode(t, 1, problem+"--limit -0.1").stderr, "below the least possible distortion, 0")
	mentions(t, expectCode(t, 1, "distortion d.csv --source three.txt --limit 0.1").stderr, "three.txt", "not the 2 needed")
	for _, flags := range []string{"", "--limit 0.1 --slope 1", "--slope -1", "--limit 0.1 --samples", "--limit 0.1 --test-channel", "--limit 0.1 d.csv"} {
		expectCode(t, 2, problem+flags)
	}
}

func TestVerifyRates(t *testing.T) {
	inFolder(t, distortionFiles)
	for _, point := range []string{"--limit 0:0.4:5,inf", "--slope 1,3,inf", "--limit 0.2"} {
		expectCode(t, 0, "distortion d.csv --source source.csv --json --output r.json "+point)
		mentions(t, expectCode(t, 0, "verify d.csv --source source.csv --result r.json").stdout, "confirmed, at a limit of")
	}
	mentions(t, expectCode(t, 4, "verify d.csv --result r.json --csv").stderr, "is not confirmed")
	mentions(t, expectCode(t, 1, "verify z.csv --result r.json").stderr, "2×3 table")
	expectCode(t, 2, "verify d.csv --result r.json --rows normalize")
	write(t, "damaged.json", strings.Replace(read(t, "r.json"), `"slope"`, `"slop"`, 1))
	mentions(t, expectCode(t, 1, "verify d.csv --result damaged.json").stderr, `no "slope"`)
}

func TestInformationFlag(t *testing.T) {
	inFolder(t, distortionFiles)
	const problem, augustin = " bsc.csv --cost cost.txt --budget ", " --information augustin"
	r := result(t, "solve"+problem+"0.2 --alpha 2"+augustin)
	near(t, r["capacity"], 0.3254395719, 2e-9)
	if _, has := result(t, "solve"+problem+"0.2 --alpha 2")["information"]; has || r["information"] != "augustin" {
		t.Errorf("the key information is %v, and should be absent by default", r["information"])
	}
	expectCode(t, 0, "curve"+problem+"0:1:6 --alpha 0.5 --json --output c.json"+augustin)
	mentions(t, expectCode(t, 0, "verify"+problem+"0:1:6 --result c.json").stdout, "by Augustin's information")
	write(t, "sibson.json", strings.ReplaceAll(read(t, "c.json"), `"information":"augustin",`, ""))
	expectCode(t, 4, "verify"+problem+"0:1:6 --result sibson.json")
	exponents := decode[[]object](t, expectCode(t, 0, "exponent"+problem+"0.2 --rate 0.05 --json"+augustin))
	near(t, exponents[0]["sphere_packing"], 0.1078486163, 3e-9)
	mentions(t, expectCode(t, 1, "solve"+problem+"0.2 --alpha inf"+augustin).stderr, "needs an order from")
}
