package fieldwork_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func status(c *Client, task Task) string { return c.Node(task.ID, "status").Get("status").Str }

func TestVendorSeesOnlyTheTasksHandedToItAndTheirSites(t *testing.T) {
	t.Parallel()
	s := Start(t)
	chain := []string{"MP-BPL-001", "MP-BPL-002", "MP-BPL-003", "MP-IDR-001", "MP-IDR-002"}
	circle := slices.Concat(chain, []string{"MP-BPL-004", "CG-RPR-001", "MP-JBP-001", "MP-GWL-001"})
	for caller, want := range map[string]struct {
		sites []string
		tasks int64
	}{
		"corporate": {append([]string{"GJ-AMD-001", "MU-AND-001"}, circle...), 7},
		"circle":    {circle, 6},
		"gujarat":   {[]string{"GJ-AMD-001"}, 1},
		"vendor":    {chain, 4}, "subvendor": {chain, 4}, "crew": {chain, 4}, "technician": {chain, 4},
		"backup":   {[]string{"CG-RPR-001"}, 1},
		"outsider": {[]string{"KL-COK-001"}, 2},
	} {
		seen := s.As(caller).Query(`{ sites { nodes { code } } tasks { totalCount } }`)
		require.ElementsMatch(t, want.sites, Strings(seen.Get("sites.nodes.#.code")), caller)
		require.Equal(t, want.tasks, seen.Get("tasks.totalCount").Int(), caller)
	}
}

func TestSharedSiteDoesNotShowAnotherVendorsTask(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	first := circle.NewTask(1)
	second := circle.NewTaskAt(first.SiteID, 1)
	circle.HandOver(first, s.As("vendor")).OK()
	circle.HandOver(second, s.As("backup")).OK()
	require.Equal(t, []string{first.ID}, Strings(s.As("vendor").Node(first.SiteID, "tasks { nodes { id } }").Get("tasks.nodes.#.id")))
}

func TestClientSeesHowWorkStandsAndNotTheVendorsPeople(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(2))
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
	const selection = `holder { name } team { name } handovers { nodes { level } } verifications(first: 1) { nodes { result verifiedBy { name } } }`
	require.JSONEq(t, `{"holder": {"name": "Sample Field Crew"}, "team": null, "handovers": {"nodes": [{"level": 1}, {"level": 2}, {"level": 3}]},
		"verifications": {"nodes": [{"result": "FOUND", "verifiedBy": null}]}}`, s.As("circle").Node(task.ID, selection).Raw)
	require.JSONEq(t, `{"holder": {"name": "Sample Field Crew"}, "team": {"name": "Bhopal team"}, "handovers": {"nodes": [{"level": 3}]},
		"verifications": {"nodes": [{"result": "FOUND", "verifiedBy": {"name": "Sample technician"}}]}}`, s.As("crew").Node(task.ID, selection).Raw)
}

func TestTaskKeptInHouse(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, technician := s.As("crew"), s.As("technician")
	task := crew.NewTask(1)
	offer := V{"taskID": task.ID, "teamID": crew.Team()}
	refused := crew.Mutate("offerTask", offer).Fails(fault.Conflict)
	require.JSONEq(t, `{"status": "CREATED", "allowedFrom": ["ALLOCATED", "ASSIGNING"]}`, refused.Get("extensions.details").Raw)

	require.Equal(t, "ALLOCATED", crew.Mutate("keepTaskInHouse", task.Input(), "status").OK().Get("status").Str)
	require.Equal(t, "ASSIGNING", crew.Mutate("offerTask", offer, "status").OK().Get("status").Str)
	technician.Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).Fails(fault.Conflict)
	require.Equal(t, "ASSIGNED", technician.Mutate("acceptTask", task.Input(), "status").OK().Get("status").Str)
	technician.Create("verifyEquipment", Finding(task.Items[0], "NOT_FOUND"))
	require.Equal(t, "DONE", status(crew, task))
	for _, step := range []string{"recallTask", "cancelTask", "acceptTask", "keepTaskInHouse"} {
		crew.Mutate(step, task.Input()).Fails(fault.Conflict)
	}
}

