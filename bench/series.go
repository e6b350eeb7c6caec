package bench

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/kernel"
)

// A Series has one contestant's nanoseconds in each round.
type Series []float64

// Median is the middle one.
func (s Series) Median() float64 { return slices.Sorted(slices.Values(s))[len(s)/2] }

// Over is the median of the ratios within each round.
func (s Series) Over(other Series) float64 {
	ratios := make(Series, len(s))
	for i := range s {
		ratios[i] = s[i] / other[i]
	}
	return ratios.Median()
}

// Machine says where a series is measured.
func Machine() string {
	return fmt.Sprintf("%s, backend %s, %d threads, %s", processor(), kernel.Backend(), runtime.GOMAXPROCS(0), runtime.Version())
}

// processor gives the family and the model too, because a virtual machine's name for it is vague.
func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	facts := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(line, ":")
		facts[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	if facts["model name"] == "" {
		return runtime.GOARCH
	}
	return fmt.Sprintf("%s (family %s, model %s)", facts["model name"], facts["cpu family"], facts["model"])
}
