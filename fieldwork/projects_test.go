package fieldwork_test

import (
	"crypto/rand"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func stockLine(c *Client, siteID, model string, quantity int, serials ...string) V {
	return V{"siteID": siteID, "modelID": c.Model(model), "quantity": quantity, "plannedSerialNumbers": serials}
}

// stocked makes a project with no design, and returns the input that names it.
func stocked(c *Client, lines ...V) V {
	project := V{"projectID": c.Create("createProject", V{"name": rand.Text()})}
	c.Create("setInventory", With(project, "items", lines))
	return project
}

func TestDismantlingGoesFromDesignToApprovalToInventory(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	project := V{"projectID": circle.Create("createProject", V{"name": "3G", "kind": "DISMANTLE"})}
	radios := circle.Create("createEquipmentCategory", V{"name": "Radio", "requiredSpecifications": []string{"Band"}})
	radio := circle.Create("createEquipmentModel", V{"categoryID": radios, "name": "R1"})
	problems := func() []string {
		return Strings(circle.Mutate("validateDesign", project, "problems").OK().Get("problems"))
	}
	inventory := With(project, "items", []V{stockLine(circle, circle.NewSite(), "R1", 1)})

	require.Equal(t, []string{"no category is chosen"}, problems())
	circle.Mutate("updateDesign", With(project, "models", []V{{"modelID": radio}})).FailsAt(fault.InvalidInput, "models.0.modelID")
	circle.Create("updateDesign", With(project, "categoryIDs", []string{radios}))
	require.Equal(t, []string{"no model of Radio is chosen"}, problems())
	circle.Create("updateDesign", With(project, "models", []V{{"modelID": radio}}))
	require.Equal(t, []string{"R1 lacks the specification Band"}, problems())
	circle.Mutate("approveDesign", project).Fails(fault.Conflict)
	circle.Create("updateDesign", With(project, "models", []V{{"modelID": radio, "specifications": []V{{"name": "band", "value": "2100"}}}}))
	require.Empty(t, problems())
	circle.Mutate("setInventory", inventory).FailsAt(fault.Conflict, "projectID")
	circle.Create("approveDesign", project)

	circle.Mutate("setInventory", With(project, "items", []V{stockLine(circle, circle.NewSite(), "PSU", 1, "a 1", "A1")})).
		FailsAt(fault.InvalidInput, "items.0.modelID", "items.0.plannedSerialNumbers", "items.0.plannedSerialNumbers.1")
	circle.Create("setInventory", inventory)
	s.WritesNothing(func() { circle.Mutate("updateDesign", With(project, "categoryIDs", []string{})).Fails(fault.Conflict) })
	otherBand := []V{{"modelID": radio, "specifications": []V{{"name": "band", "value": "900"}}}}
	require.Equal(t, "DRAFT", circle.Mutate("updateDesign", With(project, "models", otherBand), "designStatus").OK().Get("designStatus").Str)
	circle.Mutate("createTasks", project).FailsAt(fault.Conflict, "projectID")
	circle.Mutate("validateDesign", V{"projectID": circle.Create("createProject", V{"name": "Other"})}).FailsAt(fault.Conflict, "projectID")
}

func TestTasksInheritEachUnitOfInventoryOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	first, second := circle.NewSite(), circle.NewSite()
	project := stocked(circle, stockLine(circle, first, "DTRU", 3, "007", "008"), stockLine(circle, second, "PSU", 1))
	const selection = "id verifications { nodes { equipment plannedSerialNumber serialPolicy } }"
	made := circle.Mutate("createTasks", With(project, "idempotencyKey", "once"), selection).OK()
	require.Equal(t, `[["007","008",null],[null]]`, made.Get("#.verifications.nodes.#.plannedSerialNumber").Raw)
	require.Equal(t, `["DTRU","REQUIRED"]`, made.Get("0.verifications.nodes.0.[equipment,serialPolicy]").Raw)
	require.Equal(t, made.Raw, circle.Mutate("createTasks", With(project, "idempotencyKey", "once"), selection).OK().Raw)
	require.Equal(t, "[]", circle.Mutate("createTasks", project).OK().Raw)
	circle.Mutate("createTasks", With(project, "siteIDs", []string{first})).FailsAt(fault.Conflict, "siteIDs.0")

	circle.Create("setInventory", With(project, "items", []V{stockLine(circle, first, "DTRU", 4, "007", "008", "009")}))
	circle.Create("cancelTask", V{"taskID": made.Get("1.id").Str})
	var more atomic.Int64
	AtOnce(4, func(int) *Response {
		response := circle.Mutate("createTasks", project)
		more.Add(response.OK().Get("#").Int())
		return response
	})
	require.EqualValues(t, 2, more.Load())
	require.Len(t, circle.List(`verifications(where: {plannedSerialNumber: "009"})`, "id"), 1)
}

