package bigmath

import (
	"math/big"
	"testing"
)

func parse(digits string) *big.Float {
	x, _ := zero().SetString(digits)
	return x
}

func agree(t *testing.T, what string, got, want *big.Float) {
	t.Helper()
	const spareBits = 16
	if difference := Sub(got, want); difference.Sign() != 0 && difference.MantExp(nil) > want.MantExp(nil)-Precision+spareBits {
		t.Errorf("%s is %.60g, want %.60g", what, got, want)
	}
}

func TestKnownConstants(t *testing.T) {
	agree(t, "log 2", Ln2, parse("0.693147180559945309417232121458176568075500134360255254120680"))
	agree(t, "log 10", Log(New(10)), parse("2.302585092994045684017991454684364207601101488628772976033327"))
	agree(t, "e", Exp(New(1)), parse("2.718281828459045235360287471352662497757247093699959574966967"))
}

func TestPowersAgreeWithRootsAndProducts(t *testing.T) {
	for _, value := range []float64{5e-324, 0.7, 0.71, 1, 1 + 0x1p-52, 3, 1e300} {
		x := New(value)
		agree(t, "a root", Pow(x, New(0.5)), zero().Sqrt(x))
		agree(t, "a reciprocal square", Pow(x, New(-2)), Div(New(1), Mul(x, x)))
	}
	if got := Pow(New(0), New(2)); got.Sign() != 0 {
		t.Errorf("0² is %v", got)
	}
}

func TestExpm1KeepsTheBitsOfATinyArgument(t *testing.T) {
	x := New(-0x1p-100)
	agree(t, "expm1", Expm1(x), Add(x, New(0x1p-201)))
	if got := Expm1(New(0)); got.Sign() != 0 {
		t.Errorf("expm1(0) is %v", got)
	}
}
