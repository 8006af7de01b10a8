package fieldwork

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/sheets"
)

// siteFields are in the order in which readSiteRow takes the cells.
var siteFields = []sheets.Field{
	{Name: "code", Synonyms: []string{"code", "sitecode", "siteid", "siteno", "sitenumber", "siteref", "id"}},
	{Name: "name", Synonyms: []string{"name", "sitename", "site"}},
	{Name: "latitude", Synonyms: []string{"latitude", "lat", "sitelatitude", "sitelat"}},
	{Name: "longitude", Synonyms: []string{"longitude", "long", "lon", "lng", "sitelongitude", "sitelong"}},
}

// siteRow is a valid row of an import.
type siteRow struct {
	number int
	// name is empty if the row has none.
	code, name          string
	latitude, longitude float64
}

func (r siteRow) sameAs(other siteRow) bool {
	return cmp.Or(r.name, r.code) == cmp.Or(other.name, other.code) && r.latitude == other.latitude && r.longitude == other.longitude
}

func mappedSiteFields(mappings []*ColumnMapping) ([]sheets.Field, error) {
	fields := slices.Clone(siteFields)
	var faults fault.Fields
	for i, mapping := range mappings {
		at := slices.IndexFunc(fields, func(f sheets.Field) bool { return strings.EqualFold(f.Name, mapping.Field) })
		switch {
		case at < 0:
			faults.Add(fmt.Sprintf("columns.%d.field", i), "must be code, name, latitude or longitude")
		case fields[at].Header != "":
			faults.Add(fmt.Sprintf("columns.%d.field", i), "is mapped twice")
		default:
			fields[at].Header = mapping.Header
		}
	}
	return fields, faults.Err()
}

func readSiteTable(file io.Reader, mappings []*ColumnMapping) (*sheets.Table, error) {
	fields, err := mappedSiteFields(mappings)
	if err != nil {
		return nil, err
	}
	table, err := sheets.Read(file, fields)
	if over, ok := errors.AsType[*sheets.LimitError](err); ok {
		return nil, fault.OverLimit(over.Limit, over.Maximum, "file %s", over)
	}
	if err != nil {
		return nil, fault.Invalid("file", "%s", err)
	}
	var missing []string
	if !table.Has("code") && !table.Has("name") {
		missing = append(missing, "code or name")
	}
	for _, field := range []string{"latitude", "longitude"} {
		if !table.Has(field) {
			missing = append(missing, field)
		}
	}
	if missing != nil {
		return nil, fault.Invalid("file", "%s", table.Lacks(strings.Join(missing, ", or as ")))
	}
	return table, nil
}

// siteRows returns one row for each code, the first valid one, and reports the others.
func siteRows(table *sheets.Table, report *ImportReport) []siteRow {
	var rows []siteRow
	first := map[string]siteRow{}
	for _, raw := range table.Rows {
		row, problem := readSiteRow(raw)
		earlier, repeated := first[row.code]
		switch {
		case problem != "":
			report.addProblem(raw.Number, problem)
		case !repeated:
			first[row.code] = row
			rows = append(rows, row)
		case !row.sameAs(earlier):
			report.addProblem(raw.Number,
				fmt.Sprintf("code %s is in row %d too, with other values; that row stands", fault.Quote(row.code), earlier.number))
		}
	}
	return rows
}

// A name that was wrapped in its cell is still one name.
var unwrap = strings.NewReplacer("\n", " ", "\t", " ")

func readSiteRow(raw sheets.Row) (siteRow, string) {
	if raw.Problem != "" {
		return siteRow{}, raw.Problem
	}
	name := unwrap.Replace(raw.Cells[1])
	row := siteRow{number: raw.Number, code: cmp.Or(raw.Cells[0], name), name: name}
	var problems []string
	note := func(field string, err error) {
		if err != nil {
			problems = append(problems, field+" "+err.Error())
		}
	}
	if row.code == "" {
		problems = append(problems, "code and name are both blank")
	}
	if raw.Cells[0] != "" {
		note("code", site.CodeValidator(row.code))
	}
	if name != "" {
		note("name", site.NameValidator(name))
	}
	var latitudeErr, longitudeErr error
	row.latitude, latitudeErr = readDegrees(raw.Cells[2], 90)
	row.longitude, longitudeErr = readDegrees(raw.Cells[3], 180)
	note("latitude", latitudeErr)
	note("longitude", longitudeErr)
	if problems == nil && row.latitude == 0 && row.longitude == 0 {
		problems = append(problems, "latitude "+noPosition)
	}
	return row, strings.Join(problems, "; ")
}

func readDegrees(cell string, most float64) (float64, error) {
	degrees, ok := sheets.Number(cell)
	switch {
	case cell == "":
		return 0, errors.New("is blank")
	case !ok:
		return 0, fmt.Errorf("%s is not a number of decimal degrees", fault.Quote(cell))
	case math.Abs(degrees) > most:
		return 0, fmt.Errorf("%g is not between %g and %g", degrees, -most, most)
	}
	return degrees, nil
}
