package sheets

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// Widths come before the rows in the file, so they are taken from the first rows only.
const (
	measuredRows    = 100
	narrowestColumn = 10
	widestColumn    = 60
)

// writeXLSX does without excelize's stream writer, which holds the packed file in memory,
// replaces control characters, and garbles text such as _x000D_x000A_.
func writeXLSX(file io.Writer, sheets []Sheet) error {
	archive := zip.NewWriter(file)
	if err := writeWorkbookParts(archive, sheetNames(sheets)); err != nil {
		return err
	}
	for i, sheet := range sheets {
		part, err := archive.Create("xl/" + sheetPart(i))
		if err != nil {
			return err
		}
		w := &sheetWriter{part: bufio.NewWriterSize(part, 64<<10)}
		if err := sheet.eachRow(w.add); err != nil {
			return err
		}
		if err := w.finish(); err != nil {
			return err
		}
	}
	return archive.Close()
}

type sheetWriter struct {
	// part keeps its first error, so only the last write of a row is checked.
	part *bufio.Writer
	// held are the rows that wait until the columns have been measured.
	held    [][]value
	written int
}

func (w *sheetWriter) add(row []value) error {
	if len(row) > lastColumnNumber {
		return errPastLastColumn
	}
	if w.written > 0 {
		return w.writeRow(row)
	}
	if w.held = append(w.held, row); len(w.held) < measuredRows {
		return nil
	}
	return w.start()
}

func (w *sheetWriter) start() error {
	_, _ = w.part.WriteString(xmlHeader + `<worksheet xmlns="` + spreadsheetNamespace + `"><sheetViews><sheetView workbookViewId="0">` +
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`)
	if len(w.held[0]) > 0 {
		_, _ = w.part.WriteString("<cols>")
		for i := range w.held[0] {
			width, style := measure(w.held, i)
			fmt.Fprintf(w.part, `<col min="%d" max="%[1]d" width="%d" style="%s" customWidth="1"/>`, i+1, width, style)
		}
		_, _ = w.part.WriteString("</cols>")
	}
	_, _ = w.part.WriteString("<sheetData>")
	for _, row := range w.held {
		if err := w.writeRow(row); err != nil {
			return err
		}
	}
	return nil
}

// measure makes a column with no numbers Text, so that a code typed into it later keeps its zeros.
func measure(rows [][]value, column int) (width int, style string) {
	const margin = 3
	width, style = narrowestColumn, textStyle
	for _, row := range rows {
		if column >= len(row) {
			continue
		}
		if width = max(width, utf8.RuneCountInString(row[column].text)+margin); row[column].isNumber {
			style = numberStyle
		}
	}
	return min(width, widestColumn), style
}

func (w *sheetWriter) writeRow(row []value) error {
	if w.written++; w.written > lastRowNumber {
		return errPastLastRow
	}
	number, style := strconv.Itoa(w.written), textStyle
	if w.written == 1 {
		style = headerStyle
	}
	w.put(`<row r="`, number, `">`)
	for i, cell := range row {
		column, _ := excelize.ColumnNumberToName(i + 1) // add has checked the range.
		switch {
		case cell.isNumber:
			w.put(`<c r="`, column, number, `"><v>`, cell.text, `</v></c>`)
		case len(cell.text) > maxCellCharacters && len(utf16.Encode([]rune(cell.text))) > maxCellCharacters:
			return errCellTooLong
		case cell.text != "":
			w.put(`<c r="`, column, number, `" s="`, style, `" t="inlineStr"><is>`, textTag(cell.text), escapeText(cell.text), `</t></is></c>`)
		}
	}
	_, err := w.part.WriteString("</row>")
	return err
}

func textTag(text string) string {
	if text != trim(text) {
		return `<t xml:space="preserve">`
	}
	return "<t>"
}

func (w *sheetWriter) put(pieces ...string) {
	for _, piece := range pieces {
		_, _ = w.part.WriteString(piece)
	}
}

func (w *sheetWriter) finish() error {
	if w.written == 0 {
		if err := w.start(); err != nil {
			return err
		}
	}
	w.put("</sheetData></worksheet>")
	return w.part.Flush()
}
