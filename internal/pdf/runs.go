package pdf

import "unicode"

// run is a stretch of a line that one typeface covers, in one direction.
type run struct {
	typeface *typeface
	level    level
	text     []rune
}

// splitRuns gives each character a typeface, replacing those that none covers.
func splitRuns(line textLine, s style) []run {
	var runs []run
	current := latin(s)
	for index, r := range line.text {
		if isJoiner(r) && !current.needsShaping() {
			continue
		}
		next := typefaceFor(r, current, s)
		if !isJoiner(r) && !next.covers(r) {
			r, next = unicode.ReplacementChar, latin(s)
		}
		if depth := line.levels[index]; len(runs) == 0 || next != current || depth != runs[len(runs)-1].level {
			runs = append(runs, run{typeface: next, level: depth})
			current = next
		}
		last := &runs[len(runs)-1]
		last.text = append(last.text, r)
	}
	return runs
}

func typefaceFor(r rune, current *typeface, s style) *typeface {
	if r <= unicode.MaxLatin1 {
		return latin(s)
	}
	// These belong to no one script, so they follow the letter before them.
	if current.needsShaping() && (isJoiner(r) || (isDanda(r) || unicode.Is(unicode.Inherited, r)) && current.covers(r)) {
		return current
	}
	if isDanda(r) {
		return devanagari
	}
	for _, candidate := range shapedTypefaces {
		if unicode.Is(candidate.script, r) {
			return candidate
		}
	}
	return latin(s)
}
