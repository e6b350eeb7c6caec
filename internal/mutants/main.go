// Command mutants plants each fault of its table alone, and lists those that no test notices. It is run
// from the root of the module, and never changes a file there.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A site is a file and the faults to plant in it.
type site struct {
	file string
	// guards are the packages whose tests should notice, the likeliest first.
	guards []string
	faults []fault
}

// A fault replaces a text that the file has exactly once.
type fault struct{ old, new string }

// A mutant is a file with one fault.
type mutant struct {
	name, file, text string
	guards           []string
}

const wholeSuite = "./..."

func main() {
	only := flag.String("run", "", "plant only the faults whose file or text matches this regular expression")
	near := flag.Bool("near", false, "call a fault a survivor without trying the whole suite")
	flag.Parse()
	pattern, err := regexp.Compile(*only)
	if err == nil {
		err = run(os.Stdout, sites, pattern, *near)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func run(report io.Writer, sites []site, pattern *regexp.Regexp, near bool) error {
	mutants, err := mutate(sites)
	if err != nil {
		return err
	}
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !pattern.MatchString(m.name) })
	if len(mutants) == 0 {
		return fmt.Errorf("no fault matches %q", pattern)
	}
	scratch, err := os.MkdirTemp("", "mutants")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	j := judge{scratch: scratch, sound: map[string]bool{}}
	var failures []error
	for i, m := range mutants {
		if !near {
			m.guards = append(slices.Clone(m.guards), wholeSuite)
		}
		test, err := j.killer(m)
		if errors.Is(err, errUnsound) {
			return err
		}
		switch {
		case err != nil:
			test, failures = "ERROR", append(failures, fmt.Errorf("%s: %w", m.name, err))
		case test == "":
			test, failures = "SURVIVED", append(failures, errors.New(m.name))
		}
		fmt.Fprintf(report, "%d/%d %s: %s\n", i+1, len(mutants), m.name, test)
	}
	if len(failures) > 0 {
		return fmt.Errorf("%d of %d faults were not noticed:\n%w", len(failures), len(mutants), errors.Join(failures...))
	}
	fmt.Fprintf(report, "%d faults, no survivors\n", len(mutants))
	return nil
}

// mutate reports every fault that no longer fits its file.
func mutate(sites []site) (mutants []mutant, err error) {
	for _, s := range sites {
		source, readErr := os.ReadFile(s.file)
		if readErr != nil {
			err = errors.Join(err, readErr)
			continue
		}
		for _, f := range s.faults {
			if count := strings.Count(string(source), f.old); count != 1 {
				err = errors.Join(err, fmt.Errorf("%s has %q %d times, not once", s.file, f.old, count))
			}
			name := fmt.Sprintf("%s: %q → %q", s.file, f.old, f.new)
			mutants = append(mutants, mutant{name, s.file, strings.Replace(string(source), f.old, f.new, 1), s.guards})
		}
	}
	return mutants, err
}

// A judge runs the tests.
type judge struct {
	scratch string
	sound   map[string]bool // the packages that are known to pass without a fault
}

var errUnsound = errors.New("the tests fail without any fault")

// killer returns the first test that fails with the mutant, or nothing.
func (j *judge) killer(m mutant) (string, error) {
	overlay, err := j.writeOverlay(m)
	if err != nil {
		return "", err
	}
	for _, guard := range m.guards {
		failed, err := firstFailure("-overlay", overlay, guard)
		if err != nil {
			return "", err
		}
		if failed != "" {
			return failed, j.checkSound(guard)
		}
	}
	return "", nil
}

func (j *judge) checkSound(guard string) error {
	if j.sound[guard] {
		return nil
	}
	failed, err := firstFailure(guard)
	if err != nil || failed != "" {
		return errors.Join(fmt.Errorf("%w: %s %s", errUnsound, guard, failed), err)
	}
	j.sound[guard] = true
	return nil
}

// writeOverlay returns the path of a file that has the go command read the mutant in place of its original.
func (j *judge) writeOverlay(m mutant) (string, error) {
	source, overlay := filepath.Join(j.scratch, "mutant.go"), filepath.Join(j.scratch, "overlay.json")
	description, err := json.Marshal(map[string]map[string]string{"Replace": {m.file: source}})
	if err != nil {
		return "", err
	}
	return overlay, errors.Join(os.WriteFile(source, []byte(m.text), 0o600), os.WriteFile(overlay, description, 0o600))
}

var (
	notBuilt = regexp.MustCompile(`\[(build|setup) failed\]`)
	// A panic or a timeout may name only its package.
	failure = regexp.MustCompile(`(?m)^(?:--- FAIL: |FAIL\t)(\S+)`)
)

// firstFailure runs go test, and returns the name of what failed. Code that does not compile is an error.
func firstFailure(arguments ...string) (string, error) {
	output, err := exec.Command("go", append([]string{"test", "-vet=off", "-failfast"}, arguments...)...).CombinedOutput()
	if err == nil {
		return "", nil
	}
	name := failure.FindSubmatch(output)
	if name == nil || notBuilt.Match(output) {
		return "", fmt.Errorf("go test: %w\n%s", err, output)
	}
	return string(name[1]), nil
}
