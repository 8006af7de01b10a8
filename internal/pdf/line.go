package pdf

import "unicode/utf8"

// textLine is a line's characters in reading order, each with its level.
type textLine struct {
	text   []rune
	levels []level
}

func newLine(text string) textLine {
	characters := []rune(text)
	return textLine{characters, levelsOf(characters)}
}

func (l textLine) String() string { return string(l.text) }

// cut parts a paragraph into the pieces it wrapped to. They keep its levels, since the direction
// of a number or a bracket can depend on a word on another line.
func (l textLine) cut(pieces []string) []textLine {
	lines := make([]textLine, len(pieces))
	start := 0
	for index, piece := range pieces {
		if start < len(l.text) && l.text[start] == ' ' {
			start++
		}
		end := start + utf8.RuneCountInString(piece)
		lines[index] = textLine{l.text[start:end], l.levels[start:end]}
		start = end
	}
	return lines
}
