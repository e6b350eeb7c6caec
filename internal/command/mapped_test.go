//go:build linux || darwin

package command

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

// A truncating reader cuts the channel's file short when the costs are read, which is after that has been mapped.
type truncating struct{ *strings.Reader }

func (r truncating) Read(p []byte) (int, error) {
	if err := os.Truncate("large.npy", 1000); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

func TestAMappedFileThatIsTruncatedGivesAnError(t *testing.T) {
	const n = 1024
	header := fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (1024, 1024), }")
	content, err := binary.Append([]byte(header), binary.LittleEndian, slices.Repeat([]float64{1.0 / n}, n*n))
	if err != nil {
		t.Fatal(err)
	}
	inFolder(t, map[string]string{"large.npy": string(content)})
	var stdout, stderr strings.Builder
	costs := truncating{strings.NewReader(strings.Repeat("0\n1\n", n/2))}
	status := run(t.Context(), strings.Fields("solve large.npy --cost - --budget 0.25"), costs, &stdout, &stderr)
	if status != exitBadInput || stdout.Len() > 0 {
		t.Errorf("the status is %d, and the output %q", status, stdout.String())
	}
	mentions(t, stderr.String(), "large.npy", "truncated")
}
