package fieldwork_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestCaptureFromBeforeItsTaskIsFlagged(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(3))
	twoMonthsAgo := time.Now().AddDate(0, -2, 0)

	outcomes := technician.Push(
		Queued(task.Items[0], "A", twoMonthsAgo),
		queuedPhoto(task.Items[1], "SITE_OVERVIEW", twoMonthsAgo),
		Queued(task.Items[2], "B", ago(5*time.Minute)),
	)
	require.Equal(t, []string{"APPLIED", "APPLIED", "APPLIED"}, statuses(outcomes))
	require.Equal(t, []string{"CAPTURED_BEFORE_TASK"}, flagsOf(circle, task.Items[0]))
	require.Equal(t, []string{"CAPTURED_BEFORE_TASK"}, flagsOf(circle, task.Items[1]))
	require.Empty(t, flagsOf(circle, task.Items[2]), "a fix can be some minutes old")
}

func TestVendorThatLostATaskLearnsNothingOfItsSiteSince(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew, technician := s.As("circle"), s.As("crew"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(1))
	circle.Create("recallTask", task.Input())
	circle.Call("updateSite", V{"id": task.SiteID, "input": V{"latitude": Fix(5020, 0)["latitude"], "radiusMeters": 77}}).OK()
	newModel := circle.Create("createEquipmentModel", V{"categoryID": circle.First("equipmentCategories"), "name": "Next year's radio"})
	spare := V{"key": "k", "taskID": task.ID, "siteID": task.SiteID, "modelID": newModel}

	outcomes := technician.Push(
		Queued(task.Items[0], "A", time.Now()),
		queuedPhoto(task.Items[0], "SITE_OVERVIEW", time.Now()),
		With(With(Queued("", "B", time.Now()), "verificationID", nil), "unplanned", spare),
	)
	require.Equal(t, []string{"HELD", "HELD", "HELD"}, statuses(outcomes))
	for _, outcome := range outcomes.Array() {
		id := outcome.Get("evidenceID").Str
		require.Equal(t, "the task is no longer with you", outcome.Get("message").Str)
		require.Equal(t, "20 the task is no longer with you", crew.Show(id, "distanceMeters", "heldBecause"))
		require.Equal(t, "TASK_NO_LONGER_YOURS", crew.Show(id, "heldCauses.#.reason"))
		require.Equal(t, "5000", circle.Show(id, "distanceMeters"))
		require.Contains(t, circle.Show(id, "heldBecause"), "5000.0 m from the site, and must be within 77 m")
	}
	require.Equal(t, []string{"20", "20"}, crew.List(`findings(where: {status: HELD})`, "distanceMeters"))
	require.Equal(t, []string{"5000", "5000"}, circle.List(`findings(where: {status: HELD})`, "distanceMeters"))

	trail := crew.Query(`{ auditEntries(last: 20) { nodes { changes { new } } } }`).Raw
	require.NotContains(t, trail, "5000.0")
	require.NotContains(t, trail, `"5000"`)
	require.NotContains(t, trail, "radio")

	spareID := outcomes.Get("2.evidenceID").Str
	require.Equal(t, `{"unplannedEquipment":null}`, crew.Node(spareID, "unplannedEquipment").Raw)
	require.Equal(t, "Next year's radio", circle.Show(spareID, "unplannedEquipment"))

	findingID := outcomes.Get("0.evidenceID").Str
	circle.Create("reviewEvidence", V{"evidenceID": findingID, "accept": true})
	require.Equal(t, "5000", circle.Show(task.Items[0], "distanceMeters"))
	require.Equal(t, "20", crew.Show(findingID, "distanceMeters"))
}

func TestPushOutcomesCarryReasons(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	open, cancelled := s.SendToCrew(circle.NewTask(1)), s.SendToCrew(circle.NewTask(1))
	circle.Create("cancelTask", cancelled.Input())
	operations := []V{
		Queued(open.Items[0], "A", time.Now()),
		With(Queued(open.Items[0], "B", time.Now()), "fix", Fix(900, 5)),
		Queued(cancelled.Items[0], "C", time.Now()),
	}
	push := func() string {
		outcomes := technician.Mutate("pushOperations", V{"deviceTime": In(0), "operations": operations}, "causes { reason path params }").OK()
		return outcomes.Get("#.causes").Raw
	}

	first := push()
	require.JSONEq(t, `[
		[],
		[{"reason": "FIX_TOO_FAR", "path": "fix", "params": {"distance": "900.0", "radius": 200}}],
		[{"reason": "TASK_STATUS_WRONG", "path": "", "params": {"status": "CANCELLED", "step": "verified", "allowed": ["ASSIGNED", "IN_PROGRESS", "DONE"]}}]
	]`, first)
	require.JSONEq(t, first, push(), "a repeat reads the reasons that were stored")
}
