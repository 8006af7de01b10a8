package sheets

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// worksheet is one sheet of a workbook.
type worksheet struct {
	book *workbook
	name string
	part *zip.File
}

// checkSize refuses most sheets with too many cells at the speed of unpacking, which is many
// times that of parsing. The reader's own count catches the rest.
func (s worksheet) checkSize() error {
	content, err := s.part.Open()
	if err != nil {
		return errDamaged
	}
	defer content.Close()
	var count cellCount
	_, err = io.Copy(&count, content)
	switch {
	case count > MaxCells:
		return errTooManyCells
	case err != nil:
		return errDamaged
	}
	return nil
}

type cellCount int

func (c *cellCount) Write(chunk []byte) (int, error) {
	if *c += cellCount(bytes.Count(chunk, []byte("</c>"))); *c > MaxCells {
		return 0, errTooManyCells
	}
	return len(chunk), nil
}

type sheetReader struct {
	book *workbook
	xml  *partReader
	// number is that of the last row read.
	number int
	cells  int
	buffer []byte
}

func (s worksheet) records() (recordReader, error) {
	reader, err := newPartReader(s.part)
	return &sheetReader{book: s.book, xml: reader}, err
}

func (r *sheetReader) next() (record, error) {
	for {
		start, err := r.xml.seek("row")
		if err != nil {
			return record{}, err
		}
		if err := r.advanceTo(attribute(start, "r")); err != nil {
			return record{}, err
		}
		row, err := r.readRow()
		if err != nil {
			return record{}, err
		}
		if r.cells += len(row.cells); r.cells > MaxCells {
			return record{}, errTooManyCells
		}
		if !row.isBlank() {
			return row, nil
		}
	}
}

// advanceTo takes a row with no number for the next one.
func (r *sheetReader) advanceTo(stated string) error {
	r.number++
	if stated != "" {
		number, err := strconv.Atoi(stated)
		if err != nil || number < r.number {
			return errDamaged
		}
		r.number = number
	}
	if r.number > lastRowNumber {
		return errTooManyRows
	}
	return nil
}

func (r *sheetReader) readRow() (record, error) {
	row, column, size := record{number: r.number}, 0, 0
	err := r.xml.children(func(cell xml.StartElement) (err error) {
		if cell.Name.Local != "c" {
			return nil
		}
		if column, err = columnAfter(column, attribute(cell, "r")); err != nil {
			return err
		}
		text, problem, err := r.readCell(cell)
		if err != nil || text == "" && problem == nil {
			return err
		}
		if size += len(text); size > MaxRowBytes {
			return rowTooLong(row.number)
		}
		row.cells = append(row.cells, make([]string, column-len(row.cells))...)
		row.cells[column-1] = text
		if problem != nil {
			row.addFault(column-1, problem)
		}
		return nil
	})
	return row, err
}

// columnAfter takes a cell with no reference for the next one. Columns count from 1.
func columnAfter(previous int, reference string) (int, error) {
	column := previous + 1
	if reference != "" {
		column, _ = excelize.ColumnNameToNumber(strings.TrimRight(reference, "0123456789"))
	}
	if column <= previous || column > lastColumnNumber {
		return 0, errDamaged
	}
	return column, nil
}

// readCell returns the cell's text, and what is wrong with it, if anything.
func (r *sheetReader) readCell(cell xml.StartElement) (text string, problem, err error) {
	var isFormula, hasValue bool
	r.buffer = r.buffer[:0]
	err = r.xml.children(func(child xml.StartElement) (err error) {
		switch child.Name.Local {
		case "f":
			isFormula = true
		case "v":
			hasValue = true
			r.buffer, err = r.xml.appendText(r.buffer[:0])
		case "is":
			r.buffer, err = r.xml.appendRichText(r.buffer[:0])
		}
		return err
	})
	switch text, kind := cellText(r.buffer), attribute(cell, "t"); {
	case err != nil:
		return "", nil, err
	case text == "" && isFormula && (kind != "str" || !hasValue):
		return "", errFormulaNotSaved, nil
	case text == "":
		return "", nil, nil
	case kind == "e":
		return text, errorValueFault(text), nil
	case kind == "s":
		text, err = r.book.strings.at(text)
		return text, nil, err
	case kind == "b":
		return strings.ToUpper(strconv.FormatBool(text == "1" || text == "true")), nil, nil
	case kind == "n", kind == "":
		return r.book.numberShown(text, attribute(cell, "s")), nil, nil
	default:
		return text, nil, nil
	}
}

func (b *workbook) numberShown(saved, style string) string {
	number, err := strconv.ParseFloat(saved, 64)
	// ParseFloat also takes NaN, Inf, hexadecimal and underscores, which no spreadsheet saves as a number.
	if err != nil || strings.ContainsAny(saved, "nNxX_") {
		return saved // Some programs leave text untyped.
	}
	var format numberFormat
	if at, _ := strconv.Atoi(cmp.Or(style, "0")); at >= 0 && at < len(b.formats) {
		format = b.formats[at]
	}
	return format.text(number, b.from1904)
}
