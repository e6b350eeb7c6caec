package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/alphacap/alphacap/bench"
)

// A side is a running timer, built against one version of the module.
type side struct {
	process  *exec.Cmd
	requests io.WriteCloser
	answers  *bufio.Reader
}

const timerSource = "compare/timer"

func startTree(folder string) (*side, error) {
	return start(".", filepath.Join(folder, "tree"))
}

// startCommit unpacks a commit into folder, and gives it the tree's timer and zoo.
func startCommit(commit, folder string) (*side, error) {
	source, err := unpack(commit, folder)
	if err != nil {
		return nil, err
	}
	module := filepath.Join(source, "bench")
	for _, name := range []string{timerSource, "zoo"} {
		path := filepath.Join(module, name)
		if err := cmp.Or(os.RemoveAll(path), os.CopyFS(path, os.DirFS(name))); err != nil {
			return nil, err
		}
	}
	return start(module, filepath.Join(folder, "commit"))
}

// unpack returns the folder of a commit's source.
func unpack(commit, folder string) (source string, err error) {
	archive, source := filepath.Join(folder, "source.tar"), filepath.Join(folder, "source")
	if err := os.Mkdir(source, 0o755); err != nil {
		return "", err
	}
	if err := run("..", "git", "archive", "--output", archive, "--end-of-options", commit); err != nil {
		return "", err
	}
	return source, run(source, "tar", "-xf", archive)
}

func start(module, binary string) (*side, error) {
	if err := run(module, "go", "build", "-trimpath", "-buildvcs=false", "-o", binary, "./"+timerSource); err != nil {
		return nil, err
	}
	process := exec.Command(binary)
	process.Dir, process.Stderr = filepath.Dir(binary), os.Stderr
	s := &side{process, bench.Must(process.StdinPipe()), bufio.NewReader(bench.Must(process.StdoutPipe()))}
	return s, process.Start()
}

func run(folder, program string, arguments ...string) error {
	command := exec.Command(program, arguments...)
	command.Dir, command.Stderr = folder, os.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("%v: %w", command, err)
	}
	return nil
}

// solve returns nanoseconds.
func (s *side) solve(c bench.Case, workers int) (elapsed float64) {
	var lower, upper float64
	bench.Must(fmt.Fprintln(s.requests, c.Channel, c.Alpha, workers))
	bench.Must(fmt.Fscanln(s.answers, &elapsed, &lower, &upper))
	c.Check(lower, upper)
	return elapsed
}

// stop ignores errors, because a timer that fails has said why.
func (s *side) stop() {
	_ = s.requests.Close()
	_ = s.process.Wait()
}
