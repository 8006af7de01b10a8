package fieldwork_test

import (
	"crypto/rand"
	"maps"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
)

func ago(span time.Duration) time.Time { return time.Now().Add(-span) }

func serialOf(c *Client, itemID string) string {
	return c.Node(itemID, "serialNumber").Get("serialNumber").Str
}

func statuses(outcomes gjson.Result) []string { return Strings(outcomes.Get("#.status")) }

func queuedPhoto(itemID, kind string, at time.Time) V {
	return V{"id": rand.Text(), "verificationID": itemID, "photo": V{"kind": kind, "file": drawn.JPEG(1, 64, 48)}, "fix": FixAt(at)}
}

func unplanned(operation V, task Task, key string) V {
	return With(With(operation, "verificationID", nil), "unplanned", V{"key": key, "taskID": task.ID, "siteID": task.SiteID, "equipment": "Fan " + key})
}

// device keeps what it pulls, as an app does.
type device struct {
	*Client
	cursor any
	// tasks has the status of each, and rows the task and serial number of each.
	tasks map[string]string
	rows  map[string][2]string
}

func newDevice(c *Client) *device {
	return &device{Client: c, tasks: map[string]string{}, rows: map[string][2]string{}}
}

func (d *device) pullPage(size int) gjson.Result {
	page := d.Ask("pullChanges", V{"cursor": d.cursor, "first": size},
		"cursor hasMore removedTaskIDs tasks { id status } verifications { id serialNumber task { id } }").OK()
	for _, id := range Strings(page.Get("removedTaskIDs")) {
		delete(d.tasks, id)
		maps.DeleteFunc(d.rows, func(_ string, row [2]string) bool { return row[0] == id })
	}
	for _, task := range page.Get("tasks").Array() {
		d.tasks[task.Get("id").Str] = task.Get("status").Str
	}
	for _, row := range page.Get("verifications").Array() {
		d.rows[row.Get("id").Str] = [2]string{row.Get("task.id").Str, row.Get("serialNumber").Str}
	}
	d.cursor = page.Get("cursor").Str
	return page
}

func (d *device) pull(size int) *device {
	for more := true; more; {
		more = d.pullPage(size).Get("hasMore").Bool()
	}
	return d
}

func TestPullGivesChangesAndRemovals(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, phone := s.As("circle"), newDevice(s.As("technician")).pull(7)
	require.Len(t, phone.tasks, 3, "an approved task is not open")
	require.Len(t, phone.rows, 48+7+6)
	next := func() string { return phone.pullPage(50).Get("[tasks.#,verifications.#,removedTaskIDs.#]").Raw }
	require.Equal(t, "[0,0,0]", next())

	task := s.SendToCrew(circle.NewTask(3))
	require.Equal(t, "[1,3,0]", next())
	s.As("crew").Create("verifyEquipment", withSerial(task.Items[1], "A"))
	require.Equal(t, "[1,1,0]", next())
	circle.Call("updateSite", V{"id": task.SiteID, "input": V{"radiusMeters": 50}}).OK()
	require.Equal(t, "[1,0,0]", next())
	circle.Create("recallTask", task.Input())
	require.Equal(t, "[0,0,1]", next())
	s.As("crew").Call("updateTeam", V{"id": s.As("crew").Team(), "input": V{"memberIDs": []string{}}}).OK()
	require.Equal(t, "[0,0,3]", next())
	require.Empty(t, phone.rows)
	phone.Ask("pullChanges", V{"cursor": "bnVsbA"}).FailsAt(fault.InvalidInput, "cursor")
}

func TestPullMissesNothingThatCommitsLate(t *testing.T) {
	t.Parallel()
	s := Start(t)
	slow, quick := s.SendToCrew(s.As("circle").NewTask(1)), s.SendToCrew(s.As("circle").NewTask(1))
	phone := newDevice(s.As("technician")).pull(200)
	release := s.Block("idempotency_keys") // Its last write, which a push does not make.
	var first sync.WaitGroup
	first.Go(func() { s.As("crew").Create("verifyEquipment", withSerial(slow.Items[0], "SLOW")) })
	s.WaitForBlocked(1)
	phone.Push(Queued(quick.Items[0], "QUICK", time.Now()))
	require.Equal(t, "QUICK", phone.pull(200).rows[quick.Items[0]][1])
	require.Empty(t, phone.rows[slow.Items[0]][1])
	release()
	first.Wait()
	require.Equal(t, "SLOW", phone.pull(200).rows[slow.Items[0]][1])
}

