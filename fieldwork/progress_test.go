package fieldwork_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

const watch = `subscription($taskID: ID!) { taskProgress(taskID: $taskID) { sequence step status level found notFound task { title } } }`

var transports = map[string]func(*Client, string, ...V) *Stream{"websocket": (*Client).Subscribe, "events": (*Client).Events}

func TestCircleWatchesATaskGoDownTheChainToDone(t *testing.T) {
	t.Parallel()
	for name, subscribe := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			other := Start(t, Options{DatabaseURL: s.DatabaseURL})
			task := s.As("circle").NewTask(2)
			streams := []*Stream{subscribe(s.As("circle"), watch, task.Input()), subscribe(other.As("corporate"), watch, task.Input())}
			expect := func(steps ...string) {
				t.Helper()
				for _, stream := range streams {
					for _, want := range steps {
						p := stream.Next().OK().Get("taskProgress")
						require.Equal(t, want, fmt.Sprint(p.Get("step"), p.Get("status"), p.Get("level"), p.Get("found"), p.Get("notFound")))
					}
				}
			}
			expect("CREATE CREATED 0 0 0")
			s.SendToCrew(task)
			s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
			s.As("technician").Create("verifyEquipment", Finding(task.Items[1], "NOT_FOUND"))
			expect("HAND_OVER ALLOCATED 1 0 0", "HAND_OVER ALLOCATED 2 0 0", "HAND_OVER ALLOCATED 3 0 0",
				"OFFER ASSIGNING 3 0 0", "ACCEPT ASSIGNED 3 0 0", "VERIFY IN_PROGRESS 3 1 0", "VERIFY DONE 3 1 1")

			for caller, code := range map[*Client]fault.Code{
				s.As("outsider"): fault.NotFound, s.As("backup"): fault.NotFound, s.As("gujarat"): fault.NotFound, s.Anonymous(): fault.Unauthenticated,
			} {
				stream := subscribe(caller, watch, task.Input())
				refusal := stream.Next()
				refusal.Fails(code)
				require.False(t, refusal.Get("data").Exists())
				stream.Ends()
			}
		})
	}
}

func TestStepsThatShareOneWakeUpAllArriveInOrder(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(1))
	stream := s.As("circle").Subscribe(watch, task.Input())
	require.EqualValues(t, 6, stream.Next().OK().Get("taskProgress.sequence").Int())

	// As when a server dies between its commits and its notice: more steps than one read takes.
	s.Exec(`INSERT INTO task_events (id, created_at, updated_at, task_id, sequence, step, status, level, total, found, not_found, complete)
		SELECT 'taskevent_' || n, now(), now(), $1, n, 'ACCEPT', 'ASSIGNED', 3, 1, 0, 0, 0 FROM generate_series(7, 256) n`, task.ID)
	s.Exec("UPDATE tasks SET sequence = 256 WHERE id = $1", task.ID)
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	for want := 7; want <= 257; want++ {
		require.EqualValues(t, want, stream.Next().OK().Get("taskProgress.sequence").Int())
	}
}

func TestSubscriptionEndsWhenTheTaskIsRecalled(t *testing.T) {
	t.Parallel()
	for name, subscribe := range transports {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			task := s.SendToCrew(s.As("circle").NewTask(1))
			stream := subscribe(s.As("subvendor"), watch, task.Input())
			stream.Next().OK()
			s.As("vendor").Create("recallTask", task.Input())
			stream.Next().Fails(fault.NotFound)
			stream.Ends()
		})
	}
}

func TestEachEventIsResolvedUnderCurrentRights(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(3))
	clerk := s.As("circle").NewColleague("clerk", permission.TasksRead, permission.SitesRead)
	stream := clerk.Subscribe(`subscription($taskID: ID!) { taskProgress(taskID: $taskID) { task { sites { totalCount } } } }`, task.Input())
	require.EqualValues(t, 1, stream.Next().OK().Get("taskProgress.task.sites.totalCount").Int())

	other := Start(t, Options{DatabaseURL: s.DatabaseURL}).As("circle")
	leave := func(permissions ...string) {
		other.Call("updateDesignation", V{"id": other.Designation("clerk"), "input": V{"permissions": append([]string{}, permissions...)}}).OK()
	}
	leave("tasks.read")
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	require.Equal(t, "0", stream.Next().OK().Get("taskProgress.task.sites.totalCount").Raw)

	leave()
	stream.Next().Fails(fault.Forbidden)
	stream.Ends()
}
