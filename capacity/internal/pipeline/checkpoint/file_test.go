package checkpoint

import (
	"os"
	"testing"
)

func TestALinkToAFileNotThereYetIsWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Symlink("target", "link"); err != nil {
		t.Skip(err)
	}
	if err := newWriter("link").close(nil); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Readlink("link"); err != nil {
		t.Errorf("the link was replaced: %v", err)
	}
	r, err := openReader("target")
	if err != nil {
		t.Fatal(err)
	}
	r.file.Close()
}
