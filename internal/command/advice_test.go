package command

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The capacity of a binary erasure channel that loses a quarter of its inputs.
const erasureCapacity = 0.75 * math.Ln2

// A riddle is a file that hides the erasure channel, and a user who knows what is true of it.
type riddle struct {
	// content is the files a, b, c, with "¦" between them.
	content string
	// start has the first flags, and truth those that the user takes when a message
	// offers them. Each list has ";" between its items, and "no --x" takes a flag back.
	start, truth string
}

var (
	// Advice may leave the values of these flags to the user.
	openFlag = regexp.MustCompile(`^--(?:columns|variable|bins|input-bins|missing|encoding|where|by|drop-row|stack|delimiter|decimal)$`)
	// Advice without an "if".
	claim = regexp.MustCompile(`so try (?:without )?(--[a-z]+)`)
)

func flagName(item string) string { return strings.Fields(strings.TrimPrefix(item, "no "))[0] }

func isOffered(item, message string) bool {
	name := flagName(item)
	isOpen := openFlag.MatchString(name) || strings.HasPrefix(item, "no ") || strings.Contains(message, "check "+name)
	return strings.Contains(message, item) || isOpen && strings.Contains(message, name)
}

func items(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ';' })
}

// solve follows advice until none is left that is true, and returns all that was said.
func (r riddle) solve(t *testing.T) (said string) {
	line := "solve --json"
	for i, content := range strings.Split(r.content, "¦") {
		name := string(rune('a' + i))
		write(t, name, content)
		if !strings.Contains(r.start, "--cost "+name) {
			line += " " + name
		}
	}
	flags, truth := items(r.start), items(r.truth)
	for {
		out := invoke(t.Context(), "", line+" "+strings.Join(flags, " "))
		said += out.stderr
		for _, m := range claim.FindAllStringSubmatch(out.stderr, -1) {
			if !strings.Contains(r.truth, m[1]) {
				t.Errorf("%s is advised, but is not true of %q", m[1], r.content)
			}
		}
		before := len(truth)
		truth = slices.DeleteFunc(truth, func(item string) bool {
			if !isOffered(item, out.stderr) {
				return false
			}
			flags = slices.DeleteFunc(flags, func(flag string) bool { return flagName(flag) == flagName(item) })
			if !strings.HasPrefix(item, "no ") {
				flags = append(flags, item)
			}
			return true
		})
		if len(truth) == before {
			r.checkEnd(t, out, said)
			return said
		}
	}
}

// checkEnd wants the right number. Only a file that does not hold the channel may stay refused.
func (r riddle) checkEnd(t *testing.T, out outcome, said string) {
	switch {
	case out.code == 0:
		result := decode[object](t, out)
		if lower := result["lower"].(float64); math.Abs(lower-erasureCapacity) > 1e-7 || result["rows"] != 2.0 {
			t.Errorf("%.80q ends in %v for %v inputs, after:\n%s", r.content, lower, result["rows"], said)
		}
	case !strings.HasSuffix(r.truth, noChannel):
		t.Errorf("%.80q stays refused, after:\n%s", r.content, said)
	}
}

// erasures lists 80 samples of that channel. The form gets the row's number, the input and the output.
func erasures(form string) string {
	var out strings.Builder
	for i := range 80 {
		x, y := i%2, 2*(i%2)
		if i/2%4 == 1 {
			y = 1
		}
		fmt.Fprintf(&out, form+"\n", i+1, x, y)
	}
	return out.String()
}

func octaveMatrix(name string, rows ...string) string {
	return fmt.Sprintf("# name: %s\n# type: matrix\n# rows: %d\n# columns: %d\n%s\n", name, len(rows), len(strings.Fields(rows[0])), strings.Join(rows, "\n"))
}

