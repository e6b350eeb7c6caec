package fault

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestTheInnerNameAndThePlaceAreKept(t *testing.T) {
	err := In("outer", fmt.Errorf("context: %w", In("inner", At(3, 4, "%w", Reword(io.EOF, "the end")))))
	if err.Name != "inner" || err.Line != 3 || err.Column != 4 || err.Error() != "context: the end" || !errors.Is(err, io.EOF) {
		t.Errorf("the error is %+v", *err)
	}
}

func TestPhrases(t *testing.T) {
	got := List([]string{Count(1, "row"), Count(2, "row"), Quote("\x1b" + strings.Repeat("é", 50))})
	if want := `1 row, 2 rows and "\x1b` + strings.Repeat("é", 39) + `"...`; got != want {
		t.Errorf("the phrase is %s, want %s", got, want)
	}
}
