package small

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func gen(r *rand.Rand, kind string, n, m int, w []float64) {
	s := 1 + 5*r.Float64()
	for x := range n {
		row := w[x*m:][:m]
		t := 0.0
		for y := range row {
			u := r.ExpFloat64()
			switch kind {
			case "shuf":
				u = math.Round(200 + 14*r.NormFloat64())
			case "faint":
				u = 1 + 1e-4*u
			case "spars":
				if r.Float64() > .3 {
					u = 0
				}
			case "spiky":
				u = math.Pow(u, 6)
			case "conf":
				if x == y {
					u += 20
				}
			case "count":
				u = math.Floor(u)
			case "gaus":
				d := (2*float64(x)/float64(n-1) - 1 - 1.5*(2*float64(y)/float64(m-1)-1)) * s
				u = math.Exp(-d * d)
			}
			row[y] = u
		}
		if kind == "spars" || kind == "count" {
			row[r.IntN(m)] += 1
		}
		for _, u := range row {
			t += u
		}
		for y := range row {
			row[y] /= t
		}
	}
}
func TestStat(t *testing.T) {
	var s Solver
	for _, sh := range [][2]int{{2, 2}, {2, 16}, {4, 4}, {16, 16}, {24, 4}, {48, 48}} {
		for _, a := range []float64{.125, .5, 1, 1.5, 4, 32} {
			fmt.Printf("%2dx%-2d %5v:", sh[0], sh[1], a)
			for _, k := range []string{"rand", "shuf", "faint", "spars", "spiky", "conf", "count", "gaus"} {
				r := rand.New(rand.NewPCG(1, 1))
				it, fail, slow := 0, 0, 0
				N := 1000
				if sh[0] > 30 {
					N = 100
				}
				for range N {
					s.Begin(&Problem{sh[0], sh[1], a, 1e-9, 0, 1000}, 1)
					gen(r, k, sh[0], sh[1], s.Entries(0, 20))
					res := s.Solve()[0]
					it += res.Iterations
					if !res.Solved {
						if res.Iterations == mostSteps {
							slow++
						} else {
							fail++
						}
					}
				}
				f := ""
				if fail+slow > 0 {
					f = fmt.Sprintf("%d/%d", fail*1000/N, slow*1000/N)
				}
				fmt.Printf(" %s %4.1f %-6s", k, float64(it)/float64(N), f)
			}
			fmt.Println()
		}
	}
}
