package tenancy_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func role(id string) V { return V{"designationID": id} }

func memberOf(c *Client) V { return V{"memberID": c.Viewer().MemberID} }

func holds(c *Client) []string { return Strings(c.Query(whoAmI).Get("viewer.permissions")) }

func appoint(by, whom *Client, appointments ...V) *Response {
	return by.Mutate("setAppointments", With(memberOf(whom), "appointments", append([]V{}, appointments...)))
}

func TestInvitationTellsNothingUntilItIsAccepted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, nobody := s.As("crew"), s.Anonymous()
	invite := func(mailbox string) string {
		return crew.Mutate("inviteMember", Invitee(mailbox), "status user { name }").Body
	}
	require.Equal(t, invite("new"), invite("outsider"))
	crew.Mutate("inviteMember", Invitee("NEW")).FailsAt(fault.Conflict, "email")

	lost, member := V{"token": s.MailedToken("new")}, V{"memberID": crew.First(`members(where: {email: "new@demo.example"})`)}
	require.JSONEq(t, `{"tenantName": "Sample Field Crew", "needsAccount": true}`, nobody.Ask("invitation", lost, "tenantName needsAccount").OK().Raw)
	nobody.Mutate("acceptInvitation", lost).FailsAt(fault.InvalidInput, "name", "password")
	crew.Create("resendInvitation", member)
	nobody.Ask("invitation", lost).Fails(fault.NotFound)

	withdrawn := V{"token": s.MailedToken("new")}
	crew.Create("deactivateMember", member)
	nobody.Mutate("acceptInvitation", withdrawn).Fails(fault.NotFound)
	crew.Create("reactivateMember", member)
	require.Equal(t, crew.ID(), s.Accept("new").ID())
}

func TestDeactivationEndsAccessAtOnceOnEveryServer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician := Start(t, Options{DatabaseURL: s.DatabaseURL}).As("technician")
	member, stream := memberOf(technician), watching(technician)
	s.As("crew").Create("deactivateMember", member)
	stream.Next().Fails(fault.Forbidden)
	technician.Do(whoAmI).Fails(fault.Forbidden)
	require.Contains(t, refusedAtSignIn(s, "technician"), "deactivated")
	s.As("crew").Create("reactivateMember", member)
	require.Contains(t, holds(technician), "tasks.perform")
}

func TestLastSuperAdminCannotBeRemovedOrLimited(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew := s.As("crew")
	superAdmin := role(crew.Designation("Super Admin"))
	crew.Create("inviteMember", Invitee("invited", superAdmin))
	crew.Employ("temporary", With(superAdmin, "endsAt", In(time.Hour)))
	s.WritesNothing(func() {
		crew.Mutate("deactivateMember", memberOf(crew)).Fails(fault.Conflict)
		crew.Mutate("setMemberPermissions", With(memberOf(crew), "restrictions", []string{"people.manage"})).Fails(fault.Conflict)
		appoint(crew, crew).Fails(fault.Conflict)
		for field, value := range (V{
			"endsAt": In(time.Hour), "startsAt": In(time.Hour), "removed": []string{"people.manage"}, "scope": V{"categories": []string{"tasks"}},
		}) {
			appoint(crew, crew, With(superAdmin, field, value)).Fails(fault.Conflict)
		}
		crew.Call("updateDesignation", V{"id": superAdmin["designationID"], "input": V{"name": "Boss"}}).Fails(fault.Forbidden)
		crew.Call("deleteDesignation", V{"id": superAdmin["designationID"]}).Fails(fault.Forbidden)
	})

	admins := []*Client{crew, s.Accept("invited")}
	members := []V{memberOf(admins[0]), memberOf(admins[1])}
	require.Equal(t, []fault.Code{"", fault.Conflict}, AtOnce(2, func(i int) *Response { return admins[i].Mutate("deactivateMember", members[i]) }))
}

