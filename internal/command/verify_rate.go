package command

import (
	"cmp"
	"context"
	"fmt"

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

func (v *verifier) rateChecks(ctx context.Context, table *labelled) (checks []check, err error) {
	d := table.distortions
	problem := verify.Distortion{Letters: d.Letters, Reproductions: d.Reproductions, Distortions: d.Values}
	problem.Source, err = v.readSource(ctx, v.sourcePath, table, &v.source)
	if err != nil {
		return nil, err
	}
	for _, p := range v.proofs[table] {
		claim := verify.RateClaim{Limit: float64(*p.Limit), Slope: float64(*p.Slope), Lower: float64(*p.Lower), Upper: float64(*p.Upper)}
		claim.Reproduction, err = withoutNulls(p.Reproduction, `"reproduction"`)
		misnamed := cmp.Or(checkLabels("letter", p.SourceLabels, table.inputs), checkLabels("reproduction", p.ReproductionLabels, table.outputs))
		if err := cmp.Or(p.checkSize(table, "table"), err, checkSigns(claim.Reproduction, "reproduction"), misnamed); err != nil {
			return nil, fmt.Errorf("%s: %w", p.name, err)
		}
		checks = append(checks, func(ctx context.Context, options *verify.Options) (*verdict, error) {
			report, err := verify.Rate(ctx, problem, claim, options)
			if err != nil {
				return nil, err
			}
			verdict := newVerdict(p, report.Lower, report.Upper)
			verdict.Distortion, verdict.lowerWitness, verdict.upperWitness = new(number(report.Distortion.High)), "the reproduction", "the reproduction"
			if report.Distortion.High > claim.Limit {
				verdict.upperRemark = fmt.Sprintf("; its test channel has a mean distortion of %v", *verdict.Distortion)
			}
			return verdict, nil
		})
	}
	return checks, nil
}
