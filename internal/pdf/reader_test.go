package pdf_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
)

// page is what a reader finds on one page. Positions are in points from the bottom left.
type page struct {
	body     []shownText
	footer   []shownText
	photos   []box
	outlines int
}

type shownText struct {
	text string
	x, y float64
}

type box struct{ width, height, x, y float64 }

const footerBelow = 60

var (
	pageStream    = regexp.MustCompile(`/Contents \d+ 0 R>>\nendobj\n\d+ 0 obj\n<<[^>]*>>\nstream\n`)
	textOperator  = regexp.MustCompile(`(?s)BT (\S+) (\S+) Td \(((?:\\.|[^\\)])*)\) Tj`)
	photoOperator = regexp.MustCompile(`q (\S+) 0 0 (\S+) (\S+) (\S+) cm /I\w+ Do`)
	glyphOperator = regexp.MustCompile(`cm -?\d+ -?\d+ m `)
	unescape      = strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
)

func read(t *testing.T, document *pdf.Document) []page {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, document.Write(&file))
	var pages []page
	for _, at := range pageStream.FindAllIndex(file.Bytes(), -1) {
		stream, err := zlib.NewReader(bytes.NewReader(file.Bytes()[at[1]:]))
		require.NoError(t, err)
		content, err := io.ReadAll(stream)
		require.NoError(t, err)
		pages = append(pages, readPage(t, string(content)))
	}
	require.NotEmpty(t, pages)
	return pages
}

func readPage(t *testing.T, content string) page {
	t.Helper()
	number := func(text string) float64 {
		value, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		return value
	}
	found := page{outlines: len(glyphOperator.FindAllString(content, -1))}
	for _, match := range textOperator.FindAllStringSubmatch(content, -1) {
		shown := shownText{decode(match[3]), number(match[1]), number(match[2])}
		if shown.y < footerBelow {
			found.footer = append(found.footer, shown)
		} else {
			found.body = append(found.body, shown)
		}
	}
	for _, match := range photoOperator.FindAllStringSubmatch(content, -1) {
		found.photos = append(found.photos, box{number(match[1]), number(match[2]), number(match[3]), number(match[4])})
	}
	return found
}

func decode(literal string) string {
	var units []uint16
	for rest := []byte(unescape.Replace(literal)); len(rest) > 0; rest = rest[2:] {
		units = append(units, binary.BigEndian.Uint16(rest))
	}
	return string(utf16.Decode(units))
}

func texts(shown []shownText) []string {
	var all []string
	for _, s := range shown {
		all = append(all, s.text)
	}
	return all
}

func bodyTexts(pages []page) []string {
	var all []string
	for _, p := range pages {
		all = append(all, texts(p.body)...)
	}
	return all
}
