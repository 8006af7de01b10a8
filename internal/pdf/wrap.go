package pdf

import "strings"

// wrap breaks text into lines no wider than room. Blank text has no lines.
func (t *typesetter) wrap(text string, s style, room float64) []textLine {
	var lines []textLine
	for paragraph := range strings.Lines(plain(text)) {
		words := strings.FieldsFunc(paragraph, func(r rune) bool { return r == ' ' || r == '\n' })
		lines = append(lines, newLine(strings.Join(words, " ")).cut(t.wrapWords(words, s, room))...)
	}
	return lines
}

func (t *typesetter) wrapWords(words []string, s style, room float64) []string {
	var (
		lines []string
		line  string
		used  float64
		space = t.width(" ", s)
	)
	for _, word := range words {
		width := t.width(word, s)
		if line != "" {
			if used+space+width <= room {
				line, used = line+" "+word, used+space+width
				continue
			}
			lines = append(lines, line)
		}
		line, used = word, width
		if width > room {
			pieces := t.breakWord(word, s, room)
			lines = append(lines, pieces[:len(pieces)-1]...)
			line = pieces[len(pieces)-1]
			used = t.width(line, s)
		}
	}
	return append(lines, line)
}

// breakWord puts at least one syllable on each line, however little room there is.
func (t *typesetter) breakWord(word string, s style, room float64) []string {
	var pieces []string
	for rest := syllables(word); len(rest) > 0; {
		count := 1
		for used := t.width(rest[0], s); count < len(rest); count++ {
			if used += t.width(rest[count], s); used > room {
				break
			}
		}
		// Syllables shaped together can be wider than their sum.
		for count > 1 && t.width(strings.Join(rest[:count], ""), s) > room {
			count--
		}
		pieces = append(pieces, strings.Join(rest[:count], ""))
		rest = rest[count:]
	}
	return pieces
}
