package command

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

func TestBadUsage(t *testing.T) {
	inFolder(t, nil)
	for line, says := range map[string]string{
		"help nonsense": "nonsense", "help solve nonsense": "nonsense", "completion nonsense": "nonsense", "completion bash more": "more",
		"solve z.csv --encoding klingon": "utf-8", "solve z.csv --delimiter x": "--delimiter",
		"solve z.csv --shuffles 9": "--rows normalize", "solve z.csv --samples --confidence 95": "between 0 and 1",
		"solve z.csv --samples --confidence 0.9 --cost c --budget 1": "--cost", "solve z.csv --samples --confidence 0.9 --csv": "--json",
		"solve z.csv --by 1": "--samples", "solve z.csv --samples --binning log": "--bins", "solve z.csv --samples --where day": "COLUMN=VALUE",
		"solve z.csv --samples --by 1 --plot a.svg": "--where", "solve --samples z.csv z.csv z.csv": "not 3", "solve --samples z.csv z.csv --by 1": "one file",
		"info z.csv --observed --input p": "not both", "info --channel random:2,2,1 --observed": "for files",
	} {
		if out := expectCode(t, exitBadUsage, line); out.stdout != "" || !strings.Contains(out.stderr, says) {
			t.Errorf("%s: %+v", line, out)
		}
	}
	mentions(t, expectCode(t, 0, "help solve").stdout, "--alpha")
	mentions(t, expectCode(t, 0, "completion").stdout, "zsh")
}

func TestCSVKeepsJoiners(t *testing.T) {
	const persian, emoji = "نیم\u200cفاصله", "👩\u200d🔬"
	inFolder(t, map[string]string{"w.csv": "input,x,y\n" + persian + ",1,0\n" + emoji + ",0,1\n"})
	mentions(t, expectCode(t, 0, "solve w.csv --csv").stdout, "\n"+persian+",", "\n"+emoji+",")
}

// A closedPipe notes whether the picture was there at its first write, which would end the process.
type closedPipe struct{ pictureErr error }

func (p *closedPipe) Write([]byte) (int, error) {
	_, err := os.Stat("out.svg")
	p.pictureErr = errors.Join(p.pictureErr, err)
	return 0, io.ErrClosedPipe
}

func TestThePictureIsSafe(t *testing.T) {
	inFolder(t, map[string]string{"old.svg": "old", "folder.svg/file": ""})
	for _, path := range []string{"absent/out.svg", "folder.svg"} {
		mentions(t, expectCode(t, exitBadInput, "solve absent.csv --plot "+path).stderr, path)
	}
	expectCode(t, exitBadInput, "solve absent.csv --plot old.svg")
	if read(t, "old.svg") != "old" {
		t.Error("a failed run changed the picture")
	}
	var pipe closedPipe
	code := run(t.Context(), strings.Fields("solve --channel random:2000,2,1 --json --plot out.svg"), nil, &pipe, io.Discard)
	if code != exitBadInput || pipe.pictureErr != nil {
		t.Errorf("exit status %d, %v", code, pipe.pictureErr)
	}
	// A second name for the old file shows whether that was written over.
	if err := os.Link("old.svg", "kept.svg"); err == nil {
		expectCode(t, 0, "solve z.csv --plot old.svg")
		mentions(t, svgText(t, "old.svg"), "probability")
		if read(t, "kept.svg") != "old" {
			t.Error("the picture was written in place")
		}
	}
	if left, _ := filepath.Glob(".alphacap*"); left != nil {
		t.Errorf("%v was left behind", left)
	}
}

func TestTheGapFillsItsPanel(t *testing.T) {
	var p picture
	p.addTrace([]tracePoint{{Upper: 0.5}, {K: 1, Upper: 1e-11}}, "capacity")
	page := draw.New(vgsvg.New(7*vg.Inch, 3*vg.Inch))
	bounds, gap := p.panels[0].DataCanvas(page), p.panels[1].DataCanvas(page)
	if gap.Size().Y < 0.9*bounds.Size().Y {
		t.Errorf("the gap is %v high, and the bounds %v", gap.Size().Y, bounds.Size().Y)
	}
}
