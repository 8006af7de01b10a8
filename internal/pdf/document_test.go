package pdf_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
)

func TestTitleOpensTheDocumentAndEveryPageHasAFooter(t *testing.T) {
	t.Parallel()
	document := pdf.New("Report", "Pune")
	document.Paragraph(strings.Repeat("line\n", 120))

	pages := read(t, document)
	require.Len(t, pages, 3)
	require.Equal(t, []string{"Report", "Pune"}, texts(pages[0].Body[:2]))
	require.Len(t, bodyTexts(pages), 122)
	for index, p := range pages {
		require.Equal(t, []string{"Report", fmt.Sprintf("Page %d of 3", index+1)}, texts(p.Footer))
	}
}

func TestLongTitleIsShortenedOnlyInTheFooter(t *testing.T) {
	t.Parallel()
	title := strings.Repeat("tower ", 50) + "end"
	first := read(t, pdf.New(title, ""))[0]
	require.Equal(t, title, strings.Join(texts(first.Body), " "))
	require.Len(t, first.Footer, 2)
	require.Regexp(t, "^tower .*…$", first.Footer[0].Text)
}

func TestParagraphKeepsLineBreaksAndBlankLines(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	document.Paragraph("one\r\ntwo\n\nthree")

	lines := read(t, document)[0].Body
	require.Equal(t, []string{"one", "two", "three"}, texts(lines))
	require.InDelta(t, 2*(lines[0].Y-lines[1].Y), lines[1].Y-lines[2].Y, 0.1)
}

func TestHeadingIsNeverLeftAloneAtTheFootOfAPage(t *testing.T) {
	t.Parallel()
	figure := pdf.Figure{JPEG: photo(t, 30, 40), Caption: "content"}
	for name, follow := range map[string]func(*pdf.Document){
		"paragraph": func(d *pdf.Document) { d.Paragraph("content") },
		"facts":     func(d *pdf.Document) { d.Facts(pdf.Fact{Label: "Site", Value: "content"}) },
		"table":     func(d *pdf.Document) { d.Table([]pdf.Column{{Title: "Item"}}, [][]string{{"content"}}) },
		"figures":   func(d *pdf.Document) { d.Figures(figure) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for filler := 42; filler <= 48; filler++ {
				document := pdf.New("", "")
				document.Paragraph(strings.Repeat("filler\n", filler))
				document.Heading("Section")
				follow(document)

				pages := read(t, document)
				require.Subset(t, texts(pages[len(pages)-1].Body), []string{"Section", "content"})
			}
		})
	}
}

func TestFactsWithoutAValueAreLeftOut(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	document.Facts(pdf.Fact{Label: "Empty"}, pdf.Fact{Label: "Site", Value: "Pune"}, pdf.Fact{Label: "Blank", Value: " \n"})
	require.Equal(t, []string{"Site", "Pune"}, bodyTexts(read(t, document)))
}

func TestEmptyDocumentHasOnePage(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	document.Heading("")
	document.Facts()
	document.Table(nil, nil)
	document.Figures()
	require.Len(t, read(t, document), 1)
}

func TestWritingAgainGivesTheSamePages(t *testing.T) {
	t.Parallel()
	document := pdf.New("Report कार्य", "")
	first := read(t, document)
	require.Equal(t, first, read(t, document))
}

func TestWriteReportsTheWritersFailure(t *testing.T) {
	t.Parallel()
	reader, writer := io.Pipe()
	require.NoError(t, reader.Close())
	require.ErrorIs(t, pdf.New("Report", "").Write(writer), io.ErrClosedPipe)
}
