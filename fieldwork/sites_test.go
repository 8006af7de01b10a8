package fieldwork_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

const counts = "stored created updated unchanged problemCount"

func importSites(c *Client, file string, input V) *Response {
	return c.Upload("importSites", input, []byte(file), counts+" problems { row message }")
}

// outcome is "stored created updated unchanged problems".
func outcome(response *Response) string {
	var parts []string
	for name := range strings.FieldsSeq(counts) {
		parts = append(parts, response.OK().Get(name).Raw)
	}
	return strings.Join(parts, " ")
}

func ownSites(c *Client) []string {
	var sites []string
	for _, site := range c.Query(`{ sites { nodes { code name latitude longitude } } }`).Get("sites.nodes").Array() {
		sites = append(sites, fmt.Sprintf("%s|%s|%s|%s", site.Get("code"), site.Get("name"), site.Get("latitude"), site.Get("longitude")))
	}
	return sites
}

func TestImportCreatesThenUpdatesAndOtherwiseChangesNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	const file = "Site ID,Site Name,Lat,Long\n007,Hill,-33.865143,151.2099\nMP-BPL-001,,1,2\n,\"Dock, \"\"east\"\"\",3,4\n007,Hill,-33.8651430,151.2099\n"
	s.WritesNothing(func() { require.Equal(t, "false 3 0 0 0", outcome(importSites(owner, file, V{"dryRun": true}))) })
	require.Equal(t, "true 3 0 0 0", outcome(importSites(owner, file, V{"dryRun": nil})))
	require.Equal(t, []string{"007|Hill|-33.865143|151.2099", "MP-BPL-001|MP-BPL-001|1|2", `Dock, "east"|Dock, "east"|3|4`}, ownSites(owner))
	s.WritesNothing(func() { require.Equal(t, "true 0 0 3 0", outcome(importSites(owner, file, nil))) })

	require.Equal(t, "true 1 1 1 0", outcome(importSites(owner, "code,lat,lon\n007,5,6\nMP-BPL-001,1,2\n8,7,8", nil)))
	require.Equal(t, "007|Hill|5|6", ownSites(owner)[0], "a file without names keeps them")
	require.Equal(t, "MP-BPL-001|Arera Hills|23.2381|77.418", ownSites(s.As("circle"))[0], "another tenant's site with that code")
}

func TestImportNumbersItsProblemsAndTheFirstRowStands(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	file := strings.Join([]string{
		"Sites, March", "", "code,name,latitude,longitude",
		"A,\"Two\nlines\",1,2", "A,Other,1,2", "", "B,,91,east", ",,1,2", "C,,,2", "D,,0,0", "E,Comma, unquoted,1,2", "F,,NaN,1",
		strings.Repeat("x", 201) + ",,1,2", "G,,1,2",
	}, "\r\n")
	var report *Response
	s.WritesNothing(func() { report = importSites(owner, file, nil) })
	require.Equal(t, "false 0 0 0 8", outcome(report))
	require.JSONEq(t, `[
		{"row": 5, "message": "code \"A\" is in row 4 too, with other values; that row stands"},
		{"row": 7, "message": "latitude 91 is not between -90 and 90; longitude \"east\" is not decimal degrees, such as 23.2381, or degrees, minutes and seconds, such as 23°14'17\""},
		{"row": 8, "message": "code and name are both blank"},
		{"row": 9, "message": "latitude is blank"},
		{"row": 10, "message": "latitude and longitude are both 0, which stands for no position"},
		{"row": 11, "message": "has 5 cells and the header has 4: a value with ',' in it needs quotation marks"},
		{"row": 12, "message": "latitude \"NaN\" is not decimal degrees, such as 23.2381, or degrees, minutes and seconds, such as 23°14'17\""},
		{"row": 13, "message": "code must have at most 200 characters"}]`, report.OK().Get("problems").Raw)

	require.Equal(t, "true 2 0 0 8", outcome(importSites(owner, file, V{"skipInvalidRows": true})))
	require.Equal(t, []string{"A|Two lines|1|2", "G|G|1|2"}, ownSites(owner))
}

