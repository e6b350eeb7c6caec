package zoo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alphacap/alphacap/capacity"
)

// A Problem is one solve.
type Problem struct {
	// Name is that of the channel. If that has several problems, "/order/limit" follows.
	Name     string
	Make     func() *Matrix
	Alpha    float64
	Budget   func(*Matrix) float64 // of power, or nil for no limit
	Memory   int64                 // or 0 for the default
	Capacity float64               // to within 1e-9, or 0 if it is not known
}

// Sets has the lists of problems by name.
var Sets = map[string][]Problem{"zoo": everySpecies(), "cliffs": Cliffs, "smooth": slices.Concat(ManyRowsInUse, FlatOptima)}

func fixed(budget float64) func(*Matrix) float64 { return func(*Matrix) float64 { return budget } }

func everySpecies() (problems []Problem) {
	const powerBudget = 1.0 / 18 // a sixth of what the uniform input spends on a line
	for _, inputs := range []int{1000, 10_000} {
		for _, species := range All {
			for _, alpha := range []float64{0.1, 1, 4} {
				name, build := fmt.Sprintf("%s/%d/%v/", species.Name, inputs, alpha), func() *Matrix { return species.Make(inputs) }
				problems = append(problems,
					Problem{Name: name + "free", Make: build, Alpha: alpha},
					Problem{Name: name + "limited", Make: build, Alpha: alpha, Budget: fixed(powerBudget)})
			}
		}
	}
	return problems
}

// A Keeper has the channel of the last problem, which the next may share.
type Keeper struct {
	name    string
	Matrix  *Matrix
	Channel *capacity.Channel
}

// Load makes the problem's channel, unless it is at hand, and returns the options of its solve.
func (k *Keeper) Load(p Problem) *capacity.Options {
	name, _, _ := strings.Cut(p.Name, fmt.Sprintf("/%v/", p.Alpha))
	if name != k.name {
		k.name, k.Matrix = name, p.Make()
		k.Channel = k.Matrix.Channel()
	}
	options := &capacity.Options{MemoryBudget: p.Memory}
	if p.Budget != nil {
		options.Constraints = []capacity.Constraint{{Cost: k.Matrix.Power, Budget: p.Budget(k.Matrix)}}
	}
	return options
}

// Channel panics if the matrix is none, which is a fault of the zoo.
func (m *Matrix) Channel() (channel *capacity.Channel) {
	var err error
	if data := m.Dense(); data != nil {
		channel, err = capacity.NewDense(m.Rows(), m.Cols, data, capacity.NormalizeRows, capacity.NoCopy)
	} else {
		channel, err = capacity.NewSparse(m.Rows(), m.Cols, m.Start, m.Index, m.Values, capacity.NormalizeRows)
	}
	if err != nil {
		panic(err)
	}
	return channel
}
