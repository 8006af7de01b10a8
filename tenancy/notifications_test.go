package tenancy_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

func TestOtherPartyIsToldOfProposedTermsAndOfTheAnswer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, vendor := s.As("circle"), s.As("vendor")
	circle.NewColleague("buyer", permission.RelationshipsRead, permission.TermsRead, permission.TermsManage)
	id := circle.RelationshipWith(vendor)
	propose := func() V {
		return V{"termsID": vendor.Create("proposeTerms", V{"relationshipID": id, "terms": With(Rupees("900"), "per", "SITE")})}
	}
	toManager := len(s.Mail("manager"))

	proposal := propose()
	for _, mailbox := range []string{"circle", "buyer"} {
		mail := s.LastMail(mailbox)
		require.Equal(t, "Sample Infra proposes new terms", mail.Subject)
		require.Contains(t, mail.Body, "INR 900.00 for each site")
		require.Contains(t, mail.Body, "https://teleops.example/vendors/"+id)
	}
	require.Len(t, s.Mail("manager"), toManager, "rates go only to those who may read and answer them")

	circle.Create("declineTerms", proposal)
	require.Equal(t, "Sample Mobile MPCG declined your terms", s.LastMail("vendor").Subject)
	vendor.Create("declineTerms", propose())
	require.Equal(t, "Sample Infra withdrew its proposed terms", s.LastMail("circle").Subject)
	circle.Create("acceptTerms", propose())
	require.Equal(t, "Sample Mobile MPCG accepted your terms", s.LastMail("vendor").Subject)
}

func TestCounterOfferDoesNotNameAVendorThatHasNotAccepted(t *testing.T) {
	t.Parallel()
	s := Start(t)
	rigger := s.As("rigger")
	id := s.As("circle").Create("inviteVendor", Offer(rigger, ""))
	rigger.Create("proposeTerms", V{"relationshipID": id, "terms": Rupees("900")})
	require.Equal(t, "example-riggers proposes new terms", s.LastMail("circle").Subject)
}

func TestInviteeByMailIsToldOfNewTermsOnceTheOfferHasGoneOut(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for _, client := range []*Client{s.As("gujarat"), s.As("circle")} {
		require.Empty(t, s.Mail("new"))
		id := client.Create("inviteVendor", offerByMail("new"))
		client.Create("proposeTerms", V{"relationshipID": id, "terms": Rupees("900")})
	}
	require.Len(t, s.Mail("new"), 2)
	require.Equal(t, "Sample Mobile MPCG proposes new terms", s.LastMail("new").Subject)
}

func TestCirclesAdminIsToldWhatBecomesOfTheCorporate(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator, corporate := s.As("operator"), V{"tenantID": s.As("corporate").ID()}
	s.As("corporate").Create("addCircle", V{"code": "BIHAR"})
	operator.Create("suspendTenant", V{"tenantID": s.As("mumbai").ID(), "reason": "Its own matter."})
	toCorporate, toMumbai := len(s.Mail("corporate")), len(s.Mail("mumbai"))

	operator.Create("suspendTenant", With(corporate, "reason", "Unpaid."))
	require.Equal(t, "Sample Mobile MPCG was suspended, with Sample Mobile", s.LastMail("circle").Subject)
	require.Contains(t, s.LastMail("circle").Body, "Unpaid.")
	require.Len(t, s.Mail("corporate"), toCorporate+1, "the admin of both is told once")

	operator.Create("restoreTenant", corporate)
	require.Equal(t, "Sample Mobile MPCG was restored, with Sample Mobile", s.LastMail("circle").Subject)
	require.Len(t, s.Mail("mumbai"), toMumbai, "it was suspended all along")
}

func TestMailsHaveNoNamesFromTheAPI(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("circle").Create("inviteVendor", offerByMail("new"))
	s.As("circle").Create("inviteMember", Invitee("new"))
	register(s, "new", V{"kind": "VENDOR", "name": "New"}).OK()
	require.Len(t, s.Mail("new"), 3)
	for _, mail := range s.Mail("new") {
		require.NotRegexp(t, `\b[a-z]+[A-Z][a-z]|\btenant\b`, mail.Body)
	}
}

func TestRefusalOfAClosedTenantListsThePersonsOthers(t *testing.T) {
	t.Parallel()
	s := Start(t)
	rigger, vendor := s.As("rigger"), s.As("vendor")
	riggers := V{"tenantID": rigger.ID(), "reason": "Unpaid."}
	vendor.Employ("rigger")
	s.As("operator").Create("suspendTenant", riggers)
	others := rigger.Do(whoAmI).Fails(fault.Forbidden).Get("extensions.details.otherTenants")
	require.JSONEq(t, `[{"id": "`+vendor.ID()+`", "name": "Sample Infra"}]`, others.Raw)
	rigger.For(vendor.ID()).Query(whoAmI)
}

func TestOperatorsAndCorporatesSeeWhoRunsATenant(t *testing.T) {
	t.Parallel()
	s := Start(t)
	const admins = "admins { name email joined }"
	applicant := s.As("operator").First("tenants(where: {status: PENDING_APPROVAL})")
	require.Equal(t, `["applicant@demo.example",true]`, s.As("operator").Node(applicant, admins).Get("admins.0.[email,joined]").Raw)

	corporate := s.As("corporate")
	bihar := corporate.Create("addCircle", V{"code": "BIHAR", "adminEmail": "typo@demo.example"})
	corporate.Create("inviteFounder", V{"tenantID": bihar, "email": "right@demo.example"})
	require.JSONEq(t, `{"admins": [{"name": null, "email": "right@demo.example", "joined": false}]}`, corporate.Node(bihar, admins).Raw)
	for _, mailbox := range []string{"vendor", "manager"} {
		require.JSONEq(t, `{"admins": null}`, s.As(mailbox).Node(s.As("circle").ID(), admins).Raw, mailbox)
	}
}
