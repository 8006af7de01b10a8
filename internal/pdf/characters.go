package pdf

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const (
	noBreakSpace       = '\u00a0'
	zeroWidthNonJoiner = '\u200c'
	zeroWidthJoiner    = '\u200d'

	viramaClass = 9
	// Longer than any real syllable; it lets a pile of marks wrap.
	maxSyllableRunes = 16
)

// plain reduces text to printable characters, spaces and "\n", with accents composed.
func plain(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("\n\r\v\f\u0085\u2028\u2029", r):
			return '\n'
		case r == noBreakSpace || isJoiner(r):
			return r
		case unicode.IsSpace(r):
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector):
			return -1
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
	return strings.TrimSpace(norm.NFC.String(text))
}

func isJoiner(r rune) bool { return r == zeroWidthJoiner || r == zeroWidthNonJoiner }

func isDanda(r rune) bool { return r == '।' || r == '॥' }

// syllables cuts a word where a line may break without parting a letter from its marks or
// splitting a conjunct.
func syllables(word string) []string {
	var (
		pieces        []string
		start, length int
		afterVirama   bool
	)
	for at, r := range word {
		attached := afterVirama || unicode.IsMark(r) || isJoiner(r)
		if length > 0 && !attached || length == maxSyllableRunes {
			pieces = append(pieces, word[start:at])
			start, length = at, 0
		}
		length++
		if r != zeroWidthJoiner {
			afterVirama = norm.NFC.PropertiesString(word[at:]).CCC() == viramaClass
		}
	}
	return append(pieces, word[start:])
}
