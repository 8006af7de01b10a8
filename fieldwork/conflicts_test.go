package fieldwork_test

import (
	"crypto/rand"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
)

// shot is an operation that sends a picture of its own.
func shot(itemID, kind string, seed uint64, at time.Time) V {
	return With(queuedPhoto(itemID, kind, at), "photo", V{"kind": kind, "file": drawn.JPEG(seed, 64, 48)})
}

func missing(itemID string, at time.Time) V {
	return With(Queued(itemID, "", at), "finding", V{"result": "NOT_FOUND"})
}

// pushed returns the ids of the evidence that the operations became.
func pushed(c *Client, operations ...V) []string {
	return Strings(c.Push(operations...).Get("#.evidenceID"))
}

func photosThatCount(c *Client, itemID string) []string {
	return Strings(c.Node(itemID, "photos(where: {status: CURRENT}) { nodes { id } }").Get("photos.nodes.#.id"))
}

func conflictsOf(c *Client, task Task) []string {
	return c.List(fmt.Sprintf("findings(where: {replacement: CONFLICT, hasTaskWith: {id: %q}})", task.ID), "serialNumber")
}

func decisionsOf(c *Client, task Task) []string {
	return Strings(c.Node(task.ID, "evidenceDecisions { nodes { id } }").Get("evidenceDecisions.nodes.#.id"))
}

func undo(c *Client, decisionID string) *Response {
	return c.Mutate("undoEvidenceDecision", V{"idempotencyKey": rand.Text(), "decisionID": decisionID, "reason": "It was a slip."})
}

func approveAtEveryLevel(s *Server, task Task) {
	for _, reviewer := range []string{"subvendor", "vendor", "circle"} {
		s.As(reviewer).Create("approveTask", task.Input())
	}
}

func TestCorrectionOfOnesOwnResultIsNoConflict(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew, technician := s.As("circle"), s.As("crew"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(4))

	technician.Create("verifyEquipment", withSerial(task.Items[0], "TYPO"))
	technician.Create("verifyEquipment", withSerial(task.Items[0], "RIGHT 0"))
	technician.Push(Queued(task.Items[1], "RIGHT 1", ago(time.Minute)), Queued(task.Items[1], "TYPO THAT CAME LATE", ago(2*time.Minute)))
	require.Empty(t, conflictsOf(circle, task))
	require.Equal(t, "CORRECTION+", circle.Show(task.Items[0], "findings.nodes.#.replacement"))

	technician.Push(Queued(task.Items[2], "MINE", ago(3*time.Minute)))
	crew.Push(Queued(task.Items[2], "THEIRS", ago(2*time.Minute)))
	require.Equal(t, []string{"MINE"}, conflictsOf(circle, task))

	technician.Push(Queued(task.Items[2], "MINE AGAIN", ago(time.Minute)))
	require.Equal(t, []string{"THEIRS"}, conflictsOf(circle, task), "only a person's last word is in conflict")
}

func TestPhotoOfACorrectedResultStopsCounting(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTaskOf("PSU", "PSU", "PSU"))
	minute := func(n int) time.Time { return ago(time.Duration(10-n) * time.Minute) }

	gone := task.Items[0]
	sent := pushed(technician,
		shot(gone, "EQUIPMENT_FOUND", 1, minute(1)), Queued(gone, "A", minute(2)),
		shot(gone, "NOT_FOUND_AREA", 2, minute(3)), missing(gone, minute(4)))
	require.Equal(t, []string{sent[2]}, photosThatCount(circle, gone))

	wrongUnit := task.Items[1]
	sent = pushed(technician,
		shot(wrongUnit, "EQUIPMENT_FOUND", 3, minute(1)), Queued(wrongUnit, "B", minute(2)),
		shot(wrongUnit, "EQUIPMENT_FOUND", 4, minute(3)), Queued(wrongUnit, "C", minute(4)))
	require.Equal(t, []string{sent[2]}, photosThatCount(circle, wrongUnit))

	typo := task.Items[2]
	sent = pushed(technician, shot(typo, "EQUIPMENT_FOUND", 5, minute(1)), Queued(typo, "D0", minute(2)), Queued(typo, "DO", minute(3)))
	require.Equal(t, []string{sent[0]}, photosThatCount(circle, typo), "a typo is mended without a new photo")
	require.Equal(t, "DONE", status(circle, task))
}

