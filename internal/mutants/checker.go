package main

var checkerSites = []site{{"capacity/verify/screen.go", []string{"./capacity/verify"}, []fault{
	{"screenError*(1+magnitude)", "screenError*magnitude"},
	{"(1+magnitude)", "(1+0*magnitude)"},
	{"(1+1/math.Abs(e))", "(1/math.Abs(e))"},
	{"(1+1/math.Abs(e))", "1"},
	without("c.keepRows || "),
	without(" || len(row) > longestScreened"),
	{"column] == 0", "column] < 0"},
	{"sum > greatestSum", "sum < 0"},
	without("total < leastSum || "),
	without(" || total > greatestSum"),
	{"c.constraints.bound(c.e, x, exact(ceiling))", "exact(ceiling)"},
}}}
