package command

import (
	"cmp"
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
