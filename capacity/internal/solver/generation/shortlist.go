package generation

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
)

// A candidate is an input with its value.
type candidate struct {
	input int
	value float64
}

// A shortlist keeps the candidates with the greatest values. Which those are does not depend on the order in which they come.
type shortlist struct {
	places     int
	candidates []candidate
	// No candidate that has been turned away had a greater value than this.
	bar float64
}

func newShortlist(places int) *shortlist { return &shortlist{places: places, bar: math.Inf(-1)} }

func (s *shortlist) add(input int, value float64) {
	if value < s.bar {
		return
	}
	s.candidates = append(s.candidates, candidate{input, value})
	if len(s.candidates) >= 2*s.places {
		s.trim()
	}
}

// trim sorts the candidates, the best first, and drops those without a place.
func (s *shortlist) trim() {
	slices.SortFunc(s.candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.input, b.input)) })
	if len(s.candidates) >= s.places {
		s.candidates, s.bar = s.candidates[:s.places], s.candidates[s.places-1].value
	}
}

// join makes one trimmed list of those of all threads and ranks.
func join(link *ranks.Link, topic ranks.Topic, places int, lists []*shortlist) (*shortlist, error) {
	own := newShortlist(places)
	for _, list := range lists {
		for _, c := range list.candidates {
			own.add(c.input, c.value)
		}
	}
	own.trim()
	var mine []float64
	for _, c := range own.candidates {
		mine = append(mine, float64(c.input), c.value)
	}
	messages, err := link.Numbers(topic, mine)
	all := newShortlist(places)
	for _, message := range messages {
		for pair := range slices.Chunk(message, 2) {
			all.add(int(pair[0]), pair[1])
		}
	}
	all.trim()
	return all, err
}

// inputs increase.
func (s *shortlist) inputs() []int {
	inputs := make([]int, len(s.candidates))
	for i, c := range s.candidates {
		inputs[i] = c.input
	}
	slices.Sort(inputs)
	return inputs
}
