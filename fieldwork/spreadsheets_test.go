package fieldwork_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

const reportFields = "created updated unchanged problems { row message }"

func tally(report gjson.Result) string {
	return report.Get("[created,updated,unchanged,problems.#.row]").Raw
}

func TestCoordinatesAreReadAsPeopleWriteThemAndSwapsAreNamed(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	report := circle.Upload("importSites", V{"skipInvalidRows": true}, []byte(`Site ID;Lat;Long
007;23°14′17″N;E 77°25'05"
B;77,41;23,25
C;130.8;-12.4
D;70.8;22.3
E;77°25'E;23°14'N
F;78.2 N;15.6 E
6.93217E+12;23;77
`), reportFields).OK()
	require.Equal(t, "[2,0,0,[3,4,5,6,8]]", tally(report))
	for _, message := range Strings(report.Get("problems.#.message"))[:4] {
		require.Contains(t, message, "swapped")
	}
	require.Contains(t, report.Get("problems.4.message").Str, "Text")
	require.InDelta(t, 23.238056, circle.Query(`{ sites(where: {code: "007"}) { nodes { latitude } } }`).Get("sites.nodes.0.latitude").Num, 1e-6)
}

func TestInventoryRowsAddUpAndProblemsNameTheirCause(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	project := V{"projectID": circle.First("projects"), "skipInvalidRows": true}
	file := []byte(`Site ID,Equipment,Qty,Serial No
MP-GWL-001,dtru,,0012
MP-GWL-001,D TRU,3,"0013, 0014"
MP-GWL-001,DTRU,1,00 12
MP-GWL-001,PSU,1,6.93217E+12
MP-GWL-001,RBS-2964,1,
NOWHERE,PSU,1,
MP-GWL-001,PSU,1.5,
MP-BPL-004,DTRU,0,
`)
	report := circle.Upload("importInventory", project, file, reportFields).OK()
	require.Equal(t, "[1,1,0,[4,5,6,7,8]]", tally(report))
	for i, cause := range []string{"twice", "Text", "design", "one of your sites", "whole number"} {
		require.Contains(t, report.Get(fmt.Sprintf("problems.%d.message", i)).Str, cause)
	}
	require.JSONEq(t, `[{"quantity": 4, "plannedSerialNumbers": ["0012", "0013", "0014"]}]`, circle.Query(
		`{ inventoryItems(where: {hasSiteWith: {code: "MP-GWL-001"}}) { nodes { quantity plannedSerialNumbers } } }`).Get("inventoryItems.nodes").Raw)
	require.Equal(t, "[0,0,2,[4,5,6,7,8]]", tally(circle.Upload("importInventory", project, file, reportFields).OK()))
}

func TestExportsImportAgainUnchanged(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"CSV", "XLSX"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			owner := s.NewVendor("owner")
			corner := func(latitude, longitude float64) V { return V{"latitude": latitude, "longitude": longitude} }
			site := owner.Create("createSite", V{
				"code": "007", "name": `=HYPERLINK("x"), भोपाल`, "latitude": -12.459939123, "longitude": -0.00001, "radiusMeters": 75.5, "website": "example.org",
				"regionID": owner.Create("createRegion", V{"name": "+North"}), "boundary": []V{corner(-12.46, -0.001), corner(-12.46, 0.001), corner(-12.45, 0)},
			})
			project := stocked(owner, stockLine(owner, site, "DTRU", 5, "0001", "@A,B", "12345678901234567890"))
			sites := s.File(owner.Mutate("exportSites", V{"format": format}, "url").OK())
			inventory := s.File(owner.Mutate("exportInventory", With(project, "format", format), "url").OK())
			require.NotRegexp(t, `(?m)(^|,)"?[=+@]`, map[string]string{"CSV": string(sites) + string(inventory)}[format])
			require.Equal(t, "[0,0,1,[]]", tally(owner.Upload("importSites", nil, sites, reportFields).OK()))
			require.Equal(t, "[0,0,1,[]]", tally(owner.Upload("importInventory", project, inventory, reportFields).OK()))

			const all = `{ sites { nodes { code name latitude longitude radiusMeters website region { name } boundary { latitude longitude } } } }`
			other := s.NewVendor("other")
			other.Upload("importSites", nil, sites, "").OK()
			require.Equal(t, owner.Query(all).Raw, other.Query(all).Raw)
		})
	}
}

func TestBackgroundImportReportsProgressAndStoresAllOrNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	file := []byte("code,lat,long\n")
	for i := range 1200 {
		file = fmt.Appendf(file, "S%d,23,77\n", i)
	}
	run := V{"id": owner.Create("startImport", V{"kind": "SITES", "file": file})}
	owner.NewColleague("colleague", permission.SitesManage).Ask("importRun", run).Fails(fault.NotFound)
	stream := owner.Subscribe(`subscription($id: ID!) { importProgress(id: $id) { status done total report { created } } }`, run)
	next := func() string { return stream.Next().OK().Get("importProgress.@values").Raw }
	require.Equal(t, `["WAITING",0,0,null]`, next())

	release := s.Block("audit_entries")
	stop, err := s.Services.DB.StartJobs(t.Context())
	require.NoError(t, err)
	Eventually(t, func() bool {
		return len(s.Column("SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")) > 0
	})
	require.Contains(t, next(), "RUNNING")
	require.Empty(t, owner.List("sites", "id"))
	release()
	Eventually(t, func() bool { return next() == `["FINISHED",1200,1200,{"created":1200}]` })
	stream.Ends()

	failed := V{"id": owner.Create("startImport", V{"kind": "SITES", "file": []byte("no,columns\n")})}
	Eventually(t, func() bool {
		return strings.Contains(owner.Ask("importRun", failed, "failure").OK().Get("failure").Str, "has no column")
	})
	require.NoError(t, stop())
	require.Empty(t, storedFiles(t, s, owner.ID()))
}

func TestInventoryFileWithoutSerialNumbersErasesNone(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	project := V{"projectID": circle.First("projects")}
	send := func(file string) *Response {
		return circle.Upload("importInventory", project, []byte(file), "updated ignoredColumns")
	}
	planned := func() string {
		return circle.Query(`{ inventoryItems(where: {hasSiteWith: {code: "MP-BPL-004"}, hasModelWith: {name: "DTRU"}}) { nodes { quantity plannedSerialNumbers } } }`).
			Get("inventoryItems.nodes.0.[quantity,plannedSerialNumbers]").Raw
	}
	require.JSONEq(t, `{"updated": 1, "ignoredColumns": ["Plate"]}`, send("Site,Model,Nos,Plate\nmp-bpl-004,DTRU,3,X\n").OK().Raw)
	require.Equal(t, `[3,["MPBPL004-S02","MPBPL004-S03"]]`, planned())
	send("Site,Model,Qty\nMP-BPL-004,DTRU,1\n").FailsAt(fault.InvalidInput, "file")
	send("Site,Model,S/N\nMP-BPL-004,DTRU,N/A\nMP-BPL-004,DTRU,n/a\nMP-BPL-004,DTRU,7\n").OK()
	require.Equal(t, `[3,["7"]]`, planned())
}

func TestSiteCodeInAnotherCaseIsTheSameSite(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	require.Equal(t, "true 1 0 1 0", outcome(importSites(circle, "code,lat,long\nmp-bpl-001,23.2381,77.418\nn1,23,77\nN1,23,77\n", nil)))
}
