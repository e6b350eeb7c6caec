package linear

// PrepareBy is Prepare with the method given. It fails for the sparse method that the rows do not suit.
func (s *System) PrepareBy(method Method, m *Matrix) bool {
	if method >= Sparse {
		s.estimateSparsity(s.rows, m.Weights)
		s.analyzeSparsity(m.Weights, s.costToBeat())
		if s.sparsity.stage != analyzed || s.sparsity.method != method {
			return false
		}
	}
	return s.prepareBy(method, m)
}

// Rank is that of the low-rank factor.
func (s *System) Rank() int { return s.lowRank.rank }

// LimitRank makes the forecast of the samples too hopeful.
func (s *System) LimitRank(rank int) { s.lowRank.maxRank = rank }

// RecordRun pretends that conjugate gradients took that many iterations.
func (s *System) RecordRun(iterations int) { s.recordRun(s.method, iterations, true) }
