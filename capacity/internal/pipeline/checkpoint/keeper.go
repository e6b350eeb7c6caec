package checkpoint

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
)

// A Keeper has the file of one solve. Only rank 0 touches it, and it is the same for any number of ranks.
// All ranks must make the same calls.
type Keeper struct {
	Path   string
	Every  time.Duration
	Header Header
	Link   *ranks.Link
	// Entropies are saved and restored too, unless that is nil.
	Entropies *entropy.Table

	due time.Time
}

const (
	// Records travel in lots of about this many bytes from all ranks together.
	lotBytes = 8 << 20
	// The work between two saves takes at least this many times as long as a save.
	workPerSave = 10
)

func (k *Keeper) named(err error) error {
	if errors.Is(err, ErrRefused) {
		return fmt.Errorf("%s: %w; it is left as it is", k.Path, err)
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("the checkpoint: %w", err)
	}
	return err
}

// Load returns nil if there is no file yet, or it has no point.
func (k *Keeper) Load() (point *Point, err error) {
	var r *reader
	if k.Link.Rank() == 0 {
		if r, err = openReader(k.Path); err == nil {
			defer r.file.Close()
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, k.named(err)
		}
	}
	for {
		var lot []byte
		for r != nil && !r.ended && len(lot) < lotBytes {
			if lot, err = r.next(lot); err != nil {
				return nil, k.named(err)
			}
		}
		lots, err := k.Link.Exchange(ranks.About("load"), lot)
		if err != nil || len(lots[0]) == 0 {
			return point, err
		}
		if err := k.restore(lots[0], &point); err != nil {
			return nil, k.named(err)
		}
	}
}

func (k *Keeper) restore(records []byte, point **Point) (err error) {
	wanted := func(from int) bool { return k.Entropies != nil && from >= 0 && k.Link.Owns(k.Entropies.BlockOf(from)) }
	for len(records) > 0 && err == nil {
		var kind byte
		var body []byte
		switch kind, body, records = cutRecord(records); kind {
		case headerRecord:
			var stored Header
			if _, err = decode(body, &stored); err == nil {
				err = k.Header.check(stored)
			}
		case pointRecord:
			*point, err = decodePoint(body, k.Header)
		case exactRecord, levelsRecord:
			var b *entropy.Block
			if b, err = decodeBlock(kind, body, wanted); b != nil && err == nil {
				k.Entropies.Restore(b)
			}
		default:
			err = errMalformed
		}
	}
	return err
}

// Due goes by the clock of rank 0.
func (k *Keeper) Due() (bool, error) {
	var vote []byte
	if time.Now().After(k.due) {
		vote = []byte{1}
	}
	votes, err := k.Link.Exchange(ranks.About("due"), vote)
	return err == nil && len(votes[0]) > 0, err
}

// Save replaces the file, or leaves it as it was. point may be nil.
func (k *Keeper) Save(point *Point) (err error) {
	started := time.Now()
	write := func([]byte) {}
	if k.Link.Rank() == 0 {
		w, failure := newWriter(k.Path)
		if failure != nil {
			return k.named(failure)
		}
		defer func() {
			err = k.named(w.close(err))
			k.due = time.Now().Add(max(k.Every, workPerSave*time.Since(started)))
		}()
		write = w.write
		write(appendRecord(nil, headerRecord, k.Header))
		if point != nil {
			write(appendPoint(nil, point))
		}
	}
	if k.Entropies == nil {
		return nil
	}
	return k.collect(write)
}

// collect passes the blocks of all ranks to write.
func (k *Keeper) collect(write func([]byte)) error {
	next, stop := iter.Pull(k.Entropies.Blocks)
	defer stop()
	var lot []byte
	for more := true; more; {
		lot = lot[:0]
		for len(lot) < lotBytes/k.Link.Size() {
			b, ok := next()
			if !ok {
				break
			}
			lot = appendBlock(lot, b)
		}
		lots, err := k.Link.Exchange(ranks.About("save"), lot)
		if err != nil {
			return err
		}
		more = false
		for _, records := range lots {
			write(records)
			more = more || len(records) > 0
		}
	}
	return nil
}
