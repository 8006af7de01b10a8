package tenancy_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// attempts has valid arguments for each mutation that a record can list.
type attempts map[string]V

func withInput(fields V) V { return V{"input": fields} }

// requireActions checks that the record lists exactly the expected mutations, and that all of its others are refused.
func requireActions(t *testing.T, c *Client, id string, all attempts, expected ...string) {
	t.Helper()
	listed := c.Actions(id)
	require.ElementsMatch(t, expected, listed)
	for name, arguments := range all {
		if !slices.Contains(listed, name) {
			response := c.Call(name, arguments)
			require.Contains(t, []fault.Code{fault.Forbidden, fault.Conflict, fault.NotFound}, response.Code(), "%s is not listed: %s", name, response.Body)
		}
	}
}

// actionCase is a caller and a record in some state.
type actionCase struct {
	arrange func(s *Server) (caller *Client, id string)
	listed  []string
}

// checkActions runs each listed mutation too, on a server of its own, since each changes the state.
func checkActions(t *testing.T, attemptsOn func(s *Server, id string) attempts, cases map[string]actionCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			caller, id := c.arrange(s)
			requireActions(t, caller, id, attemptsOn(s, id), c.listed...)
			for i, mutation := range c.listed {
				if i > 0 {
					s = Start(t)
					caller, id = c.arrange(s)
				}
				caller.Call(mutation, attemptsOn(s, id)[mutation]).OK()
			}
		})
	}
}

func TestTenantListsWhatCanBeDoneToIt(t *testing.T) {
	t.Parallel()
	of := func(by, mailbox string) func(*Server) (*Client, string) {
		return func(s *Server) (*Client, string) { return s.As(by), s.As(mailbox).ID() }
	}
	applicant := func(s *Server) (*Client, string) {
		return s.As("operator"), s.As("operator").First("tenants(where: {status: PENDING_APPROVAL})")
	}
	checkActions(t, func(s *Server, id string) attempts {
		tenant := V{"tenantID": id}
		because := withInput(With(tenant, "reason", "A reason"))
		return attempts{
			"approveTenant": withInput(tenant), "restoreTenant": withInput(tenant), "rejectTenant": because, "suspendTenant": because, "beginInspection": because,
			"updateTenant":        V{"id": id, "input": V{}},
			"resetTOTPAsOperator": withInput(personIn(id, "rigger")),
			"inviteFounder":       withInput(With(tenant, "email", "right@demo.example")),
			"deleteTenant":        withInput(With(tenant, "confirmSlug", s.Column("SELECT slug FROM tenants WHERE id = $1", id)[0])),
		}
	}, map[string]actionCase{
		"a registration": {applicant, []string{"approveTenant", "rejectTenant", "updateTenant", "beginInspection"}},
		"a rejected registration": {func(s *Server) (*Client, string) {
			operator, id := applicant(s)
			operator.Create("rejectTenant", V{"tenantID": id, "reason": "A slip."})
			return operator, id
		}, []string{"approveTenant", "updateTenant", "beginInspection"}},
		"a suspended tenant": {func(s *Server) (*Client, string) {
			return s.As("operator"), s.As("operator").Create("suspendTenant", V{"tenantID": s.As("rigger").ID(), "reason": "Unpaid."})
		}, []string{"restoreTenant", "deleteTenant", "updateTenant", "beginInspection"}},
		"a circle of a suspended corporate": {func(s *Server) (*Client, string) {
			id := s.As("outsider").ID()
			s.As("operator").Create("suspendTenant", V{"tenantID": s.As("rival").ID(), "reason": "Unpaid."})
			return s.As("operator"), id
		}, []string{"updateTenant", "beginInspection"}},
		"a circle that nobody has joined": {func(s *Server) (*Client, string) {
			return s.As("corporate"), s.As("corporate").Create("addCircle", V{"code": "BIHAR", "adminEmail": "typo@demo.example"})
		}, []string{"inviteFounder", "deleteTenant", "updateTenant"}},
		"a tenant whose admin has an authenticator": {func(s *Server) (*Client, string) {
			turnOnTOTP(t, s.As("rigger"))
			return of("operator", "rigger")(s)
		}, []string{"suspendTenant", "deleteTenant", "updateTenant", "beginInspection", "resetTOTPAsOperator"}},
		"a circle, to its corporate": {of("corporate", "mumbai"), []string{"deleteTenant", "updateTenant"}},
		"a circle, to itself":        {of("circle", "circle"), []string{"updateTenant"}},
		"a vendor, to itself":        {of("rigger", "rigger"), []string{"deleteTenant", "updateTenant"}},
		"a vendor, to its client":    {of("circle", "vendor"), nil},
		"a tenant, to a technician":  {of("technician", "crew"), nil},
	})
}

