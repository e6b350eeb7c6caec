// Package mat reads the MAT-files of level 5, which save -v6 and -v7 write.
package mat

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity/format/internal/grid"
	"github.com/alphacap/alphacap/capacity/format/internal/numpy"
)

// Is reports whether a file that starts with head is such a file.
func Is(head string) bool { return strings.HasPrefix(head, "MATLAB 5.0 MAT-file") }

// Some types of element.
const (
	uint8Element      = 2
	int32Element      = 5
	doubleElement     = 9
	matrixElement     = 14
	compressedElement = 15
)

// numberTypes has NumPy's name for each type of element that holds numbers.
var numberTypes = map[uint32]string{1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}

// The first word of an array's flags has its class in the lowest byte.
const (
	structClass                   = 2
	sparseClass, lastNumericClass = 5, 15
	opaqueClass                   = 17
	logicalFlag, complexFlag      = 1 << 9, 1 << 11
)

var otherClasses = map[uint32]string{1: "a cell array", structClass: "an array of structs", 4: "text", 16: "a function"}

var errCutShort = errors.New("the MAT-file is cut short or damaged")

// A file keeps its first fault, after which all its elements are empty.
type file struct {
	order binary.ByteOrder
	offer func(grid.Variable) error
	err   error
	// loaded says that some of the current variable has been read.
	loaded bool
}

func (f *file) fail(err error) {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutShort
	}
	f.err = cmp.Or(f.err, err)
}

// An element holds data, or other elements. Each must be read to its end before the next.
type element struct {
	*file
	kind    uint32
	content io.LimitedReader
	// padding follows the inner element that was read last.
	padding int64
}

// Read offers each variable as the stream passes it.
func Read(r io.Reader, offer func(grid.Variable) error) error {
	f := &file{offer: offer}
	whole := f.elementsOf(r)
	header := whole.take(128)
	f.order = map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(header[126:])]
	if f.order == nil {
		f.fail(errors.New("the MAT-file's header does not give its byte order"))
	}
	for f.err == nil {
		e, err := whole.nextOrEnd()
		if err == io.EOF {
			break
		}
		f.fail(err)
		e.readVariable()
		e.skipRest()
	}
	return f.err
}

func (f *file) elementsOf(r io.Reader) *element {
	return &element{file: f, content: io.LimitedReader{R: r, N: math.MaxInt64}}
}

// nextOrEnd returns the next element inside e, or an empty one and io.EOF.
func (e *element) nextOrEnd() (*element, error) {
	inner, head := &element{file: e.file}, make([]byte, e.padding+8)
	n, err := io.ReadFull(&e.content, head)
	if err == io.ErrUnexpectedEOF && int64(n) <= e.padding { // the last element may lack its padding
		err = io.EOF
	}
	if err != nil || e.err != nil {
		return inner, err
	}
	tag := head[e.padding:]
	inner.kind, inner.content = e.order.Uint32(tag), io.LimitedReader{R: &e.content, N: int64(e.order.Uint32(tag[4:]))}
	e.padding = 0
	if small := int64(inner.kind >> 16); small > 0 { // up to four bytes stand in the tag itself
		inner.kind, inner.content = inner.kind&0xffff, io.LimitedReader{R: bytes.NewReader(tag[4:]), N: small}
	} else if inner.kind != compressedElement {
		e.padding = -inner.content.N & 7
	}
	return inner, nil
}

func (e *element) next() *element {
	inner, err := e.nextOrEnd()
	e.fail(err)
	return inner
}

func (e *element) take(size int64) []byte {
	content := make([]byte, size)
	_, err := io.ReadFull(&e.content, content)
	e.fail(err)
	return content
}

func (e *element) skipRest() {
	if e.err == nil {
		_, err := io.CopyN(io.Discard, &e.content, e.content.N)
		e.fail(err)
	}
}

// numbers reads an element that must hold from fewest to most of them.
func (e *element) numbers(fewest, most float64) []float64 {
	code, known := numberTypes[e.kind]
	if !known {
		e.fail(fmt.Errorf("the MAT-file has data of type %d where numbers are due", e.kind))
		return nil
	}
	count := float64(e.content.N) / float64(code[1]-'0')
	if !grid.IsWhole(count) || count < fewest || count > most {
		e.fail(errCutShort)
		return nil
	}
	values, err := numpy.ReadValues(&e.content, code, e.order == binary.BigEndian, count)
	e.fail(err)
	return values
}

func (e *element) text() []byte {
	const longest = 1 << 20
	if e.content.N > longest {
		e.fail(errCutShort)
		return nil
	}
	return e.take(e.content.N)
}

