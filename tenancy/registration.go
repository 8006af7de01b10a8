package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/registration"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// An unverified registration is purged after this, which frees its slug.
const registrationLife = 7 * 24 * time.Hour

// RegistrationMode says what follows a verified registration.
type RegistrationMode string

// The modes.
const (
	ByApproval RegistrationMode = "approval"
	Open       RegistrationMode = "open"
	Closed     RegistrationMode = "closed"
)

// Registration returns the installation's mode.
func (s *Service) Registration() RegistrationMode { return s.config.Registration }

// PersonInput is someone who may have no account yet.
type PersonInput struct {
	Email    string `validate:"max=254,email"`
	Name     string `validate:"line,max=200"`
	Password string `validate:"min=8,max=1024"`
}

func (p *PersonInput) tidy() {
	p.Email = normalEmail(p.Email)
	validate.Trim(&p.Name)
}

// RegisterInput is a new tenant and its first Super Admin.
type RegisterInput struct {
	Tenant  *NewTenantInput
	Admin   *PersonInput
	Billing *stored.Signup `validate:"-"`
	// VendorInvitationToken is that of the mailed offer that the vendor registers from.
	VendorInvitationToken *string `validate:"omitnil,max=100"`
	IdempotencyKey        string  `validate:"max=200"`
}

// TokenInput is a token from a mail.
type TokenInput struct{ Token string }

// RegistrationState is what a registrant is told.
type RegistrationState struct {
	Name, Slug string
	Status     tenant.Status
}

// Register makes a tenant and its circles in one transaction. It answers the same whether or not
// the address has an account.
func (s *Service) Register(ctx context.Context, input RegisterInput) (*RegistrationState, error) {
	if s.config.Registration == Closed {
		return nil, fault.New(fault.Forbidden, "REGISTRATION_CLOSED", "this installation takes no registrations: ask its operator for an invitation")
	}
	input.Admin.tidy()
	if err := cmp.Or(s.checkOrganisation(ctx, input.Tenant, input), s.db.MayTry(ctx, mailsFromNetwork, origin.From(ctx).Network())); err != nil {
		return nil, err
	}
	retryHash, err := input.retryHash()
	if err != nil {
		return nil, err
	}
	offerHash, err := s.offerTokenHash(ctx, input.VendorInvitationToken)
	if err != nil {
		return nil, err
	}
	signup, err := s.Plans.CheckSignup(ctx, input.Tenant.Kind, input.Billing)
	if err != nil {
		return nil, err
	}
	hash, err := password.Hash(ctx, input.Admin.Password)
	if err != nil {
		return nil, err
	}
	email := input.Admin.Email
	return store.Atomic(store.ActingAs(system.Context(ctx), "", email), s.db, func(ctx context.Context) (*RegistrationState, error) {
		earlier, err := s.registeredBefore(ctx, input.Admin, retryHash)
		if err != nil {
			return nil, err
		}
		if earlier != nil {
			return &RegistrationState{earlier.Name, earlier.Slug, earlier.Status}, nil
		}
		if err := s.mayAskForMail(ctx, email); err != nil {
			return nil, err
		}
		t, err := s.foundOrganisation(ctx, input.Tenant, tenant.StatusUNVERIFIED, email)
		if err != nil {
			return nil, err
		}
		r, err := s.db.Registration.Create().SetTenantID(t.ID).SetEmail(email).SetName(input.Admin.Name).SetPasswordHash(hash).SetRetryHash(retryHash).Save(ctx)
		if err != nil {
			return nil, err
		}
		update := t.Update().SetPurgeAt(r.CreatedAt.Add(registrationLife))
		if offerHash != nil {
			update.SetOfferTokenHash(offerHash)
		}
		if signup != nil {
			update.SetSignup(signup)
		}
		return &RegistrationState{t.Name, t.Slug, t.Status}, cmp.Or(update.Exec(ctx), s.mailVerification(ctx, r, t))
	})
}

