package tenancy_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

func offerByMail(mailbox string) V {
	return V{"email": sample.Email(mailbox), "kind": "PRIMARY_VENDOR", "terms": Rupees("700")}
}

func acceptByMail(s *Server, as *Client, token string) *Response {
	version := s.Anonymous().Ask("vendorInvitation", V{"token": token}, "termsVersion").OK().Get("termsVersion").Str
	return as.Mutate("acceptVendorInvitation", V{"token": token, "termsVersion": version})
}

func statusOf(c *Client, id string) string { return c.Node(id, "status").Get("status").Str }

func TestVendorWithNoTenantYetIsInvitedByMail(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(s *app.Settings) { s.Registration = tenancy.Open }})
	vendor := s.As("vendor")
	offer := With(With(offerByMail("NEW"), "parentID", s.As("circle").RelationshipWith(vendor)), "profile", V{
		"vendorCode": "V-7", "capabilities": []string{"Civil"}, "contacts": []V{{"name": "Desk", "phone": "+91 755 000 0000", "email": ""}},
	})
	id := vendor.Create("inviteVendor", offer)
	vendor.Mutate("inviteVendor", offer).FailsAt(fault.Conflict, "email")
	token := s.MailedToken("new")
	read := s.Anonymous().Ask("vendorInvitation", V{"token": token}, "clientName rate { amount } termsVersion").OK()
	require.Equal(t, `["Sample Infra","700.00"]`, read.Get("[clientName,rate.amount]").Raw)

	register(s, "new", V{"kind": "VENDOR", "name": "New"}).OK()
	verify(s, "new").OK()
	vendor.Create("proposeTerms", V{"relationshipID": id, "terms": Rupees("600")})
	s.WritesNothing(func() {
		s.As("new").Mutate("acceptVendorInvitation", V{"token": token, "termsVersion": read.Get("termsVersion").Str}).FailsAt(fault.Conflict, "termsVersion")
		acceptByMail(s, s.As("circle"), token).FailsAt(fault.Conflict, "token")
		acceptByMail(s, s.As("subvendor"), token).FailsAt(fault.Conflict, "token")
	})
	acceptByMail(s, s.As("new"), token).OK()
	s.Anonymous().Ask("vendorInvitation", V{"token": token}).Fails(fault.NotFound)

	const seen = "status vendor { name } profile { vendorCode capabilities contacts { name email } }"
	for _, party := range []*Client{vendor, s.As("new")} {
		require.JSONEq(t, `{"status": "ACTIVE", "vendor": {"name": "New"},
			"profile": {"vendorCode": "V-7", "capabilities": ["Civil"], "contacts": [{"name": "Desk", "email": null}]}}`, party.Node(id, seen).Raw)
	}
	require.JSONEq(t, `{"status": "ACTIVE", "vendor": {"name": "New"}, "profile": null}`, s.As("circle").Node(id, seen).Raw)
	require.Equal(t, []string{"600.00"}, s.As("new").List("relationshipTerms", "rate.amount"))
}

func TestInvitationIsDeclinedWithdrawnOrExpires(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	invite := func() (string, V) {
		return circle.Create("inviteVendor", offerByMail("new")), V{"token": s.MailedToken("new")}
	}

	id, token := invite()
	s.Anonymous().Mutate("declineVendorInvitation", token).OK()
	require.Equal(t, "DECLINED", statusOf(circle, id))
	require.Contains(t, s.LastMail("circle").Body, "new@demo.example is declined")

	id, token = invite()
	circle.Create("endRelationship", V{"relationshipID": id, "reason": "Not needed."})
	s.Anonymous().Ask("vendorInvitation", token).Fails(fault.NotFound)

	id, token = invite()
	bySlug := circle.Mutate("inviteVendor", Offer(s.As("crew"), ""), "proposedTerms { id }").OK()
	s.Exec("UPDATE relationships SET expires_at = now() WHERE expires_at IS NOT NULL")
	s.Anonymous().Ask("vendorInvitation", token).Fails(fault.Conflict)
	s.As("crew").Mutate("acceptTerms", V{"termsID": bySlug.Get("proposedTerms.id").Str}).Fails(fault.Conflict)
	s.Sweep()
	require.Equal(t, "EXPIRED", statusOf(circle, id))
	require.Equal(t, []string{"LAPSED"}, s.As("corporate").List("hiringApprovals", "status"))
	invite()
}