func TestTaskGoesToOneVendorEvenWhenHandedOverTwiceAtOnce(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendors := s.As("circle"), []*Client{s.As("vendor"), s.As("backup")}
	task := circle.NewTask(1)
	codes := AtOnce(4, func(i int) *Response { return circle.HandOver(task, vendors[i%2]) })
	require.Equal(t, []fault.Code{"", fault.Forbidden, fault.Forbidden, fault.Forbidden}, codes)
	require.NotEqual(t, vendors[0].Sees(task.ID), vendors[1].Sees(task.ID))
}

func TestTaskStaysInTheChainThatItCameDown(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	task, own := circle.NewTask(1), vendor.NewTask(1)
	circle.HandOver(task, vendor).OK()
	separate := vendor.Hire(s.As("rigger"), "")
	offered := vendor.Create("inviteVendor", Offer(s.As("backup"), circle.RelationshipWith(vendor)))
	through := func(id string) *Response {
		return vendor.Mutate("handOverTask", V{"taskID": task.ID, "relationshipID": id})
	}
	s.WritesNothing(func() {
		through(separate).FailsAt(fault.InvalidInput, "relationshipID")
		through(offered).FailsAt(fault.Conflict, "relationshipID")
		through(s.As("subvendor").RelationshipWith(s.As("crew"))).FailsAt(fault.Forbidden, "relationshipID")
		vendor.HandOver(own, s.As("subvendor")).FailsAt(fault.InvalidInput, "relationshipID")
		// Nor can a vendor pass its client's site on in a task of its own.
		vendor.Mutate("createTask", V{"title": "Copy", "siteIDs": []string{task.SiteID}, "checklist": []V{{"equipment": "PSU"}}}).
			FailsAt(fault.Forbidden, "siteIDs")
	})
}

func TestRecallEndsAccessBelowAndKeepsTheEvidence(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := s.SendToCrew(circle.NewTask(2))
	s.As("technician").Create("verifyEquipment", Finding(task.Items[0], "FOUND"))

	recalled := s.As("vendor").Mutate("recallTask", task.Input(), "status holder { name } team { id } progress { level found }").OK()
	require.JSONEq(t, `{"status": "ALLOCATED", "holder": {"name": "Sample Infra"}, "team": null, "progress": {"level": 1, "found": 1}}`, recalled.Raw)
	for _, below := range []string{"subvendor", "crew", "technician"} {
		for _, id := range []string{task.ID, task.SiteID, task.Items[0]} {
			require.False(t, s.As(below).Sees(id), below, id)
		}
	}
	s.As("technician").Mutate("verifyEquipment", Finding(task.Items[1], "FOUND")).Fails(fault.NotFound)
	record := s.As("crew").Query(`{ handovers(last: 1) { nodes { recalledAt task { id } } } }`).Get("handovers.nodes.0")
	require.NotEmpty(t, record.Get("recalledAt").Str)
	require.False(t, record.Get("task").IsObject())
	s.As("vendor").Mutate("recallTask", task.Input()).Fails(fault.Conflict)

	require.Equal(t, "CREATED", circle.Mutate("recallTask", task.Input(), "status").OK().Get("status").Str)
	circle.HandOver(task, s.As("backup")).OK()
	require.Len(t, s.As("backup").Node(task.ID, "handovers { nodes { id } }").Get("handovers.nodes").Array(), 1, "not its rival's")
}

func TestRecallLeavesASiteThatAnotherTaskStillShows(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	first := s.SendToCrew(circle.NewTask(1))
	s.SendToCrew(circle.NewTaskAt(first.SiteID, 1))
	circle.Create("recallTask", first.Input())
	require.True(t, s.As("crew").Sees(first.SiteID))
}

