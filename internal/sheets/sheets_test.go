package sheets_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/teleops/teleops/internal/fault"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/teleops/teleops/internal/sheets"
)

var fields = []sheets.Field{{Name: "code", Synonyms: []string{"code", "siteid"}}, {Name: "name", Synonyms: []string{"name"}}}

const clean = "code,name\n007,Café\n008,\"Hill, top\"\n"

func encoded(t *testing.T, as encoding.Encoding) string {
	t.Helper()
	text, err := as.NewEncoder().String(clean)
	require.NoError(t, err)
	return text
}

func TestFileAsPeopleSaveItReadsLikeACleanOne(t *testing.T) {
	t.Parallel()
	for name, file := range map[string]string{
		"clean":               clean,
		"byte order mark":     "\ufeff" + clean,
		"UTF-16":              encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16 with no mark": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":        encoded(t, charmap.Windows1252),
		"decomposed accents":  strings.ReplaceAll(clean, "é", "e\u0301"),
		"CRLF and Ctrl-Z":     strings.ReplaceAll(clean, "\n", "\r\n") + "\x1a",
		"CR":                  strings.ReplaceAll(clean, "\n", "\r"),
		"semicolons":          "sep=;\ncode;name;\n007;Café;\n008;Hill, top;",
		"declared separator":  "sep=~\ncode~name\n007~Café\n008~Hill, top\n",
		"headers with notes":  "Site ID*,Name (local) [text]\n007,Café\n008,\"Hill, top\"\n",
		"tabs":                "code\tname\n007\tCafé\n008\tHill, top\n",
		"title and blanks":    "Sites, as of March\n\ncode,name\n,\n007,Café\n\n008,\"Hill, top\"\n,,\n",
		"other headers":       "Region, NAME ,Site_ID\nx, Café\u00a0,007\ny, \"Hill, top\",\u200b008\n",
		"no-break space":      strings.ReplaceAll(clean, " ", "\u00a0"),
		"row of totals":       clean + "Total:,\n",
		"two files joined":    "code,name\n007,Café\n\ufeffcode,name\n008,\"Hill, top\"\n",
	} {
		table, err := sheets.Read(strings.NewReader(file), fields)
		require.NoError(t, err, name)
		var cells [][]string
		for _, row := range table.Rows {
			require.NoError(t, row.Problem, name)
			cells = append(cells, row.Cells)
		}
		require.Equal(t, [][]string{{"007", "Café"}, {"008", "Hill, top"}}, cells, name)
	}
}

func TestRowsAreNumberedAsASpreadsheetShowsThem(t *testing.T) {
	t.Parallel()
	table, err := sheets.Read(strings.NewReader("Title\ncode,name\n\nA,\"two\nlines\"\nB,6\" dish\nC,Hill, top\n"), fields)
	require.NoError(t, err)
	require.Equal(t, []sheets.Row{
		{Number: 4, Cells: []string{"A", "two\nlines"}},
		{Number: 5, Cells: []string{"B", `6" dish`}},
		{Number: 6, Cells: []string{"C", "Hill"}, Problem: fault.Cause{
			Reason:  "ROW_HAS_TOO_MANY_CELLS",
			Params:  fault.Params{"cells": 3, "columns": 2, "separator": "','"},
			Message: `has 3 cells and the header has 2: a value with ',' in it needs quotation marks`,
		}},
	}, table.Rows)
}

func TestSeparatorLineIsNoRowAndATrailingSeparatorHidesNoOverflow(t *testing.T) {
	t.Parallel()
	table, err := sheets.Read(strings.NewReader("sep=;\ncode;name;\nA;Hill;top;\n"), fields)
	require.NoError(t, err)
	require.Equal(t, 2, table.Rows[0].Number)
	require.ErrorContains(t, table.Rows[0].Problem, "needs quotation marks")
}

func TestHeaderWithANoteYieldsToAPlainOneAndNeverHidesASign(t *testing.T) {
	t.Parallel()
	table, err := sheets.Read(strings.NewReader("Code (old),Site ID,Long (°W)\nA,B,75\n"),
		[]sheets.Field{fields[0], {Name: "longitude", Synonyms: []string{"long"}}})
	require.NoError(t, err)
	require.Equal(t, []string{"B", ""}, table.Rows[0].Cells)
}

func TestDamagedByteInAHeaderIsShownAsAReplacementCharacter(t *testing.T) {
	t.Parallel()
	table, err := sheets.Read(strings.NewReader("\ufeffcode,r\xe9gion\nA,B\n"), fields)
	require.NoError(t, err)
	require.Equal(t, []string{"r\ufffdgion"}, table.Ignored())
}

func TestLastRowIsDroppedOnlyIfItAddsUpOrCountsTheOthers(t *testing.T) {
	t.Parallel()
	for last, rows := range map[string]int{"Total,3.5": 2, "Total,2": 2, "Total,4": 3, "C,3.5": 3} {
		table, err := sheets.Read(strings.NewReader("code,name\nA,1.25\nB,2.25\n"+last), fields)
		require.NoError(t, err)
		require.Len(t, table.Rows, rows, last)
	}
}

func TestUnreadableFileIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	for cause, file := range map[string]string{
		"is empty":                       "\n \n",
		"is not text":                    "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR",
		"in row 2 that is not closed":    "code,name\nA,\"Hill\nB,Dale\n",
		`two columns named "code"`:       "code,name,code\nA,B,C\n",
		"two columns that could be code": "Site ID (near),Site ID (far)\nA,B\n",
		"more than 64 KiB in row 2":      "code,name\nA," + strings.Repeat("x", 1<<20),
		"more than 200,000 rows":         "code,name\n" + strings.Repeat("A,B\n", sheets.MaxRows+1),
	} {
		_, err := sheets.Read(strings.NewReader(file), fields)
		require.ErrorContains(t, err, cause)
	}
}

func TestNumber(t *testing.T) {
	t.Parallel()
	for cell, want := range map[string]string{
		"-33.5": "-33.5 true", "33,5": "33.5 true", "−7": "-7 true", "+.5": "0.5 true", "２３.５": "23.5 true", "1E-05": "1e-05 true",
		"": "0 false", "NaN": "0 false", "Inf": "0 false", "0x10": "0 false", "1_0": "0 false", "1,234.5": "0 false",
	} {
		require.Equal(t, want, fmt.Sprint(sheets.Number(cell)), cell)
	}
}
