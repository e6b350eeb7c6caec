package verify

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const progressEvery = 100 * time.Millisecond

// A pass deals the rows of a matrix to goroutines, in order.
type pass struct {
	visit       func(x int, row []entry)
	dealt, done atomic.Int64
	stopped     atomic.Bool

	mutex     sync.Mutex
	failedRow int
	failure   error
}

// eachRow returns nil only if visit has seen every row. No goroutine outlives it, even if Progress panics.
func (m Matrix) eachRow(ctx context.Context, options *Options, visit func(x int, row []entry)) error {
	options = cmp.Or(options, &Options{})
	p := &pass{visit: visit}
	var workers sync.WaitGroup
	for range min(cmp.Or(max(options.Workers, 0), runtime.GOMAXPROCS(0)), m.rows) {
		workers.Go(func() { p.work(ctx, m.rows, m.newReader()) })
	}
	finished := make(chan struct{})
	go func() {
		workers.Wait()
		close(finished)
	}()
	defer func() {
		p.stopped.Store(true)
		<-finished
	}()
	ticker := time.NewTicker(progressEvery)
	defer ticker.Stop()
	for {
		select {
		case <-finished:
			return p.outcome(ctx, m.rows)
		case <-ticker.C:
			if options.Progress != nil {
				options.Progress(float64(p.done.Load()) / float64(m.rows))
			}
		}
	}
}

func (p *pass) work(ctx context.Context, rows int, read reader) {
	for !p.stopped.Load() && ctx.Err() == nil {
		next := p.dealt.Add(1) - 1
		if next >= int64(rows) {
			return
		}
		x := int(next)
		row, err := read(x)
		if err != nil {
			p.fail(x, err)
			return
		}
		p.visit(x, row)
		p.done.Add(1)
	}
}

// fail keeps the first bad row: every row before x has been dealt, and will be read.
func (p *pass) fail(x int, err error) {
	p.stopped.Store(true)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.failure == nil || x < p.failedRow {
		p.failedRow, p.failure = x, err
	}
}

func (p *pass) outcome(ctx context.Context, rows int) error {
	switch {
	case p.done.Load() == int64(rows):
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	case p.failure != nil:
		return fmt.Errorf("%w: row %d: %w", ErrChannel, p.failedRow, p.failure)
	}
	return fmt.Errorf("%w: the row function ended its goroutine", ErrChannel)
}
