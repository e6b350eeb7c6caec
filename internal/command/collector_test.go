package command

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"
)

func TestOnlyTheFirstCollectionIsDelayed(t *testing.T) {
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	delayFirstCollection()
	percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	for range 10_000 {
		runtime.GC()
		metrics.Read(percent)
		if percent[0].Value.Uint64() == 100 {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Errorf("the collector stays at %d%%", percent[0].Value.Uint64())
}
