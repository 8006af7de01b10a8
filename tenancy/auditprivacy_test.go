package tenancy_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func sendBack(by *Client, task Task) {
	by.Create("sendBackTask", With(task.Input(), "items", []V{{"verificationID": task.Items[0], "reason": "Blurred."}}))
}

// ownerReviewsCrewsWork has the circle send back one task of the crew's, and decide on the late evidence of another.
func ownerReviewsCrewsWork(s *Server) {
	circle := s.As("circle")
	finished := s.Finish(s.SendToCrew(circle.NewTask(1)))
	s.As("subvendor").Create("approveTask", finished.Input())
	s.As("vendor").Create("approveTask", finished.Input())
	sendBack(circle, finished)

	recalled := s.SendToCrew(circle.NewTask(1))
	late := Queued(recalled.Items[0], "LATE-1", time.Now())
	circle.Create("recallTask", recalled.Input())
	held := s.As("technician").Push(late).Get("0.evidenceID").Str
	circle.Mutate("reviewEvidence", V{"evidenceID": held, "accept": false}, "__typename").OK()
}

// ownerReviewsDirectVendorsWork has a circle send back a task that its own vendor did.
func ownerReviewsDirectVendorsWork(s *Server) {
	outsider, rigger := s.As("outsider"), s.As("rigger")
	task := outsider.NewTask(1)
	outsider.HandOver(task, rigger).OK()
	rigger.Create("offerTask", With(task.Input(), "teamID", rigger.Team()))
	rigger.Create("acceptTask", task.Input())
	rigger.Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	sendBack(outsider, task)
}

func requireCrewKnowsNobodyAboveItsClient(t *testing.T, s *Server) {
	t.Helper()
	crew := s.As("crew")
	everything := map[string]string{
		"the trail":         trail(crew, `entity: "Finding"`, "actor actorID actorTenant changes { old new }").Raw,
		"its CSV":           download(s, crew.Mutate("exportAuditTrail", V{}, "url")).Body,
		"the tenant export": fmt.Sprint(unzip(t, download(s, crew.Call("exportTenant", nil, "url")))),
	}
	for where, text := range everything {
		for _, above := range []string{"Sample Mobile MPCG", s.As("circle").ID(), "circle@demo.example", s.As("vendor").ID()} {
			require.NotContains(t, text, above, where)
		}
	}
	require.NotEmpty(t, trail(crew, `entity: "Finding", action: UPDATE`, "id").Array(), "the change itself stays in the trail")
	require.Empty(t, trail(crew, `operationIn: ["sendBackTask", "reviewEvidence"]`, "id").Array(), "no filter tells the owner's steps from those of other levels")
}

func requireVendorKnowsItsOwnClient(t *testing.T, s *Server) {
	t.Helper()
	entries := trail(s.As("rigger"), `entity: "Finding", operation: "sendBackTask"`, "actorTenant")
	require.Equal(t, []string{"Example Wireless Kerala"}, Strings(entries.Get("#.actorTenant")))
}

func TestSubcontractorsTrailDoesNotNameTheOwner(t *testing.T) {
	t.Parallel()
	s := Start(t)
	ownerReviewsCrewsWork(s)
	ownerReviewsDirectVendorsWork(s)
	requireCrewKnowsNobodyAboveItsClient(t, s)
	requireVendorKnowsItsOwnClient(t, s)
	require.Contains(t, trail(s.As("circle"), `entity: "Finding", operation: "sendBackTask"`, "actor").Raw, "circle@demo.example")
}

// rewriteTrail changes stored entries, as only an older release or a migration could.
func rewriteTrail(s *Server, statement string) {
	s.Exec("ALTER TABLE audit_entries DISABLE TRIGGER append_only; " + statement + "; ALTER TABLE audit_entries ENABLE TRIGGER append_only")
}

func runAuditMigration(t *testing.T, s *Server) {
	t.Helper()
	paths, err := filepath.Glob("../store/migrations/*_audit_names.sql")
	require.NoError(t, err)
	for _, path := range paths {
		statements, err := os.ReadFile(path)
		require.NoError(t, err)
		s.Exec(string(statements))
	}
}

func TestMigrationTakesTheOwnerOutOfStoredEntries(t *testing.T) {
	t.Parallel()
	s := Start(t)
	ownerReviewsCrewsWork(s)
	ownerReviewsDirectVendorsWork(s)
	rewriteTrail(s, fmt.Sprintf(`UPDATE audit_entries SET actor_tenant = 'Sample Mobile MPCG', operation = 'sendBackTask'
		WHERE tenant_id = '%s' AND entity = 'Finding' AND action = 'UPDATE' AND actor_id IS NULL`, s.As("crew").ID()))

	runAuditMigration(t, s)
	requireCrewKnowsNobodyAboveItsClient(t, s)
	requireVendorKnowsItsOwnClient(t, s)
	require.Contains(t, trail(s.As("circle"), `entity: "Finding", action: CREATE`, "actorTenant").Raw, "Sample Field Crew", "the owner still sees who is below")
	_, err := s.Direct.ExecContext(t.Context(), "UPDATE audit_entries SET actor = 'x'")
	require.ErrorContains(t, err, "append-only")
}