func (e *element) readVariable() {
	var rest io.Reader = &e.content
	if e.kind == compressedElement {
		unpacked, err := zlib.NewReader(rest)
		if err != nil {
			e.fail(fmt.Errorf("cannot unpack a variable: %w", err))
			return
		}
		rest, e = unpacked, e.elementsOf(unpacked).next()
	}
	if e.kind != matrixElement {
		e.fail(fmt.Errorf("the MAT-file has data of type %d where a variable is due", e.kind))
	}
	a := &array{element: e}
	e.loaded = false
	// MATLAB keeps the insides of objects in a variable without a name.
	if name := a.readHeader(); name != "" {
		a.offerAs([]string{name})
	}
	if e.loaded {
		_, err := io.Copy(io.Discard, rest) // which verifies the checksum
		e.fail(err)
	}
}

// An array is a variable with the element that holds its parts.
type array struct {
	grid.Variable
	*element
	flags, class uint32
}

func (a *array) readHeader() (name string) {
	const mostDimensions = 1024
	if flags := a.next().numbers(1, 2); a.err == nil {
		a.flags, a.class = uint32(flags[0]), uint32(flags[0])&0xff
	}
	var sides []float64
	if a.class != opaqueClass {
		sides = a.next().numbers(0, mostDimensions)
	}
	for len(sides) > 2 && sides[len(sides)-1] == 1 {
		sides = sides[:len(sides)-1]
	}
	if a.SetShape(sides...) != nil {
		a.fail(errCutShort)
	}
	if a.class < sparseClass || a.class > lastNumericClass {
		a.Unusable = cmp.Or(otherClasses[a.class], "an object, such as a table")
	} else if a.flags&complexFlag != 0 {
		a.Complex = "complex"
	}
	return string(a.next().text())
}

func (a *array) offerAs(path []string) {
	switch {
	case a.err != nil:
	case a.class == structClass && a.Count() == 1 && len(path) <= grid.MostNesting:
		a.offerMembers(path)
	default:
		a.Path, a.Load = path, a.load
		a.fail(a.offer(a.Variable))
	}
}

// offerMembers reads a struct: the size of a name, the names, and an array for each.
func (a *array) offerMembers(path []string) {
	size, names := a.next().numbers(1, 1), a.next().text()
	if a.err != nil || len(names) == 0 {
		return
	}
	if !(size[0] >= 1 && size[0] <= grid.MaxSide) {
		a.fail(errCutShort)
		return
	}
	for padded := range slices.Chunk(names, int(size[0])) {
		name, _, _ := bytes.Cut(padded, []byte{0})
		member := &array{element: a.next()}
		if member.content.N > 0 {
			member.readHeader()
		} else { // an empty member may lack even a header
			member.Unusable = "empty"
		}
		member.offerAs(append(slices.Clip(path), string(name)))
		member.skipRest()
	}
}

// load keeps its fault from the rest of the file, as another variable may yet be chosen.
func (a *array) load() (g *grid.Grid, err error) {
	a.loaded = true
	// Octave gives a logical sparse matrix the class of a dense one.
	if first := a.next(); a.class == sparseClass || a.flags&logicalFlag != 0 && first.kind == int32Element {
		g = a.loadSparse(first)
	} else {
		g = a.loadDense(first)
	}
	err, a.err = a.err, nil
	return g, err
}

func (a *array) loadDense(first *element) *grid.Grid {
	a.ByColumn = true
	if a.Complex == "" {
		return a.With(first.numbers(a.Count(), a.Count()))
	}
	var values []float64
	count := a.Count() / 2
	reals, imaginaries := first.numbers(count, count), a.next().numbers(count, count)
	a.fail(grid.Reserve(&values, 2*len(reals)))
	for i := 0; i < len(reals) && a.err == nil; i++ {
		values = append(values, reals[i], imaginaries[i])
	}
	return a.With(values)
}

func (a *array) loadSparse(first *element) *grid.Grid {
	rowOf, starts, e := first.numbers(0, math.Inf(1)), a.next().numbers(0, float64(a.Cols)+1), a.next()
	// MATLAB stores logical values as bytes, but calls them doubles.
	tooShort := len(starts) > 0 && float64(e.content.N) < 8*starts[len(starts)-1]
	if a.flags&logicalFlag != 0 && e.kind == doubleElement && tooShort {
		e.kind = uint8Element
	}
	g, err := grid.FromCompressedColumns(a.Rows, a.Cols, starts, rowOf, e.numbers(0, math.Inf(1)))
	a.fail(err)
	return g
}