func TestRelationshipListsWhatCanBeDoneToIt(t *testing.T) {
	t.Parallel()
	topLink := func(by string) func(*Server) (*Client, string) {
		return func(s *Server) (*Client, string) { return s.As(by), s.As("circle").RelationshipWith(s.As("vendor")) }
	}
	invitation := func(s *Server) (*Client, string) {
		return s.As("circle"), s.As("circle").Create("inviteVendor", offerByMail("new"))
	}
	checkActions(t, func(_ *Server, id string) attempts {
		link := V{"relationshipID": id}
		because := withInput(With(link, "reason", "A reason"))
		return attempts{
			"resendVendorInvitation": withInput(link), "resumeRelationship": withInput(link), "suspendRelationship": because, "endRelationship": because,
			"updateRelationship":  V{"id": id, "input": V{}},
			"proposeTerms":        withInput(With(link, "terms", Rupees("1"))),
			"disputeRelationship": withInput(With(link, "complaint", "Late.")),
			"inviteVendor":        withInput(With(offerByMail("sub"), "parentID", id)),
		}
	}, map[string]actionCase{
		"its client":    {topLink("circle"), []string{"updateRelationship", "proposeTerms", "suspendRelationship", "endRelationship", "disputeRelationship"}},
		"its vendor":    {topLink("vendor"), []string{"proposeTerms", "endRelationship", "disputeRelationship", "inviteVendor"}},
		"an operator":   {topLink("operator"), []string{"suspendRelationship", "endRelationship"}},
		"the corporate": {topLink("corporate"), nil},
		"a reader":      {topLink("manager"), nil},
		"an invitation": {invitation, []string{"resendVendorInvitation", "updateRelationship", "proposeTerms", "endRelationship"}},
		"an invitation that has run out": {func(s *Server) (*Client, string) {
			circle, id := invitation(s)
			s.Exec("UPDATE relationships SET expires_at = now() WHERE id = $1", id)
			return circle, id
		}, nil},
		"one that an operator suspended and that is disputed": {func(s *Server) (*Client, string) {
			id := s.As("outsider").RelationshipWith(s.As("rigger"))
			return s.As("outsider"), s.As("operator").Create("suspendRelationship", V{"relationshipID": id, "reason": "Fraud."})
		}, []string{"updateRelationship", "proposeTerms", "endRelationship"}},
		"a vendor below a suspended link": {func(s *Server) (*Client, string) {
			circle, id := topLink("circle")(s)
			circle.Create("suspendRelationship", V{"relationshipID": id, "reason": "Late."})
			return s.As("crew"), s.As("subvendor").RelationshipWith(s.As("crew"))
		}, []string{"proposeTerms", "endRelationship", "disputeRelationship"}},
	})
}

