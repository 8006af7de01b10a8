package sheets

import (
	"archive/zip"
	"encoding/xml"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

// workbook is what the sheets of an XLSX file share. excelize's row reader is not used: it
// gives neither a cell's type nor its format, and takes a damaged sheet for a short one.
type workbook struct {
	strings sharedStrings
	// formats are by the number of a cell's style.
	formats []numberFormat
	// from1904 says that dates count from the old Macintosh epoch.
	from1904 bool
}

// workbookLayouts returns the visible sheets, in the order of their tabs.
func workbookLayouts(raw []byte) ([]layout, error) {
	files, err := openParts(raw)
	if err != nil {
		return nil, err
	}
	index, err := findWorkbookPart(files)
	if err != nil {
		return nil, err
	}
	related, err := relationsOf(files, partKey(index.Name))
	if err != nil {
		return nil, err
	}
	book := &workbook{}
	sheets, err := book.visibleSheets(index, related)
	if err != nil {
		return nil, err
	}
	if book.formats, err = readFormats(related.ofKind("styles")); err != nil {
		return nil, err
	}
	book.strings, err = readSharedStrings(related.ofKind("sharedStrings"))
	return sheets, err
}

func findWorkbookPart(files parts) (*zip.File, error) {
	if files.named("_rels/.rels") == nil {
		return nil, refuseOtherArchive(files)
	}
	related, err := relationsOf(files, "")
	if err != nil {
		return nil, err
	}
	switch part := related.ofKind("officeDocument"); {
	case part == nil:
		return nil, errDamaged
	case !strings.HasPrefix(path.Base(partKey(part.Name)), "workbook") || path.Ext(partKey(part.Name)) != ".xml":
		return nil, refuseOtherArchive(files)
	default:
		return part, nil
	}
}

func (b *workbook) visibleSheets(index *zip.File, related relations) ([]layout, error) {
	var sheets []layout
	listed := map[*zip.File]bool{}
	err := eachElement(index, func(element xml.StartElement) {
		switch element.Name.Local {
		case "workbookPr":
			if epoch := attribute(element, "date1904"); epoch == "1" || epoch == "true" {
				b.from1904 = true
			}
		case "sheet":
			to, state := related[attribute(element, "id")], attribute(element, "state")
			if to.kind == "worksheet" && (state == "" || state == "visible") && !listed[to.part] {
				listed[to.part] = true
				sheets = append(sheets, worksheet{b, attribute(element, "name"), to.part})
			}
		}
	})
	if err == nil && sheets == nil {
		err = fault.Because("SHEET_ALL_HIDDEN", "has no visible sheet with cells: unhide the one to import")
	}
	return sheets, err
}

// relations are the parts that another part refers to, by their ids.
type relations map[string]relation

type relation struct {
	kind string
	// part is nil if the archive lacks it.
	part *zip.File
}

func relationsOf(files parts, owner string) (relations, error) {
	folder, name := path.Split(owner)
	related := relations{}
	err := eachElement(files.named(folder+"_rels/"+name+".rels"), func(element xml.StartElement) {
		target := attribute(element, "Target")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		related[attribute(element, "Id")] = relation{path.Base(attribute(element, "Type")), files.named(target)}
	})
	return related, err
}

// ofKind takes the lowest id if there are several, so that a file always reads the same.
func (r relations) ofKind(kind string) *zip.File {
	for _, id := range slices.Sorted(maps.Keys(r)) {
		if r[id].kind == kind {
			return r[id].part
		}
	}
	return nil
}
