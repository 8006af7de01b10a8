package pdf

import (
	"bytes"
	"compress/gzip"
	"embed"
	"fmt"
	"io"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/font"
)

//go:embed fonts/*.ttf.gz
var fontFiles embed.FS

// Every embedded font is drawn on a grid of this size.
const unitsPerEm = 1000

// typeface is an embedded font, unpacked on first use and shared by all documents.
type typeface struct {
	name   string
	script *unicode.RangeTable // nil for Latin, which needs no shaping
	load   func() (file []byte, parsed *font.Font)
}

var (
	latinRegular = newTypeface("NotoSans-Regular", nil)
	latinBold    = newTypeface("NotoSans-Bold", nil)
	devanagari   = newTypeface("NotoSansDevanagari-Regular", unicode.Devanagari)

	shapedTypefaces = []*typeface{
		devanagari,
		newTypeface("NotoSansBengali-Regular", unicode.Bengali),
		newTypeface("NotoSansGujarati-Regular", unicode.Gujarati),
		newTypeface("NotoSansGurmukhi-Regular", unicode.Gurmukhi),
		newTypeface("NotoSansKannada-Regular", unicode.Kannada),
		newTypeface("NotoSansMalayalam-Regular", unicode.Malayalam),
		newTypeface("NotoSansOriya-Regular", unicode.Oriya),
		newTypeface("NotoSansTamil-Regular", unicode.Tamil),
		newTypeface("NotoSansTelugu-Regular", unicode.Telugu),
		newTypeface("NotoNaskhArabic-Regular", arabicBlocks),
	}

	// unicode.Arabic leaves out the comma, the question mark and other signs that scripts share.
	arabicBlocks = &unicode.RangeTable{R16: []unicode.Range16{
		{Lo: 0x0600, Hi: 0x06FF, Stride: 1},
		{Lo: 0x0750, Hi: 0x077F, Stride: 1},
		{Lo: 0x0870, Hi: 0x08FF, Stride: 1},
		{Lo: 0xFB50, Hi: 0xFDFF, Stride: 1},
		{Lo: 0xFE70, Hi: 0xFEFC, Stride: 1},
	}}
)

func newTypeface(name string, script *unicode.RangeTable) *typeface {
	return &typeface{name, script, sync.OnceValues(func() ([]byte, *font.Font) {
		packed := embedded(fontFiles.ReadFile("fonts/" + name + ".ttf.gz"))
		file := embedded(io.ReadAll(embedded(gzip.NewReader(bytes.NewReader(packed)))))
		return file, embedded(font.ParseTTF(bytes.NewReader(file))).Font
	})}
}

// embedded panics on an error, since only a broken build can cause one.
func embedded[T any](value T, err error) T {
	if err != nil {
		panic(fmt.Errorf("embedded font: %w", err))
	}
	return value
}

func latin(s style) *typeface {
	if s.bold {
		return latinBold
	}
	return latinRegular
}

func (t *typeface) needsShaping() bool { return t.script != nil }

func (t *typeface) covers(r rune) bool {
	_, parsed := t.load()
	glyph, found := parsed.NominalGlyph(r)
	// fpdf writes each character as two bytes.
	return found && glyph != 0 && r < 0xFFFF
}
