package tenancy_test

import (
	"archive/zip"
	"encoding/csv"
	"fmt"
	"io/fs"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func trail(c *Client, where, selection string) gjson.Result {
	return c.Query(`{ auditEntries(first: 200, where: {` + where + `}) { nodes { ` + selection + ` } } }`).Get("auditEntries.nodes")
}

func download(s *Server, link *Response) *Response {
	return s.Anonymous().Send("GET", link.OK().Get("url").Str, nil)
}

func TestEntrySaysWhoChangedWhatFromWhere(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	appoint(circle, manager, role(circle.Designation("Project Manager")), role(circle.NewDesignation("Auditor", permission.AuditRead))).OK()
	site := circle.NewSite()
	manager.Call("updateSite", V{"id": site, "input": V{"name": "Renamed", "latitude": Latitude, "radiusMeters": 50}}).OK()
	manager.Call("updateSite", V{"id": site, "input": V{"name": "Renamed"}}).OK()
	require.JSONEq(t, `[{"entity": "Site", "operation": "updateSite", "actor": "manager@demo.example", "designation": "Project Manager",
		"address": "127.0.0.1", "userAgent": "Go-http-client/1.1",
		"changes": [{"field": "name", "old": "Test site", "new": "Renamed"}, {"field": "radiusMeters", "old": null, "new": "50"}]}]`,
		trail(circle, `entityID: "`+site+`", action: UPDATE, actorID: "`+manager.Viewer().UserID+`", createdAtGTE: "`+In(-time.Minute)+`"`,
			"entity operation actor designation address userAgent changes { field old new }").Raw)

	require.Contains(t, trail(circle, `entity: "RelationshipTerms"`, "changes { new }").Raw, "5000000")
	require.Equal(t, "[null,null,null,null]", trail(manager, `entity: "RelationshipTerms"`, "changes { new }").Get("#.changes").Raw,
		"the trail is no way round terms.read")

	circle.Call("deleteDesignation", V{"id": circle.Designation("Technician")}).OK()
	require.Equal(t, "Technician", trail(circle, `action: DELETE, entity: "Designation"`, "changes { old }").Get("0.changes.0.old").Str)
}

func TestImportIsAuditedRowByRow(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	file := []byte("code,name,lat,long\nMP-GWL-001,Moved,26.2045,78.159\nMP-JBP-001,Wright Town,23.1661,79.9256\nNEW,New,1,2\n")
	circle.Upload("importSites", V{"dryRun": true}, file, "").OK()
	circle.Upload("importSites", nil, file, "").OK()
	require.JSONEq(t, `[["UPDATE", "Lashkar", "Moved"], ["CREATE", null, "NEW"]]`,
		trail(circle, `operation: "importSites"`, "action changes { old new }").Get("#.[action,changes.0.old,changes.0.new]").Raw)
}

func TestOwnersTrailHasAVendorsChangeAndNotItsPeopleOrFix(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(1))
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	entry := func(mailbox string) gjson.Result {
		return trail(s.As(mailbox), `action: UPDATE, entityID: "`+task.Items[0]+`"`, "actor actorTenant address changes { field new redacted }").Get("0")
	}
	require.Equal(t, `["technician@demo.example",null,"127.0.0.1"]`, entry("crew").Get("[actor,actorTenant,address]").Raw)
	require.Equal(t, `[null,"Sample Field Crew",null]`, entry("circle").Get("[actor,actorTenant,address]").Raw)
	require.JSONEq(t, `{"field": "result", "new": "FOUND", "redacted": false}`, entry("circle").Get(`changes.#(field="result")`).Raw)
	require.False(t, entry("vendor").Exists())
	stored := strings.Join(s.Column("SELECT changes::text FROM audit_entries"), "")
	for _, secret := range []string{"argon2", `\"latitude\"`, fmt.Sprint(Fix(20, 5)["latitude"])} {
		require.NotContains(t, stored, secret)
	}
}

func TestSignInsAreAudited(t *testing.T) {
	t.Parallel()
	s := Start(t)
	since := In(0)
	login(s.Anonymous(), "technician@demo.example", "a guess")
	s.As("technician").Mutate("changePassword", V{"password": Password, "newPassword": "a new password"}).OK()
	require.Equal(t, []string{"SIGN_IN_FAILED", "SIGN_IN", "SIGN_OUT", "UPDATE"},
		Strings(trail(s.As("crew"), `actor: "technician@demo.example", createdAtGT: "`+since+`"`, "action").Get("#.action")))
}

