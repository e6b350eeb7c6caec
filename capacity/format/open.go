package format

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/npy"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/memory"
)

// OpenMatrix is [ReadMatrix] for a path, with one difference: an uncompressed
// .npy array beyond the memory budget is not loaded. Its channel reads rows
// from the file until [Matrix.Close], and gives an error if the file is
// truncated meanwhile.
func OpenMatrix(ctx context.Context, path string, options *MatrixOptions) (*Matrix, error) {
	return orZero(options).openPath(ctx, path, &share{})
}

// OpenShard is [OpenMatrix] for the ranks of a cluster, which must all call it, and all get any one's error. Of
// an uncompressed .npy array each reads only its own rows, as with [capacity.NewShard], and loads them if
// they fit the memory budget; there are then no RowSums or Counts. Any other file is read whole by every rank.
func OpenShard(ctx context.Context, cluster capacity.Cluster, path string, options *MatrixOptions) (*Matrix, error) {
	s := &share{cluster: cluster}
	m, err := orZero(options).openPath(ctx, path, s)
	if s.joined {
		return m, err
	}
	if err = agree(ctx, cluster, err); err != nil {
		return nil, err
	}
	m.Channel, err = m.Channel.OnCluster(cluster)
	return m, err
}

func (o MatrixOptions) openPath(ctx context.Context, path string, s *share) (*Matrix, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	m, err := o.open(ctx, file, s)
	if err != nil || !m.FileBacked() {
		file.Close() // it was only read, so nothing can be lost
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	return m, nil
}

func (o MatrixOptions) open(ctx context.Context, file *os.File, s *share) (*Matrix, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("this is a directory, not a file")
	}
	if !info.Mode().IsRegular() || !startsAsNpy(file) || o.Variable != "" {
		return o.read(ctx, file)
	}
	if _, err := o.check(); err != nil {
		return nil, err
	}
	source, err := text.Open(ctx, file, o.Progress)
	if err != nil {
		return nil, err
	}
	header, err := npy.ReadHeader(source)
	if err != nil {
		return nil, err
	}
	if err := header.CheckSize(info.Size()); err != nil {
		return nil, err
	}
	budget := float64(o.MemoryBudget)
	if budget == 0 {
		budget = memory.Available() / 4
	}
	if header.Loaded() > budget || s.cluster != nil {
		return o.openByRows(ctx, file, info, header, budget, s)
	}
	g, err := header.Load(source, true)
	if err != nil {
		return nil, err
	}
	return o.toMatrix(g)
}

func startsAsNpy(file io.ReaderAt) bool {
	head := make([]byte, 8)
	n, _ := file.ReadAt(head, 0) // a failure will recur when the file is read
	return npy.Is(head[:n])
}
