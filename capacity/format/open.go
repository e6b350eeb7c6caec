package format

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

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
	err = agree(ctx, cluster, err)
	if err != nil {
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
	if s.cluster == nil && o.mayMap(header, info.Size()) {
		m, err := o.openMapped(how, mapped.New(file, info, true), header)
		if m != nil || err != nil {
			return m, err
		}
	}
	budget := cmp.Or(float64(o.MemoryBudget), memory.Available()/4)
	if 8*header.Count() > budget || s.cluster != nil {
		a := &rowArray{options: o, how: how, name: file.Name(), fileSize: info.Size(), budget: budget}
		return a.open(ctx, mapped.New(file, info, header.ByColumn == o.Transpose), header, s)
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
