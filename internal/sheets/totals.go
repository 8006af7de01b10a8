package sheets

import (
	"math"
	"slices"
	"strconv"
)

var totalLabels = []string{"total", "totals", "grandtotal", "sum"}

// withoutTotals drops a last row that only adds up or counts those above it. The label alone is not
// enough: a site can be named Total.
func withoutTotals(rows []Row) []Row {
	if len(rows) < 2 {
		return rows
	}
	above, labelled := rows[:len(rows)-1], false
	for column, cell := range rows[len(rows)-1].Cells {
		switch {
		case slices.Contains(totalLabels, headerKey(cell)):
			labelled = true
		case cell == "", cell == strconv.Itoa(len(above)):
			continue
		case !isSumOf(cell, above, column):
			return rows
		}
	}
	if labelled {
		return above
	}
	return rows
}

func isSumOf(cell string, rows []Row, column int) bool {
	rest, isNumber := Number(cell)
	for _, row := range rows {
		value, _ := Number(row.Cells[column])
		rest -= value
	}
	return isNumber && math.Abs(rest) < 0.01 // A total is often shown to two places.
}
