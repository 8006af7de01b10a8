package tenancy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestOnlyOperatorsCreateTenants(t *testing.T) {
	t.Parallel()
	s := Start(t)
	input := V{"kind": "CIRCLE", "name": "New circle", "corporateID": s.As("corporate").Viewer().TenantID, "admin": Person("new")}
	s.WritesNothing(func() {
		s.As("corporate").Mutate("createTenant", input).Fails(fault.Forbidden)
		s.Anonymous().Mutate("createTenant", input).Fails(fault.Unauthenticated)

		operator := s.As("operator")
		operator.Mutate("createTenant", V{"kind": "CIRCLE", "name": " ", "admin": V{"email": "nope", "name": "A", "password": "short"}}).
			FailsAt(fault.InvalidInput, "name", "corporateID", "admin.email", "admin.password")
		operator.Mutate("createTenant", With(input, "corporateID", s.As("vendor").Viewer().TenantID)).FailsAt(fault.InvalidInput, "corporateID")
		operator.Mutate("createTenant", With(input, "kind", "PLATFORM")).FailsAt(fault.InvalidInput, "kind", "corporateID")
		operator.Mutate("createTenant", With(input, "admin", Person("CIRCLE"))).FailsAt(fault.Conflict, "admin.email")
	})
	s.As("operator").Create("createTenant", input)
	require.Equal(t, "Sample Mobile", s.As("new").Query(`{ viewer { tenant { corporate { name } } } }`).Get("viewer.tenant.corporate.name").Str)
}

func TestSlugsAreUniqueDNSLabels(t *testing.T) {
	t.Parallel()
	operator := Start(t).As("operator")
	for i, c := range [][2]string{
		{"Rao's Towers", "raos-towers"},
		{"RAO’S  TOWERS!", "raos-towers-2"},
		{"Télécom & Fils", "telecom-fils"},
		{"दूरसंचार", "tenant"},
		{strings.Repeat("abcd ", 40), strings.Repeat("abcd-", 9) + "abcd"},
	} {
		created := operator.Mutate("createTenant", V{"kind": "VENDOR", "name": c[0], "admin": Person(fmt.Sprint("admin", i))}, "slug").OK()
		require.Equal(t, c[1], created.Get("slug").Str)
	}
}

func TestOperatorsSeeTenantsAndNoneOfTheirWork(t *testing.T) {
	t.Parallel()
	seen := Start(t).As("operator").Query(`{ tenants { totalCount } sites { totalCount } tasks { totalCount } relationships { totalCount } }`)
	require.JSONEq(t, `{"tenants": {"totalCount": 12}, "sites": {"totalCount": 0}, "tasks": {"totalCount": 0}, "relationships": {"totalCount": 0}}`, seen.Raw)
}

func TestNobodyGivesARoleAboveTheirOwn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	roles := crew.Query(`{ designations { nodes { id name } } }`).Get("designations.nodes")
	superAdmin, technician := roles.Get(`#(name="Super Admin").id`).Str, roles.Get(`#(name="Technician").id`).Str
	recruiter := crew.NewColleague("recruiter", permission.PeopleRead, permission.PeopleManage,
		permission.SitesRead, permission.TeamsRead, permission.TasksRead, permission.TasksPerform)
	reader := crew.NewColleague("reader", permission.PeopleRead)
	s.WritesNothing(func() {
		recruiter.Mutate("addMember", V{"person": Person("new"), "designationID": superAdmin}).Fails(fault.Forbidden)
		reader.Mutate("addMember", V{"person": Person("new"), "designationID": technician}).Fails(fault.Forbidden)
		recruiter.Mutate("addMember", V{"person": Person("outsider"), "designationID": technician}).FailsAt(fault.Conflict, "person.email")
	})
	added := recruiter.Mutate("addMember", V{"person": Person("new"), "designationID": technician}, "user { email } designations { nodes { name } }").OK()
	require.JSONEq(t, `{"user": {"email": "new@demo.example"}, "designations": {"nodes": [{"name": "Technician"}]}}`, added.Raw)
}
