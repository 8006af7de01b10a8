package fieldwork_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

// Each of these tests does some work, changes the rows to what the first release stored for it, and runs the migration on them.
func migrateFieldEvidence(t *testing.T, s *Server) {
	t.Helper()
	paths, err := filepath.Glob("../store/migrations/*_field_evidence.sql")
	require.NoError(t, err)
	require.Len(t, paths, 1)
	statements, err := os.ReadFile(paths[0])
	require.NoError(t, err)
	s.Exec(string(statements))
}

func TestUpgradeTakesWithdrawnEquipmentOutOfStoredCounts(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.Finish(s.SendToCrew(circle.NewTask(2)))
	technician.Create("verifyEquipment", Finding(addSpare(s, task), "NOT_FOUND"))
	approveAtEveryLevel(s, task)
	recalled := s.SendToCrew(circle.NewTask(2))
	technician.Create("verifyEquipment", Finding(addSpare(s, recalled), "NOT_FOUND"))
	circle.Create("recallTask", recalled.Input())
	s.Exec("UPDATE tasks SET total = total + 1, not_found = not_found + 1, complete = complete + 1 WHERE id IN ($1, $2)", task.ID, recalled.ID)
	s.Exec("UPDATE handovers SET items = 3, approved_items = 3 WHERE task_id = $1", task.ID)
	s.Exec(`UPDATE handovers SET last_seen = last_seen || '{"total": 3, "notFound": 1}' WHERE task_id = $1`, recalled.ID)

	migrateFieldEvidence(t, s)
	require.Equal(t, "2 2 0 0 2", countsOf(circle, task))
	require.Equal(t, "2+2+2 2+2+2", circle.Show(task.ID, "handovers.nodes.#.items", "handovers.nodes.#.approvedItems"))
	require.Equal(t, "2 0 0 2 0", countsOf(circle, recalled))
	require.Equal(t, "2+2+2 0+0+0", circle.Show(recalled.ID, "handovers.nodes.#.lastSeen.total", "handovers.nodes.#.lastSeen.notFound"))
}

func TestUpgradeTellsCorrectionsFromConflictsAndSortsTheirPhotos(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.SendToCrew(circle.NewTaskOf("PSU"))
	item := task.Items[0]
	s.As("crew").Push(Queued(item, "THEIRS", ago(9*time.Minute)))
	sent := pushed(s.As("technician"),
		shot(item, "EQUIPMENT_FOUND", 1, ago(4*time.Minute)), Queued(item, "SLIP", ago(3*time.Minute)),
		shot(item, "NOT_FOUND_AREA", 2, ago(2*time.Minute)), missing(item, ago(time.Minute)))
	s.Exec("UPDATE findings SET replacement = NULL")
	s.Exec("UPDATE photos SET status = 'CURRENT' WHERE task_id = $1", task.ID)

	migrateFieldEvidence(t, s)
	require.Equal(t, []string{"THEIRS"}, conflictsOf(circle, task))
	require.Len(t, photosThatCount(circle, item), 2)
	s.Sweep()
	require.Equal(t, sent[2:3], photosThatCount(circle, item))
	require.Empty(t, s.Column("SELECT id FROM verifications WHERE needs_recheck"))
}

func TestUpgradeHidesWhatLateEvidenceToldOfAMovedSite(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew, technician := s.As("circle"), s.As("crew"), s.As("technician")
	moved, unmoved := s.SendToCrew(circle.NewTask(1)), s.SendToCrew(circle.NewTask(1))
	circle.Create("recallTask", moved.Input())
	circle.Create("recallTask", unmoved.Input())
	circle.Call("updateSite", V{"id": moved.SiteID, "input": V{"latitude": Fix(5020, 0)["latitude"]}}).OK()
	late := pushed(technician, Queued(moved.Items[0], "A", time.Now()), queuedPhoto(moved.Items[0], "SITE_OVERVIEW", time.Now()))
	for _, table := range []string{"findings", "photos"} {
		s.Exec("UPDATE " + table + ` SET distance_meters = (withheld->>'distanceMeters')::float, held_because = withheld->>'heldBecause', withheld = NULL, held_causes = NULL
			WHERE withheld IS NOT NULL`)
	}
	s.Exec("UPDATE handovers SET known_sites = NULL")
	s.Exec(`INSERT INTO audit_entries (id, created_at, updated_at, tenant_id, action, entity, entity_id, changes) VALUES
		('audit_zzzzzzzzzzzzzzzzzzzzzzzzzz', now(), now(), $1, 'CREATE', 'Finding', $2, '[{"field": "distanceMeters", "new": "5000"}, {"field": "found", "new": "true"}]')`,
		crew.ID(), late[0])

	migrateFieldEvidence(t, s)
	for _, id := range late {
		require.Equal(t, "0 the task is no longer with you TASK_NO_LONGER_YOURS", crew.Show(id, "distanceMeters", "heldBecause", "heldCauses.#.reason"))
		require.Equal(t, "5000", circle.Show(id, "distanceMeters"))
		require.Contains(t, circle.Show(id, "heldBecause"), "5000.0 m from the site")
	}
	entry := crew.Query(`{ auditEntries(last: 1) { nodes { changes { field new } } } }`).Get("auditEntries.nodes.0.changes")
	require.JSONEq(t, `[{"field": "distanceMeters", "new": null}, {"field": "found", "new": "true"}]`, entry.Raw)
	require.Equal(t, "20", crew.Show(pushed(technician, Queued(unmoved.Items[0], "B", time.Now()))[0], "distanceMeters"))
}
