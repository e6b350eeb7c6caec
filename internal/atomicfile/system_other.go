//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

func checkAccess(string, fs.FileInfo) error { return nil }

func keepOwner(*os.File, fs.FileInfo) {}

func syncFolder(string) error { return nil }
