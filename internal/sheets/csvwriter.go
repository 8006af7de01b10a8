package sheets

import (
	"bufio"
	"io"
	"strings"
)

// Writer writes CSV that a spreadsheet opens as UTF-8, and in which no text is a formula.
type Writer struct{ file *bufio.Writer }

// NewWriter starts a file.
func NewWriter(file io.Writer) *Writer {
	w := &Writer{bufio.NewWriter(file)}
	_, _ = w.file.Write(utf8Mark) // The buffer keeps its first error for Flush.
	return w
}

// Row writes cells of text. Flush reports any failure.
func (w *Writer) Row(cells ...string) { _ = w.write(textValues(cells)) }

// Flush ends the file.
func (w *Writer) Flush() error { return w.file.Flush() }

func (w *Writer) write(row []value) error {
	cells := make([]string, len(row))
	for i, cell := range row {
		if cells[i] = cell.text; !cell.isNumber {
			cells[i] = quoted(protect(cell.text))
		}
	}
	_, err := w.file.WriteString(strings.Join(cells, ",") + "\n")
	return err
}

// quoted covers more than encoding/csv does: a spreadsheet that also splits at semicolons or
// tabs would find a formula in a;=1+1.
func quoted(cell string) string {
	if !strings.ContainsAny(cell, ",;\t\"\r\n") && cell == strings.TrimSpace(cell) {
		return cell
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
}

func writeCSV(file io.Writer, sheet Sheet) error {
	w := NewWriter(file)
	if err := sheet.eachRow(w.write); err != nil {
		return err
	}
	return w.Flush()
}
