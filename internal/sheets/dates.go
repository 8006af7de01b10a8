package sheets

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/internal/fault"
)

var (
	numericDate = regexp.MustCompile(`^(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{2}|\d{4})$`)
	timeOfDay   = regexp.MustCompile(`(?i)[ T]+\d{1,2}:\d{2}.*$`)
	ordinal     = regexp.MustCompile(`(?i)(\d)(st|nd|rd|th)\b`)
	dateGaps    = regexp.MustCompile(`[-/., ]+`)
	september   = regexp.MustCompile(`(?i)\bsept\b`)

	dateLayouts = []string{"2006 1 2", "20060102", "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06", "2 January 06", "2Jan2006"}
	errNoDate   = fault.Because("CELL_NOT_A_DATE", "must be a date, such as 31/01/2026, 2026-01-31 or 31 Jan 2026")
)

// MonthFirst reports whether a column's dates, such as 1/31/2026, have the month before the day. Where none of them tells, it returns the habit.
func MonthFirst(cells []string, habit bool) bool {
	const months = 12
	var dayFirst, monthFirst bool
	for _, cell := range cells {
		if parts := numericDate.FindStringSubmatch(timeOfDay.ReplaceAllString(cell, "")); parts != nil {
			first, _ := strconv.Atoi(parts[1])
			second, _ := strconv.Atoi(parts[2])
			dayFirst, monthFirst = dayFirst || first > months, monthFirst || second > months
		}
	}
	if dayFirst == monthFirst {
		return habit
	}
	return monthFirst
}

// Date reads a day as people type it, or a spreadsheet's serial number for one. An error continues the column's name.
func Date(cell string, monthFirst bool) (civil.Date, error) {
	const serialOf1990, serialOf2100 = 32874, 73051
	if serial, err := strconv.Atoi(cell); err == nil && serial >= serialOf1990 && serial < serialOf2100 {
		return civil.Date{Year: 1990, Month: time.January, Day: 1}.AddDays(serial - serialOf1990), nil
	}
	text, layouts := timeOfDay.ReplaceAllString(cell, ""), dateLayouts
	if numericDate.MatchString(text) {
		if layouts = []string{"2 1 2006", "2 1 06"}; monthFirst {
			layouts = []string{"1 2 2006", "1 2 06"}
		}
	}
	text = dateGaps.ReplaceAllString(september.ReplaceAllString(ordinal.ReplaceAllString(text, "$1"), "Sep"), " ")
	for _, layout := range layouts {
		if day, err := time.Parse(layout, strings.TrimSpace(text)); err == nil && day.Year() > 0 { // PostgreSQL has no year 0.
			return civil.DateOf(day), nil
		}
	}
	return civil.Date{}, errNoDate
}
