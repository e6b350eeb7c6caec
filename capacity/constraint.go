package capacity

// A Constraint limits a mean cost, such as power: Σ_x p_x·Cost[x] ≤ Budget.
//
// The solve then finds the greatest Sibson information, or Shannon's at α = 1.
// Under constraints that differs from the Arimoto and Augustin capacities, and
// ArimotoInput is merely the tilt of Input. With e = α−1, I = Capacity, the
// multipliers λ and D_x = D_α(W_x‖Output), the proof of the upper bound is
//
//	I + log1p(e·max_x [expm1(e·(D_x − I))/e − Σ_j λ_j·(Cost_j[x] − Budget_j)])/e
//
// The maximum leaves out the inputs that an infinite cost forbids, and the sum leaves out
// infinite budgets. Each λ is the capacity gained per unit of budget. It is +Inf for a budget
// that equals the least cost, which rules out every costlier input.
type Constraint struct {
	Cost   []float64 // one for each input; +Inf forbids that input
	Budget float64   // +Inf allows anything
	// Equal asks for a mean cost of exactly Budget. The bounds are for that, though Input can
	// meet it only to about 1e-13 of the costs. The multiplier may then be negative, and is
	// −Inf for a budget that equals the greatest cost.
	Equal bool
}
