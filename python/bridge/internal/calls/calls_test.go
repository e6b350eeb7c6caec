package calls

import (
	"context"
	"testing"
)

// gated replies when its gate opens, or its context ends.
type gated struct {
	gate  chan struct{}
	small bool
}

func (g gated) Small() bool { return g.small }

func (g gated) Run(ctx context.Context) []byte {
	select {
	case <-g.gate:
		return []byte("done")
	case <-ctx.Done():
		return []byte("canceled")
	}
}

// finish waits until the reply is ready.
func finish(table *Table, size int, room []byte) int {
	for size == Pending {
		size = table.Wait(1, room)
	}
	return size
}

func TestSlowWorkGivesTheThreadBackAndIsNotCutShort(t *testing.T) {
	for _, small := range []bool{false, true} {
		var table Table
		work, room := gated{make(chan struct{}), small}, make([]byte, 8)
		if size := table.Start(1, work, room); size != Pending {
			t.Fatalf("small=%v: it replied %q before it was done", small, room[:size])
		}
		close(work.gate)
		if size := finish(&table, Pending, room); string(room[:size]) != "done" || table.find(1) != nil {
			t.Errorf("small=%v: it replied %q, or the call has not ended", small, room[:size])
		}
	}
}

func TestAReplyWaitsForEnoughRoom(t *testing.T) {
	for _, small := range []bool{false, true} {
		var table Table
		work := gated{make(chan struct{}), small}
		close(work.gate)
		room := make([]byte, finish(&table, table.Start(1, work, nil), nil))
		if finish(&table, Pending, room); string(room) != "done" || table.find(1) != nil {
			t.Errorf("small=%v: it replied %q, or the call has not ended", small, room)
		}
	}
}

func TestAbandonWaitsForTheWorkToStop(t *testing.T) {
	var table Table
	table.Start(1, gated{}, nil)
	c := table.find(1)
	table.Abandon(1)
	if string(c.reply) != "canceled" || table.find(1) != nil {
		t.Errorf("it replied %q, or the call has not ended", c.reply)
	}
	table.Abandon(1)
}
