package sheets_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/teleops/teleops/internal/seeded"
	"github.com/teleops/teleops/internal/sheets"
)

var formats = []sheets.Format{sheets.CSV, sheets.XLSX}

func rowsOf(rows ...[]any) iter.Seq2[[]any, error] {
	return func(yield func([]any, error) bool) {
		for _, row := range rows {
			if !yield(row, nil) {
				return
			}
		}
	}
}

func sheetOf(rows ...[]any) sheets.Sheet {
	return sheets.Sheet{Name: "Sites", Header: []string{"code", "name"}, Rows: rowsOf(rows...)}
}

func written(t require.TestingT, format sheets.Format, all ...sheets.Sheet) *bytes.Buffer {
	var file bytes.Buffer
	require.NoError(t, sheets.Write(&file, format, all...))
	return &file
}

func cellsRead(t require.TestingT, file io.Reader) (cells [][]string) {
	table, err := sheets.Read(file, fields)
	require.NoError(t, err)
	for _, row := range table.Rows {
		require.NoError(t, row.Problem)
		cells = append(cells, row.Cells)
	}
	return cells
}

// drawCell draws text as Read leaves it: trimmed, composed, and with plain spaces and line ends.
func drawCell(t *rapid.T) (cell any, text string) {
	switch rapid.IntRange(0, 7).Draw(t, "kind") {
	case 0:
		number := rapid.Int().Draw(t, "int")
		return number, strconv.Itoa(number)
	case 1:
		number := rapid.Float64Range(-1e14, 1e14).Filter(func(n float64) bool { return n != 0 }).Draw(t, "float")
		return &number, strconv.FormatFloat(number, 'f', -1, 64)
	case 2:
		return rapid.SampledFrom([]any{nil, (*string)(nil), (*float64)(nil)}).Draw(t, "nothing"), ""
	}
	pieces := rapid.SampledFrom([]string{
		"'", "'", "=", "+", "-", "@", "＝", `"`, ",", ";", "|", "\t", "\n", " ", "_x000D_", "_x000D", "_x005F_", "x0041_", "_", "\x01", "\x1a", "\uffff",
		"<", "&amp;", "]]>", "007", "1E5", "#N/A", "é", "जय", "📡", "A",
	})
	text = strings.TrimSpace(strings.Join(rapid.SliceOfN(pieces, 0, 5).Draw(t, "text"), ""))
	return text, text
}

func TestWhateverIsWrittenIsReadBackUnchanged(t *testing.T) {
	t.Parallel()
	seeded.Check(t, 100, func(t *rapid.T) {
		var (
			rows [][]any
			want [][]string
		)
		for range rapid.IntRange(0, 120).Draw(t, "rows") {
			code, codeText := drawCell(t)
			name, nameText := drawCell(t)
			if rows = append(rows, []any{code, name}); codeText+nameText != "" {
				want = append(want, []string{codeText, nameText})
			}
		}
		for _, format := range formats {
			require.Equal(t, want, cellsRead(t, written(t, format, sheetOf(rows...))), format)
		}
	})
}

func TestCSVTextIsNeverAFormulaAndNumbersStayNumbers(t *testing.T) {
	t.Parallel()
	file := written(t, sheets.CSV, sheetOf([]any{"=1+1", -12.5}, []any{"'@A1", -3}, []any{"a;=1", "'s-Hertogenbosch"}), sheetOf([]any{"second"}))
	require.Equal(t, "\ufeffcode,name\n'=1+1,-12.5\n''@A1,-3\n\"a;=1\",'s-Hertogenbosch\n", file.String())
}

func TestRowWriterProtectsTextToo(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	w := sheets.NewWriter(&file)
	w.Row("-1", " =A1", `6" dish`)
	require.NoError(t, w.Flush())
	require.Equal(t, "\ufeff'-1,' =A1,\"6\"\" dish\"\n", file.String())
}

