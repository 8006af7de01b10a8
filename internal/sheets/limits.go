package sheets

import "github.com/teleops/teleops/internal/fault"

// Limits on any file. MaxBytes is for CSV.
const (
	MaxBytes    = 32 << 20
	MaxRows     = 200_000
	MaxRowBytes = 64 << 10
)

// Limits on a workbook, which leave room for MaxRows rows of 30 columns.
const (
	MaxWorkbookBytes = 64 << 20
	MaxUnpackedBytes = 768 << 20
	// MaxCells counts each row up to its last filled cell.
	MaxCells = 10_000_000
	// MaxTextBytes bounds the workbook's shared strings, and the text of the wanted columns.
	MaxTextBytes = 128 << 20

	maxParts = 10_000
	// maxIndexBytes is for the parts that list sheets and styles.
	maxIndexBytes = 32 << 20
	// maxTokenBytes holds Excel's longest cell with every character escaped.
	maxTokenBytes = 1 << 20
	// maxElementDepth is several times what a spreadsheet nests.
	maxElementDepth = 64
)

// Excel's own limits. It can save blank rows right down to its last one.
const (
	lastRowNumber     = 1 << 20
	lastColumnNumber  = 1 << 14
	maxCellCharacters = 1<<15 - 1
)

// LimitError says which limit a file is past.
type LimitError struct {
	Limit   string
	Maximum int
	fault.Cause
}

var (
	errTooLarge    = &LimitError{"fileBytes", MaxBytes, fault.Because("SHEET_TOO_LARGE", "is larger than {size}", "32 MiB")}
	errTooManyRows = &LimitError{"rows", MaxRows, fault.Because("SHEET_TOO_MANY_ROWS", "has more than {most} rows", "200,000")}

	errWorkbookTooLarge = workbookLimit("fileBytes", MaxWorkbookBytes, fault.Because("SHEET_TOO_LARGE", "is larger than {size}", "64 MiB"))
	errUnpacksTooLarge  = workbookLimit("unpackedBytes", MaxUnpackedBytes, fault.Because("SHEET_UNPACKS_TOO_LARGE", "unpacks to more than {size}", "768 MiB"))
	errTooManyCells     = workbookLimit("cells", MaxCells, fault.Because("SHEET_TOO_MANY_CELLS", "has more than {most} cells", "10,000,000"))
	errTooMuchText      = workbookLimit("textBytes", MaxTextBytes, fault.Because("SHEET_TOO_MUCH_TEXT", "has more than {size} of text", "128 MiB"))
	errTooManyParts     = workbookLimit("parts", maxParts, fault.Because("SHEET_TOO_MANY_PARTS", "has more than {most} sheets, pictures and other parts", "10,000"))

	errTokenTooLong = &LimitError{"cellBytes", maxTokenBytes,
		fault.Because("SHEET_CELL_TOO_LARGE", "has more than {size} in one cell or setting: save the sheet as CSV", "1 MiB")}
	errIndexTooLarge = &LimitError{"styleBytes", maxIndexBytes,
		fault.Because("SHEET_TOO_MANY_STYLES", "has more than {size} of styles or names: save the sheet as CSV", "32 MiB")}

	errPastLastRow = &LimitError{"rows", lastRowNumber,
		fault.Because("EXCEL_TOO_MANY_ROWS", "would have more than Excel's {most} rows: use CSV, or ask for less", "1,048,576")}
	errPastLastColumn = &LimitError{"columns", lastColumnNumber,
		fault.Because("EXCEL_TOO_MANY_COLUMNS", "would have more than Excel's {most} columns: use CSV", "16,384")}
	errCellTooLong = &LimitError{"cellCharacters", maxCellCharacters,
		fault.Because("EXCEL_CELL_TOO_LONG", "would have more than Excel's {most} characters in a cell: use CSV", "32,767")}
)

// workbookLimit adds the advice that suits any workbook that is too large.
func workbookLimit(limit string, maximum int, cause fault.Cause) *LimitError {
	cause.Message += ": split it, or keep only the sheet and the columns to import"
	return &LimitError{limit, maximum, cause}
}

func rowTooLong(number int) error {
	return &LimitError{"rowBytes", MaxRowBytes, fault.Because("SHEET_ROW_TOO_LARGE", "has more than {size} in row {row}", "64 KiB", number)}
}
