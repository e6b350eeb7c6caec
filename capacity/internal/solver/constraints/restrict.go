package constraints

// Restrict returns the same constraints on the listed rows, among which are all that they need.
// Its unit of cost is that of Costs.
func (s *Set) Restrict(rows []int32) (*Set, error) {
	costs := make([][]float64, len(s.exact))
	for j, all := range s.exact {
		for _, x := range rows {
			costs[j] = append(costs[j], all[x])
		}
	}
	restricted, err := New(costs[:s.Inequalities], costs[s.Inequalities:s.Count()])
	if err != nil {
		return nil, err
	}
	restricted.implied = s.implied
	for _, excess := range costs[s.Count():] {
		restricted.addExact(excess)
	}
	return restricted, nil
}
