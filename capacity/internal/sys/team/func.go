package team

// A Func is a Job for work that is large enough to allocate a closure.
type Func func(worker, part int)

// Do calls f.
func (f Func) Do(worker, part int) { f(worker, part) }
