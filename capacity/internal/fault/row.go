package fault

import "fmt"

// A RowError says which row of a channel is at fault.
type RowError struct {
	Row   int     // counted from 0
	Col   int     // counted from 0, or −1 for the whole row
	Value float64 // the entry for ErrEntry, the sum for ErrRowSum
	Err   error   // ErrEntry, ErrRowSum, or another cause, such as a row function's error
}

func (e *RowError) Error() string {
	switch {
	case e.Err == ErrEntry:
		return fmt.Sprintf("row %d, column %d is %v; entries must be finite and not negative", e.Row, e.Col, e.Value)
	case e.Err == ErrRowSum && e.Value == 0:
		return fmt.Sprintf("row %d has only zeros, so it is no distribution", e.Row)
	case e.Err == ErrRowSum:
		return fmt.Sprintf("row %d sums to %.6g, not 1; for weights or counts use NormalizeRows", e.Row, e.Value)
	}
	return fmt.Sprintf("row %d: %v", e.Row, e.Err)
}

// Unwrap returns the cause.
func (e *RowError) Unwrap() error { return e.Err }
