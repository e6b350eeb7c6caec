package calls

import (
	"context"
	"sync"
	"time"
)

// longestAttempt is how long small work may keep the caller's thread. It then starts afresh on another, so this much is lost.
const longestAttempt = 5 * time.Millisecond

// attempt runs work on the caller's thread, and returns nil if it takes too long.
func attempt(work Work) []byte {
	ctx := &timeLimit{Context: context.Background(), deadline: time.Now().Add(longestAttempt)}
	reply := work.Run(ctx)
	if ctx.Err() != nil {
		return nil
	}
	return reply
}

// A timeLimit is a context with a deadline. Setting a timer costs as much as a small solve, which
// only calls Err, so Err reads the clock and the timer waits for the first call of Done.
type timeLimit struct {
	context.Context
	deadline time.Time
	once     sync.Once
	done     chan struct{}
}

func (t *timeLimit) Deadline() (time.Time, bool) { return t.deadline, true }

func (t *timeLimit) Err() error {
	if time.Until(t.deadline) > 0 {
		return nil
	}
	<-t.Done()
	return context.DeadlineExceeded
}

func (t *timeLimit) Done() <-chan struct{} {
	t.once.Do(func() {
		t.done = make(chan struct{})
		time.AfterFunc(time.Until(t.deadline), func() { close(t.done) })
	})
	return t.done
}
