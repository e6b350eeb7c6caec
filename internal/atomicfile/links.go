package atomicfile

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
)

// Linux follows no more links than this.
const mostLinks = 40

var (
	errNoName       = errors.New("it does not name a file")
	errTooManyLinks = errors.New("too many levels of symbolic links")
)

// Follow returns the path and then each one that its symbolic links lead to, all absolute and with
// no links among their folders. Unlike with filepath.EvalSymlinks, the last need not exist.
func Follow(path string) (chain []string, err error) {
	for range mostLinks + 1 {
		folder, name := filepath.Split(path)
		if name == "" {
			return nil, errNoName
		}
		folder, err = realFolder(folder)
		if err != nil {
			return nil, err
		}
		path = filepath.Join(folder, name)
		chain = append(chain, path)
		next, err := os.Readlink(path)
		if err != nil {
			return chain, nil // it is no link
		}
		if !filepath.IsAbs(next) {
			// Join would cancel ".." against the name before it, which is wrong if that is a link.
			next = folder + string(filepath.Separator) + next
		}
		path = next
	}
	return nil, errTooManyLinks
}

func realFolder(folder string) (string, error) {
	folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
	if err != nil || filepath.IsAbs(folder) {
		return folder, err
	}
	// The working folder may be known by a name with links in it, too.
	working, err := os.Getwd()
	if err == nil {
		working, err = filepath.EvalSymlinks(working)
	}
	return filepath.Join(working, folder), err
}
