package tenancy_test

import (
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// firstCode begins to set TOTP up, and returns the input that finishes that.
func firstCode(t *testing.T, c *Client) V {
	t.Helper()
	secret := c.Mutate("beginTOTP", V{"password": Password}, "secret").OK().Get("secret").Str
	code, err := totp.GenerateCode(secret, time.Now())
	require.NoError(t, err)
	return V{"password": Password, "code": code}
}

// turnOnTOTP returns the recovery codes.
func turnOnTOTP(t *testing.T, c *Client) []string {
	t.Helper()
	return Strings(c.Mutate("enableTOTP", firstCode(t, c)).OK())
}

func reasonOf(r *Response) string { return r.Get("errors.0.extensions.reason").Str }

func lostPhone(fields V) V { return With(fields, "reason", "Lost the phone.") }

func personIn(tenantID, mailbox string) V {
	return lostPhone(V{"tenantID": tenantID, "email": sample.Email(mailbox)})
}

func TestAdminResetsALostAuthenticator(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, technician := s.As("crew"), s.As("technician")
	member := lostPhone(memberOf(technician))
	require.Equal(t, "TOTP_NOT_ON", reasonOf(crew.Mutate("resetMemberTOTP", member)))
	turnOnTOTP(t, technician)
	turnOnTOTP(t, crew)
	login(s.Anonymous(), "technician@demo.example", Password).FailsAt(fault.Unauthenticated, "code")

	staff := crew.NewColleague("staff", permission.PeopleRead, permission.PeopleManage)
	bot := crew.NewKey(nil, permission.PeopleRead, permission.PeopleManage)
	s.WritesNothing(func() {
		crew.Mutate("resetMemberTOTP", With(member, "reason", " ")).FailsAt(fault.InvalidInput, "reason")
		crew.Mutate("resetMemberTOTP", lostPhone(memberOf(crew))).Fails(fault.Forbidden)
		staff.Mutate("resetMemberTOTP", lostPhone(memberOf(crew))).Fails(fault.Forbidden)
		bot.Mutate("resetMemberTOTP", member).Fails(fault.Forbidden)
	})

	require.False(t, crew.Mutate("resetMemberTOTP", member, "user { totpEnabled }").OK().Get("user.totpEnabled").Bool())
	technician.Do(whoAmI).Fails(fault.Unauthenticated)
	login(s.Anonymous(), "technician@demo.example", "a guess").Fails(fault.Unauthenticated)
	login(s.Anonymous(), "technician@demo.example", Password).OK()
	require.Contains(t, s.LastMail("technician").Body, "crew@demo.example")
	require.Contains(t, s.LastMail("technician").Body, "Lost the phone.")
	require.JSONEq(t, `[{"actor": "crew@demo.example", "entityName": "technician@demo.example", "changes": [{"field": "totpResetReason", "new": "Lost the phone."}]}]`,
		trail(crew, `operation: "resetMemberTOTP", entity: "Member"`, "actor entityName changes { field new }").Raw)
}

func TestAdminCannotTakeOverSomeoneWhoBelongsElsewhereToo(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, rigger, operator := s.As("circle"), s.As("rigger"), s.As("operator")
	turnOnTOTP(t, s.As("manager"))
	turnOnTOTP(t, s.As("subscriber"))
	// Whoever can read a mailbox can accept an invitation that is sent to it.
	lure := func(mailbox string) V {
		id := rigger.Create("inviteMember", Invitee(mailbox))
		s.Anonymous().Mutate("acceptInvitation", V{"token": s.MailedToken(mailbox)}).OK()
		return lostPhone(V{"memberID": id})
	}
	manager, subscriber := lure("manager"), lure("subscriber")
	circle.Create("deactivateMember", memberOf(s.As("manager")))
	s.WritesNothing(func() {
		for _, member := range []V{manager, subscriber} {
			require.Equal(t, "TOTP_RESET_NEEDS_OPERATOR", reasonOf(rigger.Mutate("resetMemberTOTP", member)))
		}
	})

	operator.Mutate("resetTOTPAsOperator", personIn(rigger.ID(), "manager")).OK()
	login(s.Anonymous(), "manager@demo.example", Password).OK()
}

func TestSuperAdminOfAllOfSomeonesTenantsResetsTheirAuthenticator(t *testing.T) {
	t.Parallel()
	s := Start(t)
	corporate := s.As("corporate")
	bihar := corporate.For(corporate.Create("addCircle", V{"code": "BIHAR"}))
	planner := corporate.NewColleague("planner", permission.SitesRead)
	bihar.Employ("planner")
	turnOnTOTP(t, planner)
	corporate.Mutate("resetMemberTOTP", lostPhone(memberOf(planner))).OK()
	login(s.Anonymous(), "planner@demo.example", Password).OK()
}

func TestOperatorResetsOnlyWhomNoColleagueCan(t *testing.T) {
	t.Parallel()
	s := Start(t)
	operator, crew := s.As("operator"), s.As("crew")
	crewID := crew.ID()
	for _, mailbox := range []string{"crew", "technician", "vendor", "subscriber", "operator"} {
		turnOnTOTP(t, s.As(mailbox))
	}
	s.As("vendor").Employ("deputy", role(s.As("vendor").Designation("Super Admin")))
	support := operator.NewColleague("support", permission.PlatformRead, permission.PlatformManage)
	vendorsAdmin := personIn(s.As("vendor").ID(), "vendor")
	s.WritesNothing(func() {
		require.Equal(t, "TOTP_RESET_BY_OWN_ADMIN", reasonOf(operator.Mutate("resetTOTPAsOperator", personIn(crewID, "technician"))))
		require.Equal(t, "TOTP_RESET_BY_OWN_ADMIN", reasonOf(operator.Mutate("resetTOTPAsOperator", vendorsAdmin)))
		operator.Mutate("resetTOTPAsOperator", personIn(crewID, "vendor")).FailsAt(fault.NotFound, "email")
	})
	crew.Create("inviteMember", Invitee("operator"))
	s.Anonymous().Mutate("acceptInvitation", V{"token": s.MailedToken("operator")}).OK()
	support.Mutate("resetTOTPAsOperator", personIn(crewID, "operator")).Fails(fault.Forbidden)

	operator.Mutate("resetTOTPAsOperator", personIn(crewID, "crew")).OK()
	require.Contains(t, s.LastMail("crew").Body, "Lost the phone.")
	again, _ := newDevice(s, "crew")
	for _, witness := range []*Client{again, operator} {
		require.Contains(t, trail(witness, `operation: "resetTOTPAsOperator"`, "actor changes { new }").Raw, `{"actor":"operator@demo.example","changes":[{"new":"Lost the phone."}]}`)
	}
	operator.Mutate("resetTOTPAsOperator", personIn(s.As("isp").ID(), "subscriber")).OK()

	s.Exec("UPDATE members SET last_sign_in_at = now() - interval '31 days' WHERE email = 'deputy@demo.example'")
	operator.Mutate("resetTOTPAsOperator", vendorsAdmin).OK()
}

func TestRecoveryCodesAreReplaced(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	circle.Mutate("replaceRecoveryCodes", V{"password": Password, "code": "000000"}).Fails(fault.Conflict)
	old := turnOnTOTP(t, circle)
	circle.Mutate("replaceRecoveryCodes", V{"password": Password, "code": "a guess"}).FailsAt(fault.Unauthenticated, "code")
	fresh := Strings(circle.Mutate("replaceRecoveryCodes", V{"password": Password, "code": old[0]}).OK())
	require.Len(t, fresh, 10)
	credentials := V{"email": "circle@demo.example", "password": Password}
	s.Anonymous().Mutate("login", With(credentials, "code", old[1])).Fails(fault.Unauthenticated)
	s.Anonymous().Mutate("login", With(credentials, "code", fresh[0])).OK()
}

func TestTenantRequiresTOTP(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, technician := s.As("crew"), s.As("technician")
	bot := crew.NewKey(nil, permission.TasksRead)
	requiring := V{"id": crew.ID(), "input": V{"requiresTOTP": true}}
	s.As("operator").Call("updateTenant", requiring).Fails(fault.Forbidden)
	turnOnTOTP(t, crew)
	stream := watching(technician)
	require.True(t, crew.Call("updateTenant", requiring, "standing { requiresTOTP }").OK().Get("standing.requiresTOTP").Bool())

	stream.Next().Fails(fault.Forbidden)
	require.JSONEq(t, `{"needsTOTP": true, "permissions": []}`, technician.Query(`{ viewer { needsTOTP permissions } }`).Get("viewer").Raw)
	for _, query := range []string{`{ tasks { totalCount } }`, `{ ... on Query { inboxItems { totalCount } } }`, `{ ...F } fragment F on Query { tenantSettings { __typename } }`} {
		require.Equal(t, "TOTP_REQUIRED", reasonOf(technician.Do(query)), query)
	}
	require.Equal(t, "TOTP_REQUIRED", reasonOf(technician.PushAt(time.Now(), Queued(crew.First("verifications"), "S-1", time.Now()))), "a phone's whole push is refused, so it keeps its work")
	bot.First("tasks")
	crew.First("tasks")

	turnOnTOTP(t, technician)
	technician.First("tasks")
}

func TestCorporatesRuleOnTOTPFollowsItsPeopleIntoAManagedCircle(t *testing.T) {
	t.Parallel()
	s := Start(t)
	corporate := s.As("corporate")
	inGujarat := corporate.For(s.As("gujarat").ID())
	corporate.Call("updateTenant", V{"id": corporate.ID(), "input": V{"requiresTOTP": true}}).OK()
	require.Equal(t, "TOTP_REQUIRED", reasonOf(inGujarat.Do(`{ sites { totalCount } }`)))
	s.As("gujarat").First("sites")
}

func TestPeopleShowTheirLastSignIn(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	s.Exec("UPDATE members SET last_sign_in_at = NULL")
	login(s.Anonymous(), "manager@demo.example", "a guess")
	const manager = `members(where: {email: "manager@demo.example"})`
	require.Equal(t, []string{""}, circle.List(manager, "lastSignInAt"))
	member := s.As("manager").Viewer().MemberID
	require.WithinDuration(t, time.Now(), circle.Node(member, "lastSignInAt").Get("lastSignInAt").Time(), time.Minute)
}

func TestPersonChangesTheirAddress(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager, nobody := s.As("circle"), s.As("manager"), s.Anonymous()
	recovery := turnOnTOTP(t, manager)
	change := V{"password": Password, "code": recovery[0], "newEmail": " Moved@demo.example"}
	manager.Mutate("changeEmail", With(change, "password", "a guess")).FailsAt(fault.Forbidden, "password")
	manager.Mutate("changeEmail", With(change, "code", nil)).FailsAt(fault.Unauthenticated, "code")
	manager.Mutate("changeEmail", With(change, "newEmail", "moved")).FailsAt(fault.InvalidInput, "newEmail")
	manager.Mutate("changeEmail", With(change, "newEmail", "manager@demo.example")).FailsAt(fault.InvalidInput, "newEmail")
	nobody.Mutate("requestPasswordReset", V{"email": "manager@demo.example"}).OK()
	s.WorkJobs()
	resetAtOldAddress := V{"token": s.MailedToken("manager"), "newPassword": "a new password"}

	manager.Mutate("changeEmail", change).OK()
	require.Equal(t, "manager@demo.example", manager.Query(whoAmI).Get("viewer.user.email").Str, "nothing changes until the new address answers")
	token := V{"token": s.MailedToken("moved")}
	require.Equal(t, "moved@demo.example", nobody.Mutate("confirmEmailChange", token).OK().Str)
	nobody.Mutate("confirmEmailChange", token).FailsAt(fault.NotFound, "token")

	require.Contains(t, circle.List("members", "email"), "moved@demo.example")
	require.Contains(t, s.LastMail("manager").Body, "moved@demo.example")
	nobody.Mutate("resetPassword", resetAtOldAddress).Fails(fault.NotFound)
	nobody.Mutate("login", V{"email": "manager@demo.example", "password": Password, "code": recovery[1]}).Fails(fault.Unauthenticated)
	nobody.Mutate("login", V{"email": "moved@demo.example", "password": Password, "code": recovery[1]}).OK()
}

func TestAddressThatIsTakenIsRefusedOnlyToItsOwner(t *testing.T) {
	t.Parallel()
	s := Start(t)
	manager := s.As("manager")
	for mailbox, reason := range map[string]string{"rigger": "EMAIL_CHANGE_HAS_ACCOUNT", "newcomer": "EMAIL_CHANGE_IS_INVITED"} {
		manager.Mutate("changeEmail", V{"password": Password, "newEmail": sample.Email(mailbox)}).OK()
		s.WritesNothing(func() {
			require.Equal(t, reason, reasonOf(s.Anonymous().Mutate("confirmEmailChange", V{"token": s.MailedToken(mailbox)})))
		})
	}
}

func TestAWithdrawnInvitationDoesNotKeepItsAddress(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, manager := s.As("circle"), s.As("manager")
	const atAddress = `members(where: {email: "newcomer@demo.example"})`
	invitee := circle.List(atAddress, "id")[0]
	circle.Create("deactivateMember", V{"memberID": invitee})

	manager.Mutate("changeEmail", V{"password": Password, "newEmail": sample.Email("newcomer")}).OK()
	s.Anonymous().Mutate("confirmEmailChange", V{"token": s.MailedToken("newcomer")}).OK()
	require.Equal(t, []string{manager.Viewer().MemberID}, circle.List(atAddress, "id"))
}