func TestNobodyGivesWhatTheyDoNotHold(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	bhopal, limit := V{"regionIDs": []string{circle.First("regions")}}, V{"amount": "1000", "currency": "INR"}
	reader, buyer := role(circle.NewDesignation("Reader", permission.SitesRead)), role(circle.NewDesignation("Buyer", permission.TermsManage))
	planner, approver := role(circle.NewDesignation("Planner", permission.TasksRead)), role(circle.NewDesignation("Approver", permission.With(permission.Approves)...))
	clerk := circle.Employ("clerk",
		role(circle.NewDesignation("Clerk", permission.PeopleRead, permission.PeopleManage, permission.DesignationsManage)),
		With(reader, "scope", bhopal), With(buyer, "spendingLimit", limit), With(planner, "endsAt", In(time.Hour)), With(approver, "approvalLevel", 5))
	circle.Create("createDelegation", V{"delegateID": clerk.Viewer().MemberID, "permissions": []string{"audit.read"}, "endsAt": In(time.Hour)})
	other, auditor, gone := circle.Employ("other"), circle.NewColleague("auditor", permission.AuditRead), memberOf(circle.NewColleague("gone", permission.AuditRead))
	circle.Create("setMemberPermissions", With(memberOf(auditor), "restrictions", []string{"audit.read"}))
	circle.Create("deactivateMember", gone)
	redefine := func(appointment V, input V) *Response {
		return clerk.Call("updateDesignation", V{"id": appointment["designationID"], "input": input})
	}
	s.WritesNothing(func() {
		for why, refusal := range map[string]*Response{
			"wider scope":           appoint(clerk, other, reader),
			"higher spending limit": appoint(clerk, other, With(buyer, "spendingLimit", With(limit, "amount", "1000.01"))),
			"for longer":            appoint(clerk, other, planner),
			"higher approval level": appoint(clerk, other, With(approver, "approvalLevel", 6)),
			"approval level than":   redefine(reader, V{"approvalLevel": 6}),
			"teams.read":            appoint(clerk, other, With(With(reader, "scope", bhopal), "added", []string{"teams.read"})),
			"terms.read":            clerk.Mutate("setMemberPermissions", With(memberOf(clerk), "extras", []string{"terms.read"})),
			"audit.read, which":     clerk.Mutate("setMemberPermissions", memberOf(auditor)),
			"give audit.read":       clerk.Mutate("reactivateMember", gone),
			"keys.manage":           redefine(reader, V{"permissions": []string{"keys.manage"}}),
			"tenant.export":         clerk.Mutate("createDesignation", V{"name": "New", "permissions": []string{"tenant.export"}}),
			"cannot give":           clerk.Mutate("applyStarterSet", V{"set": "GENERAL"}),
			"make or change":        clerk.Mutate("inviteMember", Invitee("new", role(circle.Designation("Super Admin")))),
			"only a Super Admin":    clerk.Mutate("deactivateMember", memberOf(circle)),
		} {
			require.Contains(t, refusal.Fails(fault.Forbidden).Get("message").Str, why)
		}
	})
	arera := V{"siteIDs": []string{circle.First(`sites(where: {code: "MP-BPL-001"})`)}}
	appoint(clerk, other, With(reader, "scope", arera), With(buyer, "spendingLimit", limit), With(planner, "endsAt", In(time.Minute))).OK()
	clerk.Create("deactivateMember", memberOf(auditor))
}

func TestSupervisorManagesOnlySubordinatesWithinScope(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	bhopal, technician := V{"regionIDs": []string{circle.First("regions")}}, role(circle.Designation("Technician"))
	own, elsewhere := manager.Employ("own", With(technician, "scope", bhopal)), circle.Employ("elsewhere", technician)
	peer := With(role(circle.Designation("Project Manager")), "scope", bhopal)
	others := []*Client{elsewhere, circle.Employ("peer", peer), circle.Employ("unplaced"), manager, circle}
	s.WritesNothing(func() {
		for _, other := range others {
			manager.Mutate("deactivateMember", memberOf(other)).Fails(fault.Forbidden)
		}
		appoint(manager, own, peer).Fails(fault.Forbidden)
		appoint(manager, own, technician).Fails(fault.Forbidden)
	})
	appoint(manager, own, With(role(circle.Designation("Supervisor")), "scope", bhopal)).OK()
	manager.Create("deactivateMember", memberOf(own))
}

func TestDelegationLendsWhatTheLenderHoldsForItsPeriod(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	deputy, third := circle.NewColleague("deputy", permission.PeopleRead, permission.PeopleDelegate), circle.Employ("third")
	lend := func(to *Client, name string) V {
		return V{"delegateID": to.Viewer().MemberID, "permissions": []string{name}, "endsAt": In(time.Hour)}
	}
	manager.Create("createDelegation", With(lend(deputy, "tasks.read"), "startsAt", In(time.Minute)))
	loan := manager.Create("createDelegation", lend(deputy, "sites.read"))
	require.Equal(t, []string{"MP-BPL-001", "MP-BPL-002", "MP-BPL-003", "MP-BPL-004", "MP-GWL-001"}, deputy.List("sites", "code"))
	require.NotContains(t, holds(deputy), "tasks.read")
	s.WritesNothing(func() {
		deputy.Mutate("createDelegation", lend(third, "sites.read")).Fails(fault.Forbidden)
		manager.Mutate("createDelegation", lend(deputy, "terms.read")).Fails(fault.Forbidden)
		manager.Mutate("createDelegation", With(lend(manager, "sites.read"), "endsAt", In(-time.Hour))).FailsAt(fault.InvalidInput, "delegateID", "endsAt")
		deputy.Call("revokeDelegation", V{"id": loan}).Fails(fault.Forbidden)
	})
	circle.Create("setMemberPermissions", With(memberOf(manager), "restrictions", []string{"sites.read"}))
	require.NotContains(t, holds(deputy), "sites.read")
	circle.Create("setMemberPermissions", memberOf(manager))
	require.Contains(t, holds(deputy), "sites.read")
	manager.Call("revokeDelegation", V{"id": loan}).OK()
	require.NotContains(t, holds(deputy), "sites.read")
}

