package command

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

// A verdict is the JSON form of one check.
type verdict struct {
	Confirmed   bool                 `json:"confirmed"`
	Alpha       number               `json:"alpha"`
	Information capacity.Information `json:"information,omitzero"`
	Budget      *number              `json:"budget,omitzero"`
	Group       *label               `json:"group,omitzero"`
	Lower       boundVerdict         `json:"lower"`
	Upper       boundVerdict         `json:"upper"`
	WorstRow    int                  `json:"worst_row,omitzero"` // from 1
	Excess      []number             `json:"excess,omitzero"`
	Broken      int                  `json:"broken_constraint,omitzero"` // from 1

	constraints []verify.Constraint
	worstInput  string
}

type boundVerdict struct {
	Confirmed bool   `json:"confirmed"`
	Claimed   number `json:"claimed"`
	Proven    number `json:"proven"`
	Margin    number `json:"margin"`
}

func (p *storedProof) boundVerdicts(lower, upper verify.Bound) (_, _ boundVerdict) {
	return boundVerdict{lower.Confirmed, *p.Lower, number(lower.Proven.Low), number(lower.Margin)},
		boundVerdict{upper.Confirmed, *p.Upper, number(upper.Proven.High), number(upper.Margin)}
}

func newVerdict(ch *labelled, p *storedProof, claim *verify.Claim, r *verify.Report) *verdict {
	v := &verdict{
		Confirmed: r.Confirmed(), Alpha: p.Alpha, Information: p.Information, Budget: p.Budget, Group: p.Group,
		WorstRow: r.WorstRow + 1, Broken: r.Broken + 1, constraints: claim.Constraints,
	}
	v.Lower, v.Upper = p.boundVerdicts(r.Lower, r.Upper)
	if r.WorstRow >= 0 {
		v.worstInput = shorten(printable(ch.input(r.WorstRow)), 60)
	}
	for _, excess := range r.Excess {
		v.Excess = append(v.Excess, number(excess))
	}
	return v
}

func (v *verdict) lowerReason() string {
	if v.Broken > 0 {
		j := v.Broken - 1
		return fmt.Sprintf("the input breaks constraint %d: its mean cost misses %v by %s", v.Broken, number(v.constraints[j].Budget), v.Excess[j].digits(3))
	}
	return v.Lower.reason("the input", "above")
}

func (v *verdict) upperReason() string {
	reason := v.Upper.reason("the output", "below")
	if !v.Upper.Confirmed {
		reason += ", at input " + v.worstInput
	}
	return reason
}

func (b *boundVerdict) reason(witness, wrongSide string) string {
	if b.Confirmed {
		return fmt.Sprintf("%s proves %v", witness, b.Proven)
	}
	if math.IsInf(float64(b.Proven), 0) {
		return witness + " proves no finite bound"
	}
	return fmt.Sprintf("it is %s nats %s the %v that %s proves", (-b.Margin).digits(3), wrongSide, b.Proven, witness)
}

func (v *verdict) refusals(name string) []error {
	return append(v.Lower.refusal(name, "lower", v.lowerReason()), v.Upper.refusal(name, "upper", v.upperReason())...)
}

// refusal is empty if the bound is confirmed.
func (b *boundVerdict) refusal(name, side, reason string) []error {
	if b.Confirmed {
		return nil
	}
	return []error{fmt.Errorf("%s: the %s bound %v is not confirmed: %s", name, side, b.Claimed, reason)}
}

func (b *boundVerdict) print(w io.Writer, side, reason string) {
	printRow(w, side, fmt.Sprintf("%v nats is %s: %s", b.Claimed, confirmation(b.Confirmed), reason))
}

func confirmation(confirmed bool) string {
	if confirmed {
		return "confirmed"
	}
	return "NOT confirmed"
}

func (v *verdict) print(w io.Writer) {
	printRow(w, "result", fmt.Sprintf("%s, at α = %v%s", confirmation(v.Confirmed), v.Alpha, ofInformation(v.Information)))
	v.Lower.print(w, "lower", v.lowerReason())
	v.Upper.print(w, "upper", v.upperReason())
	for j, c := range v.constraints {
		printRow(w, fmt.Sprint("cost ", j+1), v.spending(c, v.Excess[j]))
	}
}

// spending says which budget the lower bound is for.
func (v *verdict) spending(c verify.Constraint, excess number) string {
	switch {
	case excess == 0:
		return fmt.Sprintf("the input's mean is %v", number(c.Budget))
	case excess < 0 && !c.Equal:
		return fmt.Sprintf("the input's mean is within the budget of %v", number(c.Budget))
	}
	text := fmt.Sprintf("the input's mean misses %v by %s", number(c.Budget), excess.digits(3))
	if v.Lower.Confirmed {
		text += "; the lower bound is confirmed for that mean"
	}
	return text
}

func presentVerdicts(ch *labelled, verdicts []*verdict, isList bool) *presentation {
	return &presentation{
		objects: asObjects(verdicts),
		isList:  isList,
		csv: func() [][]string {
			table := [][]string{{"alpha", "budget", "confirmed", "lower", "proven_lower", "upper", "proven_upper"}}
			for _, v := range verdicts {
				budget := ""
				if v.Budget != nil {
					budget = v.Budget.String()
				}
				table = append(table, []string{
					v.Alpha.String(), budget, strconv.FormatBool(v.Confirmed),
					v.Lower.Claimed.String(), v.Lower.Proven.String(), v.Upper.Claimed.String(), v.Upper.Proven.String(),
				})
			}
			return table
		},
		text: func(w io.Writer) {
			for _, v := range verdicts {
				v.print(w)
				if len(verdicts) > 1 {
					printRow(w)
				}
			}
			printSource(w, ch)
		},
	}
}