func TestTermsListWhoCanAnswerThem(t *testing.T) {
	t.Parallel()
	propose := func(s *Server) string {
		return s.As("vendor").Create("proposeTerms", V{"relationshipID": s.As("circle").RelationshipWith(s.As("vendor")), "terms": Rupees("900")})
	}
	checkActions(t, func(_ *Server, id string) attempts {
		return attempts{"acceptTerms": withInput(V{"termsID": id}), "declineTerms": withInput(V{"termsID": id})}
	}, map[string]actionCase{
		"the other party": {func(s *Server) (*Client, string) { return s.As("circle"), propose(s) }, []string{"acceptTerms", "declineTerms"}},
		"their author":    {func(s *Server) (*Client, string) { return s.As("vendor"), propose(s) }, []string{"declineTerms"}},
		"terms in force":  {func(s *Server) (*Client, string) { return s.As("circle"), s.As("circle").First("relationshipTerms") }, nil},
		"a buyer with a lower limit": {func(s *Server) (*Client, string) {
			designation := s.As("circle").Create("createDesignation", V{
				"name": "Buyer", "spendingLimit": V{"amount": "700", "currency": "INR"}, "permissions": []string{"relationships.read", "terms.read", "terms.manage"},
			})
			return s.As("circle").Employ("buyer", role(designation)), propose(s)
		}, []string{"declineTerms"}},
	})
}

func TestMemberListsWhatCanBeDoneToThem(t *testing.T) {
	t.Parallel()
	editing := []string{"setAppointments", "updateMemberPermissions", "setMemberPermissions", "setSiteGrant"}
	of := func(by, mailbox string) func(*Server) (*Client, string) {
		return func(s *Server) (*Client, string) {
			return s.As(by), s.As(by).First(`members(where: {email: "` + mailbox + `@demo.example"})`)
		}
	}
	checkActions(t, func(s *Server, id string) attempts {
		member := V{"memberID": id}
		var held []V
		for _, designation := range s.Column("SELECT designation_id FROM appointments WHERE member_id = $1", id) {
			held = append(held, role(designation))
		}
		return attempts{
			"resendInvitation": withInput(member), "deactivateMember": withInput(member), "reactivateMember": withInput(member),
			"updateMemberPermissions": withInput(member),
			"setMemberPermissions":    withInput(member),
			"resetMemberTOTP":         withInput(lostPhone(member)),
			"setAppointments":         withInput(With(member, "appointments", held)),
			"setSiteGrant":            withInput(V{"memberID": id, "siteID": s.As("circle").First("sites"), "permissions": []string{}}),
		}
	}, map[string]actionCase{
		"an invitee":           {of("circle", "newcomer"), append([]string{"resendInvitation", "deactivateMember"}, editing...)},
		"the last Super Admin": {of("circle", "circle"), editing},
		"someone above":        {of("manager", "circle"), nil},
		"someone out of scope": {of("manager", "newcomer"), nil},
		"someone with an authenticator": {func(s *Server) (*Client, string) {
			turnOnTOTP(t, s.As("manager"))
			return of("circle", "manager")(s)
		}, append([]string{"resetMemberTOTP", "deactivateMember"}, editing...)},
	})
}

func TestMembersStateDecidesOnDeactivating(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), memberOf(s.As("manager"))
	listedFor := func(c *Client, member V) []string {
		id, _ := member["memberID"].(string)
		return c.Actions(id)
	}
	require.NotContains(t, listedFor(s.As("isp"), memberOf(s.As("counter"))), "deactivateMember", "a point of sale keeps its last manager")
	s.As("isp").Mutate("deactivateMember", memberOf(s.As("counter"))).Fails(fault.Conflict)

	circle.Create("deactivateMember", manager)
	require.Contains(t, listedFor(circle, manager), "reactivateMember")
	require.NotContains(t, listedFor(circle, manager), "deactivateMember")
	circle.Create("deactivateMember", manager) // A repeat changes nothing, and is no error.

	staff := circle.NewColleague("staff", permission.PeopleRead, permission.PeopleManage)
	require.NotContains(t, listedFor(staff, manager), "reactivateMember", "it would give more than the caller holds")
	staff.Mutate("reactivateMember", manager).Fails(fault.Forbidden)
}

