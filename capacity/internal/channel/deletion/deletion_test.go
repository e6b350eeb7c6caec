package deletion

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/alphacap/alphacap/capacity/internal/channel/operator"
	"github.com/alphacap/alphacap/internal/tier"
)

// byDefinition tries every choice of the bits to keep.
func byDefinition(s shape, x int) []float64 {
	row, ways := make([]float64, 1<<s.kept), 0.0
	for choice := range uint(1 << s.sent) {
		if bits.OnesCount(choice) != s.kept {
			continue
		}
		y := 0
		for place := s.sent - 1; place >= 0; place-- {
			if choice>>place&1 == 1 {
				y = y<<1 | x>>place&1
			}
		}
		row[y]++
		ways++
	}
	for y := range row {
		row[y] /= ways
	}
	return row
}

func expand(t *testing.T, r operator.Reader, outputs, x int) []float64 {
	line, err := r.Read(x)
	if err != nil {
		t.Fatal(err)
	}
	row := make([]float64, outputs)
	for k, y := range line.Columns {
		row[y] += line.Values[k]
	}
	return row
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-13*math.Abs(b) }

func eachShape(longest int, test func(shape, *operator.Source)) {
	for sent := 1; sent <= longest; sent++ {
		for kept := range sent + 1 {
			test(shape{sent, kept}, New(sent, kept))
		}
	}
}

func TestRowsAndEntropies(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range tier.Each {
		eachShape(12, func(s shape, source *operator.Source) {
			c, x := newCounter(s), 0
			for range 24 {
				x = (x + []int{1, 1, 0, random.IntN(source.Inputs)}[random.IntN(4)]) % source.Inputs
				want, offset := byDefinition(s, x), 0.0
				for _, w := range want {
					offset += w * math.Log(max(w, 1e-300))
				}
				if above := c.OffsetAbove(x); above < offset || above > offset+2*roughLogError {
					t.Fatalf("%v, row %d: the bound is %v on %v", s, x, above, offset)
				}
				if random.IntN(2) == 0 && math.Abs(c.Offset(x)-offset) > 1e-13 {
					t.Fatalf("%v, row %d: the offset is %v, want %v", s, x, c.Offset(x), offset)
				}
				if random.IntN(2) == 0 && !slices.EqualFunc(expand(t, c, source.Outputs, x), want, near) {
					t.Fatalf("%v, row %d is %v, want %v", s, x, expand(t, c, source.Outputs, x), want)
				}
			}
			if line, _ := c.Read(source.Inputs / 3); len(line.Values) != source.LongestRow {
				t.Errorf("%v: the alternating word has %d subsequences, want %d", s, len(line.Values), source.LongestRow)
			}
		})
	}
}

func checkProducts(t *testing.T, s shape, leadersOnly bool) {
	source, random := New(s.sent, s.kept), rand.New(rand.NewPCG(3, 4))
	if !leadersOnly {
		source = source.WithoutSymmetry()
	}
	products := source.Operator(operator.Power{Alpha: 1, LeadersOnly: leadersOnly}).NewProducts()
	x, sum, wantSum := make([]float64, source.Outputs), make([]float64, source.Outputs), make([]float64, source.Outputs)
	for y := range x {
		x[y] = random.Float64()
	}
	reader, dots, p := source.NewReader(), make([]float64, source.Block), make([]float64, source.Block)
	for block := range source.Blocks() {
		from, _ := source.Span(block)
		products.Average(dots, x, from)
		clear(p)
		for _, input := range source.Leaders(nil, block) {
			if source.Block > 1<<10 && random.IntN(100) > 0 {
				continue
			}
			line, _ := reader.Read(input)
			p[input-from] = random.Float64()
			want := 0.0
			for k, y := range line.Columns {
				want += line.Values[k] * x[y]
				wantSum[y] += line.Values[k] * p[input-from]
			}
			if !near(dots[input-from], want) {
				t.Fatalf("%v, row %d: the product is %v, want %v", s, input, dots[input-from], want)
			}
		}
		products.Spread(sum, p, from)
	}
	if !slices.EqualFunc(sum, wantSum, near) {
		t.Fatalf("%v: the sums are not those of the rows", s)
	}
}

func TestProducts(t *testing.T) {
	for range tier.Each {
		for _, leadersOnly := range []bool{false, true} {
			eachShape(9, func(s shape, _ *operator.Source) { checkProducts(t, s, leadersOnly) })
			for _, s := range []shape{{17, 1}, {17, 6}, {17, 12}, {17, 16}, {16, 16}} {
				checkProducts(t, s, leadersOnly)
			}
		}
	}
}

func TestEachOrbitHasOneLeaderAndEqualRows(t *testing.T) {
	eachShape(9, func(s shape, source *operator.Source) {
		columns, covered, leaders := source.Symmetry.Columns(), make([]int, source.Inputs), 0
		folded := func(x int) []float64 {
			sums := make([]float64, len(columns.Sizes))
			for y, w := range byDefinition(s, x) {
				sums[columns.Of[y]] += w * w
			}
			return sums
		}
		for block := range source.Blocks() {
			for _, leader := range source.Leaders(nil, block) {
				leaders++
				for _, x := range source.Orbit(nil, leader) {
					covered[x]++
					if source.Orbit(nil, x)[0] != leader || !slices.EqualFunc(folded(x), folded(leader), near) {
						t.Fatalf("%v: %d is not like its leader %d", s, x, leader)
					}
				}
			}
		}
		if slices.Min(covered) != 1 || slices.Max(covered) != 1 || leaders > source.LeaderCount() {
			t.Fatalf("%v: %d leaders cover the inputs %v times", s, leaders, covered)
		}
	})
}

func TestRoughLogarithm(t *testing.T) {
	for active := range tier.Each {
		for step := range 1 << 15 {
			x := math.Ldexp(1+float64(step)/(1<<15), step%45)
			list := slices.Repeat([]float64{x}, 1+step%67)
			if got := roughSumXLogX(list) / x / float64(len(list)); math.Abs(got-math.Log(x)) > 0.9*roughLogError {
				t.Fatalf("%v: log %v is %v, want %v", active, x, got, math.Log(x))
			}
		}
	}
}

func BenchmarkOffsets(b *testing.B) {
	for name, s := range map[string]shape{"29,14": {29, 14}, "29,8": {29, 8}, "24,18": {24, 18}} {
		for by, method := range map[string]method{"rough": roughly, "exact": exactly} {
			b.Run(name+"/"+by, func(b *testing.B) {
				c := newCounter(s)
				for x := 0x0d36a000; b.Loop(); x++ {
					c.offset(x%(1<<s.sent), method)
				}
			})
		}
	}
}
