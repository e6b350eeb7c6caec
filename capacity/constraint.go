package capacity

// A Constraint limits a mean cost, such as power: Σ_x p_x·Cost[x] ≤ Budget.
//
// The solve then finds the greatest Sibson information, or Shannon's at α = 1.
// Under constraints that differs from Arimoto's and from [InformationAugustin], and
// ArimotoInput is merely the tilt of Input. With e = α−1, I = Capacity, the
// multipliers λ and D_x = D_α(W_x‖Output), the proof of the upper bound is
//
//	I + log1p(e·max_x [expm1(e·(D_x − I))/e − Σ_j λ_j·(Cost_j[x] − Budget_j)])/e
//
// The maximum leaves out the inputs that an infinite cost forbids, and the sum leaves out
// infinite budgets. Each λ is the capacity gained per unit of budget. It is +Inf for a budget
// that equals the least cost, which rules out every costlier input.
//
// Constraints may be redundant, or leave no room, as caps that sum to 1 do. Result.Ties then has
// combinations of them, with weights t that are not negative on inequalities, for which
// g_x = Σ_j t_j·(Cost_j[x] − Budget_j) is nowhere negative, to rounding. Each rules out the inputs with
// g_x > 0, for the maximum above and for the later ties. Its members hold only exactly, so Input meets
// them only to rounding, even inequalities. verify.Claim has the exact statement.
type Constraint struct {
	Cost   []float64 // one for each input; +Inf forbids that input
	Budget float64   // +Inf allows anything
	// Equal asks for a mean cost of exactly Budget. The bounds are for that, though Input can
	// meet it only to about 1e-13 of the costs. The multiplier may then be negative, and is
	// −Inf for a budget that equals the greatest cost.
	Equal bool
}
