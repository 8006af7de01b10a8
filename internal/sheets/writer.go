package sheets

import (
	"encoding/csv"
	"io"
	"strings"
)

// Writer writes CSV that a spreadsheet opens as UTF-8, and in which no text is a formula.
type Writer struct{ csv *csv.Writer }

// NewWriter starts a file.
func NewWriter(file io.Writer) *Writer {
	_, _ = file.Write(utf8Mark) // A file that fails here fails Flush too.
	return &Writer{csv.NewWriter(file)}
}

// Row writes cells of text. Flush reports any failure.
func (w *Writer) Row(cells ...string) {
	safe := make([]string, len(cells))
	for i, cell := range cells {
		if safe[i] = cell; looksLikeFormula(cell) {
			safe[i] = "'" + cell
		}
	}
	_ = w.csv.Write(safe)
}

func looksLikeFormula(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, " \t\r\n"), "=+-@＝＋－＠") == 0
}

// Flush ends the file.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
