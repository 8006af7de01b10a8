package processes_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/lib/pq"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/store/localpg"
)

// kill also moves on the clocks by which the others come to take over a dead server's jobs and its schedule.
func (s site) kill(p *Process) {
	s.t.Helper()
	require.EqualError(s.t, p.Signal(syscall.SIGKILL), "signal: killed")
	s.Exec("UPDATE river_job SET attempted_at = attempted_at - interval '61 seconds' WHERE state = 'running'")
	s.Exec("UPDATE river_leader SET elected_at = now() - interval '1 minute', expires_at = now() - interval '1 second'")
}

// killAtCommit kills a server in a request that has written all but its audit entries.
func (s site) killAtCommit(p *Process, request func() *Response) {
	s.t.Helper()
	Eventually(s.t, func() bool { // Else a job could be what waits.
		return count(s.t, s.Server, "river_job WHERE kind = 'run_billing'") > 0 && count(s.t, s.Server, "river_job WHERE state IN ('available', 'running')") == 0
	})
	release, answer := s.Block("audit_entries"), make(chan *Response, 1)
	go func() { answer <- request() }()
	waitForLock(s.t, s.Server, "audit_entries")
	s.kill(p)
	release()
	(<-answer).Fails(NoAnswer)
}

func TestABillingRunThatIsKilledBillsEachSubscriptionOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	due := s.dueSubscriptions(16)
	// The run comes to this one last, and sticks halfway through it.
	s.Exec("UPDATE billing_accounts SET due_at = due_at + interval '1 second' WHERE id = (SELECT account_id FROM plan_subscriptions WHERE id = $1)", due[0])
	release := s.Hold("SELECT FROM plan_subscriptions WHERE id = $1 FOR UPDATE", due[0])
	first := s.start()
	waitForLock(t, s.Server, "subscription")
	s.kill(first)
	release()
	require.InDelta(t, 8, count(t, s.Server, invoicesOf, pq.Array(due)), 7, "some are billed, and some are not")
	s.start()
	s.requireBilledOnce(due)
}

func TestASyncThatIsKilledIsSentAgainAndCountsOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	task := s.SendToCrew(s.As("circle").NewTask(20))
	var operations []V
	for _, item := range task.Items {
		operations = append(operations, Queued(item, item, time.Now()))
	}
	first := s.start()
	first.As("technician").Push(operations[:10]...)
	s.killAtCommit(first, func() *Response { return first.As("technician").Unsure().PushAt(time.Now(), operations...) })
	require.Equal(t, 10, count(t, s.Server, "findings WHERE task_id = $1", task.ID))

	second := s.start()
	outcomes := second.As("technician").Push(operations...)
	require.Equal(t, slices.Repeat([]string{"APPLIED"}, 20), Strings(outcomes.Get("#.status")))
	require.Equal(t, append(slices.Repeat([]string{"true"}, 10), slices.Repeat([]string{"false"}, 10)...), Strings(outcomes.Get("#.repeated")))
	require.Equal(t, 20, count(t, s.Server, "findings WHERE task_id = $1", task.ID))
	require.Equal(t, "20", second.As("circle").Show(task.ID, "progress.found"))
}

func TestAnImportThatIsKilledIsTakenUpByTheNextServer(t *testing.T) {
	t.Parallel()
	s, file := newSite(t), []byte("Site ID,Lat,Long\n")
	const rows, imported = 1500, "sites WHERE code LIKE 'KILLED%'"
	for i := range rows {
		file = fmt.Appendf(file, "KILLED%d,23.%04[1]d,77\n", i)
	}
	run := s.As("circle").Upload("startImport", V{"kind": "SITES"}, file, "id").OK().Get("id").Str
	release := s.Block("audit_entries")
	first := s.start()
	Eventually(t, func() bool {
		return count(t, s.Server, `pg_locks WHERE relation = 'sites'::regclass AND mode = 'RowExclusiveLock' AND
			pid IN (SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock')`) > 0
	})
	s.kill(first)
	release()
	require.Zero(t, count(t, s.Server, imported))

	circle := s.start().As("circle")
	Eventually(t, func() bool {
		return circle.Ask("importRun", V{"id": run}, "status").OK().Get("status").Str == "FINISHED"
	})
	require.EqualValues(t, rows, circle.Ask("importRun", V{"id": run}, "report { created }").OK().Get("report.created").Int())
	require.Equal(t, rows, count(t, s.Server, imported))
}

