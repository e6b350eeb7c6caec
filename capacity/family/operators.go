package family

import (
	"context"
	"fmt"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

type deletionRecipe struct{ sent, kept int }

func deletion(a arguments) (recipe, error) {
	sent, kept := a.sizes[0], a.sizes[1]
	if kept > sent {
		return nil, fmt.Errorf("%w: %d bits cannot remain of %d", ErrSpec, kept, sent)
	}
	return deletionRecipe{sent, kept}, nil
}

func (d deletionRecipe) channel(_ context.Context, cluster capacity.Cluster) (*capacity.Channel, error) {
	ch, err := capacity.Deletion(d.sent, d.kept)
	if err != nil {
		return nil, err
	}
	return shared(cluster, ch)
}

// weights counts subsequences on its own, because a check must not rest on the operator's counting.
func (d deletionRecipe) weights() (verify.Matrix, error) {
	if _, err := capacity.Deletion(d.sent, d.kept); err != nil { // for its limits, within which the counts are exact
		return verify.Matrix{}, err
	}
	return verify.ComputedSparse(1<<d.sent, 1<<d.kept, func(word int, add func(int, float64)) error {
		s := subsequences{deletionRecipe: d, word: word, add: add, ways: make([]float64, (d.kept+1)*(d.sent-d.kept+1))}
		for skipped := range s.level(0) {
			s.level(0)[skipped] = 1
		}
		s.extend(0, 0)
		return nil
	}), nil
}

// subsequences walks the tree of a word's subsequences.
type subsequences struct {
	deletionRecipe
	word int
	add  func(subsequence int, ways float64)
	ways []float64
}

// level(n)[s] is the number of ways to find the first n bits of the subsequence in the first n+s of the word.
func (s *subsequences) level(n int) []float64 {
	width := s.sent - s.kept + 1
	return s.ways[n*width:][:width]
}

// extend adds every subsequence that starts with these n bits.
func (s *subsequences) extend(prefix, n int) {
	if n == s.kept {
		s.add(prefix, s.level(n)[s.sent-s.kept])
		return
	}
	next := s.level(n + 1)
	for bit := range 2 {
		total := 0.0
		for skipped, ways := range s.level(n) {
			if s.word>>(s.sent-1-n-skipped)&1 == bit {
				total += ways
			}
			next[skipped] = total
		}
		if total > 0 {
			s.extend(prefix<<1|bit, n+1)
		}
	}
}

// A kroneckerRecipe has the rows of each factor.
type kroneckerRecipe [][][]float64

func zProduct(a arguments) (recipe, error) {
	// One more would be refused anyway, so the list need not grow further.
	const mostUses = 64
	var uses kroneckerRecipe
	for i := range min(a.sizes[0], mostUses) {
		loss := min(max(lin(a.reals[0], a.reals[1], a.sizes[0], i), 0), 1)
		uses = append(uses, [][]float64{{1, 0}, {loss, 1 - loss}})
	}
	return uses, nil
}

func (k kroneckerRecipe) channel(_ context.Context, cluster capacity.Cluster) (*capacity.Channel, error) {
	var factors []*capacity.Channel
	for _, rows := range k {
		factor, err := capacity.FromRows(rows)
		if err != nil {
			return nil, err
		}
		factors = append(factors, factor)
	}
	ch, err := capacity.Kronecker(factors...)
	if err != nil {
		return nil, err
	}
	return shared(cluster, ch)
}

func (k kroneckerRecipe) weights() (verify.Matrix, error) {
	var factors []verify.Matrix
	for _, rows := range k {
		factors = append(factors, verify.FromRows(rows))
	}
	return verify.Kronecker(factors...), nil
}
