// Package atomicfile replaces a file in one step. Whatever fails, and even if the machine
// stops, the path has either its old content or all of the new.
//
// A symbolic link is written through, even one to a file that is not there yet. A file that
// exists keeps its permissions, and its owner and group as far as the process may set them.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A File takes the place of a path when it is committed. Its errors name that path.
type File struct {
	draft        *os.File
	path, target string // as given, and at the end of its links
}

var (
	errNotRegular = errors.New("it is not a regular file")
	errReadOnly   = errors.New("it is read-only")
)

// CreateWithSuffix writes the draft under the file's name with a suffix added, so that processes which
// were killed leave one draft at most. Only one process at a time may write the path in this way.
func CreateWithSuffix(path, suffix string) (*File, error) {
	target, old, err := locate(path)
	if err != nil {
		return nil, named(path, err)
	}
	// What is left there might be a link, and must not be written through.
	os.Remove(target + suffix)
	return create(path, target, target+suffix, old)
}

// createUnique takes a path that a user has chosen, and so respects a file's protection, which renaming would not.
func createUnique(path string) (*File, error) {
	target, old, err := locate(path)
	if err == nil && old != nil {
		err = checkProtection(target, old)
	}
	if err != nil {
		return nil, named(path, err)
	}
	return create(path, target, filepath.Join(filepath.Dir(target), ".alphacap-"+rand.Text()), old)
}

// locate returns the file that a path leads to. old is nil if that is not there yet.
func locate(path string) (target string, old fs.FileInfo, err error) {
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return "", nil, err
	case !old.Mode().IsRegular():
		return "", nil, errNotRegular
	}
	chain, err := Follow(path)
	if err != nil {
		return "", nil, err
	}
	return chain[len(chain)-1], old, nil
}

func checkProtection(target string, old fs.FileInfo) error {
	const anyoneWrites = 0o222
	if old.Mode().Perm()&anyoneWrites == 0 {
		return errReadOnly
	}
	return checkAccess(target, old)
}

func create(path, target, draftName string, old fs.FileInfo) (*File, error) {
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // no one may open the draft who could not open the file
	}
	draft, err := os.OpenFile(draftName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, &fs.PathError{Op: "create a file beside", Path: path, Err: cause(err)}
	}
	if old != nil {
		// Some file systems have no owners or permissions to keep.
		keepOwner(draft, old)
		draft.Chmod(old.Mode().Perm())
	}
	return &File{draft, path, target}, nil
}

func (f *File) Write(content []byte) (int, error) {
	n, err := f.draft.Write(content)
	return n, named(f.path, err)
}

// Commit puts the file in place, and returns once both it and its name are on the disk.
func (f *File) Commit() error {
	err := cmp.Or(f.draft.Sync(), f.draft.Close())
	if err == nil {
		err = os.Rename(f.draft.Name(), f.target)
	}
	if err != nil {
		f.Discard()
		return named(f.path, err)
	}
	return named(f.path, syncFolder(filepath.Dir(f.target)))
}

// Discard leaves the path as it was.
func (f *File) Discard() {
	f.draft.Close()
	os.Remove(f.draft.Name())
}

// Write replaces a regular file that may be written, or makes a new one.
func Write(path string, content []byte) error {
	f, err := createUnique(path)
	if err != nil {
		return err
	}
	if _, err := f.Write(content); err != nil {
		f.Discard()
		return err
	}
	return f.Commit()
}

// Check finds out early whether Write would work, and leaves nothing behind.
func Check(path string) error {
	f, err := createUnique(path)
	if err != nil {
		return err
	}
	f.Discard()
	return nil
}

// named reports an error under the path that the caller gave. The draft's name would tell a user nothing.
func named(path string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: "write", Path: path, Err: cause(err)}
}

func cause(err error) error { return cmp.Or(errors.Unwrap(err), err) }
