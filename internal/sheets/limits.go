package sheets

import "fmt"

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
	message string
}

func (e *LimitError) Error() string { return e.message }

const keepLess = ": split it, or keep only the sheet and the columns to import"

var (
	errTooLarge         = &LimitError{"fileBytes", MaxBytes, "is larger than 32 MiB"}
	errTooManyRows      = &LimitError{"rows", MaxRows, "has more than 200,000 rows"}
	errWorkbookTooLarge = &LimitError{"fileBytes", MaxWorkbookBytes, "is larger than 64 MiB" + keepLess}
	errUnpacksTooLarge  = &LimitError{"unpackedBytes", MaxUnpackedBytes, "unpacks to more than 768 MiB" + keepLess}
	errTooManyCells     = &LimitError{"cells", MaxCells, "has more than 10,000,000 cells" + keepLess}
	errTooMuchText      = &LimitError{"textBytes", MaxTextBytes, "has more than 128 MiB of text" + keepLess}
	errTooManyParts     = &LimitError{"parts", maxParts, "has more than 10,000 sheets, pictures and other parts" + keepLess}
	errTokenTooLong     = &LimitError{"cellBytes", maxTokenBytes, "has more than 1 MiB in one cell or setting: save the sheet as CSV"}
	errIndexTooLarge    = &LimitError{"styleBytes", maxIndexBytes, "has more than 32 MiB of styles or names: save the sheet as CSV"}

	errPastLastRow    = &LimitError{"rows", lastRowNumber, "would have more than Excel's 1,048,576 rows: use CSV, or ask for less"}
	errPastLastColumn = &LimitError{"columns", lastColumnNumber, "would have more than Excel's 16,384 columns: use CSV"}
	errCellTooLong    = &LimitError{"cellCharacters", maxCellCharacters, "would have more than Excel's 32,767 characters in a cell: use CSV"}
)

func rowTooLong(number int) error {
	return &LimitError{"rowBytes", MaxRowBytes, fmt.Sprintf("has more than 64 KiB in row %d", number)}
}
