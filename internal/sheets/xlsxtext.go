package sheets

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// A workbook spells a character that XML cannot hold as _x000D_.
var (
	escapeRun   = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)
	escapeAhead = regexp.MustCompile(`^_x[0-9A-Fa-f]{4}`)
)

const escapeLength = len("_x000D_")

// escapeText returns the content of an XML element that a spreadsheet reads as the text.
func escapeText(text string) string {
	var out strings.Builder
	for i, r := range text {
		switch {
		case r == '&':
			out.WriteString("&amp;")
		case r == '<':
			out.WriteString("&lt;")
		case r == '>':
			out.WriteString("&gt;")
		case r == '"':
			out.WriteString("&quot;")
		case r < ' ' && r != '\n' && r != '\t', r == 0xfffe, r == 0xffff, r == '_' && escapeAhead.MatchString(text[i:]):
			fmt.Fprintf(&out, "_x%04X_", r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// unescapeText takes text that the XML parser has already decoded.
func unescapeText(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapeRun.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[escapeLength:] {
			unit, _ := strconv.ParseUint(run[2:escapeLength-1], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
