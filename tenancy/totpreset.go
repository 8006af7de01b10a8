package tenancy

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/customer"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// A Super Admin who has not signed in for this long is no help to another who is locked out.
const adminAbsence = 30 * 24 * time.Hour

// ResetMemberTOTPInput is a member who has lost their authenticator and their recovery codes.
type ResetMemberTOTPInput struct {
	MemberID string
	Reason   string `validate:"line,max=500"`
}

// ResetTOTPAsOperatorInput is such a person, by their address, since an operator does not see a tenant's members.
type ResetTOTPAsOperatorInput struct {
	TenantID string
	Email    string `validate:"max=254,email"`
	Reason   string `validate:"line,max=500"`
}

// totpState is what decides whether the caller can reset one member's TOTP.
type totpState struct {
	isOn bool
	// guardsOthers is set if it also guards a tenant in which the caller is not a Super Admin.
	guardsOthers bool
}

func errTOTPNotOn() error { return fault.New(fault.Conflict, "TOTP_NOT_ON", "TOTP is not on") }

func errOwnTOTP() error {
	return fault.New(fault.Forbidden, "TOTP_RESET_OF_SELF", "nobody resets their own TOTP: turning it off takes a code")
}

// mayResetMemberTOTP keeps the reset within the caller's own tenants. Anyone can found a tenant, and
// whoever reads a mailbox can accept an invitation to it and reset the password. If that tenant's
// admin could also reset TOTP, the mailbox alone would open every other tenant of the person.
func mayResetMemberTOTP(ctx context.Context, m memberState) error {
	v, err := viewer.RequirePerson(ctx, permission.PeopleManage)
	if err != nil {
		return err
	}
	switch {
	case relay.Deref(m.UserID) == v.UserID:
		return errOwnTOTP()
	case !m.totp.isOn:
		return errTOTPNotOn()
	case m.totp.guardsOthers:
		return fault.New(fault.Forbidden, "TOTP_RESET_NEEDS_OPERATOR", "this person also signs in to another tenant, so only an operator can reset their TOTP")
	}
	return nil
}

// totpStates returns that of each member, by the member's id.
func (s *Service) totpStates(ctx context.Context, members []*ent.Member) (map[string]totpState, error) {
	userIDs := relay.Distinct(members, func(m *ent.Member) string { return relay.Deref(m.UserID) })
	withTOTP, err := s.db.User.Query().Where(relay.AnyOf(user.FieldID, userIDs), user.TotpEnabled(true)).IDs(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("find the people who have TOTP on: %w", err)
	}
	states := map[string]totpState{}
	if len(withTOTP) == 0 {
		return states, nil
	}
	tenantsOf, err := s.tenantsOfUsers(ctx, withTOTP)
	if err != nil {
		return nil, err
	}
	v := viewer.From(ctx)
	callersSeats, err := s.lastingAdmins(ctx, member.UserID(v.UserID))
	if err != nil {
		return nil, err
	}
	own := append(relay.Distinct(callersSeats, func(m *ent.Member) string { return m.TenantID }), v.TenantID)
	isAnothers := func(tenantID string) bool { return !slices.Contains(own, tenantID) }
	for _, m := range members {
		userID := relay.Deref(m.UserID)
		states[m.ID] = totpState{isOn: slices.Contains(withTOTP, userID), guardsOthers: slices.ContainsFunc(tenantsOf[userID], isAnothers)}
	}
	return states, nil
}

// tenantsOfUsers returns where each person is a member or a customer. A deactivated membership
// counts, since it can be given back.
func (s *Service) tenantsOfUsers(ctx context.Context, userIDs []string) (map[string][]string, error) {
	ctx = system.Context(ctx)
	members, err := s.db.Member.Query().Where(relay.AnyOf(member.FieldUserID, userIDs)).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the people's memberships: %w", err)
	}
	customers, err := s.db.Customer.Query().Where(relay.AnyOf(customer.FieldUserID, userIDs)).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("find whose customers the people are: %w", err)
	}
	tenantIDs := map[string][]string{}
	for _, m := range members {
		tenantIDs[*m.UserID] = append(tenantIDs[*m.UserID], m.TenantID)
	}
	for _, c := range customers {
		tenantIDs[*c.UserID] = append(tenantIDs[*c.UserID], c.SellerID)
	}
	return tenantIDs, nil
}

// ResetMemberTOTP turns a colleague's TOTP off. Signing in still takes their password.
func (s *Service) ResetMemberTOTP(ctx context.Context, input ResetMemberTOTPInput) (*ent.Member, error) {
	v, err := viewer.RequirePerson(ctx, permission.PeopleManage)
	if err != nil {
		return nil, err
	}
	validate.Trim(&input.Reason)
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Member, error) {
		m, err := s.db.Member.Get(ctx, input.MemberID)
		if err != nil {
			return nil, err
		}
		if m.UserID == nil {
			return nil, errTOTPNotOn()
		}
		person, err := s.db.User.Lock(system.Context(ctx), *m.UserID)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, memberActions, "resetMemberTOTP", m, s.memberStates); err != nil {
			return nil, err
		}
		event := resetEvent(ent.TypeMember, m.ID, input.Reason, permission.PeopleManage)
		event.MemberID = m.ID
		if err := s.db.Record(ctx, m.TenantID, event); err != nil {
			return nil, err
		}
		return m, s.resetTOTP(ctx, person, v.ActorName+" of "+v.TenantName, input.Reason)
	})
}

