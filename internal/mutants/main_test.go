package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

const tested = "package tiny\n\nfunc Bound() int { return 10 + 1 }\n"

func TestEveryFaultFitsItsFile(t *testing.T) {
	t.Chdir("../..")
	if _, err := eachAlone(append(formsWithoutErrors, sites...)); err != nil {
		t.Fatal(err)
	}
}

func TestEachOutcomeOfAFault(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"go.mod":       "module tiny\n",
		"tiny.go":      tested,
		"tiny_test.go": "package tiny\n\nimport \"testing\"\n\nfunc TestBound(t *testing.T) {\n\tif Bound() < 10 {\n\t\tt.Fail()\n\t}\n}\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for f, want := range map[fault]string{
		{"10", "5"}:   "TestBound\n1 faults, no survivors",
		{" + 1", ""}:  "SURVIVED",
		{"10", "ten"}: "undefined: ten",
		{"11", "0"}:   `has "11" 0 times`,
		{"1", "0"}:    `has "1" 2 times`,
	} {
		var report strings.Builder
		mutants, err := eachAlone([]site{{"tiny.go", []string{"."}, []fault{f}}})
		if err == nil {
			err = run(&report, mutants, regexp.MustCompile(""), true)
		}
		if err != nil {
			report.WriteString(err.Error())
		}
		if !strings.Contains(report.String(), want) || (err == nil) != strings.Contains(want, "no survivors") {
			t.Errorf("%v gives %q, want %q", f, report.String(), want)
		}
	}
	if text, _ := os.ReadFile("tiny.go"); string(text) != tested {
		t.Errorf("the file has become %q", text)
	}
}
