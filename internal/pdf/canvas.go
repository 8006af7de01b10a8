package pdf

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"codeberg.org/go-pdf/fpdf"
)

// canvas draws at given positions. It leaves fpdf's own wrapping, page breaks and "{nb}"
// substitution unused, since they misread some text.
type canvas struct {
	pdf      *fpdf.Fpdf
	setter   *typesetter
	fonts    map[*typeface]bool
	outlines map[outlineKey]string
	photos   int
}

func newCanvas(setter *typesetter, title string) *canvas {
	pdf := fpdf.New("P", "pt", "A4", "")
	pdf.SetAutoPageBreak(false, 0)
	// fpdf's own encoding garbles characters beyond two bytes, such as emoji.
	pdf.SetTitle(utf16Text("\ufeff"+strings.Join(strings.Fields(plain(title)), " ")), false)
	return &canvas{pdf: pdf, setter: setter, fonts: map[*typeface]bool{}, outlines: map[outlineKey]string{}}
}

func (c *canvas) startPage() { c.pdf.AddPage() }

func (c *canvas) write(file io.Writer) error { return c.pdf.Output(file) }

func (c *canvas) fill(left, top, width, height float64, with shade) {
	c.pdf.SetFillColor(with.red, with.green, with.blue)
	c.pdf.Rect(left, top, width, height, "F")
}

func (c *canvas) rule(y, thickness float64, with shade) {
	c.pdf.SetDrawColor(with.red, with.green, with.blue)
	c.pdf.SetLineWidth(thickness)
	c.pdf.Line(margin, y, margin+bodyWidth, y)
}

func (c *canvas) photo(p photo, left, top float64) {
	c.photos++
	name, options := strconv.Itoa(c.photos), fpdf.ImageOptions{ImageType: "jpeg"}
	c.pdf.RegisterImageOptionsReader(name, options, bytes.NewReader(p.jpeg))
	c.pdf.ImageOptions(name, left, top, p.width, p.height, false, options, 0, "")
}

func (c *canvas) text(line textLine, s style, left, baseline float64) {
	c.useStyle(s)
	for _, r := range visualOrder(splitRuns(line, s)) {
		if r.typeface.needsShaping() {
			glyphs, width := c.setter.shape(r, s)
			c.drawOutlines(r.typeface, glyphs, s, left, baseline)
			c.hiddenText(r.visualText(), left, baseline, width)
			left += width
		} else {
			c.pdf.Text(left, baseline, r.visualText())
			left += c.setter.runWidth(r, s)
		}
	}
}

func (c *canvas) useStyle(s style) {
	face := latin(s)
	if !c.fonts[face] {
		c.fonts[face] = true
		file, _ := face.load()
		// fpdf keeps and slices the bytes it is given, so documents must not share them.
		c.pdf.AddUTF8FontFromBytes(face.name, "", bytes.Clone(file))
	}
	c.pdf.SetFont(face.name, "", s.size)
	c.pdf.SetFillColor(s.shade.red, s.shade.green, s.shade.blue)
	c.pdf.SetTextColor(s.shade.red, s.shade.green, s.shade.blue)
}

// hiddenText lays invisible characters over outlines, so that readers can search and copy them.
func (c *canvas) hiddenText(text string, left, baseline, width float64) {
	natural := c.pdf.GetStringWidth(text)
	if natural <= 0 || width <= 0 {
		return
	}
	c.pdf.RawWriteStr(fmt.Sprintf("q 3 Tr %.2f Tz", 100*width/natural))
	c.pdf.Text(left, baseline, text)
	c.pdf.RawWriteStr("Q")
}

func utf16Text(text string) string {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = binary.BigEndian.AppendUint16(encoded, unit)
	}
	return string(encoded)
}
