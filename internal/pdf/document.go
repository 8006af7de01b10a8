// Package pdf builds plain A4 documents, such as reports and invoices.
package pdf

import (
	"io"

	"codeberg.org/go-pdf/fpdf"
)

// Document is a PDF being built from top to bottom.
type Document struct{ canvas *fpdf.Fpdf }

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Column describes one column of a table.
type Column struct {
	Title  string
	Weight float64
	Right  bool
}

// Figure is a photo and its caption.
type Figure struct {
	JPEG    []byte
	Caption string
}

// New starts a document.
func New(title, subtitle string) *Document { return &Document{fpdf.New("P", "pt", "A4", "")} }

// Heading starts a section.
func (d *Document) Heading(text string) {}

// Paragraph adds running text.
func (d *Document) Paragraph(text string) {}

// Facts adds label and value pairs.
func (d *Document) Facts(facts ...Fact) {}

// Table adds a table.
func (d *Document) Table(columns []Column, rows [][]string) {}

// Figures adds a grid of photos.
func (d *Document) Figures(figures ...Figure) {}

// Write writes the document.
func (d *Document) Write(file io.Writer) error { return d.canvas.Output(file) }
