//go:build peers

package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

var limit = flag.Duration("cap", 10*time.Second, "the most that Blahut–Arimoto gets for one case")

// A numpy is the process that runs solvers.py.
type numpy struct {
	in  io.WriteCloser
	out *bufio.Reader
}

func (p numpy) load(ch *capacity.Channel) {
	rows, cols := ch.Dims()
	fmt.Fprintln(p.in, "load", rows, cols)
	row := make([]float64, cols)
	for x := range rows {
		bench.Must(0, ch.Row(row, x))
		bench.Must(0, binary.Write(p.in, binary.LittleEndian, row))
	}
}

func (p numpy) ask(request ...any) (elapsed time.Duration, finished bool) {
	settle()
	fmt.Fprintln(p.in, request...)
	var seconds float64
	bench.Must(fmt.Fscanln(p.out, &seconds, &finished))
	return time.Duration(seconds * 1e9), finished
}

func solveTable(set string) {
	command := exec.Command(*python, "-B", "peers/solvers.py", *sketch)
	command.Stderr = os.Stderr
	peer := numpy{bench.Must(command.StdinPipe()), bufio.NewReader(bench.Must(command.StdoutPipe()))}
	bench.Must(0, command.Start())
	fmt.Printf("%-24s  alpha   ours ms  Blahut–Arimoto/ours  sketch/ours\n", set)
	var ch *capacity.Channel
	var loaded string
	var logs [3]float64
	cases, capped := bench.Cases(set), 0
	for _, c := range cases {
		if c.Channel != loaded {
			ch, loaded = bench.Must(family.New(context.Background(), c.Channel)), c.Channel
			peer.load(ch)
		}
		t := contest(func() []time.Duration {
			ours, other := c.Solve(ch), time.Duration(0)
			if *sketch != "" {
				other, _ = peer.ask("sketch", c.Alpha)
			}
			return []time.Duration{ours, other}
		})
		// It is too slow to run in every round.
		classic, finished := peer.ask("classic", c.Alpha, limit.Seconds())
		mark, figures := " ", [...]float64{t[0].Median() / 1e6, float64(classic) / t[0].Median(), t[1].Over(t[0])}
		if !finished {
			mark, capped = "+", capped+1
		}
		for i, figure := range figures {
			logs[i] += math.Log(figure) / float64(len(cases))
		}
		fmt.Printf("%-24s  %5v  %8.2f  %18.0f%s  %11.2f\n", c.Channel, c.Alpha, figures[0], figures[1], mark, figures[2])
	}
	fmt.Printf("%-31s  %8.2f  %18.0f   %11.2f\n", "geometric mean", math.Exp(logs[0]), math.Exp(logs[1]), math.Exp(logs[2]))
	fmt.Printf("Ours is to a proven 1e-9, and Blahut–Arimoto to 1e-6. In %d cases (+) it was cut off after %v.\n", capped, *limit)
	bench.Must(0, peer.in.Close())
	bench.Must(0, command.Wait())
}
