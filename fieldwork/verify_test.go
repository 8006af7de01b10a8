package fieldwork_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestPoorOrDistantFixIsRefusedWithTheFigures(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	verify := func(fix V) *Response {
		return s.As("technician").Mutate("verifyEquipment", With(Finding(task.Items[0], "FOUND"), "fix", fix), "distanceMeters")
	}
	s.WritesNothing(func() {
		both := verify(Fix(350, 25)).FailsAt(fault.InvalidInput, "fix.accuracyMeters", "fix")
		require.Equal(t, "fix.accuracyMeters is 25 m, and must be 10 m or better; fix is 350.0 m from the site, and must be within 200 m", both.Get("message").Str)
		require.JSONEq(t, `{"accuracyMeters": 25, "maxAccuracyMeters": 10, "distanceMeters": 350, "radiusMeters": 200}`, both.Get("extensions.details").Raw)
		verify(Fix(0, 10.01)).FailsAt(fault.InvalidInput, "fix.accuracyMeters")
		verify(Fix(200.2, 1)).FailsAt(fault.InvalidInput, "fix")
		verify(With(With(Fix(0, 1), "latitude", -Latitude), "longitude", Longitude-180)).FailsAt(fault.InvalidInput, "fix")
		verify(With(Fix(0, -1), "latitude", 91)).FailsAt(fault.InvalidInput, "fix.latitude", "fix.accuracyMeters")
		verify(With(Fix(0, 1), "accuracyMeters", "NaN")).FailsAt(fault.InvalidInput, "fix.accuracyMeters")
		verify(With(Fix(0, 1), "capturedAt", "yesterday")).FailsAt(fault.InvalidInput, "fix.capturedAt")
		verify(nil).Fails(fault.ValidationFailed)
	})
	require.InDelta(t, 200, verify(Fix(200, 10)).OK().Get("distanceMeters").Float(), 0)
}

func TestTheSitesOwnerSetsTheRules(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(2))
	verify := func(meters, accuracy float64) *Response {
		return technician.Mutate("verifyEquipment", With(Finding(task.Items[0], "FOUND"), "fix", Fix(meters, accuracy)))
	}
	s.As("crew").Mutate("setFixRules", V{"maxAccuracyMeters": 100, "radiusMeters": 5000}, "radiusMeters").OK()
	verify(300, 20).FailsAt(fault.InvalidInput, "fix", "fix.accuracyMeters")
	technician.Mutate("setFixRules", V{"radiusMeters": 5000}, "radiusMeters").Fails(fault.Forbidden)
	circle.Mutate("setFixRules", V{"maxAccuracyMeters": 0, "radiusMeters": 50001}, "radiusMeters").
		FailsAt(fault.InvalidInput, "maxAccuracyMeters", "radiusMeters")

	circle.Mutate("setFixRules", V{"maxAccuracyMeters": 20}, "radiusMeters").OK()
	circle.Mutate("setFixRules", V{"radiusMeters": 300}, "radiusMeters").OK()
	require.JSONEq(t, `{"maxAccuracyMeters": 20, "radiusMeters": 300}`, circle.Query(`{ fixRules { maxAccuracyMeters radiusMeters } }`).Get("fixRules").Raw)
	verify(300, 20).OK()

	circle.Query(`mutation($id: ID!) { updateSite(id: $id, input: {radiusMeters: 50}) { id } }`, V{"id": task.SiteID})
	verify(60, 20).FailsAt(fault.InvalidInput, "fix")
	require.JSONEq(t, `{"maxAccuracyMeters": 20, "radiusMeters": 50}`,
		technician.Node(task.SiteID, "fixRules { maxAccuracyMeters radiusMeters }").Get("fixRules").Raw)
}

