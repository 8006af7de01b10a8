package tenancy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/tenancy"
)

func register(s *Server, mailbox string, tenant V) *Response {
	return s.Anonymous().Mutate("register", V{"tenant": tenant, "admin": Person(mailbox)}, "slug status")
}

func verify(s *Server, mailbox string) *Response {
	return s.Anonymous().Mutate("verifyEmail", V{"token": s.MailedToken(mailbox)}, "status")
}

func refusedAtSignIn(s *Server, mailbox string) string {
	return login(s.Anonymous(), sample.Email(mailbox), Password).Fails(fault.Forbidden).Get("message").Str
}

func bySlug(s *Server, slug string) V {
	return V{"tenantID": s.As("operator").First(`tenants(where: {slug: "` + slug + `"})`)}
}

func TestCorporateRegistersWithItsCirclesAndIsApproved(t *testing.T) {
	t.Parallel()
	s := Start(t)
	receipt := register(s, "rao", V{"kind": "CORPORATE", "name": "Rao's Towers", "circles": []V{
		{"code": "mpcg"}, {"code": "UP_EAST", "name": "Rao's Towers", "adminEmail": "East@demo.example"},
	}}).OK()
	require.JSONEq(t, `{"slug": "raos-towers", "status": "UNVERIFIED"}`, receipt.Raw)
	const family = `tenants(where: {slugContains: "raos"})`
	require.Equal(t, []string{"raos-towers", "raos-towers-madhya-pradesh-and-chhattisgarh", "raos-towers-2"}, s.As("operator").List(family, "slug"))
	require.Contains(t, login(s.Anonymous(), sample.Email("rao"), Password).Fails(fault.Unauthenticated).Get("message").Str, "not verified")
	s.As("operator").Mutate("approveTenant", bySlug(s, "raos-towers")).Fails(fault.Conflict)

	token := s.MailedToken("rao")
	require.Equal(t, "PENDING_APPROVAL", verify(s, "rao").OK().Get("status").Str)
	s.Anonymous().Mutate("verifyEmail", V{"token": token}).FailsAt(fault.NotFound, "token")
	require.Contains(t, refusedAtSignIn(s, "rao"), "waiting for an operator")
	require.Contains(t, s.LastMail("operator").Body, "Rao's Towers")
	require.Empty(t, s.Mail("east"), "nobody is invited into a tenant that may be rejected")

	s.As("operator").Create("approveTenant", bySlug(s, "raos-towers"))
	require.Equal(t, []string{"ACTIVE", "ACTIVE", "ACTIVE"}, s.As("operator").List(family, "status"))
	require.Equal(t, "Rao's Towers was approved", s.LastMail("rao").Subject)
	own := s.As("rao").Query(`{ viewer { tenants { id } } }`).Get("viewer.tenants.#.id").Array()
	require.Len(t, own, 2)
	for _, admin := range []*Client{s.As("rao"), s.As("rao").For(own[1].Str), s.Accept("east")} {
		require.Equal(t, []string{"Super Admin"}, admin.List("designations", "name"))
		admin.NewSite()
	}

	added := s.As("rao").Create("addCircle", V{"code": "KERALA"})
	s.As("rao").For(added).NewSite()
	s.As("rao").Mutate("addCircle", V{"code": "KERALA"}).FailsAt(fault.Conflict, "code")
	s.As("vendor").Mutate("addCircle", V{"code": "KERALA"}).Fails(fault.Forbidden)
}

func TestRegistrationIsWholeOrNothing(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.WritesNothing(func() {
		s.Anonymous().Mutate("register", V{
			"tenant": V{"kind": "CORPORATE", "name": " ", "circles": []V{{"code": "MPCG"}, {"code": "MPCG"}, {"code": "MARS", "adminEmail": "x"}}},
			"admin":  V{"email": "nope", "name": "A", "password": "short"},
		}).FailsAt(fault.InvalidInput,
			"tenant.name", "tenant.circles.1.code", "tenant.circles.2.code", "tenant.circles.2.adminEmail", "admin.email", "admin.password")
		register(s, "new", V{"kind": "PLATFORM", "name": "A", "circles": []V{{"code": "MPCG"}}}).FailsAt(fault.InvalidInput, "tenant.kind", "tenant.circles")

		s.Exec("ALTER TABLE registrations ADD CHECK (false) NOT VALID")
		register(s, "new", V{"kind": "CORPORATE", "name": "A", "circles": []V{{"code": "MPCG"}}}).Fails(fault.Internal)
	})
}

func TestSlugsAreUniqueDNSLabels(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for i, c := range [][2]string{
		{"Rao's Towers", "raos-towers"},
		{"RAO’S  TOWERS!", "raos-towers-2"},
		{"Télécom & Fils", "telecom-fils"},
		{"दूरसंचार", "tenant"},
		{strings.Repeat("abcd ", 40), strings.Repeat("abcd-", 9) + "abcd"},
	} {
		require.Equal(t, c[1], register(s, fmt.Sprint("admin", i), V{"kind": "VENDOR", "name": c[0]}).OK().Get("slug").Str)
	}
	require.Equal(t, make([]fault.Code, 5), AtOnce(5, func(i int) *Response { return register(s, fmt.Sprint("twin", i), V{"kind": "ISP", "name": "Twin"}) }))
	require.Equal(t, []string{"twin", "twin-2", "twin-3", "twin-4", "twin-5"}, s.Column("SELECT slug FROM tenants WHERE name = 'Twin' ORDER BY slug"))
}

