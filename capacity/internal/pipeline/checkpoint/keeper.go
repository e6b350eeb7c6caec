package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"syscall"
	"time"

	"github.com/alphacap/alphacap/capacity/internal/channel/entropy"
	"github.com/alphacap/alphacap/capacity/internal/solver"
	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
)

// A Keeper has the file of one solve. Only rank 0 touches it, and it is the same for any number of ranks.
// All ranks must make the same calls.
type Keeper struct {
	Path   string
	Every  time.Duration
	Header Header
	Link   *ranks.Link
	// Entropies are saved too, unless that is nil.
	Entropies *entropy.Table
	// Warn is told of a periodic save that failed.
	Warn func(error)

	due    time.Time
	usable bool // the path has been tried
}

// Content is what a file has for one rank.
type Content struct {
	Point *solver.Point // where the solve had got to, or nil. Nothing in it is trusted.
	// ByOrbit says that each of its inputs stands for its orbit, and has the weight of all of it. Only format 1 has such points.
	ByOrbit bool
	Blocks  []*entropy.Block
}

// A Loader says how a file is read.
type Loader struct {
	// Owns reports whether this rank wants the block that starts at that input.
	Owns func(input int) bool
	// OtherFingerprint, if not nil, gives one that the channel may have been saved under instead.
	OtherFingerprint func() (float64, error)
}

const (
	// Records travel in batches of about this many bytes from all ranks together.
	batchBytes = 8 << 20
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

// Load returns nothing if there is no file yet.
func (k *Keeper) Load(l Loader) (content Content, err error) {
	var r *reader
	if k.Link.Rank() == 0 {
		r, err = openReader(k.Path)
		if err == nil {
			defer r.file.Close()
		} else if !errors.Is(err, fs.ErrNotExist) {
			return content, k.named(err)
		}
	}
	for {
		var batch []byte
		for r != nil && !r.ended && len(batch) < batchBytes {
			batch, err = r.next(batch)
			if err != nil {
				return content, k.named(err)
			}
		}
		batches, err := k.Link.Exchange(ranks.About("load"), batch)
		if err != nil || len(batches[0]) == 0 {
			return content, err
		}
		if err := k.restore(l, batches[0], &content); err != nil {
			return content, k.named(err)
		}
	}
}

func (k *Keeper) restore(l Loader, records []byte, content *Content) (err error) {
	for len(records) > 0 && err == nil {
		kind, body, rest := cutRecord(records)
		switch kind {
		case headerRecord:
			err = k.checkHeader(l, body)
		case pointRecord:
			err = content.decodePoint(body, k.Header)
		case exactRecord, levelsRecord:
			var b *entropy.Block
			b, err = decodeBlock(kind, body)
			if err == nil && b.From >= 0 && l.Owns(b.From) {
				content.Blocks = append(content.Blocks, b)
			}
		case unsealedExactRecord, unsealedLevelsRecord:
		default:
			err = errMalformed
		}
		records = rest
	}
	return err
}

// checkHeader refuses a file that is for another solve.
func (k *Keeper) checkHeader(l Loader, body []byte) (err error) {
	var stored Header
	if _, err := decode(body, &stored); err != nil {
		return err
	}
	own := k.Header
	if stored.Inputs != own.Inputs || stored.Outputs != own.Outputs {
		return refuse("it is for a %d×%d channel, and this one is %d×%d", stored.Inputs, stored.Outputs, own.Inputs, own.Outputs)
	}
	if !stored.matches(own.Fingerprint) && l.OtherFingerprint != nil {
		own.Fingerprint, err = l.OtherFingerprint()
	}
	switch {
	case err != nil:
		return err
	case !stored.matches(own.Fingerprint):
		return refuse("it is for another channel of the same size")
	case stored.Alpha != own.Alpha:
		return refuse("it is for α = %v, not %v", stored.Alpha, own.Alpha)
	}
	return nil
}

// SaveIfDue goes by the clock of rank 0. A failure is only a warning, since the solve is worth more than its
// checkpoint, unless the first save shows that the path is of no use.
func (k *Keeper) SaveIfDue(point func() *solver.Point) error {
	var vote []byte
	if time.Now().After(k.due) {
		vote = []byte{1}
	}
	votes, err := k.Link.Exchange(ranks.About("due"), vote)
	if err != nil || len(votes[0]) == 0 {
		return err
	}
	unsaved, err := k.save(point())
	if unsaved != nil && !k.usable && !lacksSpace(unsaved) {
		return unsaved
	}
	k.usable = true
	if unsaved != nil && err == nil && k.Warn != nil {
		k.Warn(unsaved)
	}
	return err
}

func lacksSpace(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

// Save replaces the file, or leaves it as it was. point may be nil.
func (k *Keeper) Save(point *solver.Point) error {
	unsaved, err := k.save(point)
	return cmp.Or(err, unsaved)
}

// save tells a failure of the file, which only rank 0 has, from one of the cluster.
func (k *Keeper) save(point *solver.Point) (unsaved, err error) {
	if k.Link.Rank() != 0 {
		return nil, k.collect(func([]byte) {})
	}
	started, w := time.Now(), newWriter(k.Path)
	w.write(appendRecord(nil, headerRecord, k.Header))
	if point != nil {
		w.write(appendPoint(nil, point))
	}
	err = k.collect(w.write)
	unsaved = k.named(w.close(err))
	k.due = time.Now().Add(max(k.Every, workPerSave*time.Since(started)))
	return unsaved, err
}

// collect passes the blocks of all ranks to write.
func (k *Keeper) collect(write func([]byte)) error {
	if k.Entropies == nil {
		return nil
	}
	next, stop := iter.Pull(k.Entropies.Sealed)
	defer stop()
	var batch []byte
	for more := true; more; {
		batch = batch[:0]
		for len(batch) < batchBytes/k.Link.Size() {
			b, ok := next()
			if !ok {
				break
			}
			batch = appendBlock(batch, b)
		}
		batches, err := k.Link.Exchange(ranks.About("save"), batch)
		if err != nil {
			return err
		}
		more = false
		for _, records := range batches {
			write(records)
			more = more || len(records) > 0
		}
	}
	return nil
}
