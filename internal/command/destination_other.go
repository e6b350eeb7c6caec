//go:build !unix

package command

import "os"

func openDescriptor(string) (*os.File, error) { return nil, nil }

func outliveClosedPipes() {}