func TestAnotherReaderFindsTypedCellsUnderABoldFrozenHeader(t *testing.T) {
	t.Parallel()
	book, err := excelize.OpenReader(written(t, sheets.XLSX, sheetOf([]any{"007", -12.5}, []any{"=1+1", 3}, []any{strings.Repeat("x", 30)})))
	require.NoError(t, err)
	defer book.Close()
	rows, err := book.GetRows("Sites")
	require.NoError(t, err)
	require.Equal(t, [][]string{{"code", "name"}, {"007", "-12.5"}, {"=1+1", "3"}}, rows[:3])
	for cell, want := range map[string]string{"A1": "text 49 bold", "A2": "text 49", "A3": "text 49", "B2": "number 0"} {
		kind, _ := book.GetCellType("Sites", cell)
		id, _ := book.GetCellStyle("Sites", cell)
		style, err := book.GetStyle(id)
		require.NoError(t, err)
		got := fmt.Sprint(map[excelize.CellType]string{excelize.CellTypeInlineString: "text ", excelize.CellTypeUnset: "number "}[kind], style.NumFmt)
		if style.Font != nil && style.Font.Bold {
			got += " bold"
		}
		require.Equal(t, want, got, cell)
	}
	panes, _ := book.GetPanes("Sites")
	require.True(t, panes.Freeze && panes.YSplit == 1)
	width, _ := book.GetColWidth("Sites", "A")
	require.Greater(t, width, 30.0)
}

func TestSheetsGetNamesThatExcelAccepts(t *testing.T) {
	t.Parallel()
	var all []sheets.Sheet
	for _, name := range []string{`R&D "a/b"`, "", "sheet", "History", strings.Repeat("x", 40), strings.Repeat("x", 41)} {
		all = append(all, sheets.Sheet{Name: name})
	}
	book, err := excelize.OpenReader(written(t, sheets.XLSX, all...))
	require.NoError(t, err)
	defer book.Close()
	require.Equal(t, []string{`R&D "a b"`, "Sheet", "sheet (2)", "History (2)", strings.Repeat("x", 31), strings.Repeat("x", 27) + " (2)"}, book.GetSheetList())
}

func TestSheetsAreConsumedInOrderAndTheirErrorIsReturnedAsItIs(t *testing.T) {
	t.Parallel()
	failure := errors.New("the query failed")
	var consumed []string
	sheet := func(name string, err error) sheets.Sheet {
		return sheets.Sheet{Name: name, Rows: func(yield func([]any, error) bool) {
			yield([]any{name}, err)
			consumed = append(consumed, name)
		}}
	}
	require.Same(t, failure, sheets.Write(io.Discard, sheets.XLSX, sheet("a", nil), sheet("b", failure), sheet("c", nil)))
	require.Equal(t, []string{"a", "b"}, consumed)
	require.Same(t, failure, sheets.Write(io.Discard, sheets.CSV, sheet("a", failure)))
}

func TestWhatExcelCannotHoldIsRefusedNotCut(t *testing.T) {
	t.Parallel()
	for limit, rows := range map[string]iter.Seq2[[]any, error]{
		"rows":           rowsOf(make([][]any, excelize.TotalRows)...),
		"columns":        rowsOf(make([]any, excelize.MaxColumns+1)),
		"cellCharacters": rowsOf([]any{strings.Repeat("x", excelize.TotalCellChars+1)}),
	} {
		var over *sheets.LimitError
		require.ErrorAs(t, sheets.Write(io.Discard, sheets.XLSX, sheets.Sheet{Rows: rows}), &over)
		require.Equal(t, limit, over.Limit)
	}
}

func TestCellOfNoKnownKindIsAnError(t *testing.T) {
	t.Parallel()
	for _, cell := range []any{true, math.NaN()} {
		require.ErrorContains(t, sheets.Write(io.Discard, sheets.CSV, sheetOf([]any{cell})), "cannot hold")
	}
}

func TestFormatNamesItsExtensionAndType(t *testing.T) {
	t.Parallel()
	require.Equal(t, ".csv .xlsx", sheets.CSV.Extension()+" "+sheets.XLSX.Extension())
	require.Contains(t, sheets.CSV.ContentType(), "text/csv")
	require.Contains(t, sheets.XLSX.ContentType(), "spreadsheetml")
}
