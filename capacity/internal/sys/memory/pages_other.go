//go:build !unix

package memory

// mapPages leaves every buffer to the collector.
func mapPages(int) []byte { return nil }

func unmapPages([]byte) {}
