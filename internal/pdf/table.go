package pdf

import (
	"fmt"
	"math"
)

const (
	cellInset   = 5.0
	cellPadding = 3.5
	headerLines = 6
)

// Column is one column of a table. Weight is its share of the width, 1 unless it is positive.
// Right aligns it to the right, as for amounts.
type Column struct {
	Title  string
	Weight float64
	Right  bool
}

// Table adds rows under a header that repeats on each page. A short row ends in blank cells;
// one with more cells than there are columns makes Write fail.
func (d *Document) Table(columns []Column, rows [][]string) {
	header := d.tableHeader(columns)
	block := append([]strip(nil), header...)
	for index, texts := range rows {
		if len(texts) > len(columns) {
			d.fail(fmt.Errorf("table row %d has %d cells for %d columns", index+1, len(texts), len(columns)))
			return
		}
		for _, line := range (row{cells: d.tableCells(columns, texts, cellStyle), padding: cellPadding, ruled: true}).strips() {
			line.header = header
			block = append(block, line)
		}
	}
	if len(rows) > 0 {
		keptWithNext(block[:len(header)])
	}
	d.add(blockGap, block)
}

func (d *Document) tableHeader(columns []Column) []strip {
	titles := make([]string, len(columns))
	for index, column := range columns {
		titles[index] = column.Title
	}
	cells := d.tableCells(columns, titles, columnTitleStyle)
	for index := range cells {
		cells[index] = d.shortened(cells[index], headerLines)
	}
	return row{cells: cells, padding: cellPadding, shaded: true}.strips()
}

func (d *Document) tableCells(columns []Column, texts []string, s style) []cell {
	total := 0.0
	for _, column := range columns {
		total += column.weight()
	}
	cells := make([]cell, len(columns))
	left := margin
	for index, column := range columns {
		text := ""
		if index < len(texts) {
			text = texts[index]
		}
		width := column.weight() / total * bodyWidth
		cells[index] = d.cell(text, s, left+cellInset, width-2*cellInset)
		cells[index].right = column.Right
		left += width
	}
	return cells
}

func (c Column) weight() float64 {
	if c.Weight > 0 && !math.IsInf(c.Weight, 1) {
		return c.Weight
	}
	return 1
}
