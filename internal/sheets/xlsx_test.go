package sheets_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/teleops/teleops/internal/sheets"
)

const (
	firstSheet = "xl/worksheets/sheet1.xml"
	headerRow  = `<row><c t="inlineStr"><is><t>code</t></is></c><c t="inlineStr"><is><t>name</t></is></c></row>`
)

func saved(t *testing.T, book *excelize.File, options ...excelize.Options) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, book.Write(&file, options...))
	require.NoError(t, book.Close())
	return &file
}

func zipped(t *testing.T, parts map[string]string) *bytes.Buffer {
	t.Helper()
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range parts {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = io.WriteString(part, content)
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return &file
}

// workbookParts has these rows below its header, and these shared strings.
func workbookParts(rows, shared string) map[string]string {
	return map[string]string{
		"_rels/.rels":     `<Relationships><Relationship Id="a" Type="x/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml": `<workbook><sheets><sheet name="Sites" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/` + firstSheet + `"/>` +
			`<Relationship Id="b" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>`,
		"xl/sharedStrings.xml": "<sst>" + shared + "</sst>",
		firstSheet:             "<worksheet><sheetData>" + headerRow + rows + "</sheetData></worksheet>",
	}
}

func TestWorkbookIsReadFromTheVisibleSheetThatNamesMostFields(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	for _, sheet := range []struct {
		name string
		rows [][]any
	}{
		{"Sheet1", [][]any{{"Name"}, {"Notes"}}},
		{"Old", [][]any{{"code", "name"}, {"hidden", 1}}},
		{"Sites", [][]any{{"Sites in March"}, {}, {nil, "Name (local)", "Site ID*"}, {nil, 1.5, "007"}, {}, {nil, 2, "008"}, {nil, 3.5, "Total"}}},
	} {
		_, err := book.NewSheet(sheet.name)
		require.NoError(t, err)
		for i, row := range sheet.rows {
			require.NoError(t, book.SetSheetRow(sheet.name, fmt.Sprint("A", i+1), &row))
		}
	}
	require.NoError(t, book.SetSheetVisible("Old", false))
	require.NoError(t, book.MergeCell("Sites", "A1", "C2"))
	table, err := sheets.Read(saved(t, book), fields)
	require.NoError(t, err)
	require.Equal(t, []sheets.Row{{Number: 4, Cells: []string{"007", "1.5"}}, {Number: 6, Cells: []string{"008", "2"}}}, table.Rows)
	require.ErrorContains(t, table.Lacks("latitude"), `in row 3 of sheet "Sites"`)
}

func TestNumberKeepsItsDigitsWhateverItsFormat(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		number       float64
		format, want string
	}{
		{23.238149, "0.00", "23.238149"},
		{-23.238149, `0.0" deg";[Red]\-0.0`, "-23.238149"},
		{0.00001, "General", "0.00001"},
		{693217000123, "0.00E+00", "693217000123"},
		{999999999999999, "#,##0", "999999999999999"},
		{42, "000000", "000042"},
		{42, `[Blue]000\-000;@`, "000042"},
		{42.5, "000000", "42.5"},
		{1e15, "0000000000000000", "1E+15"},
		{8991101200003200000, "0", "8.9911012000032E+18"},
		{45323, "[$-409]d-mmm", "2024-02-01"},
		{(75 + 14.0/60 + 17.25/3600) / 24, "[h]:mm:ss", "75:14:17.25"},
		{(23 + 14.5/60) / 24 / 60, "mm:ss.0", "23:14.5"},
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
		require.NoError(t, err)
		require.NoError(t, book.SetSheetCol("Sheet1", "A1", &[]any{"code", c.number}))
		require.NoError(t, book.SetCellStyle("Sheet1", "A2", "A2", style))
		require.Equal(t, [][]string{{c.want, ""}}, cellsRead(t, saved(t, book)), c.format)
		require.Equal(t, c.number >= 1e15, sheets.Code(c.want) != nil, c.want)
	}
}

func TestEveryKindOfCellGivesItsValue(t *testing.T) {
	t.Parallel()
	const shared = `<si><t>plain</t></si><si><r><t xml:space="preserve">Hill </t></r><r><rPr><b/></rPr><t>top</t></r><rPh><t>hiru</t></rPh></si>`
	for cell, want := range map[string]string{
		`<c t="s"><v>0</v></c>`: "plain",
		`<c t="s"><v>1</v></c>`: "Hill top",
		`<c t="inlineStr"><is><r><t>a</t></r><r><t>b_x000D_&#10;c</t></r></is></c>`: "ab\nc",
		`<c t="inlineStr"><is><t>'=_xD83D__xDCE1_</t></is></c>`:                     "'=📡",
		`<c><f>1+2</f><v>3</v></c>`:                                                 "3",
		`<c t="str"><f>"0"&amp;7</f><v>07</v></c>`:                                  "07",
		`<c t="str"><f>""</f><v></v></c>`:                                           "",
		`<c><v>23.238149000000001</v></c>`:                                          "23.238149",
		`<x:c r="B2"><x:v>6.93217000123E11</x:v></x:c>`:                             "693217000123",
		`<c><v>Nan</v></c>`:                                                         "Nan",
		`<c><v>1_0</v></c>`:                                                         "1_0",
		`<c t="b"><v>1</v></c>`:                                                     "TRUE",
		`<c r="C2" t="e"><v>#N/A</v></c>`:                                           "",
	} {
		require.Equal(t, [][]string{{"1", want}}, cellsRead(t, zipped(t, workbookParts("<row><c><v>1</v></c>"+cell+"</row>", shared))), cell)
	}
}

