package tenancy_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestLimitsCannotBeRaisedThroughAnAppointmentsOverride(t *testing.T) {
	t.Parallel()
	s := Start(t)
	limit := func(amount string) V { return V{"amount": amount, "currency": "INR"} }
	own := s.As("circle").Create("createDesignation", V{"name": "Buyer", "spendingLimit": limit("1000"), "approvalLevel": 10,
		"permissions": []string{"people.read", "people.manage", "designations.manage", "terms.manage", "settings.manage"}})
	buyer := s.As("circle").Employ("buyer", role(own))
	empty := buyer.Create("createDesignation", V{"name": "Empty", "permissions": []string{}, "spendingLimit": limit("1000")})
	appoint(buyer, buyer, role(own), With(role(empty), "spendingLimit", limit("9999999"))).OK()
	s.WritesNothing(func() {
		buyer.Call("updateDesignation", V{"id": empty, "input": V{"permissions": []string{"terms.manage"}}}).Fails(fault.Forbidden)
		appoint(buyer, buyer, role(own), V{"designationID": empty, "added": []string{"settings.manage"}, "approvalLevel": 100}).Fails(fault.Forbidden)
	})
}

func TestNobodyMovesADesignationThatTheyCouldNotGive(t *testing.T) {
	t.Parallel()
	s := Start(t)
	mover := s.As("circle").NewColleague("mover", permission.DesignationsManage, permission.PeopleSupervise, permission.PeopleRead)
	under := V{"parentID": mover.Designation("mover")}
	mover.Call("updateDesignation", V{"id": mover.Designation("Operations Head"), "input": under}).Fails(fault.Forbidden)
	mover.Call("updateDesignation", V{"id": mover.NewDesignation("Reader", permission.PeopleRead), "input": under}).OK()
}

func TestNobodyLiftsTheirOwnRestrictionOnALoan(t *testing.T) {
	t.Parallel()
	s := Start(t)
	clerk := s.As("circle").NewColleague("clerk", permission.PeopleManage, permission.PeopleRead)
	s.As("circle").Create("createDelegation", V{"delegateID": clerk.Viewer().MemberID, "permissions": []string{"terms.read"}, "endsAt": In(time.Hour)})
	clerk.Create("setMemberPermissions", With(memberOf(clerk), "restrictions", []string{"terms.read"}))
	clerk.Mutate("setMemberPermissions", With(memberOf(clerk), "restrictions", []string{})).Fails(fault.Forbidden)
}

func TestOnlyASuperAdminMakesACirclesSuperAdmin(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("corporate").NewColleague("governor", permission.CirclesManage).Mutate("addCircle", V{"code": "DELHI"}).Fails(fault.Forbidden)
}

func TestAStrangersRegistrationGivesNoPasswordAndNoKnowledge(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const theirs = "a stranger's password"
	register(s, "owner", V{"kind": "VENDOR", "name": "Real"}).OK()
	var answers []string
	for _, mailbox := range []string{"vendor", "owner"} {
		s.Anonymous().Mutate("register", V{"tenant": V{"kind": "VENDOR", "name": "Real"}, "admin": With(Person(mailbox), "password", theirs)}).OK()
		answers = append(answers, login(s.Anonymous(), sample.Email(mailbox), theirs).Body)
	}
	require.Equal(t, answers[0], answers[1], "the answer tells who has an account")

	verify(s, "owner").OK()
	login(s.Anonymous(), sample.Email("owner"), theirs).Fails(fault.Unauthenticated)
	s.WorkJobs()
	s.Anonymous().Mutate("resetPassword", V{"token": s.MailedToken("owner"), "newPassword": Password}).OK()
	require.Contains(t, refusedAtSignIn(s, "owner"), "waiting for an operator")
}

func TestMistypedFounderCanBeReplacedUntilSomeoneJoins(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator := s.As("operator")
	founder := V{"tenantID": operator.Create("createTenant", V{"tenant": V{"kind": "VENDOR", "name": "WWW"}, "adminEmail": sample.Email("typo")}), "email": sample.Email("right")}
	operator.Create("inviteFounder", founder)
	s.Anonymous().Ask("invitation", V{"token": s.MailedToken("typo")}).Fails(fault.NotFound)
	require.Equal(t, "www-2", s.Accept("right").Slug())
	operator.Mutate("inviteFounder", With(founder, "email", sample.Email("operator"))).Fails(fault.Conflict)
}

func TestKeysStopWhenTheirFeatureIsSwitchedOff(t *testing.T) {
	t.Parallel()
	s := Start(t)
	key := s.As("circle").Mutate("createAPIKey", V{"name": "Bot", "permissions": []string{"sites.read"}}, "secret key { createdBy }").OK()
	require.Equal(t, sample.Email("circle"), key.Get("key.createdBy").Str)
	s.As("operator").Create("setFeatureFlag", V{"key": "api_keys", "enabled": false, "tenantID": s.As("circle").ID()})
	s.WithToken(key.Get("secret").Str).Do(`{ sites { totalCount } }`).Fails(fault.Forbidden)
}

func TestRefusalNamesThePermissionThatAnIdNeeds(t *testing.T) {
	t.Parallel()
	s := Start(t)
	refusal := s.As("circle").NewColleague("blind", permission.PeopleManage).Mutate("inviteMember", Invitee("new", role(s.As("circle").Designation("Technician"))))
	require.Contains(t, refusal.Fails(fault.NotFound).Get("message").Str, "people.read")
}

func TestSiteGrantOpensOneSiteAndIsAGift(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	guard, granted, other := circle.NewColleague("guard", permission.TeamsRead), circle.NewSite(), circle.NewSite()
	grant := func(by *Client, siteID string, permissions ...string) *Response {
		return by.Mutate("setSiteGrant", With(With(memberOf(guard), "siteID", siteID), "permissions", append([]string{}, permissions...)))
	}
	grant(circle, granted, "terms.read").FailsAt(fault.InvalidInput, "permissions.0")
	grant(circle, granted, "sites.read").OK()
	require.Equal(t, []string{granted}, guard.List("sites", "id"))
	guard.Call("updateSite", V{"id": granted, "input": V{"name": "Mine"}}).Fails(fault.Forbidden)

	clerk := circle.NewColleague("clerk", permission.PeopleManage, permission.PeopleRead)
	circle.Create("setSiteGrant", With(With(memberOf(clerk), "siteID", other), "permissions", []string{"sites.read"}))
	grant(clerk, other, "sites.read", "sites.manage").Fails(fault.Forbidden)
	grant(clerk, other, "sites.read").OK()
	grant(circle, granted).OK()
	require.Equal(t, []string{other}, guard.List("sites", "id"))
}
