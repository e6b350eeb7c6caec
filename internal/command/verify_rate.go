package command

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/alphacap/alphacap/capacity/verify"
)

// A storedRate is what verify reads back of a rateReport, beyond what it has in common with a report.
type storedRate struct {
	Limit              *number    `json:"limit"`
	Slope              *number    `json:"slope"`
	Reproduction       []*float64 `json:"reproduction"`
	SourceLabels       []string   `json:"source_labels"`
	ReproductionLabels []string   `json:"reproduction_labels"`
}

func (r *storedRate) isRate() bool { return r.Limit != nil || r.Slope != nil || r.Reproduction != nil }

func (r *storedRate) missingRateKey() string {
	switch {
	case r.Limit == nil:
		return "limit"
	case r.Slope == nil:
		return "slope"
	case r.Reproduction == nil:
		return "reproduction"
	}
	return ""
}

func (p *storedProof) rateClaim(table *labelled) (claim verify.RateClaim, err error) {
	claim = verify.RateClaim{Limit: float64(*p.Limit), Slope: float64(*p.Slope), Lower: float64(*p.Lower), Upper: float64(*p.Upper)}
	claim.Reproduction, err = withoutNulls(p.Reproduction, `"reproduction"`)
	return claim, cmp.Or(p.checkSize(table), err, checkSigns(claim.Reproduction, "reproduction"),
		checkLabels("letter", p.SourceLabels, table.inputs), checkLabels("reproduction", p.ReproductionLabels, table.outputs))
}

// A rateVerdict is the JSON form of one check of a rate.
type rateVerdict struct {
	Confirmed  bool         `json:"confirmed"`
	Limit      number       `json:"limit"`
	Distortion number       `json:"distortion"`
	Lower      boundVerdict `json:"lower"`
	Upper      boundVerdict `json:"upper"`
}

func (v *rateVerdict) reasons() (lower, upper string) {
	const witness = "the reproduction"
	upper = v.Upper.reason(witness, "below")
	if !v.Upper.Confirmed && v.Distortion > v.Limit {
		upper += fmt.Sprintf("; its test channel has a mean distortion of %v", v.Distortion)
	}
	return v.Lower.reason(witness, "above"), upper
}

func (v *verifier) verifyRates(ctx context.Context, table *labelled) (*presentation, error) {
	source, err := v.readSource(ctx, v.sourcePath, table, &v.source)
	if err != nil {
		return nil, err
	}
	d := table.distortions
	problem := verify.Distortion{Letters: d.Letters, Reproductions: d.Reproductions, Source: source, Distortions: d.Values}
	ctx, cancel := v.beginChecks(ctx)
	defer cancel()
	var verdicts []*rateVerdict
	for _, p := range v.proofs[table] {
		claim, err := p.rateClaim(table)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		report, err := verify.Rate(ctx, problem, claim, &verify.Options{Workers: v.source.workers, Progress: v.progress(p.name)})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		verdict := &rateVerdict{Confirmed: report.Confirmed(), Limit: *p.Limit, Distortion: number(report.Distortion.High)}
		verdict.Lower, verdict.Upper = p.boundVerdicts(report.Lower, report.Upper)
		lower, upper := verdict.reasons()
		verdicts = append(verdicts, verdict)
		v.refusal = append(append(v.refusal, verdict.Lower.refusal(p.name, "lower", lower)...), verdict.Upper.refusal(p.name, "upper", upper)...)
	}
	return presentRateVerdicts(table, verdicts, v.isList), nil
}

func presentRateVerdicts(table *labelled, verdicts []*rateVerdict, isList bool) *presentation {
	p := &presentation{objects: asObjects(verdicts), isList: isList}
	p.csv = func() [][]string {
		rows := [][]string{{"limit", "confirmed", "lower", "proven_lower", "upper", "proven_upper"}}
		for _, v := range verdicts {
			rows = append(rows, []string{v.Limit.String(), strconv.FormatBool(v.Confirmed), v.Lower.Claimed.String(), v.Lower.Proven.String(), v.Upper.Claimed.String(), v.Upper.Proven.String()})
		}
		return rows
	}
	p.text = func(w io.Writer) {
		for _, v := range verdicts {
			lower, upper := v.reasons()
			printRow(w, "result", fmt.Sprintf("%s, at a limit of %v", confirmation(v.Confirmed), v.Limit))
			v.Lower.print(w, "lower", lower)
			v.Upper.print(w, "upper", upper)
			if len(verdicts) > 1 {
				printRow(w)
			}
		}
		printSource(w, table)
	}
	return p
}