func TestImportTakesAColumnMapping(t *testing.T) {
	t.Parallel()
	owner := Start(t).NewVendor("owner")
	const file = "Year,Licence No,ID,Latitude,East\n2024,L1,9,1,2\n"
	mapped := func(pairs ...string) V {
		var columns []V
		for i := 0; i < len(pairs); i += 2 {
			columns = append(columns, V{"field": pairs[i], "header": pairs[i+1]})
		}
		return V{"columns": columns}
	}
	require.Equal(t, `file has no column that is recognised as longitude: name one in columns; `+
		`its header, in row 1, has "Year", "Licence No", "ID", "Latitude", "East"`,
		importSites(owner, file, nil).FailsAt(fault.InvalidInput, "file").Get("message").Str)
	require.Contains(t, importSites(owner, file, mapped("longitude", "West")).Body, `has no column \"West\"`)
	importSites(owner, file, mapped("height", "Year", "code", "ID", "code", "Year")).FailsAt(fault.InvalidInput, "columns.0.field", "columns.2.field")

	importSites(owner, file, mapped("code", "licence no", "longitude", "East")).OK()
	require.Equal(t, []string{"L1|L1|1|2"}, ownSites(owner))
}

func manySites(rows int, latitude string) string {
	var file strings.Builder
	file.WriteString("code,latitude,longitude\n")
	for i := range rows {
		fmt.Fprintf(&file, "S%d,%s,2\n", i, latitude)
	}
	return file.String()
}

func TestImportsAtOnceCreateEachSiteOnce(t *testing.T) {
	t.Parallel()
	owner := Start(t).NewVendor("owner")
	outcomes := make([]string, 2)
	AtOnce(2, func(i int) *Response {
		response := importSites(owner, manySites(2500, "1"), nil)
		outcomes[i] = response.Get("data.importSites.[created,unchanged]").Raw
		return response
	})
	require.ElementsMatch(t, []string{"[2500,0]", "[0,2500]"}, outcomes)
}

func TestImportThatFailsLateStoresNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.Exec("ALTER TABLE sites ADD CONSTRAINT secret_name CHECK (code <> 'S2400')")
	s.WritesNothing(func() {
		response := importSites(s.As("circle"), manySites(2500, "1"), nil)
		require.Equal(t, response.Header.Get("X-Request-ID"), response.Fails(fault.Internal).Get("extensions.details.requestID").Str)
		require.NotContains(t, response.Body, "secret_name")
		require.Contains(t, s.Log(), "secret_name")
	})
}

func TestImportLimits(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.WritesNothing(func() {
		importSites(s.As("technician"), manySites(1, "1"), nil).Fails(fault.Forbidden)
		importSites(s.Anonymous(), manySites(1, "1"), nil).Fails(fault.Unauthenticated)
		require.Equal(t, "rows", importSites(s.As("circle"), manySites(200_001, "1"), nil).Fails(fault.LimitExceeded).Get("extensions.details.limit").Str)
		report := importSites(s.As("circle"), manySites(1500, "north"), nil).OK()
		require.EqualValues(t, 1500, report.Get("problemCount").Int())
		require.Len(t, report.Get("problems").Array(), 1000)
	})
}

func TestSiteInputReportsAllFaultsAtOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, good := s.As("circle"), V{"code": " N-1 ", "name": "<b>'; DROP TABLE sites; --", "latitude": -1.5, "longitude": 180, "radiusMeters": 80}
	s.WritesNothing(func() {
		circle.Mutate("createSite", V{"code": " ", "name": "a\nb", "latitude": 90.1, "longitude": -181, "radiusMeters": 0}).
			FailsAt(fault.InvalidInput, "code", "name", "latitude", "longitude", "radiusMeters")
		circle.Mutate("createSite", With(good, "code", "MP-BPL-001")).FailsAt(fault.Conflict, "code")
		s.As("technician").Mutate("createSite", good).Fails(fault.Forbidden)
	})
	id := circle.Create("createSite", good)
	changed := circle.Query(`mutation($id: ID!) { updateSite(id: $id, input: {latitude: 2, clearRadiusMeters: true}) {
		code name latitude radiusMeters owner { name } } }`, V{"id": id})
	require.JSONEq(t, `{"code": "N-1", "name": "<b>'; DROP TABLE sites; --", "latitude": 2, "radiusMeters": null, "owner": {"name": "Sample Mobile MPCG"}}`,
		changed.Get("updateSite").Raw)
}

func TestSiteNeedsAPositionAndATaskNeedsWorkAtEachSite(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	sites := []string{circle.NewSite(), circle.NewSite()}
	s.WritesNothing(func() {
		circle.Mutate("createSite", V{"code": "A", "name": "A", "latitude": 0, "longitude": 0}).FailsAt(fault.InvalidInput, "latitude")
		circle.Mutate("createTask", V{"title": "Half", "siteIDs": sites, "checklist": []V{{"siteID": sites[0], "equipment": "PSU"}}}).
			FailsAt(fault.InvalidInput, "siteIDs.1")
	})
}
