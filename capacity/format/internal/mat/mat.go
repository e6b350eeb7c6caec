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

// Read offers each variable as the stream passes it.
func Read(r io.Reader, offer func(grid.Variable) error) error {
	return explain(readVariables(r, offer))
}

func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

func readVariables(r io.Reader, offer func(grid.Variable) error) error {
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
			err = readVariable(e, order, offer)
		}
		if err == nil {
			err = e.finish()
		}
		if err != nil {
			return err
		}
	}
}

func readVariable(e element, order binary.ByteOrder, offer func(grid.Variable) error) error {
	var rest io.Reader = e.content
	if e.kind == compressedElement {
		unpacked, err := zlib.NewReader(e.content)
		if err != nil {
			return fmt.Errorf("cannot unpack a variable: %w", err)
		}
		rest = unpacked
		inner := stream{r: unpacked, order: order}
		e, err = inner.next()
		if err != nil {
			return err
		}
	}
	if e.kind != matrixElement {
		return fmt.Errorf("the MAT-file has data of type %d where a variable is due", e.kind)
	}
	a := array{stream: stream{r: e.content, order: order}, offer: offer}
	// MATLAB keeps the insides of objects in a variable without a name.
	if err := a.readHeader(); err != nil || a.name == "" {
		return err
	}
	if err := a.offerAs([]string{a.name}); err != nil || !a.loaded {
		return err
	}
	_, err := io.Copy(io.Discard, rest) // which verifies the checksum
	return err
}

func (a *array) offerAs(path []string) error {
	if a.class() == structClass && a.Count() == 1 && len(path) <= grid.MostNesting {
		return a.offerMembers(path)
	}
	a.Path, a.Load = path, func() (*grid.Grid, error) {
		g, err := a.load()
		return g, explain(err)
	}
	return a.offer(a.Variable)
}

// offerMembers reads a struct: the size of a name, the names, and an array for each.
func (a *array) offerMembers(path []string) error {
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
		member := array{stream: stream{r: e.content, order: a.order}, offer: a.offer}
		member.Unusable = "empty"
		if e.content.N > 0 { // an empty member may lack even a header
			err = member.readHeader()
		}
		if err == nil {
			err = member.offerAs(append(slices.Clip(path), string(name)))
		}
		err = cmp.Or(err, e.finish())
		if err != nil {
			return err
		}
		a.loaded = a.loaded || member.loaded
	}
	return nil
}

// An array is a variable with the stream of its parts.
type array struct {
	grid.Variable
	stream
	offer  func(grid.Variable) error
	name   string
	flags  uint32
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
		sides, err = a.numbers(mostDimensions)
		if err != nil {
			return err
		}
	}
	var shape []int
	for _, side := range sides {
		if !(side >= 0 && side <= grid.MaxSide) {
			return errCutShort
		}
		shape = append(shape, int(side))
	}
	for len(shape) > 2 && shape[len(shape)-1] == 1 {
		shape = shape[:len(shape)-1]
	}
	a.Unusable = ""
	a.SetShape(shape...)
	switch {
	case otherClasses[a.class()] != "":
		a.Unusable = otherClasses[a.class()]
	case a.class() < sparseClass || a.class() > lastNumericClass:
		a.Unusable = "an object, such as a table"
	case a.flags&complexFlag != 0:
		a.Complex = "complex"
	}
	a.name, err = a.text(longestName)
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
	values, err := a.numbersOf(first, a.Count())
	if err == nil && a.Complex != "" {
		values, err = a.withImaginary(values)
	}
	if err == nil && float64(len(values)) != a.Count() {
		err = errCutShort
	}
	return a.Dense(values, true), err
}

// withImaginary puts each number of the next element after its real part.
func (a *array) withImaginary(reals []float64) (values []float64, err error) {
	imaginary, err := a.numbers(float64(len(reals)))
	err = cmp.Or(err, grid.Reserve(&values, 2*len(imaginary)))
	for i := 0; i < len(imaginary) && err == nil; i++ {
		values = append(values, reals[i], imaginary[i])
	}
	return values, err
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
	e, err := a.next()
	if err != nil {
		return nil, err
	}
	// MATLAB stores logical values as bytes, but calls them doubles.
	tooShort := len(starts) > 0 && float64(e.content.N) < 8*starts[len(starts)-1]
	if a.flags&logicalFlag != 0 && e.kind == doubleElement && tooShort {
		e.kind = uint8Element
	}
	values, err := a.numbersOf(e, math.Inf(1))
	if err != nil {
		return nil, err
	}
	return grid.FromCompressedColumns(a.Rows, a.Cols, starts, rowOf, values)
}
