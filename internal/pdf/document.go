// Package pdf builds plain A4 documents, such as reports and invoices.
//
// It sets Latin, Greek, Cyrillic, nine Indian scripts and Arabic script, Urdu included, from
// embedded fonts. Any other character shows as U+FFFD, and no text makes it fail.
// Paragraphs run left to right, and Arabic script reads right to left within them.
package pdf

import (
	"errors"
	"fmt"
	"io"
)

// Document is a PDF built from top to bottom. It is not safe for concurrent use.
type Document struct {
	title  string
	setter *typesetter
	strips []strip
	err    error
}

// New starts a document with a title block. Every page's footer repeats the title.
func New(title, subtitle string) *Document {
	d := &Document{title: title, setter: newTypesetter()}
	d.add(0, d.textStrips(title, titleStyle))
	d.add(0, d.textStrips(subtitle, subtitleStyle))
	if len(d.strips) > 0 {
		d.add(0, []strip{{height: blockGap, draw: func(c *canvas, top float64) {
			c.rule(top+blockGap, 1, accent)
		}}})
	}
	return d
}

// Heading starts a section, on the same page as the start of what follows it.
func (d *Document) Heading(text string) {
	d.add(headingGap, keptWithNext(d.textStrips(text, headingStyle)))
}

// Paragraph adds text that wraps, keeps its line breaks and crosses pages.
func (d *Document) Paragraph(text string) {
	d.add(blockGap, d.textStrips(text, bodyStyle))
}

// Write writes the document, or nothing if an earlier call failed. It may be called again.
func (d *Document) Write(file io.Writer) error {
	if d.err != nil {
		return d.err
	}
	c := newCanvas(d.setter, d.title)
	pages := paginate(d.strips)
	for index, page := range pages {
		c.startPage()
		for _, placed := range page {
			placed.draw(c, placed.top)
		}
		d.drawFooter(c, index+1, len(pages))
	}
	if err := c.write(file); err != nil {
		return fmt.Errorf("write PDF: %w", err)
	}
	return nil
}

func (d *Document) add(gap float64, block []strip) {
	if len(block) > 0 {
		block[0].gap = gap
		d.strips = append(d.strips, block...)
	}
}

func (d *Document) fail(err error) { d.err = errors.Join(d.err, err) }

func (d *Document) textStrips(text string, s style) []strip {
	return row{cells: []cell{d.cell(text, s, margin, bodyWidth)}}.strips()
}
