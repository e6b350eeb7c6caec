package capacity

// An Information is what a solve maximises. The two kinds have the same maximum unless a constraint binds, and agree at α = 1.
type Information int

const (
	// InformationSibson is Sibson's I_α.
	InformationSibson Information = iota
	// InformationAugustin is min_Q Σ_x p_x·D_α(W_x‖Q), which gives the exponents of constant-composition codes.
	// With the multipliers λ and D_x = D_α(W_x‖Output), the proof of the upper bound is
	//
	//	max_x [D_x − Σ_j λ_j·(Cost_j[x] − Budget_j)]
	//
	// That of the lower bound needs Output as well as Input, as package verify describes. Under a constraint
	// that can bind, the order must be finite, the rows rescaled, and the inputs few enough to list.
	InformationAugustin
)

var informationNames = []string{"sibson", "augustin"}

// String returns "sibson" or "augustin".
func (i Information) String() string { return name(informationNames, i) }

// MarshalText returns the information's name.
func (i Information) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText reads an information's name, in either case.
func (i *Information) UnmarshalText(text []byte) error { return parseName(i, informationNames, text) }
