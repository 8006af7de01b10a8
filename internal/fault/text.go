package fault

import (
	"fmt"
	"strings"
)

// longestQuote keeps a huge input from coming back as a huge error.
const longestQuote = 60

// cut returns the start of a caller's text, and "…" if there is more.
func cut(text string) (start, more string) {
	count := 0
	for i := range text {
		count++
		if count > longestQuote {
			return text[:i], "…"
		}
	}
	return text, ""
}

// Quote quotes the start of a caller's text.
func Quote(text string) string {
	start, more := cut(text)
	return fmt.Sprintf("%q%s", start, more)
}

// Quoted is a caller's text as a value of a template. The message has it in quotes, and the parameter without.
type Quoted string

func (q Quoted) String() string { return Quote(string(q)) }

// FaultParam returns the start of the text.
func (q Quoted) FaultParam() any {
	start, more := cut(string(q))
	return start + more
}

// Either words a list of choices: "A, B or C".
func Either[T ~string](choices []T) string {
	var text strings.Builder
	for i, choice := range choices {
		if i > 0 && i == len(choices)-1 {
			text.WriteString(" or ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		text.WriteString(string(choice))
	}
	return text.String()
}

// Choices is a list as a value of a template. The message has "A, B or C", and the parameter the list.
type Choices []string

// OneOf returns the choices as a value of a template.
func OneOf[T ~string](choices []T) Choices {
	names := make(Choices, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return names
}

func (c Choices) String() string { return Either(c) }

// FaultParam returns the list.
func (c Choices) FaultParam() any { return []string(c) }
