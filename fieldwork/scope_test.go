package fieldwork_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestOneDesignationNeverBorrowsAnothersScope(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	bhopal, indore := circle.First("regions"), circle.Create("createRegion", V{"name": "Indore"})
	editor := circle.Employ("editor",
		V{"designationID": circle.NewDesignation("Reader", permission.SitesRead, permission.TasksRead)},
		V{"designationID": circle.NewDesignation("Editor", permission.SitesManage, permission.TasksManage), "scope": V{"regionIDs": []string{bhopal}}})
	inside, outside := circle.First(`sites(where: {code: "MP-BPL-001"})`), circle.NewSite()
	site := V{"code": "N", "name": "New", "latitude": 1, "longitude": 1}
	both := V{"title": "Both", "siteIDs": []string{inside, outside}, "checklist": []V{{"siteID": inside, "equipment": "A"}, {"siteID": outside, "equipment": "B"}}}
	straddling := V{"taskID": circle.Create("createTask", both)}
	require.True(t, editor.Sees(outside))
	s.WritesNothing(func() {
		for _, refusal := range []*Response{
			editor.Call("updateSite", V{"id": outside, "input": V{"regionID": bhopal}}),
			editor.Call("updateSite", V{"id": inside, "input": V{"regionID": indore}}),
			editor.Call("updateSite", V{"id": inside, "input": V{"clearRegion": true}}),
			editor.Call("updateRegion", V{"id": indore, "input": V{"name": "Mine"}}),
			editor.Mutate("createSite", site),
			editor.Mutate("createRegion", V{"name": "Mine"}),
			editor.Upload("importSites", nil, []byte("code,lat,long\nMP-GWL-001,1,2\n"), "created"),
			editor.Mutate("createTask", both),
			editor.Mutate("cancelTask", straddling),
		} {
			refusal.Fails(fault.Forbidden)
		}
	})
	editor.Create("keepTaskInHouse", editor.NewTaskAt(editor.Create("createSite", With(site, "regionID", bhopal)), 1).Input())
}

func TestScopeHidesRowsFromListsCountsFiltersAndEdges(t *testing.T) {
	t.Parallel()
	manager := Start(t).As("manager")
	require.Equal(t, []string{"MP-BPL-001", "MP-BPL-002", "MP-BPL-003", "MP-BPL-004", "MP-GWL-001"}, manager.List("sites", "code"), "its region, and one site by a grant")
	require.JSONEq(t, `{"tasks": {"totalCount": 3}, "verifications": {"totalCount": 57}, "handovers": {"totalCount": 9}, "probe": {"totalCount": 0}}`,
		manager.Query(`{ tasks { totalCount } verifications { totalCount } handovers { totalCount }
			probe: tasks(where: {hasSitesWith: {codeContains: "IDR"}}) { totalCount } }`).Raw)
}

func TestVendorsTechnicianVerifiesOnlyAtTheSitesInScope(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, crew := s.As("circle"), s.As("crew")
	sites := []string{circle.NewSite(), circle.NewSite()}
	created := circle.Mutate("createTask", V{"title": "Link", "siteIDs": sites, "projectID": circle.First("projects"),
		"checklist": []V{{"siteID": sites[0], "equipment": "Near"}, {"siteID": sites[1], "equipment": "Far"}}}, "id verifications { nodes { id } }").OK()
	task := s.SendToCrew(Task{ID: created.Get("id").Str, Items: Strings(created.Get("verifications.nodes.#.id"))})
	technician, role := s.As("technician"), crew.Designation("Technician")
	limit := func(scope V) *Response {
		return crew.Mutate("setAppointments", V{"memberID": technician.Viewer().MemberID, "appointments": []V{{"designationID": role, "scope": scope}}})
	}
	limit(V{"siteIDs": []string{}}).FailsAt(fault.InvalidInput, "appointments.0.scope")
	limit(V{"regionIDs": sites[:1]}).FailsAt(fault.InvalidInput, "appointments.0.scope.regionIDs.0")

	limit(V{"siteIDs": sites[:1], "projectIDs": []string{crew.First("projects")}}).OK()
	require.JSONEq(t, `{"sites": {"totalCount": 1}, "verifications": {"nodes": [{"equipment": "Near"}]}}`,
		technician.Node(task.ID, "sites { totalCount } verifications { nodes { equipment } }").Raw)
	technician.Mutate("verifyEquipment", Finding(task.Items[1], "FOUND")).Fails(fault.NotFound)
	technician.Create("verifyEquipment", Finding(task.Items[0], "FOUND"))
}
