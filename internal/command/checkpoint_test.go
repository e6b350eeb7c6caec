package command

import (
	"bytes"
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/alphacap/alphacap/capacity"
)

func TestACheckpointCarriesASolveOn(t *testing.T) {
	inFolder(t, nil)
	const solve = "solve --channel deletion:12,8 --checkpoint run.ckpt"
	expectCode(t, exitEndedEarly, solve+" --max-iter 12")
	near(t, result(t, solve)["capacity_bits"], 4.1033746771, 2e-9)
	near(t, result(t, solve)["iterations"], 0, 0)
	mentions(t, expectCode(t, exitBadInput, solve+" --alpha 2").stderr, "run.ckpt", "α = 1, not 2", "left as it is")
	mentions(t, expectCode(t, exitBadInput, "solve bsc.csv --checkpoint z.csv").stderr, "no checkpoint")
	near(t, result(t, "solve z.csv")["capacity"], math.Log(1.25), 1e-9)
	for _, flags := range []string{"--checkpoint=", "--checkpoint -", "--checkpoint-every 5s", "--checkpoint c --samples --by 3"} {
		expectCode(t, exitBadUsage, "solve z.csv "+flags)
	}
}

func TestTooManyInputsToListGiveTheSupport(t *testing.T) {
	inFolder(t, nil)
	ended, end := context.WithCancel(t.Context())
	end()
	const solve = "solve --channel deletion:28,3"
	out := invoke(ended, "", solve+" --json")
	got := decode[object](t, out)
	if _, listed := got["input"]; listed || got["rows"] != float64(1<<28) || got["support"] == nil {
		t.Errorf("got %v", got)
	}
	mentions(t, invoke(ended, "", solve+" --csv --plot input.svg").stdout, "input,weight\n", "268435456,0.5\n")
	mentions(t, invoke(ended, "", solve+" --alpha 2").stdout, "2 of 268435456 inputs")
	mentions(t, expectCode(t, exitBadInput, "info --channel deletion:28,3").stderr, "too many")

	stored, _, err := parseResult([]byte(out.stdout), 1<<28, 8)
	if err != nil || stored.Input != nil || stored.Support.Rows[1] != 1<<28-1 {
		t.Errorf("read back %v, %v", stored, err)
	}
	for from, to := range map[string]string{`"rows":268435456`: `"rows":5`, `"rows":[1,`: `"rows":[0,`, `"weights":[0.5,`: `"weights":[`} {
		if _, _, err := parseResult([]byte(strings.Replace(out.stdout, from, to, 1)), 1<<28, 8); err == nil {
			t.Errorf("%s was accepted", to)
		}
	}
}

func TestALogShowsTheShareDoneAndTheTimeLeft(t *testing.T) {
	var log bytes.Buffer
	status, ticks := newStatusLine(&log), make(chan time.Time)
	status.log(ticks)
	(&recorder{status: status}).meter(capacity.Sweep{Work: capacity.WorkEntropies, Done: 0.25, Left: 90 * time.Second})
	// The second tick is taken only once the first has been printed.
	ticks <- time.Time{}
	ticks <- time.Time{}
	status.close()
	mentions(t, log.String(), "entropies: 25.0% done, 1m30s left\n")
}
