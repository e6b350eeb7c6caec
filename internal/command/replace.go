package command

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A replacement is a new file that takes the place of a path once it is whole.
type replacement struct {
	*os.File
	target string
}

// newReplacement follows a link, and keeps the permissions of a file that exists.
func newReplacement(path string) (*replacement, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path
	}
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case !old.Mode().IsRegular():
		return nil, errors.New(path + " is not a regular file")
	case old.Mode().Perm()&0o222 == 0:
		return nil, errors.New(path + " is read-only")
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(target), ".alphacap-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		failed.Path = path // the temporary name would tell the user nothing
	}
	if err != nil {
		return nil, err
	}
	if old != nil {
		file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	return &replacement{file, target}, nil
}

// checkWritable finds out early whether replaceFile would work, and leaves nothing behind.
func checkWritable(path string) error {
	r, err := newReplacement(path)
	if err != nil {
		return err
	}
	return cmp.Or(r.Close(), os.Remove(r.Name()))
}

// replaceFile leaves the path with either its old content or all of the new.
func replaceFile(path string, content []byte) error {
	r, err := newReplacement(path)
	if err != nil {
		return err
	}
	_, err = r.Write(content)
	err = cmp.Or(err, r.Sync(), r.Close())
	if err == nil {
		err = os.Rename(r.Name(), r.target)
	}
	if err != nil {
		os.Remove(r.Name())
	}
	return err
}
