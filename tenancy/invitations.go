package tenancy

import (
	"cmp"
	"context"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
)

const invitationLife = 14 * 24 * time.Hour

// InviteMemberInput is a future colleague and their roles.
type InviteMemberInput struct {
	Email          string `validate:"max=254,email"`
	Appointments   []*AppointmentInput
	IdempotencyKey string
}

// AcceptInvitationInput has a name and password for someone who has no account yet.
type AcceptInvitationInput struct {
	Token    string
	Name     *string `validate:"omitnil,line,max=200"`
	Password *string `validate:"omitnil,min=8,max=1024"`
}

// Invitation is what the holder of its token is told.
type Invitation struct {
	Email, TenantID, TenantName string
	NeedsAccount                bool
}

// InviteMember answers the same whether or not the address has an account.
func (s *Service) InviteMember(ctx context.Context, input InviteMemberInput) (*ent.Member, error) {
	return changeRightsOnce(ctx, s, input.IdempotencyKey, managingPeople, func(ctx context.Context, c rightsChange) (*ent.Member, error) {
		input.Email = normalEmail(input.Email)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		invited, err := s.db.Member.Create().SetTenantID(c.TenantID).SetEmail(input.Email).SetStatus(member.StatusINVITED).Save(ctx)
		if store.IsDuplicate(err) {
			return nil, fault.At(fault.Conflict, "email", "ALREADY_A_MEMBER", "is a member already, or invited, or deactivated")
		}
		if err != nil {
			return nil, err
		}
		return s.changeMember(ctx, c, "setAppointments", invited.ID, func(ctx context.Context, c rightsChange, m *ent.Member) error {
			if err := s.appoint(ctx, c, m, input.Appointments); err != nil {
				return err
			}
			return cmp.Or(s.Plans.Claim(ctx, m.TenantID, MeterUsers), s.mailInvitation(ctx, m))
		})
	})
}

// ResendInvitation mails a new token, in place of one that is lost or has expired.
func (s *Service) ResendInvitation(ctx context.Context, input MemberInput) (*ent.Member, error) {
	return s.manageMember(ctx, "resendInvitation", input.MemberID, func(ctx context.Context, _ rightsChange, m *ent.Member) error {
		return s.mailInvitation(ctx, m)
	})
}

func (s *Service) mailInvitation(ctx context.Context, m *ent.Member) error {
	t, err := s.db.Tenant.Get(system.Context(ctx), m.TenantID)
	if err != nil {
		return err
	}
	if err := s.mayInvite(ctx, t.ID, m.Email); err != nil {
		return err
	}
	return s.mailToken(ctx, tokenMail{
		notify.Mail{To: m.Email, Subject: "Join " + t.Name + " on Teleops", Body: "You are invited to join " + t.Name + " on Teleops."},
		mailtoken.PurposeMEMBERSHIP, m.ID, invitationLife, "acceptInvitation",
	})
}

// Invitation shows one to the holder of its token.
func (s *Service) Invitation(ctx context.Context, token string) (*Invitation, error) {
	_, invitation, err := s.invitationFor(system.Context(ctx), token)
	return invitation, err
}

// joining gives a user what they were invited to.
type joining func(ctx context.Context, userID string) error

func (s *Service) invitationFor(ctx context.Context, token string) (joining, *Invitation, error) {
	join, invitation, err := s.membershipFor(ctx, token)
	if fault.Is(err, fault.NotFound) {
		join, invitation, err = s.customerInvitationFor(ctx, token)
	}
	if ent.IsNotFound(err) {
		err = errBadToken()
	}
	if err != nil {
		return nil, nil, err
	}
	exists, err := s.db.User.Query().Where(user.Email(invitation.Email)).Exist(ctx)
	invitation.NeedsAccount = !exists
	return join, invitation, err
}

func (s *Service) membershipFor(ctx context.Context, token string) (joining, *Invitation, error) {
	id, err := s.subjectOf(ctx, mailtoken.PurposeMEMBERSHIP, token)
	if err != nil {
		return nil, nil, err
	}
	m, err := s.db.Member.Query().Where(member.ID(id), member.StatusEQ(member.StatusINVITED)).WithTenant().Only(ctx)
	if err != nil {
		return nil, nil, err
	}
	return func(ctx context.Context, userID string) error {
		return cmp.Or(s.join(ctx, m, userID), s.Plans.Measure(ctx, m.TenantID, MeterUsers))
	}, &Invitation{Email: m.Email, TenantID: m.TenantID, TenantName: m.Edges.Tenant.Name}, nil
}

// AcceptInvitation makes the holder of the token a member, or gives a customer their sign-in. It signs nobody in, and leaves an
// account that exists as it is, so that a mailbox is no way round a password or a second factor.
func (s *Service) AcceptInvitation(ctx context.Context, input AcceptInvitationInput) (*Invitation, error) {
	ctx = system.Context(ctx)
	join, invitation, err := s.invitationFor(ctx, input.Token)
	if err != nil {
		return nil, err
	}
	var hash string
	if invitation.NeedsAccount {
		input.Name, input.Password = cmp.Or(input.Name, new("")), cmp.Or(input.Password, new(""))
		validate.Trim(input.Name)
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		if hash, err = password.Hash(ctx, *input.Password); err != nil {
			return nil, err
		}
	}
	invitation.NeedsAccount = false
	return invitation, s.db.InTx(ctx, func(ctx context.Context) error {
		if err := cmp.Or(s.db.AdvisoryLock(ctx, lock.Rights.Of(invitation.TenantID)), s.spendToken(ctx, input.Token)); err != nil {
			return err
		}
		ctx, person, err := s.accountFor(ctx, invitation.Email, relay.Deref(input.Name), hash)
		if err != nil {
			return err
		}
		return join(ctx, person.ID)
	})
}

// accountFor returns the account of an address that has been shown to be the caller's, which it
// makes if there is none, and a context that acts as them.
func (s *Service) accountFor(ctx context.Context, email, name, passwordHash string) (context.Context, *ent.User, error) {
	if err := s.db.AdvisoryLock(ctx, lock.MailAddress.Of(email)); err != nil {
		return nil, nil, err
	}
	person, err := s.db.User.Query().Where(user.Email(email)).Only(ctx)
	if err == nil {
		return store.ActingAs(ctx, person.ID, email), person, nil
	}
	if !ent.IsNotFound(err) {
		return nil, nil, err
	}
	id := ids.New("user")
	ctx = store.ActingAs(ctx, id, email)
	person, err = s.db.User.Create().SetID(id).SetEmail(email).SetName(name).SetPasswordHash(passwordHash).Save(ctx)
	return ctx, person, err
}

// join needs a system context.
func (s *Service) join(ctx context.Context, m *ent.Member, userID string) error {
	return cmp.Or(
		m.Update().SetUserID(userID).SetStatus(member.StatusACTIVE).Exec(ctx),
		s.grant(ctx, m.ID, Grants{}.Read(m.TenantID, userID)),
		s.restamp(ctx, m.TenantID))
}
