package command

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/alphacap/alphacap/internal/localranks"
)

// invokeOnRanks gives each rank its own command line, and returns what the job has printed.
func invokeOnRanks(t *testing.T, size int, start func(rank int) (context.Context, string)) (out outcome) {
	var stdout, stderr bytes.Buffer
	localranks.Run(size, func(rank *localranks.Rank) {
		ctx, line := start(rank.Rank())
		if code := runOnRank(ctx, rank, strings.Fields(line), &stdout, &stderr); rank.Rank() == 0 {
			out.code = code
		}
	})
	out.stdout, out.stderr = stdout.String(), stderr.String()
	if strings.Contains(out.stderr, localranks.ErrGone.Error()) {
		t.Errorf("a rank was left waiting: %s", out.stderr)
	}
	return out
}

func onRanks(t *testing.T, size int, line string) outcome {
	return invokeOnRanks(t, size, func(int) (context.Context, string) { return t.Context(), line })
}

func npyOf(rows, cols int, values ...float64) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", rows, cols)
	data, _ := binary.Append(nil, binary.LittleEndian, values)
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", header, data)
}

func TestRanksPrintTheResultOfOneProcess(t *testing.T) {
	inFolder(t, map[string]string{
		"w.npy":     npyOf(4, 3, 5, 1, 0, 1, 5, 1, 0, 0, 0, 0, 2, 5),
		"cost.txt":  "0\n1\n",
		"pairs.csv": "key,time\na,x\na,y\nb,y\nb,y\nb,z\na,x\n",
	})
	for _, arguments := range []string{
		"bsc.csv --alpha 2", "z.csv --cost cost.txt --budget 0.2", "z.csv --algorithm a2 --alpha 3",
		"w.npy --rows normalize --empty-rows drop", "w.npy --rows normalize --empty-rows drop --memory 8 --alpha inf",
		"w.npy --rows normalize --transpose", "--samples pairs.csv --shuffles 5 --confidence 0.9",
		"--channel poisson:40,30,8", "--channel band:50,60,9,1 --alpha 0.5", "--channel scatter:30,200,4,1", "--channel confusion:9,1",
		"--channel deletion:9,5", "--channel zproduct:5,0.1,0.4 --alpha 2",
	} {
		want := result(t, "solve "+arguments)
		for _, size := range []int{1, 2, 5} {
			got := decode[object](t, onRanks(t, size, "solve --json "+arguments))
			near(t, got["capacity"], want["capacity"].(float64), 1e-9)
			if len(got) != len(want) || got["status"] != "converged" {
				t.Errorf("%s on %d ranks gives %v", arguments, size, got)
			}
		}
	}
}

func TestAFaultOnOneRankEndsAllWithOneMessage(t *testing.T) {
	inFolder(t, map[string]string{
		"good.npy": npyOf(3, 2, 1, 0, 0, 1, 1, 0), "bad.npy": npyOf(3, 2, 1, 0, 0, 1, 1, math.NaN()), "cost.txt": "0\n1\n",
	})
	for _, c := range []struct {
		usual, last string
		code        int
		mentions    string
	}{
		{"bad.npy", "bad.npy", exitBadInput, "row 3"},
		{"good.npy", "gone.npy", exitBadInput, "rank 2: gone.npy"},
		{"z.csv", "gone.csv", exitBadInput, "rank 2: gone.csv"},
		{"z.csv --cost cost.txt --budget 1", "z.csv --cost gone.txt --budget 1", exitBadInput, "rank 2: open gone.txt"},
		{"--channel random:9,9,1", "--channel random:900000,9000000,1", exitBadInput, "too large for memory"},
		{"z.csv", "z.csv --nonsense", exitBadUsage, "rank 2: unknown flag"},
		{"z.csv", "z.csv --alpha 2", exitBadInput, "out of step"},
		{"-", "-", exitBadUsage, "every rank must read"},
	} {
		out := invokeOnRanks(t, 3, func(rank int) (context.Context, string) {
			return t.Context(), "solve " + []string{c.usual, c.usual, c.last}[rank]
		})
		if mentions(t, out.stderr, c.mentions); out.code != c.code || out.stdout != "" || strings.Count(out.stderr, "alphacap:") != 1 {
			t.Errorf("%s: got %+v", c.last, out)
		}
	}
}

func TestASignalOnOneRankPrintsTheResultSoFar(t *testing.T) {
	signaled, signal := context.WithCancel(t.Context())
	signal()
	out := invokeOnRanks(t, 3, func(rank int) (context.Context, string) {
		return []context.Context{t.Context(), signaled, t.Context()}[rank], "solve --channel deletion:9,5 --json"
	})
	if got := decode[object](t, out); out.code != exitEndedEarly || got["status"] != "canceled" || out.stderr != "alphacap: interrupted\n" {
		t.Errorf("got %+v", out)
	}
}
