package team

import "sync"

// A FirstError keeps the error of the item with the least index, so that it does not depend on the workers.
type FirstError struct {
	Err error // to be read once the job is over

	mutex sync.Mutex
	index int
}

// Offer takes the error of an item.
func (e *FirstError) Offer(index int, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.Err == nil || index < e.index {
		e.index, e.Err = index, err
	}
}

// Limit shortens a range of items to those that could still be the first to fail.
func (e *FirstError) Limit(end int) int {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.Err == nil {
		return end
	}
	return min(end, e.index)
}
