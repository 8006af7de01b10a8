package sheets_test

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/internal/sheets"
)

// soundTable checks what holds for any file, and returns nil for one that is refused.
func soundTable(t *testing.T, file []byte) *sheets.Table {
	t.Helper()
	table, err := sheets.Read(bytes.NewReader(file), fields)
	again, errAgain := sheets.Read(bytes.NewReader(file), fields)
	require.Equal(t, err, errAgain)
	if err != nil {
		require.Nil(t, table)
		require.NotErrorIs(t, err, io.EOF)
		requireShowable(t, err.Error())
		return nil
	}
	require.Equal(t, table.Rows, again.Rows)
	requireShowable(t, append(table.Headers(), table.Lacks("latitude").Error())...)
	above := 1
	for _, row := range table.Rows {
		require.Greater(t, row.Number, above)
		above = row.Number
		if row.Problem != nil {
			requireShowable(t, row.Problem.Error())
		}
		require.Len(t, row.Cells, len(fields))
		for i, cell := range row.Cells {
			require.True(t, cell == "" || table.Has(fields[i].Name), "%q is from no column", cell)
			if row.Problem == nil {
				require.True(t, utf8.ValidString(cell), "%q", cell)
				require.Equal(t, tidied(cell), cell)
			}
		}
	}
	return table
}

func requireShowable(t *testing.T, texts ...string) {
	t.Helper()
	for _, text := range texts {
		require.True(t, utf8.ValidString(text) && !strings.Contains(text, "\x00"), "%q", text)
	}
}

var plainBlanks = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ")

// tidied is all that Read may do to a cell's text.
func tidied(text string) string {
	return norm.NFC.String(plainBlanks.Replace(strings.TrimFunc(text, func(r rune) bool {
		return strings.TrimSpace(string(r)) == "" || strings.ContainsRune("\ufeff\u200b\u200e\u200f", r)
	})))
}

func FuzzReadCSV(f *testing.F) {
	for _, file := range []string{
		"", clean, "\ufeff" + clean + "Total,\n", "sep=;\r\ncode;name;\r\nA;Hill;top;\r\n\x1a", "Title\n\nName (local)\tSite ID\n'=1\t#N/A\n",
		"code|name\rA|\"two\rlines\"\rB|6\" dish", "code,name\nA,\"Hill\nB,Dale\n", "code,name\nA,Caf\xe9\n", "\ufeffcode,name\nA,Caf\xe9\n",
		"\xff\xfec\x00o\x00d\x00e\x00\n\x00A\x00", "code,name,code\n", "<html>", "\ufeffcode,r\xe9gion\nA,B\n",
	} {
		f.Add([]byte(file))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		table := soundTable(t, file)
		text, err := sheets.Text(file)
		if table == nil || err != nil || bytes.HasPrefix(file, []byte("PK")) {
			return
		}
		for _, row := range table.Rows {
			require.LessOrEqual(t, row.Number, strings.Count(text, "\n")+1)
		}
		resaved := soundTable(t, []byte("\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")))
		require.NotNil(t, resaved)
		require.Equal(t, table.Rows, resaved.Rows, "the encoding and the line ends make no difference")
	})
}

// stored does not compress, which would take most of a fuzzer's time and hide the XML from it.
func stored(t require.TestingT, parts map[string]string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = io.WriteString(part, parts[name])
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return file.Bytes()
}

func FuzzReadArchive(f *testing.F) {
	f.Add(written(f, sheets.XLSX, sheetOf([]any{"007", 1.5})).Bytes())
	f.Add(stored(f, workbookParts(`<row><c t="s"><v>0</v></c></row>`, "<si><t>A</t></si>")))
	f.Add(stored(f, map[string]string{"mimetype": "", "content.xml": ""}))
	f.Add([]byte("PK\x03\x04"))
	f.Fuzz(func(t *testing.T, file []byte) { soundTable(t, file) })
}

