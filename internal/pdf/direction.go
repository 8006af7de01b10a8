package pdf

import (
	"slices"
	"strings"
	"unicode"

	segmenter "github.com/go-text/typesetting/bidi"
	"golang.org/x/text/unicode/bidi"
)

// level is a character's depth in Unicode's bidirectional algorithm. Paragraphs read left to
// right and plain drops the direction controls, so there are only three.
type level uint8

const (
	leftToRight level = iota
	rightToLeft
	nestedNumber // reads left to right, but takes its place among right-to-left words
)

// levelsOf gives each character of a paragraph its level.
func levelsOf(text []rune) []level {
	levels := make([]level, len(text))
	if !slices.ContainsFunc(text, func(r rune) bool { return unicode.Is(arabicBlocks, r) }) {
		return levels
	}
	stretches := new(segmenter.Paragraph).Segment(text, segmenter.LeftToRight)
	for index := range stretches.NumRuns() {
		stretch := stretches.Run(index)
		part, partLevels := text[stretch.Start:stretch.End], levels[stretch.Start:stretch.End]
		if !stretch.IsLeftToRight() {
			fill(partLevels, rightToLeft)
			continue
		}
		// The library merges a nested number with the left-to-right text that touches it.
		if index > 0 {
			fill(partLevels[:numberLength(part, bidi.AN, bidi.EN)], nestedNumber)
		}
		fill(partLevels[len(part)-numberLength(reversed(part), bidi.AN):], nestedNumber)
	}
	return levels
}

// numberLength counts the digits that text starts with, and the separators between them.
func numberLength(text []rune, digits ...bidi.Class) int {
	length := 0
	for index, r := range text {
		properties, _ := bidi.LookupRune(r)
		switch class := properties.Class(); {
		case slices.Contains(digits, class):
			length = index + 1
		case class != bidi.CS && class != bidi.NSM && class != bidi.BN:
			return length
		}
	}
	return length
}

// visualOrder rearranges a line's runs from reading order to left to right.
func visualOrder(runs []run) []run {
	for _, depth := range []level{nestedNumber, rightToLeft} {
		for start := 0; start < len(runs); start++ {
			end := start
			for end < len(runs) && runs[end].level >= depth {
				end++
			}
			slices.Reverse(runs[start:end])
			start = end
		}
	}
	return runs
}

// bidi.ReverseString mirrors only brackets.
var mirrorAngles = strings.NewReplacer("<", ">", ">", "<", "«", "»", "»", "«", "‹", "›", "›", "‹")

// visualText is a run's characters from left to right, the order PDF readers expect.
func (r run) visualText() string {
	if r.level != rightToLeft {
		return string(r.text)
	}
	return mirrorAngles.Replace(bidi.ReverseString(string(r.text)))
}

func fill(levels []level, with level) {
	for index := range levels {
		levels[index] = with
	}
}

func reversed(text []rune) []rune {
	text = slices.Clone(text)
	slices.Reverse(text)
	return text
}
