package format

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/format/internal/mapped"
	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
	"github.com/alphacap/alphacap/capacity/format/internal/text"
	"github.com/alphacap/alphacap/capacity/internal/sys/memory"
)

// OpenMatrix is [ReadMatrix] for a path, but for [MatrixOptions.Map] and one more difference: an uncompressed
// .npy array beyond the memory budget is not loaded. Its channel reads rows
// from the file until [Matrix.Close], and gives an error if the file is
// truncated meanwhile.
func OpenMatrix(ctx context.Context, path string, options *MatrixOptions) (*Matrix, error) {
	return orZero(options).openPath(ctx, path, nil)
}

// OpenShard is [OpenMatrix] for the ranks of a cluster, which must all call it, and all get any one's error. Of
// an uncompressed .npy array each reads only its own rows, as with [capacity.NewShard], and loads them if
// they fit the memory budget; there are then no RowSums or Counts. Any other file is read whole by every rank.
func OpenShard(ctx context.Context, cluster capacity.Cluster, path string, options *MatrixOptions) (*Matrix, error) {
	joined := false // the ranks must meet exactly once, whatever happens to each
	join := func(rows int, build rowBuilder) (*capacity.Channel, error) {
		joined = true
		return capacity.NewShard(ctx, cluster, rows, build)
	}
	m, own := orZero(options).openPath(ctx, path, join)
	if joined {
		return m, own
	}
	// All get the first one's error. They meet as if to build shards, since the others may be doing that.
	ranks := 1
	if cluster != nil { // NewShard refuses nil
		ranks = cluster.Size()
	}
	_, err := join(ranks, func(from, to int) (*capacity.Channel, error) {
		ones, err := capacity.NewDense(to-from, 1, slices.Repeat([]float64{1}, to-from))
		return ones, cmp.Or(own, err)
	})
	if err != nil {
		return nil, err
	}
	m.Channel, err = m.Channel.OnCluster(cluster)
	return m, err
}

type (
	rowBuilder = func(from, to int) (*capacity.Channel, error)
	// A joiner makes one channel of so many rows, of which each rank builds its own. It is nil without a cluster.
	joiner func(rows int, build rowBuilder) (*capacity.Channel, error)
)

func (o MatrixOptions) openPath(ctx context.Context, path string, join joiner) (*Matrix, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	m, err := o.open(ctx, file, join)
	if err != nil || !m.FileBacked() {
		file.Close() // it was only read, so nothing can be lost
	}
	return m, inFile(path, err)
}

func (o MatrixOptions) open(ctx context.Context, file *os.File, join joiner) (*Matrix, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, errors.New("this is a directory, not a file")
	}
	how, err := o.check()
	if err != nil {
		return nil, err
	}
	content := io.NewSectionReader(file, 0, info.Size())
	header := o.plainArray(content, info)
	if header == nil {
		return first(o.read(ctx, file, 0))
	}
	if err := header.CheckSize(info.Size()); err != nil {
		return nil, err
	}
	if join == nil && o.mayMap(header, info.Size()) {
		m, err := o.openMapped(how, mapped.New(file, info, true), header)
		if m != nil || err != nil {
			return m, err
		}
	}
	budget := cmp.Or(float64(o.MemoryBudget), memory.Available()/4)
	if 8*header.Count() > budget || join != nil {
		a := &rowArray{options: o, how: how, name: file.Name(), fileSize: info.Size(), budget: budget, join: join}
		return a.open(ctx, mapped.New(file, info, header.ByColumn == o.Transpose), header)
	}
	g, err := header.ReadData(text.Watch(ctx, content, header.Offset, o.Progress), true)
	if err == nil {
		err = how.TrimArray(g)
	}
	if err != nil {
		return nil, err
	}
	return o.toMatrix(how, g)
}

// plainArray reads the header of a .npy matrix whose rows can be taken just as they lie.
// For any other file it returns nil. A failure will recur when that is read.
func (o MatrixOptions) plainArray(content *io.SectionReader, info os.FileInfo) *numpy.Header {
	if !info.Mode().IsRegular() || o.Variable != "" || len(o.DropRows)+len(o.DropColumns) > 0 {
		return nil
	}
	header, err := numpy.ReadHeader(content)
	isMatrix := err == nil && header.Depth == 0 && header.Complex == "" && header.Unusable == ""
	if !isMatrix {
		return nil
	}
	return header
}
