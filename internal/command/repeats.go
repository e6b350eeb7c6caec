package command

import (
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// refuseRepeats makes every subcommand refuse a flag that is given twice, unless
// it collects a list. The later value would otherwise replace the earlier in silence.
func refuseRepeats(root *cobra.Command, args []string) {
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		if command.DisableFlagParsing { // as when a shell asks for completions
			return nil
		}
		seen := map[string]bool{}
		return command.Flags().ParseAll(args, func(flag *pflag.Flag, _ string) error {
			if seen[flag.Name] && !mayRepeat(flag) {
				return fmt.Errorf("--%s is given twice, but it cannot repeat", flag.Name)
			}
			seen[flag.Name] = true
			return nil
		})
	}
}

// mayRepeat reports whether a flag keeps each value: in a list, or by calling a function.
func mayRepeat(flag *pflag.Flag) bool {
	_, isList := flag.Value.(pflag.SliceValue)
	return isList || flag.Value.Type() == "func"
}