func TestAppointmentEndsByItselfThoughRightsAreCached(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	temporary := circle.Employ("temporary")
	appoint(circle, temporary, With(role(circle.Designation("Technician")), "endsAt", In(4*time.Second))).OK()
	require.NotEmpty(t, holds(temporary))
	require.Len(t, WithoutCallerChanges(s.Statements(func() { temporary.Query(`{ viewer { permissions } }`) })), 1)
	Eventually(t, func() bool { return len(holds(temporary)) == 0 })
}

func TestDesignationsFormATree(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor := s.As("vendor")
	require.Equal(t, []string{"Super Admin"}, vendor.List("designations", "name"))
	for _, set := range []string{"GENERAL", "GENERAL", "FIELD_OPERATIONS", "ISP"} {
		vendor.Mutate("applyStarterSet", V{"set": set}).OK()
	}
	require.Len(t, vendor.List("designations", "name"), 13)
	move := func(name, under string) *Response {
		return vendor.Call("updateDesignation", V{"id": vendor.Designation(name), "input": V{"parentID": vendor.Designation(under)}})
	}
	vendor.Employ("bot", role(vendor.Designation("Bot")))
	s.WritesNothing(func() {
		move("Admin", "Viewer").FailsAt(fault.InvalidInput, "parentID")
		move("Admin", "Admin").FailsAt(fault.InvalidInput, "parentID")
		vendor.Mutate("createDesignation", V{"name": "admin", "permissions": []string{}}).FailsAt(fault.Conflict, "name")
		vendor.Mutate("createDesignation", V{"name": "", "permissions": []string{"x"}, "approvalLevel": 101, "spendingLimit": V{"amount": "-1", "currency": "INR"}}).
			FailsAt(fault.InvalidInput, "name", "permissions.0", "approvalLevel", "spendingLimit.amount")
		for _, used := range []string{"Editor", "Bot"} {
			vendor.Call("deleteDesignation", V{"id": vendor.Designation(used)}).Fails(fault.Conflict)
		}
	})
	move("Editor", "Technician").OK()
	require.Equal(t, []string{"5", "6"}, vendor.List(`designations(where: {nameIn: ["Editor", "Viewer"]})`, "level"))
}

func TestOwnPermissionsAreHeldScopedAndExplained(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	const issue = "custom.stores.issue"
	require.Contains(t, holds(circle), issue)
	require.Contains(t, Strings(s.As("manager").Ask("permissions", nil, "name").OK().Get("#.name")), issue)
	s.As("vendor").Mutate("createDesignation", V{"name": "New", "permissions": []string{issue}}).FailsAt(fault.InvalidInput, "permissions.0")

	storeman := role(circle.NewDesignation("Storeman", issue, permission.SitesRead, permission.AuditRead))
	keeper := circle.Employ("keeper", With(storeman, "scope", V{"regionIDs": []string{circle.First("regions")}}))
	ask := func(name, siteCode string) string {
		input := With(memberOf(keeper), "permission", name)
		if siteCode != "" {
			input["siteID"] = circle.First(`sites(where: {code: "` + siteCode + `"})`)
		}
		answer := circle.Ask("explainPermission", V{"input": input}, "allowed summary reasons { verdict }").OK()
		return fmt.Sprint(answer.Get("allowed"), Strings(answer.Get("reasons.#.verdict")), answer.Get("summary"))
	}
	require.Equal(t, "true [GRANTED] Storeman gives it.", ask(issue, "MP-BPL-001"))
	require.Equal(t, "false [OUT_OF_SCOPE] Storeman has it, but its scope does not reach this.", ask(issue, "MP-GWL-001"))
	require.Contains(t, ask("audit.read", ""), "false [OUT_OF_SCOPE]")
	require.Equal(t, "false [] No designation, extra or delegation names terms.read.", ask("terms.read", ""))
	appoint(circle, keeper, With(storeman, "removed", []string{issue}), With(storeman, "startsAt", In(time.Hour))).OK()
	require.Contains(t, ask(issue, ""), "false [OVERRIDDEN OUT_OF_PERIOD]")
	circle.Create("setMemberPermissions", With(With(memberOf(keeper), "extras", []string{issue}), "restrictions", []string{"sites.read"}))
	require.Equal(t, "true [OVERRIDDEN OUT_OF_PERIOD GRANTED] Extras gives it.", ask(issue, ""))
	require.Contains(t, ask("sites.read", ""), "false [RESTRICTED RESTRICTED]")

	circle.Call("deleteCustomPermission", V{"id": circle.First("customPermissions")}).Fails(fault.Conflict)
	circle.Call("deletePermissionCategory", V{"id": circle.First("permissionCategories")}).Fails(fault.Conflict)
}
