package generation

import (
	"cmp"
	"math"
	"slices"

	"github.com/alphacap/alphacap/capacity/internal/sys/ranks"
)

// An offer is an input with a claim to a place.
type offer struct {
	input int
	claim float64
}

// A shortlist keeps the offers with the greatest claims. Which those are does not depend on the order in which they come.
type shortlist struct {
	places int
	offers []offer
	// No offer that has been turned away had a greater claim than this.
	bar float64
}

func newShortlist(places int) *shortlist { return &shortlist{places: places, bar: math.Inf(-1)} }

func (s *shortlist) add(input int, claim float64) {
	if claim < s.bar {
		return
	}
	s.offers = append(s.offers, offer{input, claim})
	if len(s.offers) >= 2*s.places {
		s.trim()
	}
}

// trim sorts the offers, the best first, and drops those without a place.
func (s *shortlist) trim() {
	slices.SortFunc(s.offers, func(a, b offer) int { return cmp.Or(cmp.Compare(b.claim, a.claim), cmp.Compare(a.input, b.input)) })
	if len(s.offers) >= s.places {
		s.offers, s.bar = s.offers[:s.places], s.offers[s.places-1].claim
	}
}

// join makes one trimmed list of those of all threads and ranks.
func join(link *ranks.Link, topic ranks.Topic, places int, lists []*shortlist) (*shortlist, error) {
	own := newShortlist(places)
	for _, list := range lists {
		for _, o := range list.offers {
			own.add(o.input, o.claim)
		}
	}
	own.trim()
	var mine []float64
	for _, o := range own.offers {
		mine = append(mine, float64(o.input), o.claim)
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

func (s *shortlist) inputs() []int {
	inputs := make([]int, len(s.offers))
	for i, o := range s.offers {
		inputs[i] = o.input
	}
	return inputs
}
