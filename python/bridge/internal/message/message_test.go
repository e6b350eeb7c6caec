package message

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"unsafe"
)

func field(name string, kind byte, words ...uint64) []byte {
	request := append([]byte(name), 0, kind)
	for _, word := range words {
		request = binary.NativeEndian.AppendUint64(request, word)
	}
	return request
}

// As a global it stays where it is, like the caller's memory.
var singles = [6]float32{1, 2, 3, 4, 5, 6}

func TestParse(t *testing.T) {
	var count Count
	var word string
	var array Array
	request := slices.Concat(
		field("count", kindNumber, math.Float64bits(7)),
		field("word", kindWord, 2), []byte("a2"),
		field("array", kindFloat32s, uint64(uintptr(unsafe.Pointer(&singles))), 2, 2, 3),
	)
	destinations := map[string]any{"count": &count, "word": &word, "array": &array}
	if err := Parse(request, func(name string) any { return destinations[name] }); err != nil {
		t.Fatal(err)
	}
	inPlace := len(array.Singles) == 6 && &array.Singles[0] == &singles[0]
	if count != 7 || word != "a2" || !slices.Equal(array.Shape, []int{2, 3}) || !inPlace {
		t.Errorf("read %v, %q and %v", count, word, array)
	}
}

func TestParseRefusesWhatDoesNotFit(t *testing.T) {
	for want, destination := range map[string]any{
		"x: expected a positive whole number, not 2.5":   new(Count),
		"x: expected True or False, not 2.5":             new(bool),
		"x: expected an array of one dimension, not 2.5": new([]float64),
	} {
		err := Parse(field("x", kindNumber, math.Float64bits(2.5)), func(string) any { return destination })
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReplyIsAPickle(t *testing.T) {
	var reply Reply
	reply.Number("x", 2)
	const want = "(" + "\x8d\x01\x00\x00\x00\x00\x00\x00\x00x" + "G\x40\x00\x00\x00\x00\x00\x00\x00" + "d."
	if got := string(reply.Bytes()); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
