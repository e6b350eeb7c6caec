//go:build !unix

package command

import "os"

var forwardedSignals []os.Signal
