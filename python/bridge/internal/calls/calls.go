// Package calls runs work for a caller that must have its thread back often, as Python must to notice Ctrl-C.
package calls

import (
	"context"
	"sync"
	"time"
)

// Work is what a call does.
type Work interface {
	// Run returns the reply, which is not empty. It may be run again after its context has ended.
	Run(ctx context.Context) []byte
	// Small reports that the work is likely to take less time than waking another thread.
	Small() bool
}

// Pending stands for the size of a reply that is not ready.
const Pending = 0

// longestWait is too short for a person to notice, and long enough that waking costs nothing.
const longestWait = 50 * time.Millisecond

// A Table holds the calls that have begun and not ended. The zero value is ready.
type Table struct{ calls sync.Map }

type call struct {
	cancel context.CancelFunc
	done   chan struct{}
	reply  []byte
}

// Start begins a call with a ticket that is not in use, and goes on as Wait.
func (t *Table) Start(ticket int64, work Work, room []byte) int {
	var reply []byte
	if work.Small() {
		reply = attempt(work)
	}
	if reply != nil && len(reply) <= len(room) {
		return copy(room, reply)
	}
	ctx, cancel := context.WithCancel(context.Background())
	c := &call{cancel: cancel, done: make(chan struct{}), reply: reply}
	t.calls.Store(ticket, c)
	if reply != nil {
		close(c.done)
		return len(reply)
	}
	go func() {
		defer close(c.done)
		c.reply = work.Run(ctx)
	}()
	return t.Wait(ticket, room)
}

// Wait waits a moment for the reply to a call that has not ended, and returns its size or Pending.
// A reply that fits is written to room, which ends the call.
func (t *Table) Wait(ticket int64, room []byte) int {
	c := t.find(ticket)
	select {
	case <-c.done:
	case <-time.After(longestWait):
		return Pending
	}
	if len(c.reply) <= len(room) {
		copy(room, c.reply)
		t.Abandon(ticket)
	}
	return len(c.reply)
}

// Abandon ends a call, unless it has ended or never began. It returns when the work has stopped.
func (t *Table) Abandon(ticket int64) {
	c := t.find(ticket)
	if c == nil {
		return
	}
	c.cancel()
	<-c.done
	t.calls.Delete(ticket)
}

func (t *Table) find(ticket int64) *call {
	found, _ := t.calls.Load(ticket)
	c, _ := found.(*call)
	return c
}
