package mpi

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func settings(pairs map[string]string) func(string) string {
	return func(name string) string { return pairs[name] }
}

func TestTheLaunchersOwnLibraryIsTriedFirst(t *testing.T) {
	for want, set := range map[string]map[string]string{
		"libmpi.so.40": {"OMPI_COMM_WORLD_SIZE": "2", "PMI_RANK": "0"},
		"libmpi.so.12": {"PMI_RANK": "0"},
		"/opt/own.so":  {"PMI_RANK": "0", LibrarySetting: "/opt/own.so"},
	} {
		if l, _ := find(candidates(settings(set), nil), func(name string) (*library, error) { return &library{path: name}, nil }); l.path != want {
			t.Errorf("%v loads %s", set, l.path)
		}
	}
}

func TestWithoutALibraryThereIsAdvice(t *testing.T) {
	_, err := find(candidates(settings(nil), nil), func(name string) (*library, error) { return nil, errors.New(name + ": no such file") })
	for _, part := range []string{"apt-get install", LibrarySetting, "libmpich.so.12: no such file"} {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q is missing from: %v", part, err)
		}
	}
}

func TestALibraryThatIgnoresTheLauncherIsRefused(t *testing.T) {
	four := settings(map[string]string{"PMI_SIZE": "4"})
	if checkLaunch(four, &library{}, 1) == nil {
		t.Error("four worlds of one were accepted")
	}
	if err := errors.Join(checkLaunch(four, &library{}, 4), checkLaunch(settings(nil), &library{}, 1)); err != nil {
		t.Error(err)
	}
}

func TestALibraryIsFoundBesideTheLauncherOnPath(t *testing.T) {
	root, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(root)
	for _, file := range []string{
		"conda/bin/mpirun", "conda/lib/libmpi.so.40", "spack/bin/mpiexec", "spack/lib64/libmpi.so.12",
		"new/bin/mpirun", "new/lib/libmpi_abi.so.1", "module/libmpi.so.40",
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, nil, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	if err := errors.Join(os.MkdirAll("links/bin", 0o777), os.Symlink("../../conda/bin/mpirun", "links/bin/mpirun")); err != nil {
		t.Skip(err)
	}
	module := filepath.Join(root, "module")
	for _, c := range []struct {
		onPath, want string
		set          map[string]string
	}{
		{"conda/bin", "conda/lib/libmpi.so.40", nil},
		{"links/bin", "conda/lib/libmpi.so.40", nil},
		{"spack/bin", "spack/lib64/libmpi.so.12", nil},
		{"new/bin", "new/lib/libmpi_abi.so.1", map[string]string{"PMI_RANK": "0"}},
		{"conda/bin", "module/libmpi.so.40", map[string]string{"LD_LIBRARY_PATH": module}},
		{"spack/bin", "spack/lib64/libmpi.so.12", map[string]string{"LD_LIBRARY_PATH": module, "PMI_RANK": "0"}},
	} {
		t.Setenv("PATH", filepath.Join(root, c.onPath))
		if got := candidates(settings(c.set), findLaunchers())[0]; got != filepath.Join(root, c.want) {
			t.Errorf("%+v: %s is tried first", c, got)
		}
	}
}
