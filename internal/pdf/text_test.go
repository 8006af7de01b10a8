package pdf_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
)

func paragraphPage(t *testing.T, text string) page {
	t.Helper()
	document := pdf.New("", "")
	document.Paragraph(text)
	return read(t, document)[0]
}

func TestTextReadsBackAsTypedOrVisiblyReplaced(t *testing.T) {
	t.Parallel()
	for typed, shown := range map[string]string{
		"₹1,23,456 Zoë Śrī Nguyễn": "₹1,23,456 Zoë Śrī Nguyễn",
		`{nb} (a\b) %s č`:          `{nb} (a\b) %s č`,
		"Cafe\u0301":               "Café",
		"a\x00\x1b\u202eb\tc":      "ab c",
		"ok 👍 中 ❤\ufe0f":           "ok � � �",
		"bad \xff":                 "bad �",
	} {
		require.Equal(t, []string{shown}, texts(paragraphPage(t, typed).Body))
	}
}

func TestIndianScriptsAreDrawnAndStaySearchable(t *testing.T) {
	t.Parallel()
	for _, word := range []string{"क्षत्रिय।", "রবীন্দ্রনাথ।", "દ્વારકા", "ਅੰਮ੍ਰਿਤਸਰ", "சென்னை", "హైదరాబాద్", "ಬೆಂಗಳೂರು", "കൊച്ചി", "ଭୁବନେଶ୍ୱର"} {
		shown := paragraphPage(t, word)
		require.Equal(t, []string{word}, texts(shown.Body))
		require.Positive(t, shown.Outlines, word)
	}
}

func TestConjunctIsOneGlyphUnlessAJoinerPartsIt(t *testing.T) {
	t.Parallel()
	require.Equal(t, 1, paragraphPage(t, "क्ष").Outlines)
	require.Equal(t, 2, paragraphPage(t, "क्\u200dष").Outlines)
}

func TestLongWordBreaksBetweenSyllables(t *testing.T) {
	t.Parallel()
	lines := texts(paragraphPage(t, strings.Repeat("क्षि", 200)).Body)
	require.Greater(t, len(lines), 1)
	for _, line := range lines {
		require.Regexp(t, "^(क्षि)+$", line)
	}
}

func TestNoTextFailsOrRunsIntoTheFooter(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{
		"emoji":      "👨\u200d👩\u200d👧 🇮🇳",
		"controls":   "\x00\x07\u200d\ufeff\uffff\xc3",
		"unbroken":   strings.Repeat("W", 10_000),
		"lines":      strings.Repeat("a\n", 200),
		"marks":      "a" + strings.Repeat("\u0301", 1000),
		"bare signs": strings.Repeat("ि्\u200d", 100),
		"arabic":     strings.Repeat("\u064e(ب\u200d١,[a\u200c ", 300) + "\n\n" + strings.Repeat("ب", 1000),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			document := pdf.New(text, text)
			document.Heading(text)
			document.Paragraph(text)
			document.Facts(pdf.Fact{Label: text, Value: text})
			document.Table([]pdf.Column{{Title: text, Weight: 0.001}, {Title: text, Right: true}}, [][]string{{"tight", text}})
			document.Figures(pdf.Figure{JPEG: photo(t, 4, 3), Caption: text})

			for _, p := range read(t, document) {
				for _, shown := range p.Footer {
					require.InDelta(t, p.Footer[0].Y, shown.Y, 0.01)
				}
			}
		})
	}
}