func TestCorporateApprovesTheInvitationsOfACircleThatIsNotIndependent(t *testing.T) {
	t.Parallel()
	s := Start(t)
	corporate, gujarat, rigger := s.As("corporate"), s.As("gujarat"), s.As("rigger")
	id := gujarat.Create("inviteVendor", Offer(rigger, ""))
	require.Equal(t, "PENDING_APPROVAL", statusOf(gujarat, id))
	require.False(t, rigger.Sees(id))
	require.Empty(t, s.Mail("rigger"))
	require.Contains(t, s.LastMail("corporate").Body, "example-riggers")
	approval := V{"approvalID": corporate.First("hiringApprovals(last: 1)")}
	gujarat.Mutate("approveHiring", approval).Fails(fault.NotFound)
	gujarat.Mutate("resendVendorInvitation", V{"relationshipID": id}).Fails(fault.Conflict)

	junior := corporate.NewColleague("junior", permission.RelationshipsRead, permission.HiringApprove, permission.SettingsManage)
	corporate.Mutate("setTenantSettings", V{"hiringApprovalLevel": 50}).OK()
	require.EqualValues(t, 50, junior.Mutate("approveHiring", approval).Fails(fault.Forbidden).Get("extensions.details.approvalLevel").Int())
	junior.Mutate("setTenantSettings", V{"hiringApprovalLevel": 0}).Fails(fault.Forbidden)
	corporate.Create("approveHiring", approval)
	corporate.Mutate("approveHiring", approval).Fails(fault.Conflict)
	require.Equal(t, "INVITED", statusOf(rigger, id))
	require.Len(t, s.Mail("rigger"), 1)

	corporate.Create("rejectHiring", V{"approvalID": corporate.First("hiringApprovals"), "reason": "Use the panel."})
	require.Equal(t, []string{"Use the panel."}, gujarat.List("relationships(where: {status: DECLINED})", "statusReason"))
	require.Empty(t, s.Mail("prospect"))
}

func TestEveryClientAboveWhoAsksToApprovesASubcontract(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor, crew := s.As("circle"), s.As("vendor"), s.As("crew")
	circle.Call("updateRelationship", V{"id": circle.RelationshipWith(vendor), "input": V{"approvesSubcontracts": true}}).OK()
	vendor.Call("updateRelationship", V{"id": vendor.RelationshipWith(s.As("subvendor")), "input": V{"approvesSubcontracts": true}}).OK()
	id := crew.Create("inviteVendor", With(offerByMail("new"), "parentID", s.As("subvendor").RelationshipWith(crew)))
	require.Empty(t, circle.Node(id, "proposedTerms { id }").Get("proposedTerms.id").Str)

	approvers := []*Client{circle, vendor}
	approvals := []string{circle.First("hiringApprovals"), vendor.First("hiringApprovals")}
	require.Equal(t, []fault.Code{"", ""}, AtOnce(2, func(i int) *Response { return approvers[i].Mutate("approveHiring", V{"approvalID": approvals[i]}) }))
	require.Len(t, s.Mail("new"), 1)
	acceptByMail(s, s.As("rigger"), s.MailedToken("new")).OK()

	trail := crew.Query(`{ auditEntries(first: 200) { nodes { entity entityID actor actorTenant changes { old new } } } }`).Raw
	for _, above := range []string{circle.ID(), vendor.ID(), "MPCG", "Sample Infra", "circle@", "HiringApproval"} {
		require.NotContains(t, trail, above, "the hirer does not learn who is above its client")
	}
}

func TestSettingSaysWhichKindsMayHireWhich(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Settings: func(s *app.Settings) { require.NoError(t, s.Hiring.UnmarshalText([]byte("circle:vendor, vendor:*"))) }})
	s.As("circle").Hire(s.As("rigger"), "")
	s.As("rigger").Hire(s.As("outsider"), "")
	s.As("circle").Create("inviteVendor", offerByMail("new"))
	s.WritesNothing(func() {
		s.As("circle").Mutate("inviteVendor", Offer(s.As("outsider"), "")).Fails(fault.Forbidden)
		s.As("corporate").Mutate("inviteVendor", offerByMail("new")).Fails(fault.Forbidden)
		acceptByMail(s, s.As("outsider"), s.MailedToken("new")).Fails(fault.Forbidden)
	})
}

func TestSpendingLimitBoundsTheRatesThatOneAgreesToPay(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	buyer := circle.Employ("buyer", role(circle.Create("createDesignation", V{
		"name": "Buyer", "spendingLimit": V{"amount": "700", "currency": "INR"},
		"permissions": []string{"relationships.read", "relationships.manage", "terms.read", "terms.manage", "keys.manage"},
	})))
	bot, _ := newKey(buyer, V{"permissions": []string{"relationships.read", "relationships.manage", "terms.manage"}})
	raise := s.As("vendor").Create("proposeTerms", V{"relationshipID": circle.RelationshipWith(s.As("vendor")), "terms": Rupees("60000")})
	s.WritesNothing(func() {
		for _, caller := range []*Client{buyer, bot} {
			refusal := caller.Mutate("inviteVendor", With(offerByMail("new"), "terms", Rupees("700.01"))).Fails(fault.Forbidden)
			require.Equal(t, "INR 700.01 is not within your spending limit of INR 700.00", refusal.Get("message").Str)
		}
		buyer.Mutate("inviteVendor", With(offerByMail("new"), "terms", V{"rate": V{"amount": "1", "currency": "USD"}})).Fails(fault.Forbidden)
		buyer.Mutate("acceptTerms", V{"termsID": raise}).Fails(fault.Forbidden)
	})
	buyer.Create("inviteVendor", offerByMail("new"))
}
