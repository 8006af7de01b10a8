package sheets

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

var (
	zipMark = []byte("PK\x03\x04")
	// Both .xls and any workbook with a password are compound files.
	compoundMark = []byte("\xd0\xcf\x11\xe0")
	// A compound file names its streams in UTF-16.
	encryptedStream = []byte(strings.Join(strings.Split("EncryptedPackage", ""), "\x00"))
	// These are gzip, 7-Zip, RAR, xz, Zstandard, bzip2 and an empty zip.
	archiveMarks = []string{"\x1f\x8b", "7z\xbc\xaf", "Rar!\x1a", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "BZh91AY", "PK\x05\x06"}
	// Many portals export these under the name .xls.
	markupStart = regexp.MustCompile(`^(?i)\s*<(\?xml|!doctype|html|table)`)

	errArchive = fault.Because("SHEET_IS_ARCHIVE", "is an archive, not a workbook: unpack it, and send the XLSX or CSV file itself")
)

// refuseOtherFormat says what to do with a file that is neither text nor a zip archive.
func refuseOtherFormat(raw []byte) error {
	switch isCompound := bytes.HasPrefix(raw, compoundMark); {
	case isCompound && bytes.Contains(raw, encryptedStream):
		return fault.Because("SHEET_HAS_PASSWORD", "is protected by a password: remove the password and save it as XLSX or CSV")
	case isCompound:
		return fault.Because("SHEET_FORMAT_UNSUPPORTED", "is in an old Office format, such as .xls: save it as XLSX or CSV")
	}
	for _, mark := range archiveMarks {
		if bytes.HasPrefix(raw, []byte(mark)) {
			return errArchive
		}
	}
	return nil
}

// refuseOtherArchive says what to do with a zip archive that holds no XLSX workbook.
func refuseOtherArchive(files parts) error {
	switch {
	case files.named("mimetype") != nil && files.named("content.xml") != nil:
		return fault.Because("SHEET_FORMAT_UNSUPPORTED", "is an OpenDocument file, such as .ods: save it as XLSX or CSV")
	case files.named("xl/workbook.bin") != nil:
		return fault.Because("SHEET_FORMAT_UNSUPPORTED", "is a binary workbook (.xlsb): save it as XLSX or CSV")
	case files.named("index/document.iwa") != nil:
		return fault.Because("SHEET_FORMAT_UNSUPPORTED", "is an Apple Numbers file: export it as XLSX or CSV")
	case files.named("[content_types].xml") != nil:
		return fault.Because("SHEET_FORMAT_UNSUPPORTED", "is an Office document with no sheets: put the table in a spreadsheet and save it as XLSX or CSV")
	}
	return errArchive
}
