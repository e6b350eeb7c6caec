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

// A mutant is the module with a fault.
type mutant struct {
	name   string
	texts  map[string]string // of the files that differ
	guards []string
}

const wholeSuite = "./..."

func main() {
	only := flag.String("run", "", "plant only the faults whose file or text matches this regular expression")
	near := flag.Bool("near", false, "call a fault a survivor without trying the whole suite")
	flag.Parse()
	pattern, patternErr := regexp.Compile(*only)
	mutants, aloneErr := eachAlone(sites)
	joint, jointErr := together("the depths and roundings of the forms, all zero at once", formsWithoutErrors)
	err := errors.Join(patternErr, aloneErr, jointErr)
	if err == nil {
		err = run(os.Stdout, append(mutants, joint), pattern, *near)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutants:", err)
		os.Exit(1)
	}
}

func run(report io.Writer, mutants []mutant, pattern *regexp.Regexp, near bool) error {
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

// eachAlone makes a mutant of each fault, and reports every one that no longer fits its file.
func eachAlone(sites []site) (mutants []mutant, err error) {
	for _, s := range sites {
		for _, f := range s.faults {
			m, misfit := together(fmt.Sprintf("%s: %q → %q", s.file, f.old, f.new), []site{{s.file, s.guards, []fault{f}}})
			mutants, err = append(mutants, m), errors.Join(err, misfit)
		}
	}
	return mutants, err
}

// together makes one mutant of all the faults. The sites are in different files.
func together(name string, sites []site) (m mutant, err error) {
	m = mutant{name: name, texts: map[string]string{}}
	for _, s := range sites {
		source, readErr := os.ReadFile(s.file)
		if readErr != nil {
			return m, readErr
		}
		text := string(source)
		for _, f := range s.faults {
			if count := strings.Count(text, f.old); count != 1 {
				err = errors.Join(err, fmt.Errorf("%s has %q %d times, not once", s.file, f.old, count))
			}
			text = strings.Replace(text, f.old, f.new, 1)
		}
		m.texts[s.file], m.guards = text, append(m.guards, s.guards...)
	}
	return m, err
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

// writeOverlay returns the path of a file that has the go command read the mutant's texts in place of their originals.
func (j *judge) writeOverlay(m mutant) (string, error) {
	replacements := map[string]string{}
	for file, text := range m.texts {
		path := filepath.Join(j.scratch, fmt.Sprintf("%d.go", len(replacements)))
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return "", err
		}
		replacements[file] = path
	}
	description, err := json.Marshal(map[string]map[string]string{"Replace": replacements})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(j.scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, description, 0o600)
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
