package pdf_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"
)

// Editors reorder mixed text, so the tests spell it with a placeholder for each Arabic word.
var arabicWords = []string{"<1>", "محمد", "<2>", "علی", "<3>", "خان", "<,>", "،", "<12>", "١٢", "<34>", "٣٤", "<56>", "۵۶"}

// shownLines gives a paragraph's lines as they look from left to right. A word becomes its
// placeholder again only if its letters run right to left, and a number only if its digits do not.
func shownLines(t *testing.T, typed string) []string {
	t.Helper()
	placeholders := strings.NewReplacer("دمحم", "<1>", "یلع", "<2>", "ناخ", "<3>", "،", "<,>", "١٢", "<12>", "٣٤", "<34>", "۵۶", "<56>")
	var lines []string
	runs := paragraphPage(t, strings.NewReplacer(arabicWords...).Replace(typed)).Body
	for index, shown := range runs {
		if index == 0 || shown.Y != runs[index-1].Y {
			lines = append(lines, "")
		} else {
			require.Greater(t, shown.X, runs[index-1].X)
		}
		lines[len(lines)-1] += placeholders.Replace(shown.Text)
	}
	return lines
}

func TestUrduAndArabicAreDrawnAndStaySearchable(t *testing.T) {
	t.Parallel()
	for _, word := range []string{"ٹڈڑںھہۂۃیےۓپچژکگ", "مُحَمَّد", "القاهرة؟", "کراچی۔", "بـــاب", "ﷺ", "نامه\u200cها"} {
		shown := paragraphPage(t, word)
		leftToRight := []rune(norm.NFC.String(word))
		slices.Reverse(leftToRight)
		require.Equal(t, []string{string(leftToRight)}, texts(shown.Body))
		require.Positive(t, shown.Outlines, word)
	}
}

func TestMixedLineReadsInBothDirections(t *testing.T) {
	t.Parallel()
	for typed, shown := range map[string]string{
		"<1> <2> <3>":             "<3> <2> <1>",
		"To <1> <2>, Lahore":      "To <2> <1>, Lahore",
		"<1> <2> and <3> <1>.":    "<2> <1> and <1> <3>.",
		"<1><,> <2> - <3>":        "<3> - <2> <,><1>",
		"<1> 1,250.50 <2>":        "<2> 1,250.50 <1>",
		"<1> 12, 34 <2>":          "<2> 34 ,12 <1>",
		"<1> 12 Mall Road":        "12 <1> Mall Road",
		"Plot 12 <1> <2>":         "Plot 12 <2> <1>",
		"Plot <12> <1>":           "Plot <1> <12>",
		"<1> <12>.<34> <2><56>":   "<56><2> <12>.<34> <1>",
		"<1> (<2>) «<3>» <1> end": "<1> «<3>» (<2>) <1> end",
		"Ali (<1> <2>) paid":      "Ali (<2> <1>) paid",
		"दिल्ली <1> <2> कोटा":     "दिल्ली <2> <1> कोटा",
	} {
		require.Equal(t, []string{shown}, shownLines(t, typed), typed)
	}
}

func TestArabicWrapsInReadingOrder(t *testing.T) {
	t.Parallel()
	lines := shownLines(t, "From <1> "+strings.Repeat("<2> ", 60)+"<3> today")
	require.Greater(t, len(lines), 1)
	require.Regexp(t, "^From (<2> )+<1>$", lines[0])
	require.Regexp(t, "^<3> (<2> )+today$", lines[len(lines)-1])
}

func TestNumbersAndBracketsKeepTheirDirectionAcrossLines(t *testing.T) {
	t.Parallel()
	lines := shownLines(t, "<1> (<2> "+strings.Repeat("12 ", 50)+"34 <3>) end")
	require.Len(t, lines, 2)
	require.Regexp(t, `^(12 )+<2>\) <1>$`, lines[0])
	require.Regexp(t, `^\(<3> 34 (12 )+end$`, lines[1])
}
