package capacity_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/alphacap/alphacap/capacity"
)

func newCheckpoint(t testing.TB) string { return filepath.Join(t.TempDir(), "run.ckpt") }

func TestAnInterruptedSolveGoesOnFromItsCheckpoint(t *testing.T) {
	trials(t, 40, func(t *testing.T, r *rand.Rand) {
		c, options := anyImplicit(t, r), &capacity.Options{Checkpoint: newCheckpoint(t), CheckpointEvery: 1}
		switch r.IntN(5) {
		case 0:
			c, options.MemoryBudget = anyTall(t, r), tightBudget
		case 1:
			c = storedCase(r, size(r, 50), size(r, 20))
		case 2:
			options.Constraints = []capacity.Constraint{randomCosts(r, len(c.w))}
		}
		alpha := []float64{1, 1, 0.4, 5}[r.IntN(4)]
		for range 3 {
			ctx := &countdown{Context: t.Context()}
			ctx.left.Store(int64(size(r, 300) - 1))
			if _, err := capacity.Compute(ctx, c.ch, alpha, options); err != nil && !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
		}
		got := converge(t, c.ch, alpha, options)
		encloses(t, "the matrix", converge(t, channel(c.w), alpha, &capacity.Options{Constraints: options.Constraints}), got.Lower, got.Upper)
		confirm(t, c.w, got, options.Constraints...)
		options.Observer = func(p capacity.Progress) {
			if gap := p.Upper - p.Lower; gap > 1e-6 && options.Constraints == nil {
				t.Errorf("a finished solve starts again with a gap of %v", gap)
			}
		}
		converge(t, c.ch, alpha, options)
	})
}

func TestACheckpointKeepsTheEntropies(t *testing.T) {
	const inputs = 20_000
	op := operatorOf(wholeRows(rand.New(rand.NewPCG(1, 2)), inputs, 3), 500)
	var reads atomic.Int64
	row := op.Row
	op.Row = func(x int, dst []float64) error {
		reads.Add(1)
		return row(x, dst)
	}
	ch := must(capacity.NewOperator(t.Context(), op))
	for _, budget := range []int64{0, tightBudget} {
		options := &capacity.Options{Checkpoint: newCheckpoint(t), MemoryBudget: budget}
		converge(t, ch, 1, options)
		first := reads.Swap(0)
		converge(t, ch, 1, options)
		if second := reads.Swap(0); first < inputs || second > first-inputs/2 {
			t.Errorf("the first solve read %d rows, and the second %d", first, second)
		}
	}
}

// The fingerprint cannot see these edits, and the stored entropies are wrong for them.
func TestACheckpointOfAnEditedOperatorProvesNothingFalse(t *testing.T) {
	edited := func(delta float64) [][]float64 {
		w := slices.Repeat([][]float64{{0.5, 0.5}}, 1<<16)
		w[0], w[len(w)-1] = []float64{1, 0}, []float64{delta, 1 - delta}
		return w
	}
	for _, budget := range []int64{0, tightBudget} {
		for _, deltas := range [][2]float64{{0, 1e-10}, {1e-10, 0}} {
			options := &capacity.Options{Checkpoint: newCheckpoint(t), MemoryBudget: budget}
			for _, delta := range deltas {
				w := edited(delta)
				got := converge(t, must(capacity.NewOperator(t.Context(), operatorOf(w, 0))), 1, options)
				confirm(t, [][]float64{w[0], w[1], w[len(w)-1]}, onRows(got, 0, 1, len(w)-1))
				if delta > 0 && got.Lower > 0.693147180034 {
					t.Errorf("the lower bound is %v", got.Lower)
				}
			}
		}
	}
}

// onRows is the result for only some rows, which have all of its weight.
func onRows(r *capacity.Result, rows ...int) *capacity.Result {
	some := *r
	some.Input, some.Support = nil, capacity.Support{}
	for _, x := range rows {
		some.Input = append(some.Input, r.Input[x])
	}
	return &some
}

