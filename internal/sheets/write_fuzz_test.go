package sheets_test

import (
	"bytes"
	"encoding/csv"
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/sheets"
)

func FuzzWriteThenRead(f *testing.F) {
	for i, text := range []string{
		"", "007", "=1+1", " '@A1", "'s-Hertogenbosch", "#N/A", "a;=1|b", "6\" dish,\r\nnew", "_x000D_x000A_", "<&]]>\x01\uffff", "e\u0301\u00a0📡", "\u200b-1\x1a",
	} {
		f.Add(text, text, math.Pow(-123.4, float64(i-3)))
	}
	f.Fuzz(func(t *testing.T, sheetName, text string, number float64) {
		// What is exported comes from PostgreSQL, whose text is UTF-8 with no NUL.
		if !utf8.ValidString(text) || strings.Contains(text, "\x00") || len(text) > 10_000 || math.IsNaN(number) || math.IsInf(number, 0) {
			t.Skip()
		}
		sheet := sheetOf([]any{text, number}, []any{"last", text})
		sheet.Name = sheetName
		for _, format := range formats {
			file := written(t, format, sheet).Bytes()
			cells := cellsRead(t, bytes.NewReader(file))
			require.Len(t, cells, 2, format)
			require.Equal(t, [][]string{{tidied(text), cells[0][1]}, {"last", tidied(text)}}, cells, format)
			read, isNumber := sheets.Number(cells[0][1])
			require.True(t, isNumber, format)
			require.InDelta(t, number, read, 0, format)
			if format == sheets.CSV {
				records, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
				require.NoError(t, err)
				require.NotRegexp(t, `^\s*[-=+@]`, records[1][0], "no text is a formula")
			}
		}
	})
}