func TestRegistrationModes(t *testing.T) {
	t.Parallel()
	open := Start(t, Options{Settings: func(s *app.Settings) { s.Registration = tenancy.Open }})
	register(open, "new", V{"kind": "ISP", "name": "New"}).OK()
	require.Equal(t, "ACTIVE", verify(open, "new").OK().Get("status").Str)
	open.As("new").NewSite()

	closed := Start(t, Options{Settings: func(s *app.Settings) { s.Registration = tenancy.Closed }})
	closed.WritesNothing(func() { register(closed, "new", V{"kind": "ISP", "name": "New"}).Fails(fault.Forbidden) })
}

func TestRejectedRegistrantIsToldWhy(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("operator").Create("rejectTenant", With(bySlug(s, "sample-masts"), "reason", "No such company."))
	require.Equal(t, "Sample Masts was not approved: No such company.", refusedAtSignIn(s, "applicant"))
	require.Contains(t, s.LastMail("applicant").Body, "No such company.")
}

func TestRegisteringSomeoneElsesAddressGivesNoWayIn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	squat := func(mailbox string) string {
		return s.Anonymous().Mutate("register",
			V{"tenant": V{"kind": "VENDOR", "name": mailbox}, "admin": With(Person(mailbox), "password", "the squatter's")}, "status").Body
	}
	require.Equal(t, squat("circle"), squat("victim"), "the answer does not tell who has an account")
	verify(s, "circle").OK()
	s.As("vendor").Employ("victim")
	for _, mailbox := range []string{"circle", "victim"} {
		login(s.Anonymous(), sample.Email(mailbox), "the squatter's").Fails(fault.Unauthenticated)
	}
}

func TestLostVerificationIsSentAgainAndAnAbandonedOneFreesItsSlug(t *testing.T) {
	t.Parallel()
	s := Start(t)
	register(s, "new", V{"kind": "VENDOR", "name": "New"}).OK()
	first := s.MailedToken("new")
	s.Anonymous().Mutate("resendVerificationEmail", V{"email": "NEW@demo.example"}).OK()
	s.Anonymous().Mutate("verifyEmail", V{"token": first}).Fails(fault.NotFound)
	verify(s, "new").OK()
	require.Equal(t, append(make([]fault.Code, 10), fault.RateLimited),
		AtOnce(11, func(int) *Response {
			return s.Anonymous().Mutate("resendVerificationEmail", V{"email": "nobody@demo.example"})
		}))

	s.Exec("UPDATE tenants SET purge_at = now() WHERE purge_at IS NOT NULL")
	s.Sweep()
	require.Equal(t, "sample-cabling", register(s, "another", V{"kind": "VENDOR", "name": "Sample Cabling"}).OK().Get("slug").Str)
}

func TestIndiasCirclesArePublicAndEditable(t *testing.T) {
	t.Parallel()
	s := Start(t)
	for category, want := range map[string]string{
		"METRO": "Delhi, Mumbai, Kolkata",
		"A":     "Andhra Pradesh, Gujarat, Karnataka, Maharashtra, Tamil Nadu",
		"B":     "Haryana, Kerala, Madhya Pradesh and Chhattisgarh, Punjab, Rajasthan, UP East, UP West, West Bengal",
		"C":     "Assam, Bihar, Himachal Pradesh, Jammu and Kashmir, North East, Odisha",
	} {
		require.Equal(t, want, strings.Join(s.Anonymous().List("telecomCircles(where: {category: "+category+"})", "name"), ", "))
	}
	delhi := s.Anonymous().First("telecomCircles")
	s.As("operator").Call("updateTelecomCircle", V{"id": delhi, "input": V{"code": "mumbai"}}).FailsAt(fault.Conflict, "code")
	s.As("operator").Call("updateTelecomCircle", V{"id": delhi, "input": V{"offered": false, "populationTier": "LARGE"}}).OK()
	s.As("corporate").Mutate("addCircle", V{"code": "DELHI"}).FailsAt(fault.InvalidInput, "code")
}

func TestCorporateEditsAManagedCircleAndOnlyReadsAnAutonomousOne(t *testing.T) {
	t.Parallel()
	s := Start(t)
	corporate, managed, autonomous := s.As("corporate"), s.As("gujarat"), s.As("circle")
	rename := func(as *Client, owner *Client) *Response {
		return as.Call("updateSite", V{"id": owner.First("sites"), "input": V{"name": "Renamed"}})
	}
	clerk := corporate.NewColleague("clerk", permission.SitesRead, permission.SitesManage)
	s.WritesNothing(func() {
		require.True(t, corporate.Sees(autonomous.First("sites")))
		rename(corporate, autonomous).Fails(fault.Forbidden)
		rename(corporate.For(autonomous.ID()), autonomous).Fails(fault.Forbidden)
		rename(clerk.For(managed.ID()), managed).Fails(fault.Forbidden)
		managed.Call("updateTenant", V{"id": managed.ID(), "input": V{"managed": false}}).Fails(fault.Forbidden)
		managed.Call("updateTenant", V{"id": managed.ID(), "input": V{"requestsPerMinute": 1}}).Fails(fault.Forbidden)
	})
	rename(corporate.For(managed.ID()), managed).OK()
	require.Equal(t, []string{"corporate@demo.example"}, managed.List(`auditEntries(where: {operation: "updateSite"})`, "actor"))

	corporate.Call("updateTenant", V{"id": managed.ID(), "input": V{"managed": false}}).OK()
	rename(corporate.For(managed.ID()), managed).Fails(fault.Forbidden)
}
