//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

var errSticky = errors.New("it is another user's, in a folder where only they may replace it")

// checkAccess refuses a file that this user may not write, or may not rename another to.
func checkAccess(target string, old fs.FileInfo) error {
	const mayWrite, root = 2, 0
	if err := syscall.Access(target, mayWrite); err != nil {
		return err
	}
	folder, err := os.Stat(filepath.Dir(target))
	if err != nil {
		return err
	}
	user := os.Geteuid()
	isEntitled := user == root || user == owner(old) || user == owner(folder)
	if folder.Mode()&fs.ModeSticky != 0 && !isEntitled {
		return errSticky
	}
	return nil
}

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

// keepOwner sets the group on its own, because a user may set that and not the owner.
func keepOwner(draft *os.File, old fs.FileInfo) {
	const unchanged = -1
	draft.Chown(unchanged, int(old.Sys().(*syscall.Stat_t).Gid))
	draft.Chown(owner(old), unchanged)
}

// syncFolder does nothing for a folder that cannot be read, or whose file system cannot sync it.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err == nil {
		err = folder.Sync()
		folder.Close()
	}
	for _, impossible := range []error{fs.ErrPermission, errors.ErrUnsupported, syscall.EINVAL, syscall.EBADF} {
		if errors.Is(err, impossible) {
			return nil
		}
	}
	return err
}
