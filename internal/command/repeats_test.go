package command

import (
	"cmp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestOnlyListsMayRepeat(t *testing.T) {
	inFolder(t, map[string]string{"cost": "0\n1\n"})
	for _, command := range newApp(nil, nil, nil).rootCommand().Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			value := cmp.Or(flag.DefValue, "1")
			if mayRepeat(flag) || flag.Value.Set(value) != nil {
				return
			}
			given := " --" + flag.Name + "=" + value
			mentions(t, expectCode(t, exitBadUsage, command.Name()+" bsc.csv"+given+given).stderr, "--"+flag.Name+" is given twice")
		})
	}
	expectCode(t, 0, "solve bsc.csv --cost cost --budget 0.4 --cost cost --budget 0.3")
	mentions(t, expectCode(t, 0, "__complete solve --json --json --rows n").stdout, "normalize")
}

func TestRowsAsIsSaysWhenItHasNoEffect(t *testing.T) {
	inFolder(t, map[string]string{"pairs": "0 5\n1 7\n1 5\n0 5\n"})
	for source, warns := range map[string]bool{"--channel random:4,3,1": true, "pairs --samples": true, "bsc.csv": false} {
		if said := expectCode(t, 0, "solve --rows as-is "+source).stderr; strings.Contains(said, "no effect") != warns {
			t.Errorf("%s says %q", source, said)
		}
	}
}
