// Package family generates well-known channels from a short description such as
// "gaussian:1024,1024,5", for examples, tests and benchmarks.
//
// Rows are i = 0…n−1 and columns j = 0…m−1, and each row is rescaled to sum to
// 1. lin(a,b,n) is n evenly spaced points from a to b. u[t] is word t of the
// splitmix64 stream of the seed, mapped into (0, 1) as ((z>>12) + 0.5)/2^52.
//
//	random:n,m,seed      −log u[i·m+j]
//	gaussian:n,m,peak    exp(−(y_j − x_i)²/2), x = lin(−peak,peak,n), y = lin(−peak−6,peak+6,m)
//	poisson:n,m,peak     the Poisson probability of j at rate 1 + lin(0,peak,n)_i
//	geometric:n,decay    exp(−decay·|i−j|)
//	deletion:L,R         the number of ways the R-bit word j is a subsequence of the L-bit word i
//	confusion:n,seed     hit_i·[i=j] + (1−hit_i)·e_ij, hit = lin(0.3,0.95,n), e = random:n,n,seed to the 6th power, rescaled
//	faint:n,m,seed       exp(−(y_j − d_i)²/2)·(1 + 0.1·u[i·m+j]), y = lin(−4,4,m), d = lin(0,0.05,n)
//	scatter:n,m,k,seed   for t < k and b = 2(i·k+t), −log u[b+1] added to column ⌊m·u[b]⌋
//	zproduct:n,low,high  n Z channels side by side, which turn a 1 into a 0 with the chances lin(low,high,n)
//	band:n,m,k,seed      for t < k, exp(−((t − (k−1)/2)/(k/8))²/2)·(0.5 + u[i·k+t]) in column ⌊i·(m−k)/(n−1)⌋ + t
//
// scatter and band are sparse. deletion and zproduct are operators.
package family

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/alphacap/alphacap/capacity"
	"github.com/alphacap/alphacap/capacity/verify"
)

// ErrSpec marks a description that names no family or has bad arguments.
var ErrSpec = errors.New("bad channel family")

// arguments are a description's numbers: its sizes in order, and the rest by kind.
type arguments struct {
	sizes []int
	reals []float64
	seed  stream
}

// A recipe is one member of a family, of which nothing has been made yet.
type recipe interface {
	channel(context.Context, capacity.Cluster) (*capacity.Channel, error) // the cluster is nil in a process on its own
	weights() (verify.Matrix, error)
}

var families = []struct {
	name, parameters string
	recipe           func(arguments) (recipe, error)
}{
	{"random", "n,m,seed", random},
	{"gaussian", "n,m,peak", gaussian},
	{"poisson", "n,m,peak", poisson},
	{"geometric", "n,decay", geometric},
	{"deletion", "L,R", deletion},
	{"confusion", "n,seed", confusion},
	{"faint", "n,m,seed", faint},
	{"scatter", "n,m,k,seed", scatter},
	{"band", "n,m,k,seed", band},
	{"zproduct", "n,low,high", zProduct},
}

// Forms lists every family with its parameters, as in "gaussian:n,m,peak".
func Forms() []string {
	var forms []string
	for _, f := range families {
		forms = append(forms, f.name+":"+f.parameters)
	}
	return forms
}

// New generates the channel that spec describes. A size that cannot fit is
// refused with [capacity.ErrTooLarge] before anything is allocated.
func New(ctx context.Context, spec string) (*capacity.Channel, error) {
	return NewShard(ctx, nil, spec)
}

// NewShard is [New] for the ranks of a cluster, which must all call it. Each generates only its own rows,
// as with [capacity.NewShard]. With a nil cluster it is New.
func NewShard(ctx context.Context, cluster capacity.Cluster, spec string) (*capacity.Channel, error) {
	return generate(spec, func(r recipe) (*capacity.Channel, error) { return r.channel(ctx, cluster) })
}

// Weights gives the raw weights of the channel that [New] generates, for package verify. Their rows are made on demand.
func Weights(spec string) (verify.Matrix, error) { return generate(spec, recipe.weights) }

func generate[T any](spec string, build func(recipe) (T, error)) (none T, _ error) {
	name, list, _ := strings.Cut(spec, ":")
	for _, f := range families {
		if !strings.EqualFold(f.name, strings.TrimSpace(name)) {
			continue
		}
		a, err := parse(strings.Split(f.parameters, ","), strings.Split(list, ","))
		if err != nil {
			return none, fmt.Errorf("%w %q: %v; the form is %s:%s", ErrSpec, spec, err, f.name, f.parameters)
		}
		r, err := f.recipe(a)
		if err != nil {
			return none, fmt.Errorf("%s: %w", spec, err)
		}
		built, err := build(r)
		if err != nil {
			return none, fmt.Errorf("%s: %w", spec, err)
		}
		return built, nil
	}
	return none, fmt.Errorf("%w %q: use one of %s", ErrSpec, spec, strings.Join(Forms(), "  "))
}

// ownRows has build make this process's share of the n rows.
func ownRows(ctx context.Context, cluster capacity.Cluster, n int, build func(from, to int) (*capacity.Channel, error)) (*capacity.Channel, error) {
	if cluster == nil {
		return build(0, n)
	}
	return capacity.NewShard(ctx, cluster, n, build)
}

// shared is for an operator, of which every rank can have the whole.
func shared(cluster capacity.Cluster, ch *capacity.Channel) (*capacity.Channel, error) {
	if cluster == nil {
		return ch, nil
	}
	return ch.OnCluster(cluster)
}

func parse(names, fields []string) (a arguments, err error) {
	if len(fields) != len(names) {
		return a, fmt.Errorf("it needs %d numbers", len(names))
	}
	for i, name := range names {
		field := strings.TrimSpace(fields[i])
		switch name {
		case "seed":
			seed, err := strconv.ParseUint(field, 10, 64)
			a.seed = stream(seed)
			if err != nil {
				return a, fmt.Errorf("seed must be a whole number from 0, not %q", field)
			}
		case "peak", "decay":
			real, err := strconv.ParseFloat(field, 64)
			a.reals = append(a.reals, real)
			if err != nil || !(real >= 0 && real <= 1e100) {
				return a, fmt.Errorf("%s must be a number from 0 to 1e100, not %q", name, field)
			}
		case "low", "high":
			chance, err := strconv.ParseFloat(field, 64)
			a.reals = append(a.reals, chance)
			if err != nil || !(chance >= 0 && chance <= 1) {
				return a, fmt.Errorf("%s must be a number from 0 to 1, not %q", name, field)
			}
		default:
			size, err := strconv.Atoi(field)
			a.sizes = append(a.sizes, size)
			keepsNoBits := name == "R" && size == 0
			if err != nil || size < 1 && !keepsNoBits {
				return a, fmt.Errorf("%s must be a whole number from 1 to %d, not %q", name, math.MaxInt, field)
			}
		}
	}
	return a, nil
}

// A stream is splitmix64, whose words can be computed in any order.
type stream uint64

func (s stream) at(t int64) float64 {
	z := uint64(s) + uint64(t+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return (float64(int64((z^z>>31)>>12)) + 0.5) * 0x1p-52
}

// lin is point i of n evenly spaced from a to b.
func lin(a, b float64, n, i int) float64 {
	if n == 1 {
		return a
	}
	return a + (b-a)/float64(n-1)*float64(i)
}
