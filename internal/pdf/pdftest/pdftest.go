// Package pdftest reads back what package pdf wrote.
package pdftest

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
)

// Page is what a reader finds on one page. Positions are in points from the bottom left.
type Page struct {
	Body     []Text
	Footer   []Text
	Photos   []Box
	Outlines int
}

// Text is a run of text, and where it starts.
type Text struct {
	Text string
	X, Y float64
}

// Box is where a photo is.
type Box struct{ Width, Height, X, Y float64 }

const footerBelow = 60

var (
	pageStream    = regexp.MustCompile(`/Contents \d+ 0 R>>\nendobj\n\d+ 0 obj\n<<[^>]*>>\nstream\n`)
	textOperator  = regexp.MustCompile(`(?s)BT (\S+) (\S+) Td \(((?:\\.|[^\\)])*)\) Tj`)
	photoOperator = regexp.MustCompile(`q (\S+) 0 0 (\S+) (\S+) (\S+) cm /I\w+ Do`)
	glyphOperator = regexp.MustCompile(`cm -?\d+ -?\d+ m `)
	unescape      = strings.NewReplacer(`\\`, `\`, `\(`, `(`, `\)`, `)`, `\r`, "\r")
)

// Read returns the pages of a file.
func Read(t *testing.T, file []byte) []Page {
	t.Helper()
	var pages []Page
	for _, at := range pageStream.FindAllIndex(file, -1) {
		stream, err := zlib.NewReader(bytes.NewReader(file[at[1]:]))
		require.NoError(t, err)
		content, err := io.ReadAll(stream)
		require.NoError(t, err)
		pages = append(pages, readPage(t, string(content)))
	}
	require.NotEmpty(t, pages)
	return pages
}

func readPage(t *testing.T, content string) Page {
	t.Helper()
	number := func(text string) float64 {
		value, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		return value
	}
	found := Page{Outlines: len(glyphOperator.FindAllString(content, -1))}
	for _, match := range textOperator.FindAllStringSubmatch(content, -1) {
		shown := Text{decode(match[3]), number(match[1]), number(match[2])}
		if shown.Y < footerBelow {
			found.Footer = append(found.Footer, shown)
		} else {
			found.Body = append(found.Body, shown)
		}
	}
	for _, match := range photoOperator.FindAllStringSubmatch(content, -1) {
		found.Photos = append(found.Photos, Box{number(match[1]), number(match[2]), number(match[3]), number(match[4])})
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
