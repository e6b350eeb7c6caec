// Package checkpoint saves the state of a long solve, and reads it back.
//
// A file is the text of magic, a version, and records. A record is a kind, the length of its body, the
// body, and the CRC-32C of those three. All numbers are little-endian. The header comes first and an
// end record last, so a file that was cut short, changed, or written for another channel is always noticed.
package checkpoint

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"

	"github.com/alphacap/alphacap/internal/atomicfile"
)

// ErrRefused marks a file that is damaged, or is for another solve.
var ErrRefused = errors.New("the checkpoint cannot be used")

const (
	magic   = "alphacap checkpoint\n"
	version = 2

	headSize, sumSize = 1 + 8, 4
)

// The kinds of record.
const (
	headerRecord = iota + 1
	pointRecord
	// Format 1 had entropies without seals. Nothing ties them to the channel closely enough, so they are passed over.
	unsealedExactRecord
	unsealedLevelsRecord
	endRecord // its body is the number of records before it
	exactRecord
	levelsRecord
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func refuse(format string, a ...any) error {
	return fmt.Errorf("%w: %s", ErrRefused, fmt.Sprintf(format, a...))
}

// appendRecord takes parts that encoding/binary can write.
func appendRecord(dst []byte, kind byte, parts ...any) []byte {
	start := len(dst)
	dst = append(dst, kind, 0, 0, 0, 0, 0, 0, 0, 0)
	for _, part := range parts {
		var err error
		dst, err = binary.Append(dst, binary.LittleEndian, part)
		if err != nil {
			panic(err) // only a type without a fixed size can fail
		}
	}
	binary.LittleEndian.PutUint64(dst[start+1:], uint64(len(dst)-start-headSize))
	return binary.LittleEndian.AppendUint32(dst, crc32.Checksum(dst[start:], castagnoli))
}

// cutRecord takes records that have been checked.
func cutRecord(records []byte) (kind byte, body, rest []byte) {
	end := headSize + int(binary.LittleEndian.Uint64(records[1:]))
	return records[0], records[headSize:end], records[end+sumSize:]
}

// A reader checks a file's records one by one.
type reader struct {
	file    *os.File
	in      *bufio.Reader
	at      int64
	size    int64
	records uint64
	ended   bool
}

func openReader(path string) (*reader, error) {
	// Opening a pipe would wait for its writer.
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, refuse("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &reader{file: file, in: bufio.NewReader(file), size: info.Size(), at: int64(len(magic) + 4)}
	start := make([]byte, r.at)
	if _, err := io.ReadFull(r.in, start); err != nil || string(start[:len(magic)]) != magic {
		file.Close()
		return nil, refuse("it is no checkpoint of alphacap")
	}
	if found := binary.LittleEndian.Uint32(start[len(magic):]); found < 1 || found > version {
		file.Close()
		return nil, refuse("it has format version %d, and this alphacap reads up to %d", found, version)
	}
	return r, nil
}

// next appends a record, unless it is the end record.
func (r *reader) next(dst []byte) ([]byte, error) {
	head, err := r.in.Peek(headSize)
	if err != nil && err != io.EOF {
		return nil, err
	}
	room := r.size - r.at - headSize - sumSize
	if room < 0 || err != nil || binary.LittleEndian.Uint64(head[1:]) > uint64(room) {
		return nil, refuse("it is cut short or damaged at byte %d", r.at)
	}
	start, length := len(dst), headSize+int(binary.LittleEndian.Uint64(head[1:]))+sumSize
	dst = append(dst, make([]byte, length)...)
	record := dst[start:]
	if _, err := io.ReadFull(r.in, record); err != nil {
		return nil, err
	}
	if crc32.Checksum(record[:length-sumSize], castagnoli) != binary.LittleEndian.Uint32(record[length-sumSize:]) {
		return nil, refuse("the record at byte %d is damaged", r.at)
	}
	kind, body, _ := cutRecord(record)
	if (kind == headerRecord) != (r.records == 0) {
		return nil, refuse("the record at byte %d is out of place", r.at)
	}
	r.at += int64(length)
	if kind != endRecord {
		r.records++
		return dst, nil
	}
	if len(body) != 8 || binary.LittleEndian.Uint64(body) != r.records || r.at != r.size {
		return nil, refuse("it has lost records, or goes on after its end at byte %d", r.at)
	}
	r.ended = true
	return dst[:start], nil
}

// A writer replaces a file only once the new one is whole and on the disk.
type writer struct {
	file    *atomicfile.File
	records uint64
	err     error
}

// newWriter leaves any error for close to return.
func newWriter(path string) *writer {
	w := new(writer)
	w.file, w.err = atomicfile.CreateWithSuffix(path, ".part")
	if w.err == nil {
		_, w.err = w.file.Write(binary.LittleEndian.AppendUint32([]byte(magic), version))
	}
	return w
}

func (w *writer) write(records []byte) {
	for rest := records; len(rest) > 0; w.records++ {
		_, _, rest = cutRecord(rest)
	}
	if w.err == nil {
		_, w.err = w.file.Write(records)
	}
}

// close keeps the file unless there has been an error, that one included.
func (w *writer) close(err error) error {
	if w.file == nil {
		return w.err
	}
	w.write(appendRecord(nil, endRecord, w.records))
	if err := cmp.Or(err, w.err); err != nil {
		w.file.Discard()
		return err
	}
	return w.file.Commit()
}
