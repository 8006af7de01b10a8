package fieldwork_test

import (
	"crypto/rand"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// requireRefusedUnlessListed runs each mutation that a record does not list, and requires that the server refuses it for who asks or for
// the record's state, and not for its input. It returns what is listed.
func requireRefusedUnlessListed(t *testing.T, c *Client, id string, inputs map[string]V) []string {
	t.Helper()
	listed := c.Actions(id)
	for name, input := range inputs {
		if !slices.Contains(listed, name) {
			require.Contains(t, []fault.Code{fault.Forbidden, fault.Conflict, fault.NotFound}, c.Mutate(name, input).Code(), name)
		}
	}
	return listed
}

func TestTaskListsTheStepsThatItsCallerCanTake(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, subvendor, crew, technician := s.As("circle"), s.As("vendor"), s.As("subvendor"), s.As("crew"), s.As("technician")
	task := circle.NewTask(1)
	because := With(task.Input(), "reason", "Because.")
	inputs := map[string]V{
		"keepTaskInHouse": task.Input(), "acceptTask": task.Input(), "refuseTask": because, "recallTask": task.Input(),
		"cancelTask": task.Input(), "rescheduleTask": task.Input(), "approveTask": task.Input(), "reverseApproval": because,
		"sendBackTask": rework(task, false), "offerTask": With(task.Input(), "teamID", crew.Team()),
		"handOverTask":    With(task.Input(), "relationshipID", subvendor.RelationshipWith(crew)),
		"verifyEquipment": Finding(task.Items[0], "FOUND"),
	}
	expect := func(c *Client, steps ...string) {
		t.Helper()
		listed := requireRefusedUnlessListed(t, c, task.ID, inputs)
		listed = slices.DeleteFunc(listed, func(name string) bool { return inputs[name] == nil })
		require.ElementsMatch(t, steps, listed)
	}

	expect(circle, "handOverTask", "keepTaskInHouse", "rescheduleTask", "cancelTask")
	expect(s.As("corporate"))
	circle.HandOver(task, vendor).OK()
	expect(circle, "recallTask", "rescheduleTask", "cancelTask")
	expect(vendor, "handOverTask", "offerTask")
	vendor.HandOver(task, subvendor).OK()
	subvendor.HandOver(task, crew).OK()
	subvendor.Call("updateRelationship", V{"id": subvendor.RelationshipWith(crew), "input": V{"rights": []string{"PERFORM"}}}).OK()
	expect(crew, "offerTask")
	expect(technician)

	crew.Create("offerTask", inputs["offerTask"])
	expect(crew, "offerTask", "acceptTask", "refuseTask", "recallTask")
	expect(technician, "acceptTask", "refuseTask")
	circle.Create("suspendRelationship", linkBetween(s, "circle", "vendor"))
	expect(technician, "refuseTask")
	circle.Create("resumeRelationship", V{"relationshipID": circle.RelationshipWith(vendor)})
	technician.Create("acceptTask", task.Input())
	expect(technician, "verifyEquipment")

	s.Finish(task)
	expect(subvendor, "approveTask", "sendBackTask")
	expect(vendor)
	subvendor.Create("approveTask", task.Input())
	expect(technician)
	expect(subvendor, "reverseApproval")
	vendor.Create("approveTask", task.Input())
	circle.Create("approveTask", task.Input())
	expect(subvendor)
	expect(circle, "reverseApproval")
	circle.Create("reverseApproval", because)
}

func TestListOfTasksLoadsItsActionsOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	list := func() int {
		return len(WithoutCallerChanges(s.Statements(func() { crew.Query(`{ tasks { nodes { availableActions } } }`) })))
	}
	list()
	few := list()
	for range 5 {
		s.SendToCrew(s.As("circle").NewTask(1))
	}
	list()
	require.LessOrEqual(t, list(), few)
}

func TestClientsProjectOffersItsVendorNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	site := circle.NewSite()
	project := stocked(circle, stockLine(circle, site, "PSU", 1))
	id := project["projectID"].(string)
	require.ElementsMatch(t, []string{"updateProject", "setInventory", "startImport", "importInventory", "exportInventory", "createTask", "createTasks"}, circle.Actions(id))

	task := circle.NewTaskWith(site, project)
	circle.HandOver(task, vendor).OK()
	require.Empty(t, vendor.Actions(id))
	require.Empty(t, vendor.Actions(site))
	require.Equal(t, []string{"exportInventory"}, s.As("corporate").Actions(id))
	vendor.Call("updateProject", V{"id": id, "input": V{"name": "Ours"}}).Fails(fault.Forbidden)

	require.Equal(t, "false", circle.Show(id, "canBeArchived"))
	circle.Create("cancelTask", task.Input())
	require.Equal(t, "true", circle.Show(id, "canBeArchived"))
	circle.Call("updateProject", V{"id": id, "input": V{"archived": true}}).OK()
	require.ElementsMatch(t, []string{"updateProject", "exportInventory"}, circle.Actions(id))
}

func TestDesignListsItsNextSteps(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	planner := circle.NewColleague("planner", permission.ProjectsRead, permission.ProjectsManage)
	id := circle.Create("createProject", V{"name": rand.Text(), "kind": "DISMANTLE"})
	project, model := V{"projectID": id}, circle.Model("PSU")
	inputs := map[string]V{
		"validateDesign": project, "approveDesign": project, "createTasks": project,
		"setInventory": With(project, "items", []V{stockLine(circle, circle.NewSite(), "PSU", 1)}),
	}
	expect := func(c *Client, steps ...string) {
		t.Helper()
		listed := requireRefusedUnlessListed(t, c, id, inputs)
		require.ElementsMatch(t, steps, slices.DeleteFunc(listed, func(name string) bool { return inputs[name] == nil }))
	}

	expect(circle, "validateDesign")
	circle.Create("updateDesign", V{"projectID": id, "categoryIDs": []string{circle.Show(model, "category.id")}, "models": []V{{"modelID": model}}})
	circle.Mutate("validateDesign", project).OK()
	expect(planner, "validateDesign")
	expect(circle, "validateDesign", "approveDesign")
	circle.Create("approveDesign", project)
	expect(planner, "setInventory")
	expect(circle, "setInventory", "createTasks")
}

func TestConflictOffersADecisionOnlyToThoseWhoMayDecide(t *testing.T) {
	t.Parallel()
	s := Start(t)
	subvendor, crew := s.As("subvendor"), s.As("crew")
	task := s.SendToCrew(s.As("circle").NewTask(1))
	loser := pushed(crew, Queued(task.Items[0], "A", ago(time.Minute)))[0]
	winner := pushed(s.As("technician"), Queued(task.Items[0], "B", time.Now()))[0]
	deciders := func(id string) (names []string) {
		for _, name := range []string{"corporate", "circle", "vendor", "subvendor", "crew", "technician"} {
			listed := requireRefusedUnlessListed(t, s.As(name), id, map[string]V{"reviewEvidence": {"evidenceID": id, "accept": true}})
			if slices.Contains(listed, "reviewEvidence") {
				names = append(names, name)
			}
		}
		return names
	}

	require.Empty(t, deciders(winner))
	require.Equal(t, []string{"circle", "vendor", "subvendor", "crew"}, deciders(loser))
	subvendor.Call("updateRelationship", V{"id": subvendor.RelationshipWith(crew), "input": V{"rights": []string{"PERFORM"}}}).OK()
	require.Equal(t, []string{"circle", "vendor", "subvendor"}, deciders(loser))
	subvendor.Create("approveTask", task.Input())
	require.Equal(t, []string{"circle", "vendor"}, deciders(loser))
	s.As("vendor").Create("reviewEvidence", V{"evidenceID": loser, "accept": true})
}

func TestCatalogueSitesAndTeamsAreEditedOnlyByTheirOwners(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, corporate := s.As("circle"), s.As("corporate")
	for list, mutation := range map[string]string{
		"equipmentModels(where: {builtIn: false})":     "updateEquipmentModel",
		"equipmentCategories(where: {builtIn: false})": "updateEquipmentCategory",
		"regions": "updateRegion",
		"sites":   "updateSite",
	} {
		id := circle.First(list)
		require.Contains(t, circle.Actions(id), mutation)
		require.Empty(t, corporate.Actions(id), mutation)
		corporate.Call(mutation, V{"id": id, "input": V{"name": "Ours"}}).Fails(fault.Forbidden)
	}
	require.Empty(t, circle.Actions(circle.Model("PSU")))
	require.Equal(t, []string{"updateTeam"}, s.As("crew").Actions(s.As("crew").Team()))
	require.Empty(t, s.As("technician").Actions(s.As("crew").Team()))
}