// offerTokenHash returns what the tenant keeps of an offer's token, or nil for none.
func (s *Service) offerTokenHash(ctx context.Context, token *string) ([]byte, error) {
	if token == nil {
		return nil, nil
	}
	found, err := s.liveToken(ctx, mailtoken.PurposeHIRING, *token)
	if fault.Is(err, fault.NotFound) {
		return nil, fault.At(fault.NotFound, "vendorInvitationToken", "TOKEN_INVALID", "is unknown, used or expired")
	}
	if err != nil {
		return nil, err
	}
	return found.Hash, nil
}

func (s *Service) mailVerification(ctx context.Context, r *ent.Registration, t *ent.Tenant) error {
	body := "Verify this address to finish registering " + t.Name + " on Teleops."
	exists, err := s.db.User.Query().Where(user.Email(r.Email)).Exist(ctx)
	if exists {
		body += "\nYou have an account already. It keeps the password that it has."
	}
	if !exists {
		body += "\nIf this address is registered more than once, a second mail will then ask you to choose your password again."
	}
	return cmp.Or(err, s.mailToken(ctx, tokenMail{
		notify.Mail{To: r.Email, Subject: "Verify your address for Teleops", Body: body},
		mailtoken.PurposeREGISTRATION, r.ID, time.Until(r.CreatedAt.Add(registrationLife)), "verifyEmail",
	}))
}

// ResendVerificationEmail mails a new token for the address's latest registration, if it has one.
func (s *Service) ResendVerificationEmail(ctx context.Context, input EmailInput) (bool, error) {
	return s.askForMail(ctx, input, func(ctx context.Context, email string) error {
		r, err := s.db.Registration.Query().Where(registration.Email(email)).Order(ent.Desc(registration.FieldID)).WithTenant().First(ctx)
		if err != nil {
			return ent.MaskNotFound(err)
		}
		return s.mailVerification(ctx, r, r.Edges.Tenant)
	})
}

// VerifyEmail makes the registrant's account, and puts the tenant before the operators or in use.
func (s *Service) VerifyEmail(ctx context.Context, input TokenInput) (*RegistrationState, error) {
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*RegistrationState, error) {
		id, err := s.subjectOf(ctx, mailtoken.PurposeREGISTRATION, input.Token)
		if err := cmp.Or(err, s.spendToken(ctx, input.Token)); err != nil {
			return nil, err
		}
		r, err := s.db.Registration.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := s.lockStatus(ctx, r.TenantID); err != nil {
			return nil, err
		}
		ctx, person, err := s.registrantsAccount(ctx, r)
		if err != nil {
			return nil, err
		}
		t, err := s.lockStanding(ctx, r.TenantID)
		if err := cmp.Or(err, s.joinFounder(ctx, r.TenantID, person.ID, r.Email), s.db.Registration.DeleteOne(r).Exec(ctx)); err != nil {
			return nil, err
		}
		if s.config.Registration == Open {
			t, err = s.move(ctx, t, opening, nil)
		} else if t, err = s.move(ctx, t, verifying, nil); err == nil {
			err = s.mailOperators(ctx, "A registration waits for approval", fmt.Sprintf("%s (%s) registered %s.", r.Name, r.Email, t.Name))
		}
		if err != nil {
			return nil, err
		}
		return &RegistrationState{t.Name, t.Slug, t.Status}, nil
	})
}

// registrantsAccount takes the registration's password only if nobody else may have chosen it. With
// two registrations of one address, its owner cannot tell their own mail from a stranger's.
func (s *Service) registrantsAccount(ctx context.Context, r *ent.Registration) (context.Context, *ent.User, error) {
	waiting, err := s.db.Registration.Query().Where(registration.Email(r.Email)).Count(ctx)
	if err != nil {
		return nil, nil, err
	}
	if waiting == 1 {
		return s.accountFor(ctx, r.Email, r.Name, r.PasswordHash)
	}
	ctx, person, err := s.accountFor(ctx, r.Email, r.Name, "")
	if err == nil && person.PasswordHash == "" {
		err = s.db.Enqueue(ctx, resetJob{r.Email})
	}
	return ctx, person, err
}
