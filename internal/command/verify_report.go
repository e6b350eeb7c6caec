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
	Alpha       number               `json:"alpha,omitzero"`
	Information capacity.Information `json:"information,omitzero"`
	Budget      *number              `json:"budget,omitzero"`
	Limit       *number              `json:"limit,omitzero"` // a rate has these two in place of an order
	Distortion  *number              `json:"distortion,omitzero"`
	Group       *label               `json:"group,omitzero"`
	Lower       boundVerdict         `json:"lower"`
	Upper       boundVerdict         `json:"upper"`
	WorstRow    int                  `json:"worst_row,omitzero"` // from 1
	Excess      []number             `json:"excess,omitzero"`
	Broken      int                  `json:"broken_constraint,omitzero"` // from 1

	constraints []verify.Constraint
	// What proves each bound, and a remark on an upper bound that is not confirmed.
	lowerWitness, upperWitness, upperRemark string
}

type boundVerdict struct {
	Confirmed bool   `json:"confirmed"`
	Claimed   number `json:"claimed"`
	Proven    number `json:"proven"`
	Margin    number `json:"margin"`
}

func newVerdict(p *storedProof, lower, upper verify.Bound) *verdict {
	return &verdict{
		Confirmed: lower.Confirmed && upper.Confirmed, Alpha: p.Alpha, Information: p.Information, Budget: p.Budget, Limit: p.Limit, Group: p.Group,
		Lower: boundVerdict{lower.Confirmed, *p.Lower, number(lower.Proven.Low), number(lower.Margin)},
		Upper: boundVerdict{upper.Confirmed, *p.Upper, number(upper.Proven.High), number(upper.Margin)},
	}
}

func newCapacityVerdict(ch *labelled, p *storedProof, claim *verify.Claim, r *verify.Report) *verdict {
	v := newVerdict(p, r.Lower, r.Upper)
	v.WorstRow, v.Broken, v.constraints = r.WorstRow+1, r.Broken+1, claim.Constraints
	v.lowerWitness, v.upperWitness = "the input", "the output"
	if r.WorstRow >= 0 {
		v.upperRemark = ", at input " + shorten(printable(ch.input(r.WorstRow)), 60)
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
	return v.Lower.reason(v.lowerWitness, "above")
}

func (v *verdict) upperReason() string {
	reason := v.Upper.reason(v.upperWitness, "below")
	if !v.Upper.Confirmed {
		reason += v.upperRemark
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

func (v *verdict) refusals(name string) (errs []error) {
	if !v.Lower.Confirmed {
		errs = append(errs, fmt.Errorf("%s: the lower bound %v is not confirmed: %s", name, v.Lower.Claimed, v.lowerReason()))
	}
	if !v.Upper.Confirmed {
		errs = append(errs, fmt.Errorf("%s: the upper bound %v is not confirmed: %s", name, v.Upper.Claimed, v.upperReason()))
	}
	return errs
}

func confirmation(confirmed bool) string {
	if confirmed {
		return "confirmed"
	}
	return "NOT confirmed"
}

func (v *verdict) print(w io.Writer) {
	place := fmt.Sprintf("α = %v%s", v.Alpha, ofInformation(v.Information))
	if v.Limit != nil {
		place = fmt.Sprint("a limit of ", *v.Limit)
	}
	printRow(w, "result", confirmation(v.Confirmed)+", at "+place)
	printRow(w, "lower", fmt.Sprintf("%v nats is %s: %s", v.Lower.Claimed, confirmation(v.Lower.Confirmed), v.lowerReason()))
	printRow(w, "upper", fmt.Sprintf("%v nats is %s: %s", v.Upper.Claimed, confirmation(v.Upper.Confirmed), v.upperReason()))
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

// place has the columns of CSV that say which result it is.
func (v *verdict) place() (headings, cells []string) {
	if v.Limit != nil {
		return []string{"limit"}, []string{v.Limit.String()}
	}
	budget := ""
	if v.Budget != nil {
		budget = v.Budget.String()
	}
	return []string{"alpha", "budget"}, []string{v.Alpha.String(), budget}
}

func presentVerdicts(ch *labelled, verdicts []*verdict, isList bool) *presentation {
	return &presentation{
		objects: asObjects(verdicts),
		isList:  isList,
		csv: func() [][]string {
			headings, _ := verdicts[0].place()
			table := [][]string{append(headings, "confirmed", "lower", "proven_lower", "upper", "proven_upper")}
			for _, v := range verdicts {
				_, cells := v.place()
				table = append(table, append(cells, strconv.FormatBool(v.Confirmed), v.Lower.Claimed.String(), v.Lower.Proven.String(), v.Upper.Claimed.String(), v.Upper.Proven.String()))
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
