package command

import (
	"bytes"
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

type outcome struct {
	code           int
	stdout, stderr string
}

func invoke(ctx context.Context, stdin, line string) outcome {
	var stdout, stderr bytes.Buffer
	code := run(ctx, strings.Fields(line), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// inFolder moves to a new folder with some standard files and the given ones.
func inFolder(t *testing.T, files map[string]string) {
	standard := map[string]string{
		"examples/paper.csv": read(t, "../../examples/paper.csv"),
		"z.csv":              "1,0\n0.5,0.5\n",
		"bsc.csv":            ",a,b\nzero,0.9,0.1\none,0.1,0.9\n",
	}
	t.Chdir(t.TempDir())
	for _, set := range []map[string]string{standard, files} {
		for name, content := range set {
			write(t, name, content)
		}
	}
}

func write(t *testing.T, name, content string) {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func expectCode(t *testing.T, code int, line string) outcome {
	t.Helper()
	out := invoke(t.Context(), "", line)
	if out.code != code {
		t.Fatalf("%s: exit status %d, want %d\n%s", line, out.code, code, out.stderr)
	}
	return out
}

// An object is decoded without the command's own types, so that the tests pin its keys.
type object map[string]any

func decode[T any](t *testing.T, out outcome) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(out.stdout), &value); err != nil {
		t.Fatalf("%v in %q\n%s", err, out.stdout, out.stderr)
	}
	return value
}

func result(t *testing.T, line string) object {
	t.Helper()
	return decode[object](t, expectCode(t, 0, line+" --json"))
}

func near(t *testing.T, got any, want, tolerance float64) {
	t.Helper()
	if number, ok := got.(float64); !ok || !(math.Abs(number-want) <= tolerance) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func mentions(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