func TestAPhotoWhoseUploadIsKilledIsStoredOnceAndLeavesNoFiles(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	stored := func(pattern string) []string {
		names, err := filepath.Glob(filepath.Join(s.DataDir, "files", pattern))
		require.NoError(t, err)
		return names
	}
	s.WorkJobs() // The sample has an import waiting, whose file then goes.
	before, first := len(stored("*/*/*")), s.start()
	acknowledged, cut := Photo(task.Items[0], "EQUIPMENT_FOUND", 101), Photo(task.Items[1], "EQUIPMENT_FOUND", 102)
	id := first.As("technician").Create("uploadPhoto", acknowledged)
	s.killAtCommit(first, func() *Response { return first.As("technician").Unsure().Mutate("uploadPhoto", cut) })
	require.Len(t, stored("*/*/*"), before+6, "the files come before the row")
	require.Len(t, stored("unsettled/*"), 1)
	require.NoError(t, os.Chtimes(stored("unsettled/*")[0], time.Time{}, time.Now().Add(-2*time.Hour)))

	second := s.start()
	require.Equal(t, id, second.As("technician").Create("uploadPhoto", acknowledged))
	require.Equal(t, acknowledged["file"], pictureOf(second, id))
	require.Equal(t, cut["file"], pictureOf(second, second.As("technician").Create("uploadPhoto", cut)))
	require.Equal(t, 2, count(t, s.Server, "photos WHERE task_id = $1", task.ID))
	Eventually(t, func() bool { return len(stored("unsettled/*")) == 0 })
	require.Len(t, stored("*/*/*"), before+6)
}

func TestPaymentsCountOnceThroughKillsAtAnyMoment(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	payers := startPaying(t, s.start())
	for range 2 {
		s.kill(payers.server.Load())
		payers.server.Store(s.start())
		payers.goOn()
	}
	payers.requirePaidOnce(NoAnswer)
}

func TestAServerOutlivesARestartAndACrashOfPostgreSQL(t *testing.T) {
	t.Parallel()
	s, config := newSite(t), localpg.Config{DataDir: DataDir(t), Programs: os.Getenv("TELEOPS_POSTGRES_BIN")}
	postgres, err := localpg.Start(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, postgres.Stop(context.Background())) })
	task, url := s.SendToCrew(s.As("circle").NewTask(3)), postgres.URL("postgres")
	s.Succeeds(t, "restore", s.backUp("--no-files"), "--database-url", url)
	server := s.startOn(url)
	payers, watching := startPaying(t, server), server.As("circle").Subscribe(progress, task.Input())
	watching.Next().OK()

	for i, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGQUIT} { // The second leaves it to recover from its log.
		signalPostgres(t, config.DataDir, signal)
		Eventually(t, func() bool { return !postgresRuns(config.DataDir) })
		payers.waitFor(fault.Unavailable)
		server.As("circle").Do("{ sites { totalCount } }").Fails(fault.Unavailable)
		require.Equal(t, http.StatusServiceUnavailable, server.Anonymous().Send(http.MethodGet, "/readyz", nil).Status)
		require.Contains(t, metricsOf(server), "\nteleops_database_up 0\n")

		require.NoError(t, postgres.Stop(t.Context()))
		postgres, err = localpg.Start(t.Context(), config)
		require.NoError(t, err)
		payers.goOn()
		server.As("technician").Create("verifyEquipment", Finding(task.Items[i], "FOUND"))
		Eventually(t, func() bool { return watching.Next().OK().Get("taskProgress.found").Int() == int64(i+1) })
	}
	payers.requirePaidOnce(fault.Unavailable)
	server.As("vendor").Create("inviteMember", Invitee("afterwards"))
	Eventually(t, func() bool {
		return count(t, server.Server, "river_job WHERE kind = 'send_mail' AND finalized_at IS NULL") == 0
	})
	s.Succeeds(t, "ledger", "check", "--database-url", url)
}