func TestTrailIsWrittenWithTheChangeAndNeverRewritten(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	for _, statement := range []string{"UPDATE audit_entries SET actor = 'x'", "DELETE FROM audit_entries", "TRUNCATE audit_entries"} {
		_, err := s.Direct.ExecContext(t.Context(), statement)
		require.ErrorContains(t, err, "append-only")
	}
	s.Exec("ALTER TABLE audit_entries ADD CHECK (false) NOT VALID")
	s.WritesNothing(func() { circle.Mutate("createRegion", V{"name": "Unrecorded"}).Fails(fault.Internal) })
}

func TestEveryAuditedEntityOfTheSampleIsInSomeTrail(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for _, entity := range ent.Entities {
		if !entity.Rule.Unaudited && !entity.Rule.Read.Common() { // Master data comes with the migrations.
			made := map[bool]string{true: " WHERE NOT built_in"}[entity.Rule.Read.CommonIf() == "built_in"]
			require.Empty(t, s.Column("SELECT id FROM "+entity.Table+made+" EXCEPT SELECT entity_id FROM audit_entries WHERE action = 'CREATE'"), entity.Name)
		}
	}
}

func TestTrailExportsAsCSVInWhichNoTextIsAFormula(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	created := circle.Mutate("createAPIKey", V{"name": "=HYPERLINK(\"x\"), é", "permissions": []string{"sites.manage", "audit.read"}}, "secret key { id }").OK()
	bot := s.WithToken(created.Get("secret").Str)
	bot.NewSite()
	link := bot.Mutate("exportAuditTrail", V{"actorID": created.Get("key.id").Str, "entity": "Site", "action": "CREATE", "from": In(-time.Hour), "until": In(time.Hour)}, "url")
	file := download(s, link)
	require.Equal(t, "text/csv; charset=utf-8", file.Header.Get("Content-Type"))
	rows, err := csv.NewReader(strings.NewReader(file.Body)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 2)
	require.Equal(t, []string{"actor", "'=HYPERLINK(\"x\"), é"}, []string{rows[0][6], rows[1][6]})
	require.Len(t, trail(circle, "action: EXPORT", "id").Array(), 1)

	_, token, _ := strings.Cut(link.OK().Get("url").Str, "=")
	s.WithToken(token).Do(whoAmI).Fails(fault.Unauthenticated)
	s.Anonymous().Send("GET", "/download?token="+circle.Token, nil).Fails(fault.Unauthenticated)
	circle.Call("revokeAPIKey", V{"id": created.Get("key.id").Str}).OK()
	download(s, link).Fails(fault.Unauthenticated)
}

func unzip(t *testing.T, file *Response) map[string]string {
	t.Helper()
	require.Equal(t, 200, file.Status, file.Body)
	archive, err := zip.NewReader(strings.NewReader(file.Body), int64(len(file.Body)))
	require.NoError(t, err)
	parts := map[string]string{}
	for _, part := range archive.File {
		content, err := fs.ReadFile(archive, part.Name)
		require.NoError(t, err)
		parts[part.Name] = string(content)
	}
	return parts
}

func TestTenantExportsAllThatItCanReadAndNothingElse(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	file, checklist := "code,lat,long\n", []V{}
	for i := range 200 {
		file += fmt.Sprintf("X%d,1,2\n", i)
	}
	circle.Upload("importSites", nil, []byte(file), "").OK()
	sites := circle.List("sites(last: 200)", "id")
	for _, id := range sites {
		checklist = append(checklist, V{"siteID": id, "equipment": "PSU"})
	}
	circle.Create("createTask", V{"title": "Wide", "siteIDs": sites, "checklist": checklist})

	own := unzip(t, download(s, circle.Call("exportTenant", nil, "url")))
	require.Equal(t, 209, strings.Count(own["sites.jsonl"], "\n"))
	require.EqualValues(t, 200, gjson.Get(own["tasks.jsonl"], `..#(title="Wide").sites.#`).Int())
	require.Equal(t, "50000.00", gjson.Get(own["relationshipTerms.jsonl"], "..0.rate.amount").Str)
	require.JSONEq(t, `["featureFlags"]`, gjson.Get(own["manifest.json"], "withheld").Raw)

	crew := fmt.Sprint(unzip(t, download(s, s.As("crew").Call("exportTenant", nil, "url"))))
	require.Contains(t, crew, "MP-BPL-001")
	for _, hidden := range []string{circle.ID(), s.As("vendor").ID(), "MPCG\",\"slug", "50000", "MP-GWL-001", "argon2"} {
		require.NotContains(t, crew, hidden)
	}
}