const (
	asCounts   = "--rows normalize"
	noChannel  = "(it holds no channel)"
	asSamples  = "--samples"
	counts     = "30,10,0\n0,20,60\n"
	channel    = "0.75,0.25,0\n0,0.25,0.75\n"
	byColumn   = "0.75,0\n0.25,0.25\n0,0.75\n"
	fast, slow = "200 201 200 205 201 205 200 201", "205 211 210 211 210 205 211 210"
	withCosts  = "--cost b;--budget 9"
)

var tableRiddles = []riddle{
	{counts, "", asCounts},
	{"0.375,0.125,0\n0,0.125,0.375\n", "", asCounts},
	{"75,25,0\n0,25,75\n", "", asCounts},
	{"1.5,0.5,0\n0,0.75,2.25\n", "", asCounts},
	{byColumn, "", "--transpose"},
	{byColumn, asCounts, "--transpose"},
	{channel, "--transpose", "no --transpose"},
	{"75,0\n25,25\n0,75\n", "", "--transpose;" + asCounts},
	{"75,25,0\n0,25,75\n", "--transpose", "no --transpose;" + asCounts},
	{"0.25\n0.75\n", "", noChannel},
	{"0,0,0\n" + counts, asCounts, "--empty-rows drop"},
	{"predicted,a,b\nu,30,0\nv,10,20\nw,0,60\n", "", "--transpose;" + asCounts},
	{"actual,u,v,w\na,30,10,0\nb,0,20,60\n", "--transpose;" + asCounts, "no --transpose"},
	{"key,mean,sd\na,80.5,1.5\nb,91,2\n", "", noChannel},

	{"1,2,3\n" + counts, asCounts, "--header yes"},
	{"3,7,12\n" + counts, asCounts, "--header yes"},
	{"10,20,30\n" + channel, "", "--header yes"},
	{"7,7,3\n" + channel, "", "--header yes"},
	{"0.5,v,w\n" + channel, "", "--header yes"},
	{"0,30,10,0\n1,0,20,60\n", asCounts, "--labels yes"},
	{"10,30,10,0\n20,0,20,60\n", asCounts, "--labels yes"},
	{"5,0.75,0.25,0\n50,0,0.25,0.75\n", "", "--labels yes"},
	{"7,0.75,0.25,0\n7,0,0.25,0.75\n", "", "--labels yes"},
	{",17,4,31\n20,30,10,0\n5,0,20,60\n", asCounts, "--header yes;--labels yes"},
	{",10,20,40\n5,30,10,0\n7,0,20,60\n", asCounts, "--header yes"},
	{"k,0,1,2\na,0,30,10\na,60,0,20\n", asCounts + ";--header yes", "--labels yes"},
	{"key,batch,0,1,2\na,7,30,10,0\nb,3,0,20,60\n", asCounts, "--drop-column 2;--labels yes;--header yes"},
	{"key,batch,0,1,2\n0,7,30,10,0\n1,3,0,20,60\n", asCounts, "--drop-column 2;--labels yes"},
	{"k,j,x,y,z\na,1,30,10,0\na,2,0,20,60\n", asCounts, "--drop-column 2"},
	{"k,j,x,y,z\na,1,30,10,0\na,2,0,20,60\n", asCounts + ";--labels yes", "--drop-column 2"},
	{"day,0,1,1\nhand,1,0,1\na,30,10,0\nb,0,20,60\n", asCounts, "--header yes;--drop-row 2"},
	{"day,0,1,1\nhand,l,l,r\na,30,10,0\nb,0,20,60\n", asCounts, "--drop-row 1"},
	{"30,10,0,a\n0,20,60,b\n", asCounts + ";--labels yes", "--labels no"},
	{"a,30,10,0,fine\nb,0,20,60,late\n", asCounts, "--drop-column 5"},

	{"drug,0,10,100\nnone,30,10,0\nsome,0,20,60\n", "", asCounts + ";--header yes"},
	{"dose,hi,mid,lo\n5,30,10,0\n40,0,20,60\n", "", asCounts + ";--labels yes"},
	{"dose,0,7,100\n5,30,10,0\n40,0,20,60\n", "", asCounts + ";--header yes;--labels yes"},
	{"y   0   1   2\nx            \n0  30  10   0\n1   0  20  60\n", "", asCounts},

	{"x,0,1,2,All\n0,30,10,0,40\n1,0,20,60,80\nAll,30,30,60,120\n", "", asCounts},
	{"x,u,v,w\na,0.75,0.25,0\nb,0,0.25,0.75\nAll,0.25,0.25,0.5\n", "", ""},
	{",u,v,w,N\na,30,10,0,40\nb,0,20,60,80\n", "", asCounts},
	{",u,v,w,recall\na,30,10,0,0.75\nb,0,20,60,0.25\n", "", asCounts + ";--drop-column recall"},
	{",u,v,accuracy\na,30,10,0\nb,0,20,60\n", asCounts, "--summaries no"},
	{",u,v,w\na,30,10,0\nb,0,20,60\naccuracy,0.4\n", asCounts, "--drop-row accuracy"},
	{",u,v,w,Total\na,30,10,0,55\nb,0,20,60,99\n", asCounts, "--drop-column Total"},

	{"#a,30,10,0\nb,0,20,60\n", asCounts, "--comments no"},
	{"0.75\t\t0.25\t0\n0\t\t0.25\t0.75\n", "", "--delimiter space"},
	{"3.000;1.000;0\n0;200;600\n", asCounts, "--decimal comma"},
	{"3,1,0\n0,1 3,0\n3,1,0\n", asCounts, noChannel},
	{"\xe4\xe0,30,10,0\nb,0,20,60\n", asCounts, "--encoding cp1251"},
	{"\xe4\xe0,30,10,0\nb,0,20,60\n", asCounts + ";--encoding utf-8", "--encoding cp1251"},
	{strings.Repeat("\x01\x02\x03", 9), "", noChannel},
	{channel, "--variable W", "no --variable"},
	{channel, "--drop-row z", "no --drop-row"},
	{channel, "--stack 1", "no --stack"},
	{"[[[0.75, 0.25]], [[1, 0]]]", "", noChannel},
	{"\x93NUMPY\x01\x00\x37\x00{'descr': '|u1', 'fortran_order': False, 'shape': (2,3)\x03\x01\x00\x00\x01\x03", asCounts + ";--variable W", "no --variable"},
	{octaveMatrix("E", "1 0", "0 1") + octaveMatrix("W", "3 1 0", "0 1 3"), asCounts, "--variable W"},
	{octaveMatrix("n", "7") + octaveMatrix("W", "3 1 0", "0 1 3"), asCounts, "--variable W"},

	{channel + "¦0 1\n1 5\n", withCosts, "--vector-labels yes"},
	{channel + "¦17 1\n4 2\n", withCosts, "--vector-labels yes"},
	{channel + "¦0,1\n1,5\n", withCosts, "--vector-labels yes"},
}

