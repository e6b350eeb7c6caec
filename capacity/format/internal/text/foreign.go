package text

import (
	"encoding/binary"
	"errors"
	"regexp"
	"strings"
)

// Files that are not text, and the way out for each.
var foreignFormats = []struct{ magic, advice string }{
	{"PK\x03\x04", "a zip archive, as .xlsx, .ods and .npz files are; save the table as CSV"},
	{"\xd0\xcf\x11\xe0", "an Excel workbook or another Office document; save the table as CSV"},
	{"MATLAB 5.0 MAT-file", "a MAT-file, and text is needed here; save the table with writematrix or csvwrite"},
	{"MATLAB 7.3 MAT-file", "a MAT-file of version 7.3, which is HDF5; save it again with save -v7"},
	{"Octave-1-", "in Octave's binary format; save it again with save -v7 or save -text"},
	{"\x89HDF", "an HDF5 file; save the table as CSV or .npy, or with save -v7"},
	{"PAR1\x15", "a Parquet file; save the table as CSV"},
	{"ARROW1\x00", "an Arrow or Feather file; save the table as CSV"},
	{"\x80\x04\x95", "a Python pickle; save the table with to_csv or numpy.save"},
	{"\x80\x05\x95", "a Python pickle; save the table with to_csv or numpy.save"},
	{"<stata_dta>", "a Stata data set; save the table as CSV"},
	{"SQLite format 3\x00", "an SQLite database; save the table as CSV"},
	{"%PDF-", "a PDF document; save the table as CSV"},
	{`{\rtf`, "rich text; save it as plain text"},
	{"\x93NUMPY", "a .npy array, and text is needed here"},
}

// R serialises as XDR, native binary or ASCII, with a line before that in a
// workspace. The ASCII form has R's version where a column named A has a value.
var rMagic = regexp.MustCompile(`^(?:RD[XAB][23]\r?\n|X\n\x00\x00\x00|B\n[\x02\x03]\x00\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n(?:197888|131840)\r?\n|(?:\S+ <-\s+)?structure\((?:c|list)\()`)

var sparseDisplay = regexp.MustCompile(`^\s*(?:\w+ =\s+)?Compressed Column Sparse \(`)

// isMatVersion4 knows the format by its header, as it has no magic: five 32-bit
// numbers (type, rows, columns, 1 if complex, size of the name), and a name that ends in 0.
func isMatVersion4(head string) bool {
	const headerSize, mostType, longestName = 20, 52, 64
	if len(head) < headerSize {
		return false
	}
	// The thousands of the type give the byte order.
	for thousands, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		word := func(i int) uint32 { return order.Uint32([]byte(head[4*i : 4*i+4])) }
		name, _, _ := strings.Cut(head[headerSize:], "\x00")
		named := name != "" && len(name) < longestName && word(4) == uint32(len(name)+1)
		if named && word(0)-1000*uint32(thousands) <= mostType && word(3) <= 1 {
			return true
		}
	}
	return false
}

func refuseForeign(head string) error {
	for _, format := range foreignFormats {
		if strings.HasPrefix(head, format.magic) {
			return errors.New("the file is " + format.advice)
		}
	}
	const tarMagicAt = 257
	switch {
	case rMagic.MatchString(head):
		return errors.New("the file is in R's own format (saveRDS, save or dput); write the table with write.csv")
	case isMatVersion4(head):
		return errors.New("the file is a MAT-file of version 4; save it again with save -v7")
	case sparseDisplay.MatchString(head):
		return errors.New("the file is Octave's display of a sparse matrix; write the matrix with save")
	case len(head) > tarMagicAt && strings.HasPrefix(head[tarMagicAt-1:], "\x00ustar"):
		return errors.New("the file is a tar archive; extract the table from it")
	}
	return nil
}
