package processes_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestTwoServersDoScheduledWorkOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	due := s.dueSubscriptions(12)
	release := s.Block("invoices")
	s.start()
	s.start()
	waitForLock(t, s.Server, "invoices")
	release()
	s.requireBilledOnce(due)
	require.Equal(t, 1, count(t, s.Server, "river_job WHERE kind = 'sweep_notices'"), "only one of them keeps the schedule")
}

// requireCrossing does on one server what is then seen on the other.
func requireCrossing(t *testing.T, one, other *Process) {
	t.Helper()
	circle := one.As("circle")
	task, colleague := circle.NewTask(1), circle.NewKey(V{}, permission.TasksRead)
	there := other.WithToken(colleague.Token)
	streams := []*Stream{there.Subscribe(progress, task.Input()), there.Events(progress, task.Input())}
	for _, stream := range streams {
		require.Equal(t, "CREATED", stream.Next().OK().Get("taskProgress.status").Str)
	}
	circle.Create("keepTaskInHouse", task.Input())
	for _, stream := range streams {
		require.Equal(t, "ALLOCATED", stream.Next().OK().Get("taskProgress.status").Str)
	}
	circle.Call("revokeAPIKey", V{"id": one.Column("SELECT max(id) FROM api_keys")[0]}).OK()
	there.Do("{ tasks { totalCount } }").Fails(fault.Unauthenticated)
	circle.Create("recallTask", task.Input())
	streams[1].Next().Fails(fault.Unauthenticated)
}

func TestEventsAndRevokedRightsCrossFromOneServerToAnother(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	one, other := s.start(), s.start()
	requireCrossing(t, one, other)

	colleague := other.WithToken(s.As("circle").NewColleague("reader", permission.SitesRead).Token)
	colleague.Query("{ sites { totalCount } }")
	one.As("circle").Call("updateDesignation", V{"id": s.Column("SELECT max(id) FROM designations")[0], "input": V{"permissions": []string{}}}).OK()
	colleague.Do("{ sites { totalCount } }").Fails(fault.Forbidden)
}

func TestARollingRestartLosesNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	task, old := s.As("circle").NewTask(1), s.start()
	payers, watching := startPaying(t, old), old.As("circle").Events(progress, task.Input())
	watching.Next().OK()
	release, begun := s.Block("tasks"), make(chan *Response, 1)
	go func() { begun <- old.As("circle").Unsure().Mutate("keepTaskInHouse", task.Input()) }()
	waitForLock(t, s.Server, "tasks")

	next := s.start()
	require.NoError(t, old.Cmd.Process.Signal(syscall.SIGTERM))
	watching.Ends()
	payers.waitFor(NoAnswer)
	payers.server.Store(next)
	release()
	(<-begun).OK()
	require.NoError(t, old.Cmd.Wait())
	require.Equal(t, "ALLOCATED", next.As("circle").Events(progress, task.Input()).Next().OK().Get("taskProgress.status").Str)
	payers.requirePaidOnce(NoAnswer)
}

func TestASubscriberThatStopsReadingHarmsNobodyAndLeavesNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	task, server := s.SendToCrew(s.As("circle").NewTask(40)), s.start("--database-connections", "2")
	goroutines := func() string {
		return server.WithToken(metricsToken).Send(http.MethodGet, "/debug/pprof/goroutine?debug=1", nil).Body
	}
	t.Run("while it is stalled", func(t *testing.T) {
		circle := Remote(t, server.URL).WithToken(s.As("circle").Token)
		stalled, watching := circle.Connect(), circle.Subscribe(progress, task.Input())
		watching.Next().OK()
		var wide strings.Builder
		for i := range 90 {
			fmt.Fprintf(&wide, "a%0190d: %s ", i, []string{"status", "found"}[i%2])
		}
		for id := range 30 {
			stalled.Start(strconv.Itoa(id), strings.Replace(progress, "status found", wide.String(), 1), task.Input())
		}
		for i, blockedFor := 0, 0; blockedFor < 3; i++ {
			require.Less(t, i, len(task.Items)-1, "the socket's buffers never filled")
			server.As("technician").Create("verifyEquipment", Finding(task.Items[i], "FOUND"))
			require.EqualValues(t, i+1, watching.Next().OK().Get("taskProgress.found").Int())
			if strings.Contains(goroutines(), "waitWrite") {
				blockedFor++
			}
		}
	})
	Eventually(t, func() bool { return !strings.Contains(goroutines(), "teleops/app/transport") })
	require.Contains(t, metricsOf(server), "\nteleops_subscriptions 0\n")
}