var sampleRiddles = []riddle{
	{erasures("%[2]d %[3]d"), "", asSamples},
	{erasures("%[2]d 1%[3]d"), asCounts, asSamples + ";--header no"},
	{erasures("k%[2]d,t%[3]d"), "", asSamples},
	{erasures(`{"x": %[2]d, "y": %[3]d}`), "", asSamples},
	{"@relation r\n@attribute x real\n@attribute y real\n@data\n" + erasures("%[2]d,%[3]d"), "", asSamples},
	{"x,y,Freq\n0,0,30\n0,1,10\n1,1,20\n1,2,60\n", "", asSamples + ";--columns 1,2,3"},
	{",x,y,n\n0,0,0,30\n1,0,1,10\n2,1,1,20\n3,1,2,60\n", "", asSamples + ";--columns 2,3,4"},
	{"a,0,30\na,1,10\nb,1,20\nb,2,60\n", asCounts + ";--labels yes", asSamples + ";no --labels;--columns 1,2,3"},
	{"%%MatrixMarket matrix coordinate real general\n2 3 4\n1 1 3\n1 2 1\n2 2 1\n2 3 3\n", asSamples, "no --samples;" + asCounts},
	{"key,mean,sd\na,80.5,1.5\nb,91,2\n", asCounts, "no --rows;" + noChannel},

	{"a " + fast + "\nb " + slow + "\n", "", asSamples + ";--layout rows"},
	{"a " + fast + "\nb " + slow + "\n", asCounts, asSamples + ";--layout rows"},
	{"a " + fast + "\nb " + slow + "\n", asSamples, "--layout rows"},
	{"a " + fast + "\nb " + slow + " " + slow + "\n", "", asSamples + ";--layout rows"},
	{"[[" + fast + "], [" + slow + " " + slow + "]]", "", asSamples + ";--layout rows"},
	{"16 " + fast + "\n64 " + slow + "\n", asSamples + ";--layout rows", "--labels yes"},
	{"a " + fast + "\nwarmup 999 900\nb " + slow + "\n", asSamples + ";--layout rows;--drop-row 9", "--drop-row warmup"},
	{"old,new\n" + strings.Repeat("200,205\n201,211\n200,210\n205,211\n201,210\n205,205\n200,211\n201,210\n", 3), "", asSamples + ";--layout columns"},
	{"old,new\n" + strings.Repeat("200,205\n201,211\n200,210\n205,211\n201,210\n205,205\n200,211\n201,210\n", 3), asSamples, "--layout columns"},
	{strings.Repeat("200:205\n201:211\n200:210\n205:211\n", 3), asSamples + ";--layout columns;--header no", "--delimiter :"},
	{fast + "¦" + slow + " " + slow, asSamples, "--layout files"},
	{"0,5\n0,5\n0,5\n1,5\n¦1,5\n2,5\n2,5\n2,5\n", asSamples + ";--layout files;--header no;--labels no", "--decimal comma"},
	{octaveMatrix("x", "0 0 0 0 1 1 1 1") + octaveMatrix("y", "0 0 0 1 1 2 2 2"), "", asSamples + ";--variable x,y"},
	{octaveMatrix("S", strings.Split(strings.TrimSpace(erasures("%d %d %d")), "\n")...), asSamples, "--columns 2,3"},
	{erasures("k%[2]d") + "¦" + erasures("dose %[3]d"), asSamples, "--delimiter tab"},
	{erasures("k%[2]d") + erasures("k%[2]d") + "¦" + erasures("t%[3]d") + erasures("t%[3]d") + "a b\n", asSamples, noChannel},

	{"0,1\n" + erasures("k%[2]d,%[3]d"), asSamples, "--header yes"},
	{"0,1\n" + erasures("%[2]d,%[3]d"), asSamples, "--header yes"},
	{"colour,shape\n" + erasures("c%[2]d,s%[3]d"), asSamples, "--header yes"},
	{"key,lost\n" + strings.Repeat("k0,0\nk1,2\n", 60) + strings.Repeat("k0,lost\nk1,lost\n", 20), asSamples, "--header yes"},
	{erasures("%[2]d:%[3]d"), asSamples, "--delimiter :"},
	{erasures("dose %[2]d,%[3]d"), asSamples, "--delimiter comma"},
	{erasures("%d,%d,%d"), asSamples, "--columns 2,3"},
	{",x,y\n" + erasures("%d,%d,%d"), asSamples, "--columns x,y"},
	{"output,input\n" + erasures("%[3]d,%[2]d"), asSamples, "--columns input,output"},
	{"x,y,n\n0,0,30\n0,1,10\n1,1,20\n1,2,60\n", asSamples, "--columns x,y,n"},
	{"k,a,b\n" + erasures("%[2]d,7,1%[3]d"), asSamples + ";--columns k,a,b", "--columns k,a+b"},
	{erasures("%d,%d,%d"), asSamples + ";--columns 1,3", "--columns 2,3"},
	{erasures("%d,%d,%d"), asSamples + ";--columns 3,3", "--columns 2,3"},
	{"x,y,z\n" + erasures("%[2]d,%[3]d,NA"), asSamples + ";--columns x,z", "--columns x,y"},
	{"x,y,z\n" + strings.Replace(erasures("%[2]d,%[3]d,k%[2]d"), "k0", "K0", 1), asSamples + ";--columns z,y", "--columns x,y"},
	{"x,y,z\n" + erasures("%[2]d,%[3]d,k"), asSamples + ";--where z=j", "--where z=k"},
	{"x,y,z\n" + erasures("%[2]d,%[3]d,k%[2]d"), asSamples + ";--columns x,y;--where z=k0;--where x=1", "no --where"},
	{"x,y,z\n" + erasures("%[2]d,%[3]d,k"), asSamples + ";--columns x,y;--by x", "no --by"},
	{"x,y,z\n" + strings.Replace(erasures("%[2]d,%[3]d,k"), "k", "", 1), asSamples + ";--columns x,y;--by z", "no --by"},

	{erasures("k%[2]d,%[3]d.%03[1]d"), asSamples, "--bins 3"},
	{erasures("k%[2]d,%[3]d.%03[1]d"), asSamples + ";--bins 9000", "--bins 3"},
	{erasures("k%[2]d,%[3]d.%03[1]d,%[3]d.%03[1]dms"), asSamples + ";--columns 1,3", "--bins 3;--columns 1,2"},
	{erasures("%[2]d.%03[1]d,%[3]d"), asSamples, "--input-bins 2"},
	{erasures("%[2]d.%03[1]d,%[3]d"), asSamples + ";--input-bins 9000", "--input-bins 2"},
	{erasures("k%[2]d,%[3]d"), asSamples + ";--bins 8;--binning log", "--binning quantile"},
	{strings.Replace(erasures("k%[2]d,%[3]d"), ",2", ",9999", 1), asSamples + ";--bins 8", "--binning quantile"},
	{erasures("k%[2]d,%[3]d") + "k0,?\n", asSamples + ";--bins 3", "--missing ?"},
}