func TestPhotosFollowTheDecisionOnAConflict(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.SendToCrew(circle.NewTaskOf("PSU"))
	item := task.Items[0]
	earlier := pushed(s.As("technician"), shot(item, "EQUIPMENT_FOUND", 1, ago(4*time.Minute)), Queued(item, "A", ago(3*time.Minute)))
	later := pushed(s.As("crew"), shot(item, "EQUIPMENT_FOUND", 2, ago(2*time.Minute)), Queued(item, "B", ago(time.Minute)))

	circle.Create("reviewEvidence", V{"evidenceID": earlier[1], "accept": false})
	require.Equal(t, later[:1], photosThatCount(circle, item))
	require.Equal(t, earlier[0], circle.Show(earlier[1], "photos.#.id"))

	// What was discarded comes back only deliberately.
	circle.Mutate("reviewEvidence", V{"evidenceID": earlier[1], "accept": true}).Fails(fault.Conflict)
	circle.Create("reviewEvidence", V{"evidenceID": earlier[1], "accept": true, "reason": "Its photo shows A."})
	require.Equal(t, earlier[:1], photosThatCount(circle, item))
	require.Equal(t, "SUPERSEDED DECISION", circle.Show(later[1], "status", "replacement"))
	require.Empty(t, conflictsOf(circle, task))
}

func TestVendorCannotAcceptWhatAClientAboveItDiscarded(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, subvendor := s.As("circle"), s.As("vendor"), s.As("subvendor")
	task := s.SendToCrew(circle.NewTask(2))
	item := task.Items[0]
	loser := pushed(s.As("crew"), Queued(item, "A", ago(2*time.Minute)))[0]
	s.As("technician").Push(Queued(item, "B", ago(time.Minute)))
	vendor.Create("reviewEvidence", V{"evidenceID": loser, "accept": false})

	afterAll := V{"evidenceID": loser, "accept": true, "reason": "It was right."}
	require.Empty(t, subvendor.Actions(loser))
	s.WritesNothing(func() { subvendor.Mutate("reviewEvidence", afterAll).Fails(fault.Forbidden) })

	require.Equal(t, []string{"reviewEvidence"}, circle.Actions(loser))
	vendor.Create("reviewEvidence", afterAll)
	require.Equal(t, "A", serialOf(circle, item))
}

func TestChangeToAnApprovedTaskIsRecordedToldAndCanBeUndone(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, crew := s.As("circle"), s.As("vendor"), s.As("crew")
	task := s.SendToCrew(circle.NewTask(1))
	item := task.Items[0]
	loser := pushed(crew, Queued(item, "WRONG", ago(2*time.Minute)))[0]
	winner := pushed(s.As("technician"), Queued(item, "RIGHT", ago(time.Minute)))[0]
	approveAtEveryLevel(s, task)
	mailsBefore := len(s.Mail("circle")) + len(s.Mail("crew"))

	circle.Create("reviewEvidence", V{"evidenceID": loser, "accept": true, "reason": "The store says so."})
	for _, approver := range []string{"subvendor", "vendor"} {
		mail := s.LastMail(approver)
		require.Equal(t, "Work that you approved has changed: Test task", mail.Subject)
		require.Contains(t, mail.Body, `Card 1 was "Found, RIGHT" and is now "Found, WRONG".`)
		require.Contains(t, mail.Body, "The store says so.")
		require.NotContains(t, mail.Body, "Sample Mobile")
	}
	require.Equal(t, mailsBefore, len(s.Mail("circle"))+len(s.Mail("crew")), "neither the decider nor the crew is told of an approval")

	decision := decisionsOf(crew, task)[0]
	shown := []string{"kind", "afterApproval", "reason", "finding.serialNumber", "replaced.serialNumber"}
	require.Equal(t, "ACCEPT true The store says so. WRONG RIGHT", crew.Show(decision, shown...))
	require.Equal(t, `{"decidedBy":null}`, crew.Node(decision, "decidedBy { name }").Raw)
	require.Equal(t, "Sample circle", circle.Show(decision, "decidedBy.name"))

	s.WritesNothing(func() { undo(vendor, decision).Fails(fault.Forbidden) })
	undo(circle, decision).OK()
	require.Equal(t, "RIGHT", serialOf(circle, item))
	require.Equal(t, "APPROVED", status(circle, task))
	require.Equal(t, "CURRENT", circle.Show(winner, "status"))
	require.Equal(t, []string{"WRONG"}, conflictsOf(circle, task))
	require.Contains(t, s.LastMail("vendor").Body, `Card 1 was "Found, WRONG" and is now "Found, RIGHT".`)
	require.Equal(t, "ACCEPT+UNDO", crew.Show(task.ID, "evidenceDecisions.nodes.#.kind"))
	for _, id := range decisionsOf(circle, task) {
		undo(circle, id).Fails(fault.Conflict)
	}
}

