// Package ranks keeps the processes of a cluster in step.
//
// Every rank runs the same solver on the same numbers, and they differ only in the rows that they work on.
// Each exchange says whether the rank has failed or been told to stop, so they all end at the same
// exchange, and none waits for another that has gone.
package ranks

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
)

// A Cluster is the one collective operation that is needed.
type Cluster interface {
	Rank() int
	Size() int
	AllGather(mine []byte) ([][]byte, error)
}

// ErrOutOfStep is for ranks that are not doing the same thing.
var ErrOutOfStep = errors.New("the ranks are out of step; each needs the same channel, options, program and backend")

// A Link is one rank's part in one piece of work. A nil link is a process on its own.
type Link struct {
	cluster Cluster
	marks   []error
	caller  context.Context
	agreed  *agreedContext
	broken  error
}

// An agreedContext ends on all ranks at the same exchange, with the error of the first whose own has.
type agreedContext struct {
	context.Context
	cancel context.CancelCauseFunc
}

func (c *agreedContext) Err() error { return context.Cause(c.Context) }

// Open returns a link, which must be closed, and the context for the work. Where one rank's error is
// one of the marks, so is that of the others.
func Open(ctx context.Context, cluster Cluster, marks ...error) (*Link, context.Context) {
	if cluster == nil {
		return nil, ctx
	}
	l := &Link{cluster: cluster, marks: marks, caller: ctx, agreed: new(agreedContext)}
	l.agreed.Context, l.agreed.cancel = context.WithCancelCause(context.WithoutCancel(ctx))
	return l, l.agreed
}

// Rank counts from 0.
func (l *Link) Rank() int {
	if l == nil {
		return 0
	}
	return l.cluster.Rank()
}

// Size is the number of ranks.
func (l *Link) Size() int {
	if l == nil {
		return 1
	}
	return l.cluster.Size()
}

// The first byte of a message.
const (
	working = iota
	canceled
	pastDeadline
	failed
)

// The status is followed by the topic.
const headerSize = 1 + 8

// Exchange returns every rank's message. The topic must be the same on all of them, and may be a digest of
// anything else that must be. After an error there are no further exchanges.
func (l *Link) Exchange(topic Topic, mine []byte) ([][]byte, error) {
	if l == nil {
		return [][]byte{mine}, nil
	}
	status := byte(working)
	if err := l.caller.Err(); errors.Is(err, context.DeadlineExceeded) {
		status = pastDeadline
	} else if err != nil {
		status = canceled
	}
	return l.exchange(status, topic, mine)
}

func (l *Link) exchange(status byte, topic Topic, mine []byte) ([][]byte, error) {
	if l.broken != nil {
		return nil, l.broken
	}
	message := binary.LittleEndian.AppendUint64(append(make([]byte, 0, headerSize+len(mine)), status), uint64(topic))
	all, err := l.cluster.AllGather(append(message, mine...))
	l.broken = err
	if err == nil {
		l.broken = l.judge(all, topic)
	}
	if l.broken != nil {
		return nil, l.broken
	}
	bodies := make([][]byte, len(all))
	for rank, message := range all {
		bodies[rank] = message[headerSize:]
		switch message[0] {
		case canceled:
			l.agreed.cancel(context.Canceled)
		case pastDeadline:
			l.agreed.cancel(context.DeadlineExceeded)
		}
	}
	return bodies, nil
}

// judge comes to the same conclusion on every rank.
func (l *Link) judge(all [][]byte, topic Topic) (err error) {
	if len(all) != l.Size() {
		return fmt.Errorf("the cluster gathered %d messages from %d ranks", len(all), l.Size())
	}
	for rank, message := range all {
		if len(message) < headerSize {
			return ErrOutOfStep
		}
		theirs := binary.LittleEndian.Uint64(message[1:])
		if message[0] == failed {
			failure := &remoteError{message: fmt.Sprintf("rank %d: %s", rank, message[headerSize:]), rank: rank}
			for i, mark := range l.marks {
				if theirs>>i&1 == 1 {
					failure.causes = append(failure.causes, mark)
				}
			}
			return failure
		}
		if Topic(theirs) != topic {
			err = ErrOutOfStep
		}
	}
	return err
}

// Close takes the rank's own error, or a digest of its result, and returns the error that all ranks end with.
func (l *Link) Close(result Topic, err error) error {
	if l == nil {
		return err
	}
	defer l.agreed.cancel(context.Canceled)
	if err == nil {
		_, err = l.exchange(working, result.With("end"), nil)
		return err
	}
	var marks Topic
	for i, mark := range l.marks {
		if errors.Is(err, mark) {
			marks |= 1 << i
		}
	}
	_, shared := l.exchange(failed, marks, []byte(err.Error()))
	if first, ok := shared.(*remoteError); ok && first.rank == l.Rank() {
		if l.Rank() == 0 {
			return err // most faults are the same on every rank
		}
		first.causes = []error{err}
	}
	return shared
}

type remoteError struct {
	message string
	rank    int
	causes  []error
}

func (e *remoteError) Error() string   { return e.message }
func (e *remoteError) Unwrap() []error { return e.causes }
