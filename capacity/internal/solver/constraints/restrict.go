package constraints

// Restrict returns the same constraints on the listed rows, among which are all that they need.
// Its unit of cost is that of Costs.
func (l *Set) Restrict(rows []int32) (*Set, error) {
	costs := make([][]float64, l.Count())
	for j, all := range l.exact {
		for _, x := range rows {
			costs[j] = append(costs[j], all[x])
		}
	}
	return New(costs[:l.Inequalities], costs[l.Inequalities:])
}