func TestDecisionCannotBeUndoneOnceTheItemHasANewerResult(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(2))
	item := task.Items[0]
	loser := pushed(s.As("crew"), Queued(item, "A", ago(2*time.Minute)))[0]
	technician.Push(Queued(item, "B", ago(time.Minute)))
	circle.Create("reviewEvidence", V{"evidenceID": loser, "accept": true})
	decision := decisionsOf(circle, task)[0]
	require.Equal(t, "false undoEvidenceDecision", circle.Show(decision, "afterApproval", "availableActions"))

	technician.Create("verifyEquipment", withSerial(item, "C"))
	require.Empty(t, circle.Actions(decision))
	s.WritesNothing(func() { undo(circle, decision).Fails(fault.Conflict) })
}

func TestHeldEquipmentIsDecidedWithItsPhotosAndUndone(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.Finish(s.SendToCrew(circle.NewTask(1)))
	approveAtEveryLevel(s, task)
	held := pushed(s.As("technician"),
		unplanned(shot("", "EQUIPMENT_FOUND", 1, ago(time.Minute)), task, "k"),
		unplanned(Queued("", "X", time.Now()), task, "k"))
	statusesNow := func() string { return circle.Show(held[0], "status") + " " + circle.Show(held[1], "status") }
	require.Equal(t, held[0], circle.Show(held[1], "photos.#.id"))

	circle.Create("reviewEvidence", V{"evidenceID": held[1], "accept": false, "withPhotos": true})
	require.Equal(t, "REJECTED REJECTED", statusesNow())
	undo(circle, decisionsOf(circle, task)[0]).OK()
	require.Equal(t, "HELD HELD", statusesNow())

	item := circle.Create("reviewEvidence", V{"evidenceID": held[1], "accept": true, "withPhotos": true, "reason": "It is there."})
	require.Equal(t, held[:1], photosThatCount(circle, item))
	require.Equal(t, "2 2 0 0 2", countsOf(circle, task))

	undo(circle, decisionsOf(circle, task)[2]).OK()
	require.Equal(t, "HELD HELD", statusesNow())
	require.Equal(t, "1 1 0 0 1", countsOf(circle, task))
}

func TestTechnicianRemovesAPhotoThatWasSent(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTaskOf("PSU"))
	item := task.Items[0]
	blurred, sharp := shot(item, "EQUIPMENT_FOUND", 1, time.Now()), shot(item, "EQUIPMENT_FOUND", 2, time.Now())
	sent := pushed(technician, blurred, sharp, Queued(item, "A", time.Now()))
	remove := func(by *Client, which V) *Response { return by.Mutate("removePhoto", Once(which), "status") }

	s.WritesNothing(func() {
		remove(circle, V{"photoID": sent[0]}).Fails(fault.Forbidden)
		remove(technician, V{}).FailsAt(fault.InvalidInput, "photoID")
	})
	require.Equal(t, "null", remove(technician, V{"operationID": "never arrived"}).OK().Raw)
	require.Equal(t, "REJECTED", remove(technician, V{"operationID": blurred["id"]}).OK().Get("status").Str)
	require.Equal(t, sent[1:2], photosThatCount(circle, item))
	require.Equal(t, "DONE", status(circle, task))

	remove(technician, V{"photoID": sent[1]}).OK()
	require.Equal(t, "IN_PROGRESS", status(circle, task), "the item lacks the photo that it needs")

	last := pushed(technician, shot(item, "EQUIPMENT_FOUND", 3, time.Now()))[0]
	s.As("subvendor").Create("approveTask", task.Input())
	remove(technician, V{"photoID": last}).Fails(fault.Conflict)
	require.False(t, slices.Contains(technician.Actions(last), "removePhoto"))
}
