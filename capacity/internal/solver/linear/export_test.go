package linear

// PrepareBy is Prepare with the method given. It fails for the sparse method that the rows do not suit.
func (s *System) PrepareBy(method Method, m *Matrix) bool {
	if method >= Sparse {
		s.glance(s.rows, m.Weights)
		s.survey(m.Weights)
		if s.structure.stage != analyzed || s.structure.method != method {
			return false
		}
	}
	return s.prepareBy(method, m)
}
