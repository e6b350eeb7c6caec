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
	"strings"
	"time"

	"github.com/alphacap/alphacap/bench"
	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/family"
)

var limit = flag.Duration("cap", 4*time.Second, "the most that Blahut–Arimoto gets for one case")

// A numpy is the process that runs solvers.py or conic.py.
type numpy struct {
	in      io.WriteCloser
	out     *bufio.Reader
	command *exec.Cmd
}

// startPython runs a script with these further variables in its environment.
func startPython(variables []string, interpreter string, arguments ...string) numpy {
	command := exec.Command(interpreter, append([]string{"-B"}, arguments...)...)
	command.Env, command.Stderr = append(os.Environ(), variables...), os.Stderr
	p := numpy{bench.Must(command.StdinPipe()), bufio.NewReader(bench.Must(command.StdoutPipe())), command}
	bench.Must(0, command.Start())
	return p
}

func (p numpy) stop() {
	bench.Must(0, p.in.Close())
	bench.Must(0, p.command.Wait())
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
	peer := startPython(nil, *python, "peers/solvers.py", *sketch)
	columns := []string{"channel", "orders", "ms", "Blahut–Arimoto / time"}
	if *sketch != "" {
		columns = append(columns, "sketch / time")
	}
	header(columns...)
	var all []outcome
	for cases := bench.Cases(set); len(cases) > 0; {
		spec, first := cases[0].Channel, len(all)
		ch := bench.Must(family.New(context.Background(), spec))
		peer.load(ch)
		for ; len(cases) > 0 && cases[0].Channel == spec; cases = cases[1:] {
			all = append(all, peer.race(cases[0], ch))
		}
		printOutcomes("`"+spec+"`", all[first:])
	}
	printOutcomes(fmt.Sprintf("**geometric mean of those %d**", len(all)), []outcome{geometricMean(all)})
	fmt.Printf("\nOurs is to a proven 1e-9, and Blahut–Arimoto to 1e-6. Where marked (+) it was cut off after %v.\n", *limit)
	peer.stop()
}

// An outcome is our time on one case, and the peers' as multiples of it.
type outcome struct {
	order                        string
	milliseconds, classic, other float64
	cutOff                       bool
}

func (p numpy) race(c bench.Case, ch *capacity.Channel) outcome {
	t := contest(func() []time.Duration {
		ours, other := c.Solve(ch), time.Duration(0)
		if *sketch != "" {
			other, _ = p.ask("sketch", c.Alpha)
		}
		return []time.Duration{ours, other}
	})
	// It is too slow to run in every round.
	classic, finished := p.ask("classic", c.Alpha, limit.Seconds())
	return outcome{fmt.Sprint(c.Alpha), t[0].Median() / 1e6, float64(classic) / t[0].Median(), t[1].Over(t[0]), !finished}
}

func geometricMean(outcomes []outcome) outcome {
	mean, root := outcome{milliseconds: 1, classic: 1, other: 1}, 1/float64(len(outcomes))
	for _, o := range outcomes {
		mean.milliseconds *= math.Pow(o.milliseconds, root)
		mean.classic *= math.Pow(o.classic, root)
		mean.other *= math.Pow(o.other, root)
		mean.cutOff = mean.cutOff || o.cutOff
	}
	return mean
}

func printOutcomes(name string, outcomes []outcome) {
	var orders, times, classics, others []string
	for _, o := range outcomes {
		classic := fmt.Sprintf("%.0f", o.classic)
		if o.cutOff {
			classic += "+"
		}
		orders, times = append(orders, o.order), append(times, fmt.Sprintf("%.1f", o.milliseconds))
		classics, others = append(classics, classic), append(others, fmt.Sprintf("%.2f", o.other))
	}
	cells := []string{name, strings.Join(orders, ", "), strings.Join(times, ", "), strings.Join(classics, ", ")}
	if *sketch != "" {
		cells = append(cells, strings.Join(others, ", "))
	}
	row("%s", strings.Join(cells, " | "))
}
