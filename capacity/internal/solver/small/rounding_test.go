package small

import (
	"math"
	"testing"
)

// The entries of a symmetric channel err by nearly all that they declare, in the way that moves its
// capacity furthest. Without the size of the offsets the bounds at α = 1 would not allow for that.
func TestBoundsHoldIfTheEntriesErrByAllTheyDeclare(t *testing.T) {
	const n, diagonal, other, declared = 4, 13.0 / 16, 1.0 / 16, 1e6
	for _, alpha := range orders {
		want := math.Log(n) + diagonal*math.Log(diagonal) + (n-1)*other*math.Log(other)
		if alpha != 1 {
			want = math.Log(n) + math.Log(math.Pow(diagonal, alpha)+(n-1)*math.Pow(other, alpha))/(alpha-1)
		}
		for _, signs := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
			var s Solver
			s.Begin(&Problem{Inputs: n, Outputs: n, Alpha: alpha, Tolerance: 1e-6, MaxIterations: 1000}, 1)
			entries, wrongBy := s.Entries(0, declared), 0.99*declared*0x1p-53
			for i := range entries {
				entries[i] = other * (1 + signs[1]*wrongBy)
			}
			for x := range n {
				entries[x*n+x] = diagonal * (1 + signs[0]*wrongBy)
			}
			if r := s.Solve()[0]; !r.Solved || r.Lower > want || r.Upper < want {
				t.Errorf("α = %v, signs %v: it has %+v, and the capacity is %v", alpha, signs, r, want)
			}
		}
	}
}

func TestLargestOffsetIsThatOfAnyRow(t *testing.T) {
	const n = 5
	for noisy := range n {
		var s Solver
		s.Begin(&Problem{Inputs: n, Outputs: 2, Alpha: 1, Tolerance: 1e-6, MaxIterations: 1000}, 1)
		entries := s.Entries(0, 0)
		for x := range n {
			entries[2*x+x%2], entries[2*x+1-x%2] = 1, 0
		}
		entries[2*noisy], entries[2*noisy+1] = 0.5, 0.5
		s.Solve()
		if got := s.largestOffset[0]; math.Abs(got-math.Ln2) > 1e-15 {
			t.Errorf("with an even row %d the largest offset is %v", noisy, got)
		}
	}
}

func TestLogOfIsAccurateNextToOne(t *testing.T) {
	for step := 0.25; step > 0x1p-54; step /= 2 {
		if got, want := logOf(1-step), math.Log1p(-step); math.Abs(got-want) > 0x1p-52*-want+0x1p-80 {
			t.Errorf("log(1 − %v) is %v, want %v", step, got, want)
		}
	}
}
