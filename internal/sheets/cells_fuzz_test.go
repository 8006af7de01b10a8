package sheets_test

import (
	"math/big"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/width"

	"github.com/teleops/teleops/internal/sheets"
)

func FuzzDate(f *testing.F) {
	for _, cell := range []string{
		"2024-09-03", "20240903", "3.9.24", "01/13/2024 14:30", "2024-02-29T00:00:00Z", "3rd Sept, 2024", "03-SEP-24", "3Sep2024", "45538", "31/02/2024", "0001-01-01", "0000-01-01",
	} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		dayFirst, dayErr := sheets.Date(cell, false)
		monthFirst, monthErr := sheets.Date(cell, true)
		if dayErr == nil && monthErr == nil && dayFirst != monthFirst {
			require.Equal(t, []int{dayFirst.Year, int(dayFirst.Month), dayFirst.Day}, []int{monthFirst.Year, monthFirst.Day, int(monthFirst.Month)})
		}
		if dayErr != nil && monthErr != nil {
			require.Zero(t, dayFirst)
			return
		}
		for _, habit := range []bool{false, true} {
			day, err := sheets.Date(cell, sheets.MonthFirst([]string{cell}, habit))
			require.NoError(t, err, "a date that fits only one order tells which")
			require.True(t, day.IsValid())
			require.Positive(t, day.Year)
			for _, layout := range []string{time.DateOnly, "2 January 2006", "Jan 2, 2006"} {
				again, err := sheets.Date(day.In(time.UTC).Format(layout), habit)
				require.NoError(t, err)
				require.Equal(t, day, again)
			}
		}
	})
}

func FuzzNumber(f *testing.F) {
	for _, cell := range []string{"-33.5", "33,5", "−7", "+.5", "5.", "２３．５", "1E-05", "1e999", "1e-999", "NaN", "0x10", "1_0", "1,234.5"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		number, isNumber := sheets.Number(cell)
		if !isNumber {
			require.Zero(t, number)
			return
		}
		plain := strings.NewReplacer(",", ".", "−", "-").Replace(width.Fold.String(cell))
		require.Regexp(t, `^[-+.\deE]+$`, plain)
		exact, ok := new(big.Rat).SetString(plain)
		require.True(t, ok)
		nearest, _ := exact.Float64()
		require.InDelta(t, nearest, number, 0)
		again, isNumber := sheets.Number(strconv.FormatFloat(number, 'g', -1, 64))
		require.True(t, isNumber)
		require.InDelta(t, number, again, 0)
	})
}