func TestOtherRecordsListWhatCanBeDoneToThem(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager, corporate, operator := s.As("circle"), s.As("manager"), s.As("corporate"), s.As("operator")
	byID := func(id string, mutations ...string) attempts {
		all := attempts{}
		for _, name := range mutations {
			all[name] = V{"id": id, "input": V{}}
		}
		return all
	}
	for name, listed := range map[string][]string{"Super Admin": nil, "Supervisor": {"updateDesignation"}, "Technician": {"updateDesignation", "deleteDesignation"}} {
		id := circle.Designation(name)
		requireActions(t, circle, id, byID(id, "updateDesignation", "deleteDesignation"), listed...)
		requireActions(t, manager, id, byID(id, "updateDesignation", "deleteDesignation"))
	}

	category, custom := circle.First("permissionCategories"), circle.First("customPermissions")
	requireActions(t, circle, category, byID(category, "deletePermissionCategory"))
	requireActions(t, circle, custom, nil, "deleteCustomPermission")
	_, key := newKey(circle, V{"permissions": []string{"custom.stores.issue"}})
	requireActions(t, circle, custom, byID(custom, "deleteCustomPermission"))
	requireActions(t, circle, key, nil, "revokeAPIKey")
	circle.Call("revokeAPIKey", V{"id": key}).OK()
	requireActions(t, circle, key, nil)
	circle.Call("deleteCustomPermission", V{"id": custom}).OK()
	requireActions(t, circle, category, nil, "deletePermissionCategory")

	delegation, profile := circle.First("delegations"), circle.First("vendorProfiles")
	requireActions(t, circle, delegation, nil, "revokeDelegation")
	requireActions(t, manager, delegation, byID(delegation, "revokeDelegation"))
	requireActions(t, circle, profile, nil, "updateVendorProfile")
	requireActions(t, s.As("vendor"), profile, byID(profile, "updateVendorProfile"))

	approval := corporate.First("hiringApprovals")
	answers := attempts{"approveHiring": withInput(V{"approvalID": approval}), "rejectHiring": withInput(V{"approvalID": approval, "reason": "No."})}
	junior := corporate.NewColleague("junior", permission.RelationshipsRead, permission.HiringApprove)
	corporate.Mutate("setTenantSettings", V{"hiringApprovalLevel": 50}).OK()
	requireActions(t, junior, approval, answers)
	requireActions(t, corporate, approval, answers, "approveHiring", "rejectHiring")
	corporate.Call("approveHiring", answers["approveHiring"]).OK()
	requireActions(t, corporate, approval, answers)

	dispute := operator.First("disputes")
	decision := attempts{"resolveDispute": withInput(V{"disputeID": dispute, "outcome": "CONTINUED", "resolution": "Go on."})}
	requireActions(t, s.As("rigger"), dispute, decision)
	requireActions(t, operator, dispute, decision, "resolveDispute")
	operator.Call("resolveDispute", decision["resolveDispute"]).OK()
	requireActions(t, operator, dispute, decision)
}

func TestActionsOfAListTakeNoStatementsForEachRow(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	statements := func() int {
		const query = `{ members { nodes { availableActions } } relationships { nodes { availableActions proposedTerms { availableActions } } }
			designations { nodes { availableActions } } tenants { nodes { availableActions } } }`
		circle.Query(query)
		return len(WithoutCallerChanges(s.Statements(func() { circle.Query(query) })))
	}
	add := func(mailbox string) {
		circle.Create("inviteMember", Invitee(mailbox, role(circle.NewDesignation(mailbox))))
		circle.Create("inviteVendor", offerByMail(mailbox))
	}
	add("first")
	few := statements()
	for _, mailbox := range []string{"second", "third", "fourth"} {
		add(mailbox)
	}
	require.Equal(t, few, statements())
}