func TestMicrowaveLinksAreCreatedAndHandedOverInBulk(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	hub, east, west := circle.NewSite(), circle.NewSite(), circle.NewSite()
	project := stocked(circle, stockLine(circle, hub, "PSU", 1), stockLine(circle, east, "PSU", 1), stockLine(circle, west, "PSU", 1))
	links := func(farEnds ...string) V {
		var all []V
		for _, far := range farEnds {
			all = append(all, V{"nearEndSiteID": hub, "farEndSiteID": far})
		}
		return With(project, "links", all)
	}
	s.WritesNothing(func() { circle.Mutate("createTasks", links(east, hub)).FailsAt(fault.InvalidInput, "links.1") })
	made := circle.Mutate("createTasks", links(east, west), "id progress { total }").OK()
	require.Equal(t, "[2,1]", made.Get("#.progress.total").Raw)

	tasks := Strings(made.Get("#.id"))
	handOver := func(taskIDs ...string) *Response {
		return circle.Mutate("handOverTasks", V{"taskIDs": taskIDs, "relationshipID": circle.RelationshipWith(vendor)}, "status")
	}
	gone := circle.First("tasks(where: {status: IN_PROGRESS})")
	s.WritesNothing(func() { handOver(tasks[0], gone).FailsAt(fault.Forbidden, "taskIDs.1") })
	require.Equal(t, `["ALLOCATED","ALLOCATED"]`, handOver(tasks...).OK().Get("#.status").Raw)
	require.Equal(t, []string{"MICROWAVE", hub, west}, Strings(vendor.Node(tasks[1], "kind nearEndSite { id } farEndSite { id }").Get("[kind,nearEndSite.id,farEndSite.id]")))
	require.Empty(t, vendor.List("inventoryItems", "id"))
}

func TestProjectProgressCountsOnlyWhatTheWatcherSees(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	project := V{"projectID": circle.Create("createProject", V{"name": "Watched"})}
	newTask := func() Task {
		return circle.NewTaskWith(circle.NewSite(), With(project, "checklist", []V{{"equipment": "Fan"}}))
	}
	task := s.SendToCrew(newTask())
	const watch = `subscription($projectID: ID!) { projectProgress(projectID: $projectID) { tasks tasksDone pending } }`
	owner, vendor := circle.Subscribe(watch, project), s.As("vendor").Events(watch, project)
	next := func(stream *Stream) string {
		return stream.Next().OK().Get("projectProgress.[tasks,tasksDone,pending]").Raw
	}
	require.Equal(t, "[1,0,1]", next(owner))
	require.Equal(t, "[1,0,1]", next(vendor))
	newTask()
	require.Equal(t, "[2,0,2]", next(owner))
	s.Finish(task)
	require.Equal(t, "[2,1,1]", next(owner))
	require.Equal(t, "[1,1,0]", next(vendor))
	require.Equal(t, []string{"2"}, circle.List(`projects(where: {name: "Watched"})`, "progress.total"))
}

func TestAProjectIsAddedUpOnceForAllStreamsWithOneView(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	project := V{"projectID": circle.Create("createProject", V{"name": "Watched"})}
	site := circle.NewSite()
	streams := make([]*Stream, 20)
	for i := range streams {
		streams[i] = circle.Events(`subscription($projectID: ID!) { projectProgress(projectID: $projectID) { tasks } }`, project)
	}
	requireTasks := func(tasks int) {
		for _, stream := range streams {
			require.EqualValues(t, tasks, stream.Next().OK().Get("projectProgress.tasks").Int())
		}
	}
	requireTasks(0)

	statements := s.Statements(func() {
		circle.NewTaskWith(site, With(project, "checklist", []V{{"equipment": "Fan"}}))
		requireTasks(1)
	})
	// A new task is announced once for each of its first steps.
	require.Contains(t, []int{1, 2}, strings.Count(strings.Join(statements, "\n"), "tasksapproved"))
}