func TestOneBadOperationSinksNoOther(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, now := s.SendToCrew(s.As("circle").NewTask(2)), time.Now()
	good := Queued(task.Items[0], "A", now)
	outcomes := s.As("technician").Push(
		With(Queued(task.Items[1], "B", now), "fix", Fix(0, 50)), good, With(good, "finding", V{"result": "NOT_FOUND"}),
		Queued(s.As("outsider").First("verifications"), "C", now), With(Queued(task.Items[1], "D", now), "finding", nil),
		With(queuedPhoto(task.Items[1], "SITE_OVERVIEW", now), "photo", V{"kind": "SITE_OVERVIEW", "file": []byte("no picture")}),
		unplanned(With(Queued("", "E", now), "fix", Fix(900, 5)), task, "far"), queuedPhoto(task.Items[1], "SITE_OVERVIEW", now))
	require.Equal(t, []string{"INVALID_INPUT", "", "CONFLICT", "NOT_FOUND", "INVALID_INPUT", "INVALID_INPUT", "INVALID_INPUT", ""}, Strings(outcomes.Get("#.code")))
	require.Equal(t, "[1,2]", s.As("circle").Node(task.ID, "progress { found total }").Get("progress.@values").Raw)

	s.Exec("ALTER TABLE findings ADD CONSTRAINT broken CHECK (task_id <> '" + task.ID + "') NOT VALID")
	other := s.SendToCrew(s.As("circle").NewTask(1))
	require.Equal(t, []string{"RETRY", "APPLIED"}, statuses(s.As("technician").Push(Queued(task.Items[1], "F", now), Queued(other.Items[0], "G", now))))
}

func TestOperationSentEightTimesAtOnceIsAppliedOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician, task := s.As("technician"), s.SendToCrew(s.As("circle").NewTask(2))
	batch := []V{unplanned(queuedPhoto("", "EQUIPMENT_FOUND", time.Now()), task, "a"), unplanned(Queued("", "A", time.Now()), task, "a")}
	before := storedFiles(t, s, "photo_")
	var applied atomic.Int64
	AtOnce(8, func(int) *Response {
		response := technician.PushAt(time.Now(), batch...)
		require.Equal(t, []string{"APPLIED", "APPLIED"}, statuses(response.OK()))
		applied.Add(response.OK().Get("#(repeated==false)#|#").Int())
		return response
	})
	require.EqualValues(t, 2, applied.Load())
	require.JSONEq(t, `[{"serialNumber": "A", "findings": {"totalCount": 1}, "photos": {"totalCount": 1}}]`,
		technician.Node(task.ID, "verifications(where: {planned: false}) { nodes { serialNumber findings { totalCount } photos { totalCount } } }").Get("verifications.nodes").Raw)
	require.Len(t, storedFiles(t, s, "photo_"), len(before)+3)
}

func TestLatestCaptureWinsByTheServersClock(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician, crew := s.As("technician"), s.As("crew")
	item := s.SendToCrew(s.As("circle").NewTask(1)).Items[0]
	push := func(by *Client, serial string, clock time.Time, age time.Duration) string {
		return by.PushAt(clock, Queued(item, serial, clock.Add(-age))).OK().Get("0.status").Str
	}
	nextYear := time.Now().AddDate(1, 0, 0)
	require.Equal(t, "APPLIED", push(crew, "NEXT YEAR", nextYear, 30*time.Minute))
	require.Equal(t, "APPLIED", push(technician, "RIGHT", time.Now(), 20*time.Minute))
	require.Equal(t, "APPLIED", push(crew, "SLOW", ago(time.Hour), 10*time.Minute))
	require.Equal(t, "SUPERSEDED", push(technician, "OLDER", time.Now(), 15*time.Minute))
	require.Equal(t, "SLOW", serialOf(crew, item))

	loser := V{"evidenceID": crew.First(`findings(where: {status: SUPERSEDED, serialNumber: "OLDER"})`), "accept": true}
	technician.Mutate("reviewEvidence", loser).Fails(fault.Forbidden)
	require.Equal(t, "OLDER", crew.Mutate("reviewEvidence", loser, "serialNumber").OK().Get("serialNumber").Str)
	require.Equal(t, "SUPERSEDED", push(technician, "BEFORE THE DECISION", time.Now(), time.Minute))
	require.Len(t, crew.Node(item, "findings(where: {status: SUPERSEDED}) { nodes { id } }").Get("findings.nodes").Array(), 4)

	require.Equal(t, []string{"APPLIED"}, statuses(crew.Push(Queued(item, "CLOCK WAS MENDED", nextYear))))
	require.Equal(t, "APPLIED", push(technician, "AFTER THAT", time.Now(), 0))
}

