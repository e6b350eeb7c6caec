package main

var formSites = []site{
	in("channel/channel.go", "channel")(fault{"4096)/4", "4096)/8"}),
	in("channel/pricing.go", "channel")(
		half("t.RelativeError * "),
		half("t.RelativeError*size"),
		zero("math.Abs(gain)"),
		fault{"math.Abs(term)", "term"},
		zero("t.Slope*low"),
		fault{"!(own <= ceiling)", "own > ceiling"},
		fault{"reducedCosts, all)", "reducedCosts, all[:len(all)-1])"},
	),

	in("channel/stored/survey.go", "channel/stored", "channel")(
		fault{"2 * (1 + probability", "(1 + probability"},
		zero("3 * probability.SumError"),
		zero("RescalingError"),
		fault{"Least: low", "Least: 0 * low"},
		fault{"Greatest: high", "Greatest: 0 * high"},
	),
	in("channel/stored/rules.go", "channel")(
		zero("channel.SumDepth(terms)"),
		without(" + probability.Rounding"),
	),
	in("channel/stored/source.go", "channel")(
		fault{"Rounding: s.Rounding, Subnormal", "Subnormal"},
		fault{"Rounding: s.Rounding, Unscaled", "Unscaled"},
		without("Subnormal: s.HasSubnormals, "),
		without("HasSubnormals: s.HasSubnormals, "),
	),
	in("channel/stored/channel.go", "channel")(
		half("v.rowDepth()"),
		half("LargestMagnitude(v.offsets)"),
		zero("LargestMagnitude(v.Excess)"),
	),
	in("channel/stored/powered.go", "channel/stored")(
		zero("channel.SumDepth(v.Cols)"),
		zero("float64(v.Cols/narrowestBlock"),
	),

	in("channel/stored/borrowed.go", "channel")(zero("found.leftUnscaled")),

	in("channel/compact/codes.go", "channel/compact")(
		fault{"return 0x1p-11", "return 0x1p-12"},
		without(" + 0x1p-15 + alpha*0x1p-18"),
		fault{"productError = 0x1p-15", "productError = 0x1p-17"},
		fault{"entropyError = 0x1p-15", "entropyError = 0x1p-22"},
	),
	in("channel/compact/compact.go", "channel", "channel/compact")(
		zero("2*leastEntry"),
		half("powerError(c.alpha)"),
		without("c.sharpenOffsets(pass.Rows)"),
		half("c.offsets.largest()"),
	),
	in("channel/compact/pricing.go", "channel/compact")(
		zero("relative*math.Abs(e.results[i])"),
		zero("relative*c.overlap(x)"),
		zero("c.roughness.DotFloor(x)"),
		zero("c.offsets.errorOf(row)"),
		zero("c.roughness.Relative*e.resultSizes[i]"),
		zero("c.roughness.DotFloor(e.change)"),
		without("e.errors[x] += e.growth[x]"),
		fault{"e.errors[x] + overlap", "e.errors[x] + 0*overlap"},
		zero("unitRoundoff * c.depth"),
		without("c.sharpenOffsets(rows)"),
		fault{"c.rate(p, 1).Ceiling", "c.rate(p, 0).Ceiling"},
		fault{"p, -1))", "p, 0))"},
	),

	in("channel/operator/stored.go", "channel/operator", "channel")(
		zero("m.Rounding"),
		half("s.Rounding"),
		without("HasSubnormals: s.Subnormal, "),
		zero("channel.SumDepth(s.LongestRow)"),
		fault{"leastExact = 0x1p-1000", "leastExact = 0"},
	),
	in("channel/operator/caller.go", "channel/operator", "channel")(
		zero("channel.SumDepth(c.Cols)"),
		fault{"+ probability.Rounding", "+ 0*probability.Rounding"},
		fault{"2*c.Accuracy", "c.Accuracy"},
		without(" + s.Rounding"),
		without(" Subnormal: true,"),
	),
	in("channel/operator/kronecker.go", "channel/operator", "channel")(
		half("part.Rounding"),
		fault{"Rounding + 2", "Rounding + 1"},
		zero("float64(f.Cols) +"),
		without(" + probability.PowerRounding"),
		fault{"max(a*b, least)", "a * b"},
	),
	in("channel/operator/cascade.go", "channel")(
		half("first.Rounding"),
		half("second.Rounding"),
		fault{"Rounding + float64(first.LongestRow)", "Rounding"},
		half("near.Depth"),
		half("far.Depth"),
		half("near.SumDepth"),
		half("far.SumDepth"),
		fault{"Inputs)*float64(s.Blocks())", "Inputs)"},
	),

	in("channel/deletion/deletion.go", "channel")(
		fault{"rounding = 2", "rounding = 0"},
		zero("math.Log(Ways"),
	),
	in("channel/deletion/products.go", "channel/deletion")(half("float64(s.sent),")),
	in("channel/deletion/counter.go", "channel/deletion")(without(" + roughLogError")),
	in("channel/deletion/kernels.go", "channel/deletion")(fault{"roughLogError = 1e-4", "roughLogError = 5e-5"}),

	in("channel/entropy/table.go", "channel/entropy", "channel")(
		fault{"-offset/step", "0.5-offset/step"},
		fault{"fast.OffsetAbove(x)", "fast.OffsetAbove(x) - 1e-4"},
		zero("t.sealer.error"),
		fault{" || seal != b.Seal", " || seal.Seed != b.Seal.Seed"},
	),
	in("channel/entropy/seal.go", "channel/entropy")(
		fault{"securityBits = 64", "securityBits = 32"},
		fault{"math.Sqrt(2*m)", "2"},
		fault{"m/moved", "1/moved"},
		zero("s.operator.Depth"),
		zero("s.source.Rounding"),
	),

	in("channel/symmetry/symmetry.go", "channel/symmetry")(
		fault{"2 * mismatch", "mismatch"},
		fault{"*float64(inputSteps),", ","},
		fault{"inputSteps+2*", "2*"},
		fault{"2*outputSteps", "0*outputSteps"},
		zero("units(compareWithLeaders"),
	),
	in("channel/symmetry/compare.go", "channel/symmetry")(fault{"max(k.mismatch, mismatch)", "mismatch"}),

	in("channel/orbits/fold.go", "channel/orbits", "channel")(
		half("f.Source.Rounding"),
		fault{"sizeUnits = 2", "sizeUnits = 1"},
		zero("f.Source.Symmetry.Rounding"),
		without(" Subnormal: f.Source.Subnormal,"),
		half("channel.SumDepth(r.Source.LongestRow)"),
		zero("r.largest + "),
		fault{"factorUnits = 4 + 12", "factorUnits = 8"},
		zero("math.Log(float64(r.Source.LongestRow))"),
		zero("r.Source.EntropyTerms"),
		zero("math.Log(r.largest)"),
		zero("math.Abs(r.power.Alpha-1)"),
		fault{"SumDepth = raised.Depth", "SumDepth = raised.Depth / 2"},
		zero("s.Drift"),
		without("max(r.power.Alpha, 1) * "),
	),
	in("channel/orbits/listed.go", "channel")(zero("own.Depth")),
	in("channel/orbits/products.go", "channel")(
		zero("p.plain.Depth"),
		half("p.plain.Depth"),
		zero("channel.SumDepth(p.Columns)"),
		half("p.plain.SumDepth"),
		zero("float64(p.Source.Inputs)"),
		half("p.entropies.Error()"),
	),

	in("pipeline/expand.go", "pipeline")(fault{"2 * o.Rounding", "o.Rounding"}),
	in("channel/shards/shards.go", "channel/shards", "channel")(
		zero("f.Rounding"),
		zero("u.Error"),
		fault{"Subnormal: top[2] == 1", "Subnormal: false"},
		half("own.Depth"),
		zero("channel.SumDepth(s.columns)"),
		half("own.SumDepth"),
		half("own.LargestOffset"),
		half("own.OffsetError"),
	),
	in("sys/ranks/message.go", "channel/shards", "channel")(fault{"kernel.Max(top, top, list)", "kernel.Max(top, list, list)"}),
}

// formsWithoutErrors are planted together, as a test that compares one form with another would not notice that.
var formsWithoutErrors = []site{
	in("channel/stored/channel.go", "channel")(zero("v.rowDepth()")),
	in("channel/stored/survey.go")(zero("RescalingError")),
	in("channel/operator/stored.go")(zero("channel.SumDepth(s.LongestRow)")),
	in("channel/operator/kronecker.go")(fault{"o.Depth = ", "o.Depth = 0 * "}, fault{"part.Rounding + 2", "0"}),
	in("channel/operator/cascade.go")(without("near.Depth + "), zero("far.Depth"), fault{"first.Rounding + second.Rounding + ", "0 * "}),
	in("channel/deletion/deletion.go")(fault{"rounding = 2", "rounding = 0"}),
	in("channel/deletion/products.go")(zero("float64(s.sent),")),
	in("channel/orbits/fold.go")(fault{"Rounding: rounding", "Rounding: 0 * rounding"}, fault{"r.largest + ", "0 * "}),
	in("channel/shards/shards.go")(fault{"Depth: depth", "Depth: 0 * depth"}),
	in("solver/generation/pricing.go")(zero("proof.SkimSlack")),
}
