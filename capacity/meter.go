package capacity

import (
	"time"

	"github.com/alphacap/alphacap/capacity/internal/sys/sweep"
)

// A meter estimates the time left from the pace of the sweep under way.
type meter struct {
	notify func(Sweep)
	task   sweep.Task
	// The first report of the sweep, by which any restored blocks have been counted, and the last.
	since       time.Time
	first, last float64
}

var sweepWorks = [...]Work{sweep.Surveying: WorkSurvey, sweep.Entropies: WorkEntropies, sweep.Pricing: WorkPricing}

func (m *meter) note(task sweep.Task, done float64) {
	if task != m.task || done < m.last || m.since.IsZero() {
		m.task, m.since, m.first = task, time.Now(), done
	}
	if m.last = done; m.notify == nil || task == sweep.Solving {
		return
	}
	report := Sweep{Work: sweepWorks[task], Done: min(done, 1)}
	if done > m.first {
		report.Left = time.Duration(min(float64(time.Since(m.since))*(1-report.Done)/(done-m.first), 1<<62))
	}
	m.notify(report)
}