func TestEvidenceForATaskThatIsGoneIsHeldForReview(t *testing.T) {
	t.Parallel()
	crewGets := map[string]fault.Code{
		"recalled": fault.NotFound, "ended": fault.NotFound, "cancelled": fault.Forbidden, "approved": fault.Forbidden, "suspended": fault.Conflict,
	}
	for name, takeAway := range map[string]func(*Server, Task){
		"recalled":   func(s *Server, task Task) { s.As("circle").Create("recallTask", task.Input()) },
		"cancelled":  func(s *Server, task Task) { s.As("circle").Create("cancelTask", task.Input()) },
		"reassigned": func(s *Server, task Task) { s.As("crew").Create("recallTask", task.Input()) },
		"approved":   func(s *Server, task Task) { s.As("subvendor").Create("approveTask", s.Finish(task).Input()) },
		"suspended": func(s *Server, _ Task) {
			s.As("circle").Create("suspendRelationship", linkBetween(s, "circle", "vendor"))
		},
		"ended": func(s *Server, _ Task) { s.As("circle").Create("endRelationship", linkBetween(s, "circle", "vendor")) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			circle, task := s.As("circle"), s.SendToCrew(s.As("circle").NewTask(1))
			takeAway(s, task)
			state := func() string {
				return circle.Node(task.ID, "verifications { nodes { serialNumber photos(where: {status: CURRENT}) { totalCount } } }").Get("verifications.nodes.#.[serialNumber,photos.totalCount]").Raw
			}
			batch := []V{Queued(task.Items[0], "A", time.Now()), unplanned(queuedPhoto("", "EQUIPMENT_FOUND", time.Now()), task, "k"), unplanned(Queued("", "B", time.Now()), task, "k")}
			require.Equal(t, []string{"REFUSED", "REFUSED", "REFUSED"}, statuses(s.As("rigger").Push(batch...)))
			outcomes := s.As("technician").Push(batch...)
			require.Equal(t, []string{"HELD", "HELD", "HELD"}, statuses(outcomes))
			require.Equal(t, "[[null,0]]", state())
			for _, id := range Strings(outcomes.Get("#.evidenceID")) {
				decision := V{"evidenceID": id, "accept": true}
				if code := crewGets[name]; code != "" {
					s.As("crew").Mutate("reviewEvidence", decision).Fails(code)
				}
			}
			for _, id := range Strings(outcomes.Get("#.evidenceID")) {
				decision := V{"evidenceID": id, "accept": true}
				circle.Create("reviewEvidence", decision)
				circle.Mutate("reviewEvidence", decision).Fails(fault.Conflict)
			}
			require.Equal(t, `[["A",0],["B",1]]`, state())
			require.Equal(t, []string{"APPLIED", "APPLIED", "APPLIED"}, statuses(s.As("technician").Push(batch...)))
		})
	}
}

func TestCorrectionWithoutTheRightIsHeldForTheClient(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.SendToCrew(circle.NewTask(2))
	s.As("subvendor").Call("updateRelationship", V{"id": s.As("subvendor").RelationshipWith(s.As("crew")), "input": V{"rights": []string{"PERFORM"}}}).OK()
	outcomes := s.As("technician").Push(Queued(task.Items[0], "A", ago(time.Minute)), Queued(task.Items[0], "B", time.Now()))
	require.Equal(t, []string{"APPLIED", "HELD"}, statuses(outcomes))
	decision := V{"evidenceID": outcomes.Get("1.evidenceID").Str, "accept": false}
	s.As("crew").Mutate("reviewEvidence", decision).Fails(fault.Forbidden)
	s.As("subvendor").Create("reviewEvidence", decision)
	require.Equal(t, "A", serialOf(circle, task.Items[0]))
}

func TestEvidenceIsHeldAndNotRefusedWhenItsSiteHasMovedSince(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(1))
	before := Queued(task.Items[0], "A", time.Now())
	circle.Call("updateSite", V{"id": task.SiteID, "input": V{"latitude": Latitude + 1}}).OK()
	after := Queued(task.Items[0], "B", time.Now())
	require.Equal(t, []string{"HELD", "REFUSED"}, statuses(technician.Push(before, after)))
	circle.Mutate("setFixRules", V{"maxAccuracyMeters": 3}).OK()
	require.Equal(t, []string{"HELD"}, statuses(technician.Push(after)))

	circle.Create("cancelTask", task.Input())
	outcome := technician.Push(Queued(task.Items[0], "C", time.Now())).Get("0")
	require.Equal(t, "HELD", outcome.Get("status").Str)
	require.Regexp(t, "CANCELLED.*m from the site", outcome.Get("message").Str)
}