// The stored files are never rewritten. A new format gets new ones.
func TestStoredCheckpointsKeepOpening(t *testing.T) {
	for _, stored := range []struct {
		file       string
		sent, kept int
		budget     int64
	}{{"listed-v1.ckpt", 8, 5, 0}, {"streamed-v1.ckpt", 12, 2, tightBudget}, {"listed-v2.ckpt", 8, 5, 0}, {"generated-v2.ckpt", 12, 2, tightBudget}} {
		c, path := deletionCase(stored.sent, stored.kept), newCheckpoint(t)
		must(0, os.WriteFile(path, must(os.ReadFile(filepath.Join("testdata", stored.file))), 0o666))
		got := converge(t, c.ch, 1, &capacity.Options{Checkpoint: path, MemoryBudget: stored.budget})
		if checkProof(t, c.w, got); got.Iterations > 0 {
			t.Errorf("%s: the stored answer took %d more iterations", stored.file, got.Iterations)
		}
	}
}

func expectRefused(t *testing.T, content []byte, ch *capacity.Channel, alpha float64, mentions string) {
	t.Helper()
	path := newCheckpoint(t)
	must(0, os.WriteFile(path, content, 0o666))
	expectError(t, failure(capacity.Compute(t.Context(), ch, alpha, &capacity.Options{Checkpoint: path})), capacity.ErrCheckpoint, mentions)
	if !bytes.Equal(must(os.ReadFile(path)), content) {
		t.Error("the file was changed")
	}
}

func TestForeignCheckpointsAreRefusedAndLeftAlone(t *testing.T) {
	c, stored := deletionCase(8, 5), must(os.ReadFile("testdata/listed-v1.ckpt"))
	expectRefused(t, stored, c.ch, 2, "α = 1, not 2")
	expectRefused(t, stored, deletionCase(8, 4).ch, 1, "256×32")
	expectRefused(t, []byte("0.5,0.5\n"), c.ch, 1, "no checkpoint")
	expectRefused(t, []byte{}, c.ch, 1, "no checkpoint")

	path := newCheckpoint(t)
	converge(t, must(capacity.NewOperator(t.Context(), operatorOf(c.w, 16))), 1, &capacity.Options{Checkpoint: path})
	c.w[77][3] += 1e-6
	expectRefused(t, must(os.ReadFile(path)), must(capacity.NewOperator(t.Context(), operatorOf(c.w, 16))), 1, "another channel")
}

func TestAnyDamageToACheckpointIsNoticed(t *testing.T) {
	ch, stored := deletionCase(8, 5).ch, must(os.ReadFile("testdata/listed-v1.ckpt"))
	for at := 0; at < len(stored); at += 7 {
		changed := slices.Clone(stored)
		changed[at] ^= 1 << (at % 8)
		expectRefused(t, changed, ch, 1, "")
		expectRefused(t, stored[:at], ch, 1, "")
	}
	expectRefused(t, append(stored, 0), ch, 1, "after its end")
}

func TestACheckpointThatCannotBeWrittenIsNoticedAtOnce(t *testing.T) {
	options := &capacity.Options{Checkpoint: filepath.Join(t.TempDir(), "missing", "run.ckpt")}
	options.Observer = func(p capacity.Progress) {
		if p.Iteration > 0 {
			t.Fatal("the solve went on")
		}
	}
	expectError(t, failure(capacity.Compute(t.Context(), deletionCase(8, 5).ch, 1, options)), os.ErrNotExist, "checkpoint")
}

func FuzzCheckpoint(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/listed-v1.ckpt")))
	ch, path := deletionCase(8, 5).ch, newCheckpoint(f)
	want := must(capacity.Compute(f.Context(), ch, 1, nil))
	f.Fuzz(func(t *testing.T, content []byte) {
		must(0, os.WriteFile(path, content, 0o666))
		got, err := capacity.Compute(t.Context(), ch, 1, &capacity.Options{Checkpoint: path})
		if !errors.Is(err, capacity.ErrCheckpoint) && (err != nil || math.Abs(got.Capacity-want.Capacity) > 1e-9) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}
