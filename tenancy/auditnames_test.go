package tenancy_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/schema/permission"
)

func lastNameInTrail(c *Client, where string) string {
	return trail(c, where, "entityName").Get("@reverse.0.entityName").Str
}

func TestEntryNamesItsRecord(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	appoint(circle, manager).OK()
	circle.Create("deactivateMember", memberOf(manager))
	circle.Call("deleteDesignation", V{"id": circle.Designation("Technician")}).OK()
	circle.Create("createSite", V{"code": "MP-NEW-1", "name": "Lakeside", "latitude": 1, "longitude": 1})

	for where, name := range map[string]string{
		`entity: "Member", action: UPDATE`:      "manager@demo.example",
		`entity: "Appointment", action: DELETE`: "manager@demo.example",
		`entity: "Designation", action: DELETE`: "Technician",
		`entity: "APIKey"`:                      "Progress board",
		`entity: "Site", action: CREATE`:        "MP-NEW-1 · Lakeside",
		`entity: "Relationship"`:                "Sample Mobile MPCG → Sample Backup Works",
		`action: SIGN_IN`:                       "manager@demo.example",
	} {
		require.Equal(t, name, lastNameInTrail(circle, where), where)
	}
}

func TestNameOfAVendorThatHasNotAcceptedStaysOutOfTheTrail(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, rigger := s.As("circle"), s.As("rigger")
	id := circle.Create("inviteVendor", Offer(rigger, ""))
	require.Equal(t, "Sample Mobile MPCG → example-riggers", lastNameInTrail(circle, `entityID: "`+id+`"`))
	require.Equal(t, "Sample Mobile MPCG → Example Riggers", lastNameInTrail(rigger, `entityID: "`+id+`"`))
}

func TestNamesAreNoWayRoundAPermission(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	auditor := circle.NewColleague("auditor", permission.AuditRead)
	require.Len(t, trail(circle, `entityNameContains: "progress BOARD"`, "id").Array(), 1)
	require.Equal(t, "[null]", trail(auditor, `entity: "APIKey"`, "entityName").Get("#.entityName").Raw)
	require.Empty(t, trail(auditor, `entityNameContains: "Progress board"`, "id").Array())
	require.Len(t, trail(auditor, `entity: "APIKey", not: {entityNameContains: "Progress board"}`, "id").Array(), 1)
	require.Empty(t, trail(circle, `entityNameContains: "%"`, "id").Array(), "a search is for plain text")
	require.NotContains(t, download(s, auditor.Mutate("exportAuditTrail", V{}, "url")).Body, "Progress board")
}

func TestTrailIsSearchedAndExportedByPerson(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	clerk := circle.NewColleague("clerk", permission.SitesRead, permission.SitesManage)
	memberID := clerk.Viewer().MemberID
	clerk.NewSite()
	circle.NewSite()
	circle.Create("deactivateMember", memberOf(clerk))
	expected := []string{"CREATE Member", "CREATE Appointment", "CREATE User", "UPDATE Member", "SIGN_IN Device", "CREATE Site", "UPDATE Member"}

	var found []string
	for _, entry := range trail(circle, `involvesMember: "`+memberID+`"`, "action entity").Array() {
		found = append(found, entry.Get("action").Str+" "+entry.Get("entity").Str)
	}
	require.Equal(t, expected, found)

	file := download(s, circle.Mutate("exportAuditTrail", V{"involvesMember": memberID}, "url"))
	rows, err := csv.NewReader(strings.NewReader(file.Body)).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 1+len(expected))
	require.Equal(t, []string{"changes", "entityName", "memberID"}, rows[0][11:], "new columns come last")
	require.Equal(t, []string{"clerk@demo.example", memberID}, rows[len(expected)][12:])
	require.Empty(t, trail(s.As("vendor"), `involvesMember: "`+memberID+`"`, "id").Array())
}

func TestMigrationNamesStoredEntries(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	appoint(circle, manager).OK()
	circle.Call("deleteDesignation", V{"id": circle.Designation("Technician")}).OK()
	aboutManager := `memberID: "` + manager.Viewer().MemberID + `"`
	const signIn = "lastSignInAt"
	entries := trail(circle, aboutManager, "id entity entityName").Raw
	signedInAt := circle.Node(manager.Viewer().MemberID, signIn).Get(signIn).Time()
	rewriteTrail(s, "UPDATE audit_entries SET entity_name = NULL, member_id = NULL; UPDATE members SET last_sign_in_at = NULL")

	runAuditMigration(t, s)
	require.JSONEq(t, entries, trail(circle, aboutManager, "id entity entityName").Raw)
	require.Equal(t, "Progress board", lastNameInTrail(circle, `entity: "APIKey"`))
	require.Equal(t, "Technician", lastNameInTrail(circle, `entity: "Designation", action: DELETE`))
	require.Equal(t, "MP-GWL-001 · Lashkar", lastNameInTrail(circle, `entity: "Site", action: CREATE`))
	require.Equal(t, signedInAt, circle.Node(manager.Viewer().MemberID, signIn).Get(signIn).Time())
}