// ResetTOTPAsOperator turns off the TOTP of someone whom no colleague can help.
func (s *Service) ResetTOTPAsOperator(ctx context.Context, input ResetTOTPAsOperatorInput) (bool, error) {
	v, err := viewer.RequirePerson(ctx, permission.PlatformManage)
	if err != nil {
		return false, err
	}
	input.Email = normalEmail(input.Email)
	validate.Trim(&input.Reason)
	if err := validate.Check(input); err != nil {
		return false, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (bool, error) {
		t, err := s.db.Tenant.Get(ctx, input.TenantID)
		if err != nil {
			return false, err
		}
		if _, err := requireAction(ctx, tenantActions, "resetTOTPAsOperator", t, s.tenantStates); err != nil {
			return false, err
		}
		person, membership, err := s.lockPersonOf(ctx, t.ID, input.Email)
		if err != nil {
			return false, err
		}
		if err := s.checkOperatorsReset(ctx, person, membership); err != nil {
			return false, err
		}
		event := resetEvent(ent.TypeUser, person.ID, input.Reason, permission.PlatformManage)
		if t.ID != v.TenantID {
			if err := s.db.Record(ctx, v.TenantID, event); err != nil {
				return false, err
			}
		}
		if membership != nil {
			event.MemberID = membership.ID
		}
		if err := s.db.Record(ctx, t.ID, event); err != nil {
			return false, err
		}
		return true, s.resetTOTP(ctx, person, "The operator "+v.ActorName, input.Reason)
	})
}

// lockPersonOf finds a member or a customer of the tenant. The membership is nil for a customer.
func (s *Service) lockPersonOf(ctx context.Context, tenantID, email string) (*ent.User, *ent.Member, error) {
	ctx = system.Context(ctx)
	isOfTenant := relay.Holds("id IN (SELECT user_id FROM members WHERE tenant_id = ? UNION SELECT user_id FROM customers WHERE seller_id = ?)", tenantID, tenantID)
	person, err := s.db.User.Query().Where(user.Email(email), isOfTenant).ForUpdate().Only(ctx)
	if ent.IsNotFound(err) {
		return nil, nil, fault.At(fault.NotFound, "email", "PERSON_NOT_IN_TENANT", "is the address of nobody who signs in to this tenant")
	}
	if err != nil {
		return nil, nil, err
	}
	membership, err := s.db.Member.Query().Where(member.TenantID(tenantID), member.UserID(person.ID)).Only(ctx)
	return person, membership, ent.MaskNotFound(err)
}

// checkOperatorsReset leaves to a tenant what its own admins can do.
func (s *Service) checkOperatorsReset(ctx context.Context, person *ent.User, membership *ent.Member) error {
	v := viewer.From(ctx)
	if person.ID == v.UserID {
		return errOwnTOTP()
	}
	if !person.TotpEnabled {
		return errTOTPNotOn()
	}
	tenantsOf, err := s.tenantsOfUsers(ctx, []string{person.ID})
	if err != nil {
		return err
	}
	if slices.Contains(tenantsOf[person.ID], v.TenantID) && !isSuperAdmin(v) {
		return fault.New(fault.Forbidden, "TOTP_RESET_OF_OPERATOR", "only a Super Admin of the platform can reset another operator's TOTP")
	}
	if membership == nil || slices.ContainsFunc(tenantsOf[person.ID], func(id string) bool { return id != membership.TenantID }) {
		return nil
	}
	admins, err := s.lastingAdmins(ctx, member.TenantID(membership.TenantID))
	if err != nil {
		return err
	}
	isThePerson := func(m *ent.Member) bool { return m.ID == membership.ID }
	canHelp := func(m *ent.Member) bool {
		return !isThePerson(m) && m.LastSignInAt != nil && time.Since(*m.LastSignInAt) < adminAbsence
	}
	if !slices.ContainsFunc(admins, isThePerson) || slices.ContainsFunc(admins, canHelp) {
		return fault.New(fault.Conflict, "TOTP_RESET_BY_OWN_ADMIN", "one of the tenant's own Super Admins can reset this person's TOTP")
	}
	return nil
}

func resetEvent(entity, id, reason string, used viewer.Permission) store.Event {
	return store.Event{
		Action:   auditentry.ActionUPDATE,
		Entity:   entity,
		EntityID: id,
		Changes:  []*stored.Change{{Field: "totpResetReason", New: &reason}},
		Used:     []viewer.Permission{used},
	}
}

// resetTOTP also ends the person's sign-ins, since the lost phone may hold one. The person must be locked.
func (s *Service) resetTOTP(ctx context.Context, person *ent.User, by, reason string) error {
	ctx = system.Context(ctx)
	if err := turnTOTPOff(ctx, person); err != nil {
		return err
	}
	if err := s.signOut(ctx, person.ID); err != nil {
		return fmt.Errorf("sign the person out: %w", err)
	}
	if err := s.db.ForgetTries(ctx, guessesAtAccount, person.Email); err != nil {
		return fmt.Errorf("forget the person's wrong codes: %w", err)
	}
	body := by + " turned off two-step sign-in for your account, and you were signed out everywhere.\n" +
		"The reason: " + reason + "\n\n" +
		"Sign in with your password, and turn it on again under Profile and security:\n" + s.config.PublicURL + "/profile\n\n" +
		"If you did not ask for this, change your password now, and tell your administrator.\n"
	return s.mail.Send(ctx, notify.Mail{To: person.Email, Subject: "Your two-step sign-in on Teleops was reset", Body: body})
}
