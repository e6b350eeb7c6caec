//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s has %q (%v), want %q", path, got, err, want)
	}
}

func wantFiles(t *testing.T, want ...string) {
	t.Helper()
	if got, _ := filepath.Glob("*"); !slices.Equal(got, want) {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

func TestTheOldContentStaysUntilTheCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", []byte("old"), 0o666), os.WriteFile("other", []byte("other"), 0o666))
	for _, want := range []string{"old", "new"} {
		must(t, os.Symlink("other", "file.part"))
		f, err := CreateWithSuffix("file", ".part")
		must(t, err)
		_, err = f.Write([]byte("new"))
		must(t, err)
		wantContent(t, "file", "old")
		if want == "new" {
			must(t, f.Commit())
		} else {
			f.Discard()
		}
		wantContent(t, "file", want)
		wantContent(t, "other", "other")
		wantFiles(t, "file", "other")
	}
}

func TestLinksAreWrittenThrough(t *testing.T) {
	root := t.TempDir()
	t.Chdir(root)
	must(t, os.MkdirAll("far/deep", 0o777), os.Symlink("far/deep", "near"),
		os.Symlink("a", "plain"),
		os.Symlink(filepath.Join(root, "far/b"), "absolute"),
		os.Symlink("second", "first"), os.Symlink("far/c", "second"),
		os.Symlink("../d", "far/deep/up"),
		os.Symlink("near/../e", "across"))
	for link, target := range map[string]string{"plain": "a", "absolute": "far/b", "first": "far/c", "near/up": "far/d", "across": "far/e"} {
		for _, content := range []string{"while it dangles", "once it is there"} {
			must(t, Write(link, []byte(content)))
			wantContent(t, target, content)
			_, err := os.Readlink(link)
			must(t, err)
		}
	}
	t.Chdir(filepath.Join(root, "near"))
	must(t, Write("../f", []byte("above")))
	wantContent(t, filepath.Join(root, "far/f"), "above")
}

func TestPermissionsAndOwnerAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	must(t, Write("file", nil))
	if info, _ := os.Stat("file"); info.Mode() != 0o640 {
		t.Errorf("a new file has mode %v, against the umask", info.Mode())
	}
	user := os.Geteuid()
	if os.Chown("file", 12345, 12345) == nil {
		user = 12345
	}
	must(t, os.Chmod("file", 0o606), Write("file", nil))
	if info, _ := os.Stat("file"); info.Mode() != 0o606 || owner(info) != user {
		t.Errorf("got mode %v and owner %d, want 0606 and %d", info.Mode(), owner(info), user)
	}
}

func TestRefusalsNameThePathAndLeaveNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("folder", 0o777), os.WriteFile("locked", []byte("old"), 0o444), os.Symlink("loop", "loop"), os.Symlink("missing/file", "astray"))
	for path, want := range map[string]error{
		"folder": errNotRegular, "locked": errReadOnly, "loop": syscall.ELOOP, "astray": fs.ErrNotExist, "missing/file": fs.ErrNotExist,
		"missing/": errNoName, "": errNoName, "locked/file": syscall.ENOTDIR, strings.Repeat("n", 300): syscall.ENAMETOOLONG,
	} {
		for _, err := range []error{Check(path), Write(path, []byte("new"))} {
			if !errors.Is(err, want) || !strings.Contains(err.Error(), " "+path+": ") {
				t.Errorf("%q: got %v, want %v", path, err, want)
			}
		}
	}
	must(t, Check("fine"), Check(strings.Repeat("n", 255)))
	wantContent(t, "locked", "old")
	wantFiles(t, "astray", "folder", "locked", "loop")
}

func TestAFailedCommitLeavesNoDraft(t *testing.T) {
	t.Chdir(t.TempDir())
	f, err := CreateWithSuffix("file", ".part")
	must(t, err, os.Mkdir("file", 0o777))
	if f.Commit() == nil {
		t.Error("a folder was replaced")
	}
	wantFiles(t, "file")
}