var (
	flagInText = regexp.MustCompile(`--[a-z]`)
	verb       = regexp.MustCompile(`%[\[\]\d.]*[a-z]`)
)

// adviceIn returns the strings that name a flag in the packages of the readers, each with its package.
func adviceIn(t *testing.T) map[string]string {
	paths, _ := filepath.Glob("../../capacity/format/internal/*/*.go")
	advice := map[string]string{}
	for _, path := range slices.DeleteFunc(paths, func(path string) bool { return strings.HasSuffix(path, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Value[0] == '"' && flagInText.MatchString(literal.Value) {
				text, _ := strconv.Unquote(literal.Value)
				advice[text] = file.Name.Name
			}
		}
	}
	return advice
}

// Whoever takes the advice that is true of their file gets the right number, or a further
// question. A new piece of advice fails here until a riddle shows that it can be followed.
func TestEveryAdviceLeadsToTheRightNumber(t *testing.T) {
	advice := adviceIn(t)
	inFolder(t, nil)
	var said strings.Builder
	for _, r := range slices.Concat(tableRiddles, sampleRiddles) {
		said.WriteString(strings.ReplaceAll(r.solve(t), "--vector-", "--"))
	}
	const fewestWords = 3 // a shorter string is just the name of a flag
	for text, place := range advice {
		pattern := verb.ReplaceAllString(regexp.QuoteMeta(verb.ReplaceAllString(text, "%v")), ".*")
		given := regexp.MustCompile(strings.ReplaceAll(pattern, "%%", "%")).MatchString(said.String())
		if place != "reading" || !given && len(strings.Fields(text)) >= fewestWords {
			t.Errorf("package %s has advice that is out of place, or that no riddle follows: %s", place, text)
		}
	}
	if len(advice) == 0 {
		t.Error("the source has no advice")
	}
}