func TestOnlyTheTeamAndItsManagersVerify(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(3))
	s.As("crew").NewColleague("teamless", permission.TasksRead, permission.TasksPerform, permission.TeamsRead, permission.SitesRead)
	s.As("crew").NewColleague("reader", permission.TasksRead)
	finding := Finding(task.Items[0], "FOUND")
	s.WritesNothing(func() {
		for _, caller := range []string{"teamless", "reader", "subvendor", "circle", "corporate"} {
			s.As(caller).Mutate("verifyEquipment", finding).Fails(fault.Forbidden)
		}
		s.As("outsider").Mutate("verifyEquipment", finding).Fails(fault.NotFound)
		s.Anonymous().Mutate("verifyEquipment", finding).Fails(fault.Unauthenticated)
	})
	s.As("technician").Create("verifyEquipment", finding)
	s.As("crew").Create("verifyEquipment", With(finding, "verificationID", task.Items[1]))
}

func TestResultCanBeCorrectedUntilTheClientApproves(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	verify := func(input V) *Response {
		return s.As("technician").Mutate("verifyEquipment", input, "serialNumber task { progress { status found notFound } }")
	}
	verify(Finding(task.Items[0], "PENDING")).FailsAt(fault.InvalidInput, "result")
	verify(With(Finding(task.Items[0], "NOT_FOUND"), "serialNumber", "1")).FailsAt(fault.InvalidInput, "serialNumber")
	verify(With(Finding(task.Items[0], "FOUND"), "idempotencyKey", "")).FailsAt(fault.InvalidInput, "idempotencyKey")

	require.JSONEq(t, `{"serialNumber": "00'7", "task": {"progress": {"status": "IN_PROGRESS", "found": 1, "notFound": 0}}}`,
		verify(With(Finding(task.Items[0], "FOUND"), "serialNumber", " 00'7 ")).OK().Raw)
	require.JSONEq(t, `{"serialNumber": null, "task": {"progress": {"status": "IN_PROGRESS", "found": 0, "notFound": 1}}}`,
		verify(Finding(task.Items[0], "NOT_FOUND")).OK().Raw)
	require.Equal(t, "DONE", verify(Finding(task.Items[1], "FOUND")).OK().Get("task.progress.status").Str)
	require.JSONEq(t, `{"status": "DONE", "found": 2, "notFound": 0}`, verify(Finding(task.Items[0], "FOUND")).OK().Get("task.progress").Raw)
	s.As("subvendor").Create("approveTask", task.Input())
	verify(Finding(task.Items[0], "NOT_FOUND")).Fails(fault.Conflict)
}

func TestSameKeyGivesTheFirstAnswer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, technician := s.SendToCrew(s.As("circle").NewTask(2)), s.As("technician")
	verify := func(input V) *Response {
		return technician.Mutate("verifyEquipment", input, "result serialNumber verifiedAt updatedAt distanceMeters fix { capturedAt } site { code }")
	}
	first := With(With(Finding(task.Items[0], "FOUND"), "serialNumber", "A1"), "fix", FixAt(ago(time.Minute)))
	verify(With(first, "fix", Fix(900, 1))).Fails(fault.InvalidInput) // A refusal does not use up the key.
	require.Equal(t, make([]fault.Code, 8), AtOnce(8, func(int) *Response { return verify(first) }))
	require.EqualValues(t, 7, technician.Node(task.ID, "progress { sequence }").Get("progress.sequence").Int(), "one step more than acceptance")
	answer := verify(first).OK().Raw

	verify(Finding(task.Items[0], "NOT_FOUND")).OK()
	verify(Finding(task.Items[1], "FOUND")).OK()
	s.WritesNothing(func() {
		require.Equal(t, answer, verify(first).OK().Raw, "even after a correction, and once the task is done")
		verify(With(first, "serialNumber", "A2")).FailsAt(fault.Conflict, "idempotencyKey")
	})
}

func TestTeammatesVerifyingAtOnceAreAllCounted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, callers := s.SendToCrew(s.As("circle").NewTask(12)), []*Client{s.As("technician"), s.As("crew")}
	codes := AtOnce(12, func(i int) *Response {
		return callers[i%2].Mutate("verifyEquipment", Finding(task.Items[i], []string{"FOUND", "FOUND", "NOT_FOUND"}[i%3]))
	})
	require.Equal(t, []fault.Code{""}, slices.Compact(codes))
	require.JSONEq(t, `{"status": "DONE", "found": 8, "notFound": 4}`, callers[0].Node(task.ID, "progress { status found notFound }").Get("progress").Raw)
}
