package sheets

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/teleops/teleops/internal/fault"
)

var utf8Mark = []byte("\xef\xbb\xbf")

// Text returns a file as UTF-8, with lines that end in a line feed, however an editor saved it.
func Text(raw []byte) (string, error) {
	if from := encodingOf(raw); from != nil {
		var err error
		if raw, err = from.NewDecoder().Bytes(raw); err != nil {
			return "", fmt.Errorf("could not be decoded: %w", err)
		}
	}
	// Old DOS programs end a file with Ctrl-Z, and some editors pad it with NUL.
	text := strings.TrimRight(strings.TrimLeft(string(raw), "\ufeff"), "\x1a\x00")
	if strings.ContainsRune(text[:min(len(text), 512)], 0) {
		return "", fault.Because("SHEET_FORMAT_UNSUPPORTED", "is not text: save the sheet as CSV or XLSX")
	}
	if markupStart.MatchString(text) {
		return "", fault.Because("SHEET_FORMAT_UNSUPPORTED", "is a web page or XML, whatever its name says: open it in a spreadsheet and save it as XLSX or CSV")
	}
	return plainLineEnds.Replace(text), nil
}

// encodingOf returns nil for UTF-8.
func encodingOf(raw []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(raw, utf8Mark):
		return nil
	case bytes.HasPrefix(raw, []byte("\xff\xfe")), len(raw) > 3 && raw[0] != 0 && raw[1] == 0 && raw[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\xfe\xff")), len(raw) > 3 && raw[0] == 0 && raw[1] != 0 && raw[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(raw), mostlyUTF8(raw):
		return nil
	}
	return charmap.Windows1252
}

// mostlyUTF8 keeps one damaged byte from garbling every other row of a UTF-8 file.
func mostlyUTF8(raw []byte) bool {
	lead := 0
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if size > 1 {
			lead++
		} else if r == utf8.RuneError {
			lead--
		}
		raw = raw[size:]
	}
	return lead >= 0
}
