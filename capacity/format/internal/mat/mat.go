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

	"github.com/alphacap/alphacap/capacity/format/internal/bundle"
	"github.com/alphacap/alphacap/capacity/format/internal/grid"
)

// Is reports whether a file that starts with head is such a file.
func Is(head []byte) bool { return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file")) }

// The first word of an array's flags has its class in the lowest byte.
const (
	structClass                   = 2
	sparseClass, lastNumericClass = 5, 15
	opaqueClass                   = 17
	logicalFlag, complexFlag      = 1 << 9, 1 << 11
)

var otherClasses = map[uint32]string{1: "a cell array", structClass: "an array of structs", 4: "text", 16: "a function"}

// Read returns the variable that the chooser takes.
func Read(r io.Reader, chooser *bundle.Chooser) (*grid.Grid, error) {
	err := readVariables(r, chooser)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errCutShort
	}
	if err != nil {
		return nil, err
	}
	return chooser.Result("a MAT-file")
}

func readVariables(r io.Reader, chooser *bundle.Chooser) error {
	var header [128]byte
	if _, err := io.ReadFull(r, header[:]); err != nil {
		return err
	}
	order, known := map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(header[126:])]
	if !known {
		return errors.New("the MAT-file's header does not give its byte order")
	}
	file := stream{r: r, order: order}
	for {
		e, err := file.next()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = offer(e, order, chooser)
		}
		if err == nil {
			err = e.finish()
		}
		if err != nil {
			return err
		}
	}
}

func offer(e element, order binary.ByteOrder, chooser *bundle.Chooser) error {
	var rest io.Reader = e.content
	if e.kind == compressedElement {
		unpacked, err := zlib.NewReader(e.content)
		if err != nil {
			return fmt.Errorf("cannot unpack a variable: %w", err)
		}
		rest = unpacked
		inner := stream{r: unpacked, order: order}
		if e, err = inner.next(); err != nil {
			return err
		}
	}
	if e.kind != matrixElement {
		return fmt.Errorf("the MAT-file has data of type %d where a variable is due", e.kind)
	}
	a := array{stream: stream{r: e.content, order: order}}
	if err := a.readHeader(); err != nil {
		return err
	}
	if a.Name == "" { // MATLAB keeps the insides of objects there
		return nil
	}
	if err := a.offer(chooser, []string{a.Name}); err != nil || !a.loaded {
		return err
	}
	_, err := io.Copy(io.Discard, rest) // which verifies the checksum
	return err
}

func (a *array) offer(chooser *bundle.Chooser, path []string) error {
	if a.class() == structClass && a.Rows == 1 && a.Cols == 1 && a.flat && len(path) <= bundle.MostNesting {
		return a.offerMembers(chooser, path)
	}
	a.Load = a.load
	return chooser.Offer(a.At(path))
}

// offerMembers reads a struct: the size of a name, the names, and an array for each.
func (a *array) offerMembers(chooser *bundle.Chooser, path []string) error {
	const mostText = 1 << 20
	size, err := a.numbers(1)
	if err != nil {
		return err
	}
	names, err := a.text(mostText)
	if err != nil || names == "" {
		return err
	}
	if len(size) != 1 || !(size[0] >= 1 && size[0] <= mostText) {
		return errCutShort
	}
	for padded := range slices.Chunk([]byte(names), int(size[0])) {
		name, _, _ := bytes.Cut(padded, []byte{0})
		e, err := a.next()
		if err != nil {
			return err
		}
		member := array{stream: stream{r: e.content, order: a.order}}
		if e.content.N > 0 { // an empty member may lack even a header
			err = member.readHeader()
		}
		if err == nil {
			err = member.offer(chooser, append(slices.Clip(path), string(name)))
		}
		if err = cmp.Or(err, e.finish()); err != nil {
			return err
		}
		a.loaded = a.loaded || member.loaded
	}
	return nil
}

// An array is a variable with the stream of its parts.
type array struct {
	bundle.Variable
	stream
	flags  uint32
	flat   bool // it has two dimensions, or the others are 1
	loaded bool // it, or one of its members
}

func (a *array) class() uint32 { return a.flags & 0xff }

func (a *array) readHeader() error {
	const mostDimensions, longestName = 1024, 4096
	flags, err := a.numbers(2)
	if err != nil {
		return err
	}
	if len(flags) == 0 {
		return errCutShort
	}
	a.flags = uint32(flags[0])
	sides := []float64{1, 1}
	if a.class() != opaqueClass {
		if sides, err = a.numbers(mostDimensions); err != nil {
			return err
		}
	}
	isBad := func(side float64) bool { return !(side >= 0 && side <= grid.MaxSide) }
	if len(sides) < 2 || slices.ContainsFunc(sides, isBad) {
		return errCutShort
	}
	a.Rows, a.Cols = int(sides[0]), int(sides[1])
	a.flat = !slices.ContainsFunc(sides[2:], func(side float64) bool { return side != 1 })
	switch {
	case otherClasses[a.class()] != "":
		a.Unusable = otherClasses[a.class()]
	case a.class() < sparseClass || a.class() > lastNumericClass:
		a.Unusable = "an object, such as a table"
	case a.flags&complexFlag != 0:
		a.Unusable = "complex"
	case !a.flat:
		a.Unusable = fmt.Sprintf("an array of %d dimensions", len(sides))
	}
	a.Name, err = a.text(longestName)
	return err
}

func (a *array) load() (*grid.Grid, error) {
	a.loaded = true
	first, err := a.next()
	if err != nil {
		return nil, err
	}
	// Octave gives a logical sparse matrix the class of a dense one.
	if a.class() == sparseClass || a.flags&logicalFlag != 0 && first.kind == int32Element {
		return a.loadSparse(first)
	}
	count := float64(a.Rows) * float64(a.Cols)
	values, err := a.numbersOf(first, count)
	if err != nil {
		return nil, err
	}
	if float64(len(values)) != count {
		return nil, errCutShort
	}
	return &grid.Grid{Rows: a.Rows, Cols: a.Cols, Values: values, ByColumn: true}, nil
}

func (a *array) loadSparse(first element) (*grid.Grid, error) {
	rowOf, err := a.numbersOf(first, math.Inf(1))
	if err != nil {
		return nil, err
	}
	starts, err := a.numbers(float64(a.Cols) + 1)
	if err != nil {
		return nil, err
	}
	// Only true entries are stored, and MATLAB gives their values the wrong type.
	if a.flags&logicalFlag != 0 {
		return grid.FromCompressedColumns(a.Rows, a.Cols, starts, rowOf, slices.Repeat([]float64{1}, len(rowOf)))
	}
	values, err := a.numbers(math.Inf(1))
	if err != nil {
		return nil, err
	}
	return grid.FromCompressedColumns(a.Rows, a.Cols, starts, rowOf, values)
}
