package tenancy_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/tenancy"
)

func startOpen(t *testing.T) *Server {
	t.Helper()
	return Start(t, Options{Settings: func(s *app.Settings) { s.Registration = tenancy.Open }})
}

func receivedOffers(c *Client) gjson.Result {
	return c.Ask("receivedVendorInvitations", nil, "clientName email termsVersion rate { amount }").OK()
}

func TestVendorThatRegistersFromAnOfferFindsItWaiting(t *testing.T) {
	t.Parallel()
	s := startOpen(t)
	circle := s.As("circle")
	id := circle.Create("inviteVendor", offerByMail("info"))
	registration := V{"tenant": V{"kind": "VENDOR", "name": "New"}, "admin": Person("founder")}
	s.Anonymous().Mutate("register", With(registration, "vendorInvitationToken", "unknown")).FailsAt(fault.NotFound, "vendorInvitationToken")
	s.Anonymous().Mutate("register", With(registration, "vendorInvitationToken", s.MailedToken("info"))).OK()
	verify(s, "founder").OK()

	founder := s.As("founder")
	offers := receivedOffers(founder)
	require.Equal(t, `[["Sample Mobile MPCG","info@demo.example","700.00"]]`, offers.Get("#.[clientName,email,rate.amount]").Raw)
	answer := V{"termsVersion": offers.Get("0.termsVersion").Str}
	require.Empty(t, receivedOffers(s.As("rigger")).Array())
	s.WritesNothing(func() {
		s.As("rigger").Mutate("acceptReceivedVendorInvitation", answer).FailsAt(fault.NotFound, "termsVersion")
		s.As("rigger").Mutate("declineReceivedVendorInvitation", answer).FailsAt(fault.NotFound, "termsVersion")
	})

	require.Equal(t, id, founder.Create("acceptReceivedVendorInvitation", answer))
	require.Equal(t, "ACTIVE", statusOf(circle, id))
	require.Empty(t, receivedOffers(founder).Array())
}

func TestPersonChoosesWhichOfTheirTenantsAcceptsAnOffer(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, rigger := s.As("circle"), s.As("rigger")
	second := s.As("operator").Create("createTenant", V{"tenant": V{"kind": "VENDOR", "name": "Second"}, "adminEmail": "rigger@demo.example"})
	s.Accept("rigger")
	id := circle.Create("inviteVendor", offerByMail("rigger"))
	stale := V{"termsVersion": receivedOffers(rigger).Get("0.termsVersion").Str}
	circle.Create("proposeTerms", V{"relationshipID": id, "terms": Rupees("600")})
	rigger.Mutate("acceptReceivedVendorInvitation", stale).FailsAt(fault.NotFound, "termsVersion")

	rigger.For(second).Create("acceptReceivedVendorInvitation", V{"termsVersion": receivedOffers(rigger).Get("0.termsVersion").Str})
	require.Equal(t, `["Second","600.00"]`, circle.Node(id, "vendor { name } terms { rate { amount } }").Get("[vendor.name,terms.rate.amount]").Raw)
}

func TestOnlyOffersThatWentOutAndAreOpenAreListed(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, rigger := s.As("circle"), s.As("rigger")
	s.As("gujarat").Create("inviteVendor", offerByMail("rigger"))
	require.Empty(t, receivedOffers(rigger).Array(), "it waits for the corporate's approval")

	id := circle.Create("inviteVendor", offerByMail("rigger"))
	rigger.Mutate("declineReceivedVendorInvitation", V{"termsVersion": receivedOffers(rigger).Get("0.termsVersion").Str}).OK()
	require.Equal(t, "DECLINED", statusOf(circle, id))
	require.NotContains(t, trail(circle, `entityID: "`+id+`"`, "actor actorTenant").Raw, "Example Riggers", "who declines need not say which firms they have")

	circle.Create("inviteVendor", offerByMail("rigger"))
	s.Exec("UPDATE relationships SET expires_at = now() WHERE expires_at IS NOT NULL")
	require.Empty(t, receivedOffers(rigger).Array())
}

func TestRegistrationKeepsItsCountry(t *testing.T) {
	t.Parallel()
	s := startOpen(t)
	tenant := V{"kind": "CORPORATE", "name": "New", "circles": []V{{"code": "BIHAR"}}}
	register(s, "founder", With(tenant, "country", "India")).FailsAt(fault.InvalidInput, "tenant.country")
	register(s, "founder", With(tenant, "country", "in")).OK()
	verify(s, "founder").OK()
	require.Equal(t, []string{"IN", "IN"}, s.As("founder").List("tenants(where: {nameContains: \"New\"})", "standing.country"))
}