func TestOnlyTheOwnerCancelsAndVendorsLearnOfIt(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(1))
	s.WritesNothing(func() {
		for _, caller := range []string{"vendor", "crew", "technician", "corporate"} {
			s.As(caller).Mutate("cancelTask", task.Input()).Fails(fault.Forbidden)
		}
		s.As("technician").Mutate("recallTask", task.Input()).Fails(fault.Forbidden)
	})
	s.As("circle").Create("cancelTask", task.Input())
	require.Equal(t, "CANCELLED", status(s.As("technician"), task))
	s.As("technician").Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).Fails(fault.Conflict)
}

func TestNewTaskIsChecked(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	sites := []string{circle.NewSite(), circle.NewSite()}
	good := V{"idempotencyKey": "k", "title": "Link", "siteIDs": sites, "checklist": []V{
		{"siteID": sites[0], "equipment": " IDU ", "plannedSerialNumber": "007"}, {"siteID": sites[1], "equipment": "ODU", "plannedSerialNumber": ""},
	}}
	reader := circle.NewColleague("reader", permission.TasksRead, permission.SitesRead)
	s.WritesNothing(func() {
		circle.Mutate("createTask", V{"title": "", "siteIDs": sites, "checklist": []V{{"equipment": strings.Repeat("x", 201)}}}).
			FailsAt(fault.InvalidInput, "title", "checklist.0.equipment", "checklist.0.siteID")
		circle.Mutate("createTask", V{"title": "Empty", "siteIDs": []string{}, "checklist": []V{}}).FailsAt(fault.InvalidInput, "siteIDs", "checklist")
		circle.Mutate("createTask", With(good, "siteIDs", append(sites[:2:2], sites[0]))).FailsAt(fault.InvalidInput, "siteIDs")
		circle.Mutate("createTask", With(good, "title", "a\x00b")).FailsAt(fault.InvalidInput, "title")
		reader.Mutate("createTask", good).Fails(fault.Forbidden)
	})
	const selection = "id sites { totalCount } verifications { nodes { equipment plannedSerialNumber result } }"
	created := circle.Mutate("createTask", good, selection).OK()
	require.JSONEq(t, `[{"equipment": "IDU", "plannedSerialNumber": "007", "result": "PENDING"},
		{"equipment": "ODU", "plannedSerialNumber": null, "result": "PENDING"}]`, created.Get("verifications.nodes").Raw)
	require.Equal(t, created.Raw, circle.Mutate("createTask", good, selection).OK().Raw)
}

func TestLargestTaskIsAccepted(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	input := V{"title": "Large", "siteIDs": []string{circle.NewSite()}, "checklist": slices.Repeat([]V{{"equipment": "PSU"}}, 5001)}
	circle.Mutate("createTask", input).FailsAt(fault.InvalidInput, "checklist")
	created := circle.Mutate("createTask", With(input, "checklist", slices.Repeat([]V{{"equipment": "PSU"}}, 5000)), "verifications { totalCount }")
	require.EqualValues(t, 5000, created.OK().Get("verifications.totalCount").Int())
}

func TestTeamMembersCanBeReplaced(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	task, team := s.SendToCrew(s.As("circle").NewTask(1)), crew.Team()
	update := func(by *Client, input V) *Response {
		return by.Do(`mutation($id: ID!, $input: UpdateTeamInput!) { updateTeam(id: $id, input: $input) { name members { totalCount } } }`,
			V{"id": team, "input": input})
	}
	crew.Mutate("createTeam", V{"name": "Bhopal team"}).FailsAt(fault.Conflict, "name")
	update(s.As("technician"), V{"name": "Mine"}).Fails(fault.Forbidden)
	require.JSONEq(t, `{"name": "North", "members": {"totalCount": 1}}`, update(crew, V{"name": "North", "memberIDs": nil}).OK().Get("updateTeam").Raw)
	require.Zero(t, update(crew, V{"memberIDs": []string{}}).OK().Get("updateTeam.members.totalCount").Int())
	s.As("technician").Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).Fails(fault.Forbidden)
}