const (
	workbookPart  = "xl/workbook.xml"
	relationsPart = "xl/_rels/workbook.xml.rels"
	stringsPart   = "xl/sharedStrings.xml"
	stylesPart    = "xl/styles.xml"
)

// styledParts has a custom format as style 1, and a date and a time as styles 2 and 3.
func styledParts(rows, format string) map[string]string {
	parts := workbookParts(rows, `<si><t>plain</t></si><si><r><t>Hill_x000D_</t></r><r><t>top</t></r><rPh><t>hiru</t></rPh></si>`)
	parts[relationsPart] = strings.Replace(parts[relationsPart], "</", `<Relationship Id="c" Type="x/styles" Target="styles.xml"/></`, 1)
	parts[stylesPart] = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="` + escaped(format) + `"/></numFmts>` +
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>`
	return parts
}

func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text))
	return out.String()
}

func FuzzReadWorkbookParts(f *testing.F) {
	for _, rows := range []string{
		`<row r="3"><c r="A3" t="s"><v>0</v></c><c r="B3" t="s"><v>1</v></c></row>`,
		`<row><c s="1"><v>42</v></c><c s="2"><v>45323.5</v></c></row><row><c s="3"><v>-0.97</v></c><c t="b"><v>1</v></c></row>`,
		`<row><c t="e"><f>X</f><v>#REF!</v></c><c><f>1+2</f></c></row><row><c t="str"><v>Total</v></c></row>`,
		`<row><c><v>1</c></v></row>`,
	} {
		parts := styledParts(rows, "000000")
		f.Add(parts[firstSheet], parts[stringsPart], parts[stylesPart], parts[workbookPart], parts[relationsPart])
	}
	f.Fuzz(func(t *testing.T, sheet, shared, styles, workbook, relations string) {
		parts := styledParts("", "")
		usualRelations := parts[relationsPart]
		parts[firstSheet], parts[stringsPart], parts[stylesPart], parts[workbookPart], parts[relationsPart] = sheet, shared, styles, workbook, relations
		// Other relations may leave a damaged part unread.
		if soundTable(t, stored(t, parts)) != nil && relations == usualRelations {
			for name, content := range parts {
				require.NoError(t, xmlError(content), "%s is damaged, and was read", name)
			}
		}
	})
}

func xmlError(content string) error {
	for decoder := xml.NewDecoder(strings.NewReader(content)); ; {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func FuzzReadNumberCell(f *testing.F) {
	for _, format := range []string{"General", "000000", "[$-409]d-mmm", "[h]:mm:ss", "mm:ss.0", `0.0" deg";[Red]\-0.0`} {
		for _, saved := range []string{"42", "-23.238149", "6.93217000123E11", "1e15", "Hill", "Nan", "Infinity", "0x1p4"} {
			f.Add(saved, format)
		}
	}
	f.Fuzz(func(t *testing.T, saved, format string) {
		if saved != tidied(saved) || saved != escaped(saved) || strings.Contains(saved, "_x") || len(saved)+len(format) > 1000 {
			t.Skip()
		}
		file := stored(t, styledParts(`<row><c s="1"><v>`+saved+`</v></c><c><v>1</v></c></row>`, format))
		shown := cellsRead(t, bytes.NewReader(file))[0][0]
		number, err := strconv.ParseFloat(saved, 64)
		if err != nil || strings.Trim(saved, "0123456789+-.eE") != "" {
			require.Equal(t, saved, shown, "text is left as it is")
			return
		}
		if read, isNumber := sheets.Number(shown); isNumber {
			require.InDelta(t, number, read, 0)
			return
		}
		require.Regexp(t, `^(-?\d+(:[0-5]\d){1,2}(\.\d+)?|\d{4,5}-\d\d-\d\d( \d\d:\d\d:\d\d)?)$`, shown)
		require.Less(t, math.Abs(number), 3e6, "no date is that late")
	})
}
