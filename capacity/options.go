package capacity

import (
	"fmt"
	"strings"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/fault"
	"github.com/alphacap/alphacap/capacity/internal/pipeline"
)

// The values that zero fields of [Options] stand for.
const (
	DefaultTolerance       = 1e-9
	DefaultMaxIterations   = 100_000
	DefaultMemoryBudget    = 1 << 30
	DefaultCheckpointEvery = time.Minute
)

// Options adjust a solve. The zero value, like a nil *Options, gives the defaults.
type Options struct {
	Algorithm Algorithm
	// Literal holds the reverse channel q and follows the paper step by step. It
	// gives the same iterates far more slowly, on one goroutine, and needs 32
	// bytes for each of the rows × cols entries. With it, Auto means S1.
	Literal bool

	// Tolerance is in nats, and RelativeTolerance is a share of the capacity. Meeting either
	// is enough. If only the second is set, the first has no default.
	Tolerance         float64
	RelativeTolerance float64
	Stop              StopRule
	// MaxIterations limits the passes of the paper's algorithms, or the passes
	// and Newton steps of Auto.
	MaxIterations int

	// Initial is the starting input, as weights of any scale; nil means uniform.
	// It is the algorithm's own p, so an Arimoto input for A1 and A2. Zeros, as in
	// the input of a result, are given a little weight. Only Auto can start from a single input.
	Initial []float64
	// Resume starts from the Input of an earlier result instead, or without one from its Support, whatever its
	// algorithm or order, zeros included. At the same order its Output is tried
	// too, and its Multipliers are a first guess. Nothing in it is trusted: the bounds are proven afresh.
	Resume *Result

	// Constraints limit the mean cost of the input. Those that can bind need Auto.
	Constraints []Constraint
	// Information is what to maximise under them.
	Information Information

	// Workers is the most goroutines to use; 0 means GOMAXPROCS. On one backend
	// the result has the same bits for any number.
	Workers int
	// MemoryBudget is the bytes allowed for cached rows of a computed channel
	// (up to three quarters) and for the Newton system (the rest).
	MemoryBudget int64

	// Checkpoint, if not empty, is a file in which the solve saves its state: every CheckpointEvery, and
	// when it ends for any reason but an error. If the file exists, the solve goes on from it, in place of
	// Initial and Resume. The file is replaced atomically, by way of its name with ".part" added. One
	// that is damaged, or is for another channel or order, is left alone and gives [ErrCheckpoint].
	Checkpoint string
	// CheckpointEvery is stretched to ten times as long as saving takes.
	CheckpointEvery time.Duration

	// Observer, if not nil, is called after each iteration, on the caller's goroutine. The short path, which takes
	// microseconds, reports its iterations when it has ended.
	Observer func(Progress)
	// Meter, if not nil, is called a few times a second during each long sweep, on the caller's goroutine.
	Meter func(Sweep)
	// Warn, if not nil, is told of a failure that the solve outlives, on the caller's goroutine: so far, that
	// of a periodic save, as when the disk is full. The last checkpoint then stays as it was.
	Warn func(error)

	noShortPath bool // for tests of the listed route on small channels
}

// A Sweep describes work under way on all the inputs of a channel that has no matrix.
type Sweep struct {
	Work Work
	Done float64       // the share, from 0 to 1
	Left time.Duration // an estimate, or 0 if there is none yet
}

// Progress describes one iteration.
type Progress struct {
	Alpha        float64
	Iteration    int     // from 0, the starting point
	Objective    float64 // the information at this iterate
	Lower, Upper float64 // the best bounds so far; for Augustin's information or a rate, the closest pair
	Work         Work
	Rows         int // how many inputs it worked on
}

// A Work is what an iteration did. Later releases may add kinds.
type Work int

// The third to the fifth are Newton steps, named for how their linear system was solved. The last two are only ever a [Sweep].
const (
	WorkPass               Work = iota // a first-order step, in one pass
	WorkPricing                        // a look at all inputs, for the bounds and for inputs to admit
	WorkDenseFactor                    // by a dense Cholesky factor
	WorkSparseFactor                   // by a sparse one
	WorkConjugateGradients             // by preconditioned conjugate gradients
	WorkSurvey                         // a look at all inputs, for a fingerprint or the columns' maxima
	WorkEntropies                      // finding the entropy of each row
)

var workNames = []string{"pass", "pricing", "dense-factor", "sparse-factor", "conjugate-gradients", "survey", "entropies"}

// String returns "pass", "pricing", "dense-factor", "sparse-factor", "conjugate-gradients", "survey" or "entropies".
func (w Work) String() string { return name(workNames, w) }

// MarshalText returns the work's name.
func (w Work) MarshalText() ([]byte, error) { return []byte(w.String()), nil }

// UnmarshalText reads a work's name, in either case.
func (w *Work) UnmarshalText(text []byte) error { return parseName(w, workNames, text) }

// An Algorithm is a way to find the capacity.
type Algorithm int

// S1, S2, A1 and A2 are the alternating algorithms of Kamatsuka et al. At α = 1
// they are all Blahut–Arimoto.
const (
	Auto Algorithm = iota // accelerated passes, then Newton steps on a working set
	S1                    // alternates a Sibson input and q
	S2                    // a Sibson input, and q through its tilt
	A1                    // an Arimoto input and q
	A2                    // an Arimoto input, and q through its tilt
)

// String returns "auto", "s1", "s2", "a1" or "a2".
func (a Algorithm) String() string { return name(pipeline.AlgorithmNames, a) }

// MarshalText returns the algorithm's name.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads an algorithm's name, in either case.
func (a *Algorithm) UnmarshalText(text []byte) error {
	return parseName(a, pipeline.AlgorithmNames, text)
}

// A StopRule says when a solve has converged.
type StopRule int

const (
	// StopGap waits until Upper − Lower ≤ Tolerance, or ≤ RelativeTolerance·Lower.
	StopGap StopRule = iota
	// StopStep is the paper's rule: it waits until an iteration changes the
	// objective by less than Tolerance. The bounds may still be far apart. With
	// it, Auto means S1.
	StopStep
)

var stopNames = []string{"gap", "step"}

// String returns "gap" or "step".
func (r StopRule) String() string { return name(stopNames, r) }

// MarshalText returns the rule's name.
func (r StopRule) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a rule's name, in either case.
func (r *StopRule) UnmarshalText(text []byte) error { return parseName(r, stopNames, text) }

func named[T ~int](names []string, value T) bool { return value >= 0 && int(value) < len(names) }

func name[T ~int](names []string, value T) string {
	if !named(names, value) {
		return fmt.Sprintf("%T(%d)", value, int(value))
	}
	return names[value]
}

func parseName[T ~int](value *T, names []string, text []byte) error {
	for i, name := range names {
		if strings.EqualFold(name, string(text)) {
			*value = T(i)
			return nil
		}
	}
	return fault.Invalid("%q is not one of %s", text, strings.Join(names, ", "))
}
