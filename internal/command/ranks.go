package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/spf13/cobra"
)

// A World is the ranks of a job.
type World interface {
	capacity.Cluster
	Close() error
}

// MainOnRanks is Main for one rank of many. Rank 0 speaks for all, and has the exit status.
func MainOnRanks(open func() (World, error)) int {
	spareAddressSpace()
	ctx, args := untilSignal(forwardedSignals...), os.Args[1:]
	if !mayBeWork(args) {
		a := newApp(nil, os.Stdout, os.Stderr)
		return a.report(a.execute(ctx, a.ranksCommand(), args))
	}
	world, err := open()
	if err != nil {
		fmt.Fprintln(os.Stderr, "alphacap-mpi:", err)
		return exitBadInput
	}
	status := runOnRank(ctx, world, args, os.Stdout, os.Stderr)
	if err := world.Close(); err != nil {
		fmt.Fprintln(os.Stderr, "alphacap-mpi:", err)
		return exitBadInput
	}
	return status
}

// mayBeWork is false for help and the like, which need no MPI.
func mayBeWork(args []string) bool {
	if len(args) == 0 || args[0] == "help" || args[0] == cobra.ShellCompRequestCmd {
		return false
	}
	asksForHelp := slices.Contains(args, "--help") || slices.Contains(args, "-h")
	return slices.Contains(args, "solve") && !asksForHelp
}

func runOnRank(ctx context.Context, cluster capacity.Cluster, args []string, stdout, stderr io.Writer) int {
	if cluster.Rank() > 0 {
		stdout, stderr = io.Discard, io.Discard
	}
	// A launcher gives standard input to one rank at most.
	a := newApp(nil, stdout, stderr)
	a.crew = &crew{Cluster: cluster}
	end := a.crew.leave(a.execute(ctx, a.ranksCommand(), args))
	if status := a.report(end); cluster.Rank() == 0 {
		return status
	}
	return 0
}

func (a *app) ranksCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "alphacap-mpi",
		Short: "alphacap solve on the ranks of an MPI job",
		Long: `Alphacap-mpi shares one solve among the ranks that mpirun or srun starts. It takes the
flags of alphacap solve, and rank 0 prints the same result.

It loads the site's Open MPI, MPICH or standard ABI, or the library that ALPHACAP_MPI_LIBRARY names.`,
		Example:       "  mpirun -n 16 alphacap-mpi solve --channel deletion:29,14 --tol 1e-3 --checkpoint run.ckpt",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          func(*cobra.Command, []string) error { return errors.New("name the command: solve") },
	}
	root.AddCommand(a.solveCommand())
	return root
}

// A crew is a cluster that a rank may leave at any point. The library ends the ranks together on its
// own failures, but the command can fail between its calls, and the others must not wait then.
type crew struct {
	capacity.Cluster
	disbanded bool
	first     *ending // of the first rank that left with a fault
}

// The last byte of a message. That of a leaving rank starts with its exit status.
const staying, leaving = 0, 1

var errRankLeft = errors.New("another rank has ended")

func (c *crew) AllGather(message []byte) ([][]byte, error) {
	return c.exchange(append(slices.Clip(message), staying))
}

func (c *crew) exchange(message []byte) ([][]byte, error) {
	if c.disbanded {
		return nil, errRankLeft
	}
	all, err := c.Cluster.AllGather(message)
	if err != nil {
		c.disbanded = true
		return nil, err
	}
	bodies := make([][]byte, len(all))
	for rank, theirs := range all {
		body, mark := theirs[:len(theirs)-1], theirs[len(theirs)-1]
		bodies[rank] = body
		c.disbanded = c.disbanded || mark == leaving
		if mark == leaving && body[0] != 0 && c.first == nil {
			c.first = &ending{int(body[0]), fmt.Sprintf("rank %d: %s", rank, body[1:])}
		}
	}
	if c.disbanded {
		return nil, errRankLeft
	}
	return bodies, nil
}

// leave takes how this rank has ended, and returns how the job has.
func (c *crew) leave(own ending) ending {
	leftFirst := !c.disbanded
	if leftFirst {
		c.exchange(slices.Concat([]byte{byte(own.status)}, []byte(own.message), []byte{leaving}))
	}
	if c.first == nil || leftFirst && own.status != 0 {
		return own
	}
	return *c.first
}

// speaks reports whether this process gives the result.
func (a *app) speaks() bool { return a.crew == nil || a.crew.Rank() == 0 }
