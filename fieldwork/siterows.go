package fieldwork

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/region"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
)

// siteRow is a site as a valid row would leave it. Its region may not be stored yet.
type siteRow struct {
	*ent.Site
	number int
	region *ent.Region
}

func sameSite(a, b *ent.Site) bool {
	return b != nil && a.Name == b.Name && pointOf(a) == pointOf(b) && relay.Deref(a.RegionID) == relay.Deref(b.RegionID) &&
		reflect.DeepEqual(a.RadiusMeters, b.RadiusMeters) && relay.Deref(a.Website) == relay.Deref(b.Website) &&
		slices.EqualFunc(a.Boundary, b.Boundary, func(p, q *geo.Point) bool { return *p == *q })
}

// sameButForCase is for sites that are named by their codes.
func sameButForCase(a, b *ent.Site) bool {
	renamed := *a
	renamed.Name = b.Name
	return strings.EqualFold(a.Name, b.Name) && sameSite(&renamed, b)
}

type siteReader struct {
	tenantID string
	present  map[string]*ent.Site
	// regions are by their names in lower case.
	regions map[string]*ent.Region
	home    *geo.Point
}

// readAll returns one row for each code, the first valid one, and reports the others.
func (r siteReader) readAll(table *sheets.Table, run *Import) (rows []siteRow) {
	first := map[string]siteRow{}
	for _, raw := range table.Rows {
		row, problems := r.read(raw)
		key := cmp.Or(cmp.Or(row.Site, &ent.Site{}).ID, strings.ToLower(codeOf(raw)))
		switch earlier, repeated := first[key]; {
		case problems != nil:
			run.AddFaults(raw.Number, fault.Fields(problems))
		case !repeated:
			first[key], rows = row, append(rows, row)
		case !sameSite(row.Site, earlier.Site) && !sameButForCase(row.Site, earlier.Site):
			repeat := fault.Because("SITE_CODE_REPEATED", "{code} is in row {row} too, with other values; that row stands", fault.Quoted(row.Code), earlier.number)
			run.AddFaults(raw.Number, fault.Fields{{Path: "code", Cause: repeat}})
		}
	}
	return rows
}

// read leaves a stored site's value as it is where the cell is blank.
func (r siteReader) read(raw sheets.Row) (row siteRow, problems rowProblems) {
	if raw.Problem != nil {
		return row, rowProblems(RowFaults(raw))
	}
	code, name := codeOf(raw), unwrap.Replace(raw.Cells[nameCell])
	current := cmp.Or(r.present[code], &ent.Site{TenantID: r.tenantID, Code: code, Name: code})
	row = siteRow{Site: new(*current), number: raw.Number}
	if code == "" {
		problems = problemOfRow(fault.Because("SITE_CODE_AND_NAME_BLANK", "code and name are both blank"))
	}
	if raw.Cells[codeCell] != "" && current.ID == "" {
		problems.note("code", cmp.Or(site.CodeValidator(code), sheets.Code(code)))
	}
	if name != "" {
		row.Name = name
		problems.note("name", site.NameValidator(name))
	}
	at, lettered, pointProblems := readPoint(raw)
	if pointProblems == nil && !lettered && at != pointOf(current) && looksSwapped(at, r.home) {
		pointProblems = problemOfRow(fault.Because("COORDINATES_MAY_BE_SWAPPED",
			"latitude {latitude} and longitude {longitude} look swapped; if they are right, add N or S and E or W", at.Latitude, at.Longitude))
	}
	row.Latitude, row.Longitude = at.Latitude, at.Longitude
	if problems = append(problems, pointProblems...); problems == nil {
		problems = r.readExtras(raw, &row)
	}
	return row, problems
}

func (r siteReader) readExtras(raw sheets.Row, row *siteRow) (problems rowProblems) {
	if name := unwrap.Replace(raw.Cells[regionCell]); name != "" {
		problems.note("region", region.NameValidator(name))
		if row.region = r.regions[strings.ToLower(name)]; row.region == nil {
			row.region = &ent.Region{ID: ids.New("region"), Name: name}
			r.regions[strings.ToLower(name)] = row.region
		}
		row.RegionID = &row.region.ID
	}
	var err error
	if cell := raw.Cells[radiusCell]; cell != "" {
		radius, _ := sheets.Number(cell)
		row.RadiusMeters = &radius
		problems.note("radius", site.RadiusMetersValidator(radius))
	}
	if cell := raw.Cells[websiteCell]; cell != "" {
		row.Website, err = webAddress(cell)
		problems.note("website", err)
	}
	if cell := raw.Cells[boundaryCell]; cell != "" {
		row.Boundary, err = geo.ReadWKT(cell)
		problems.note("boundary", err)
	}
	if len(row.Boundary) > 0 {
		row.Boundary, err = geo.NewBoundary(row.Boundary, pointOf(row.Site))
		problems.note("boundary", err)
	}
	return problems
}

// readPoint also reports whether the row says which hemisphere it means.
func readPoint(raw sheets.Row) (at geo.Point, lettered bool, problems rowProblems) {
	latitude, northOrSouth, latitudeErr := sheets.Coordinate(raw.Cells[latitudeCell], sheets.Latitude)
	longitude, eastOrWest, longitudeErr := sheets.Coordinate(raw.Cells[longitudeCell], sheets.Longitude)
	bothRead := latitudeErr == nil && longitudeErr == nil
	if errors.Is(latitudeErr, sheets.ErrOtherAxis) && errors.Is(longitudeErr, sheets.ErrOtherAxis) {
		return at, true, problemOfRow(fault.Because("COORDINATES_SWAPPED", "latitude and longitude look swapped: the latitude has E or W, and the longitude N or S"))
	}
	within := func(degrees, most float64) error {
		if math.Abs(degrees) > most {
			return fault.Because("DEGREES_OUT_OF_RANGE", "{degrees} is not between {least} and {most}", degrees, -most, most)
		}
		return nil
	}
	problems.note("latitude", cmp.Or(latitudeErr, within(latitude, 90)))
	problems.note("longitude", cmp.Or(longitudeErr, within(longitude, 180)))
	at = geo.Point{Latitude: latitude, Longitude: longitude}
	if bothRead && problems != nil && swapped(at).Valid() {
		problems.note("", fault.Because("COORDINATES_SWAPPED", "latitude and longitude look swapped"))
	}
	if bothRead && at == (geo.Point{}) {
		problems.note("latitude", fault.Because("POSITION_IS_ZERO", noPosition))
	}
	return at, northOrSouth || eastOrWest, problems
}

func swapped(p geo.Point) geo.Point { return geo.Point{Latitude: p.Longitude, Longitude: p.Latitude} }

// looksSwapped is for places such as India, where the two are both in range either way round. It holds for a
// point near a pole, and for one far from the other sites that would be near them.
func looksSwapped(p geo.Point, home *geo.Point) bool {
	const polar, farMeters = 72, 2_000_000
	if !swapped(p).Valid() {
		return false
	}
	if math.Abs(p.Latitude) > polar && math.Abs(p.Longitude) < polar {
		return true
	}
	return home != nil && p.MetersFrom(*home) > max(farMeters, 3*swapped(p).MetersFrom(*home))
}
