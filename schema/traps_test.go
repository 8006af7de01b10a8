package schema_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/site"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

func disableRowSecurity(s *Server) {
	for _, entity := range ent.Entities {
		s.Exec("ALTER TABLE " + entity.Table + " DISABLE ROW LEVEL SECURITY")
	}
}

func TestEdgeFilterCannotProbeAnotherTenantsRows(t *testing.T) {
	t.Parallel()
	s := Start(t)
	disableRowSecurity(s)
	const byTeam = `{ tasks(where: {hasTeamWith: {nameContains: "Bhopal"}}) { totalCount } }`
	require.EqualValues(t, 4, s.As("crew").Query(byTeam).Get("tasks.totalCount").Int())
	require.Zero(t, s.As("circle").Query(byTeam).Get("tasks.totalCount").Int(), "the circle sees the tasks, and not the crew's team")

	const byTop = `{ relationships(where: {hasParentWith: {hasClientWith: {nameContains: "MPCG"}}}) { totalCount } }`
	require.EqualValues(t, 1, s.As("vendor").Query(byTop).Get("relationships.totalCount").Int())
	require.Zero(t, s.As("subvendor").Query(byTop).Get("relationships.totalCount").Int())
}

func TestEdgeFilterCannotProbeWhatAPermissionHides(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const bySite = `{ tasks(where: {hasSitesWith: {code: "MP-BPL-001"}}) { totalCount } }`
	require.EqualValues(t, 1, s.As("circle").Query(bySite).Get("tasks.totalCount").Int())
	require.Zero(t, s.As("circle").NewColleague("clerk", permission.TasksRead).Query(bySite).Get("tasks.totalCount").Int())
}

func TestUpdateThatChangesNothingDoesNotReturnAnotherTenantsRow(t *testing.T) {
	t.Parallel()
	s := Start(t)
	id := s.As("circle").NewSite()
	disableRowSecurity(s)
	s.As("outsider").Do(`mutation($id: ID!) { updateSite(id: $id, input: {}) { name } }`, V{"id": id}).Fails(fault.NotFound)

	err := s.Services.DB.InTx(s.As("outsider").Context(), func(ctx context.Context) error {
		return s.Services.DB.Site.UpdateOneID(id).Exec(ctx)
	})
	require.True(t, ent.IsNotFound(err), err)
}

func TestReadingDoesNotImplyWriting(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(1))
	s.WritesNothing(func() {
		for _, reader := range []string{"vendor", "corporate"} {
			require.True(t, s.As(reader).Sees(task.SiteID))
			s.As(reader).Do(`mutation($id: ID!) { updateSite(id: $id, input: {name: "Mine"}) { id } }`, V{"id": task.SiteID}).Fails(fault.Forbidden)

			// Nor does row security let them, with the policy off.
			changed, err := store.Atomic(withoutPolicy(s.As(reader).Context()), s.Services.DB,
				s.Services.DB.Site.Update().Where(site.ID(task.SiteID)).SetName("Mine").Save)
			require.NoError(t, err)
			require.Zero(t, changed)
		}
		s.As("corporate").Mutate("recallTask", task.Input()).Fails(fault.Forbidden)
	})
}

func TestForeignIDAmongOwnOnesIsRefusedByItsPath(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	own, foreign := circle.NewSite(), s.As("outsider").NewSite()
	s.WritesNothing(func() {
		circle.Mutate("createTask", V{
			"title": "Mixed", "siteIDs": []string{own},
			"checklist": []V{{"siteID": own, "equipment": "PSU"}, {"siteID": foreign, "equipment": "PSU"}},
		}).FailsAt(fault.NotFound, "checklist.1.siteID")
		// One value stands for a list of one, and a literal is checked like a variable.
		circle.Do(`mutation { createTeam(input: {name: "Poached", memberIDs: "`+s.As("technician").Viewer().MemberID+`"}) { id } }`).
			FailsAt(fault.NotFound, "memberIDs.0")
	})
}

func TestToManyEdgeCannotWriteItsChildren(t *testing.T) {
	t.Parallel()
	s := Start(t)
	own, foreign := s.As("outsider").NewTask(1), s.As("circle").NewTask(1)
	disableRowSecurity(s)
	s.WritesNothing(func() {
		err := s.Services.DB.InTx(s.As("outsider").Context(), func(ctx context.Context) error {
			return s.Services.DB.Task.UpdateOneID(own.ID).AddSiteIDs(foreign.SiteID).Exec(ctx)
		})
		require.ErrorContains(t, err, "to-many edge")
	})
}

func TestRowCannotBeCreatedForAnotherTenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	victim, task := s.As("circle").Viewer().TenantID, s.As("circle").NewTask(1)
	disableRowSecurity(s)
	for _, create := range []func(context.Context) error{
		s.Services.DB.Team.Create().SetTenantID(victim).SetName("Planted").Exec,
		s.Services.DB.TaskSite.Create().SetTaskID(task.ID).SetSiteID(s.As("outsider").NewSite()).Exec,
		s.Services.DB.Grant.Create().SetTenantID(s.As("outsider").Viewer().TenantID).SetResourceID(task.ID).SetSourceID("x").SetWritable(true).Exec,
	} {
		err := s.Services.DB.InTx(s.As("outsider").Context(), create)
		require.True(t, fault.Is(err, fault.Forbidden), err)
	}
}

func TestHiddenTargetOfARequiredEdgeLeavesItsParent(t *testing.T) {
	t.Parallel()
	s := Start(t)
	clerk := s.As("circle").NewColleague("clerk", permission.TasksRead)
	row := clerk.Query(`{ verifications(first: 1) { nodes { equipment site { code } task { sites { totalCount } } } } }`).Get("verifications.nodes.0")
	require.JSONEq(t, `{"equipment": "RBS-2204", "site": null, "task": {"sites": {"totalCount": 0}}}`, row.Raw)
	clerk.Do(`{ sites { totalCount } }`).Fails(fault.Forbidden)
}

func TestIDPrefixesAreUnique(t *testing.T) {
	t.Parallel()
	s := Start(t)
	seen := map[string]string{}
	for _, entity := range ent.Entities {
		require.Empty(t, seen[entity.IDPrefix], entity.Name)
		seen[entity.IDPrefix] = entity.Name
		for _, id := range s.Column("SELECT id FROM " + entity.Table) {
			require.True(t, strings.HasPrefix(id, entity.IDPrefix+"_"), id)
		}
	}
}