func TestWantedCellWithNoValueIsTheRowsProblem(t *testing.T) {
	t.Parallel()
	for problem, file := range map[string]io.Reader{
		`code is the spreadsheet error "#REF!"`:  zipped(t, workbookParts(`<row><c t="e"><f>X</f><v>#REF!</v></c></row>`, "")),
		"code is a formula with no saved result": zipped(t, workbookParts(`<row><c><f>1+2</f><v/></c></row>`, "")),
		`name is the spreadsheet error "#N/A"`:   strings.NewReader("code,name\nA,#N/A\n"),
	} {
		table, err := sheets.Read(file, fields)
		require.NoError(t, err)
		require.ErrorContains(t, table.Rows[0].Problem, problem)
	}
}

func TestOtherFormatIsRefusedWithWhatToDo(t *testing.T) {
	t.Parallel()
	for advice, file := range map[string]io.Reader{
		"remove the password":       saved(t, excelize.NewFile(), excelize.Options{Password: "secret"}),
		".xls: save it as XLSX":     strings.NewReader("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
		".ods: save it as XLSX":     zipped(t, map[string]string{"mimetype": "", "content.xml": ""}),
		"(.xlsb): save it as XLSX":  zipped(t, map[string]string{"xl/workbook.bin": ""}),
		"not a workbook: unpack it": zipped(t, map[string]string{"sites.csv": clean}),
		"send the XLSX or CSV file": strings.NewReader("\x1f\x8b\x08\x00"),
		"is a web page or XML":      strings.NewReader("<html><table><tr><td>code"),
		"unhide the one to import":  zipped(t, withPart("xl/workbook.xml", `<workbook><sheet state="veryHidden" r:id="a"/></workbook>`)),
	} {
		_, err := sheets.Read(file, fields)
		require.ErrorContains(t, err, advice)
	}
}

func withPart(name, content string) map[string]string {
	parts := workbookParts("", "")
	parts[name] = content
	return parts
}

func TestDamagedWorkbookIsNeverReadInPart(t *testing.T) {
	t.Parallel()
	for name, file := range map[string]io.Reader{
		"archive cut short":             io.LimitReader(zipped(t, workbookParts("", "")), 300),
		"sheet cut short":               zipped(t, withPart(firstSheet, "<worksheet><sheetData>"+headerRow)),
		"stray end tag, then cut short": zipped(t, withPart(firstSheet, "<worksheet>"+headerRow+"</worksheet></x><row><c><v>1</v></c>")),
		"end tags out of order":         zipped(t, workbookParts(`<row><c><v>1</c></v></row>`, "")),
		"row inside an unclosed row":    zipped(t, workbookParts(`<row><c><v>1</v></c><row><c><v>2</v></c></row></x>`, "")),
		"nested without end":            zipped(t, workbookParts(strings.Repeat("<x>", 200)+strings.Repeat("</x>", 200), "")),
		"unknown string":                zipped(t, workbookParts(`<row><c t="s"><v>7</v></c></row>`, "")),
		"rows out of order":             zipped(t, workbookParts(`<row r="1"/>`, "")),
		"columns out of order":          zipped(t, workbookParts(`<row><c r="B2"/><c r="A2"/></row>`, "")),
	} {
		_, err := sheets.Read(file, fields)
		require.ErrorContains(t, err, "is a damaged or incomplete workbook", name)
	}
}

func TestOfTwoPartsOfAKindTheSameOneIsAlwaysRead(t *testing.T) {
	t.Parallel()
	parts := workbookParts(`<row><c t="s"><v>0</v></c></row>`, "<si><t>first</t></si>")
	parts[relationsPart] = strings.Replace(parts[relationsPart], "</", `<Relationship Id="c" Type="x/sharedStrings" Target="other.xml"/></`, 1)
	parts["xl/other.xml"] = "<sst><si><t>second</t></si></sst>"
	for range 50 {
		require.Equal(t, [][]string{{"first", ""}}, cellsRead(t, bytes.NewReader(stored(t, parts))))
	}
}

func TestOversizedWorkbookIsRefusedByItsLimit(t *testing.T) {
	t.Parallel()
	var declared bytes.Buffer
	archive := zip.NewWriter(&declared)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: firstSheet, UncompressedSize64: sheets.MaxUnpackedBytes + 1})
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	filled := func(size int) string { return "<si><t>" + strings.Repeat("x", size) + "</t></si>" }
	const sharedRow = `<row><c t="s"><v>0</v></c></row>`
	for limit, file := range map[string]io.Reader{
		"fileBytes":     io.MultiReader(zipped(t, workbookParts("", "")), bytes.NewReader(make([]byte, sheets.MaxWorkbookBytes))),
		"unpackedBytes": &declared,
		"rows":          zipped(t, workbookParts(strings.Repeat("<row><c><v>1</v></c></row>", sheets.MaxRows+1), "")),
		"cells":         zipped(t, workbookParts(strings.Repeat(`<row><c r="XFD"><v>1</v></c></row>`, 700), "")),
		"rowBytes":      zipped(t, workbookParts(sharedRow, filled(sheets.MaxRowBytes+1))),
		"cellBytes":     zipped(t, workbookParts("", filled(2<<20))),
		"textBytes":     zipped(t, workbookParts(strings.Repeat(sharedRow, 2100), filled(sheets.MaxRowBytes))),
	} {
		_, err := sheets.Read(file, fields)
		var over *sheets.LimitError
		require.ErrorAs(t, err, &over, limit)
		require.Equal(t, limit, over.Limit)
	}
}
