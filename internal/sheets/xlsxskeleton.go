package sheets

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"
)

const (
	xmlHeader            = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	spreadsheetNamespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationNamespace    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageNamespace     = "http://schemas.openxmlformats.org/package/2006"
)

// These are positions in cellXfs below, where format 49 is Text.
const (
	numberStyle = "0"
	textStyle   = "1"
	headerStyle = "2"
)

const stylesPart = `<styleSheet xmlns="` + spreadsheetNamespace + `">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`

func sheetPart(index int) string { return fmt.Sprintf("worksheets/sheet%d.xml", index+1) }

// writeWorkbookParts writes everything in a workbook but its sheets.
func writeWorkbookParts(archive *zip.Writer, names []string) error {
	var types, sheets, relations strings.Builder
	for i, name := range names {
		id := fmt.Sprint("rId", i+1)
		types.WriteString(contentTypeTag(sheetPart(i), "worksheet"))
		relations.WriteString(relationTag(id, "worksheet", sheetPart(i)))
		fmt.Fprintf(&sheets, `<sheet name="%s" sheetId="%d" r:id="%s"/>`, escapeText(name), i+1, id)
	}
	const relationsTag = `<Relationships xmlns="` + packageNamespace + `/relationships">`
	for _, part := range []struct{ name, content string }{
		{"[Content_Types].xml", `<Types xmlns="` + packageNamespace + `/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			contentTypeTag("workbook.xml", "sheet.main") + contentTypeTag("styles.xml", "styles") + types.String() + "</Types>"},
		{"_rels/.rels", relationsTag + relationTag("rId1", "officeDocument", "xl/workbook.xml") + "</Relationships>"},
		{"xl/workbook.xml", `<workbook xmlns="` + spreadsheetNamespace + `" xmlns:r="` + relationNamespace + `">` +
			"<bookViews><workbookView/></bookViews><sheets>" + sheets.String() + "</sheets></workbook>"},
		{"xl/_rels/workbook.xml.rels", relationsTag + relations.String() +
			relationTag(fmt.Sprint("rId", len(names)+1), "styles", "styles.xml") + "</Relationships>"},
		{"xl/styles.xml", stylesPart},
	} {
		file, err := archive.Create(part.name)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, xmlHeader+part.content); err != nil {
			return err
		}
	}
	return nil
}

func contentTypeTag(part, kind string) string {
	return `<Override PartName="/xl/` + part + `" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.` + kind + `+xml"/>`
}

func relationTag(id, kind, target string) string {
	return `<Relationship Id="` + id + `" Type="` + relationNamespace + "/" + kind + `" Target="` + target + `"/>`
}

// sheetNames makes names that Excel accepts: short, distinct, and without its reserved signs.
func sheetNames(sheets []Sheet) []string {
	taken := []string{"History"} // Excel keeps this name for itself.
	for _, sheet := range sheets {
		name := sheetName(sheet.Name, "")
		for n := 2; slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, name) }); n++ {
			name = sheetName(sheet.Name, fmt.Sprintf(" (%d)", n))
		}
		taken = append(taken, name)
	}
	return taken[1:]
}

func sheetName(wanted, suffix string) string {
	const longest = 31
	room := longest - len(suffix)
	name := strings.Map(func(r rune) rune {
		if room -= utf16.RuneLen(r); room < 0 {
			return -1
		}
		if unicode.IsControl(r) || strings.ContainsRune(`:\/?*[]`, r) {
			return ' '
		}
		return r
	}, wanted)
	return cmp.Or(strings.Trim(name, "' "), "Sheet") + suffix
}
