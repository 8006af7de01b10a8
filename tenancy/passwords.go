package tenancy

import (
	"cmp"
	"context"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/device"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
)

const resetTokenLife = time.Hour

// ChangePasswordInput is the present password and the next.
type ChangePasswordInput struct {
	Password    string `validate:"max=1024"`
	NewPassword string `validate:"min=8,max=1024"`
}

// EmailInput is an address that a stranger asks to have mailed.
type EmailInput struct {
	Email string `validate:"max=254,email"`
}

// ResetPasswordInput is a mailed token and the new password.
type ResetPasswordInput struct {
	Token       string
	NewPassword string `validate:"min=8,max=1024"`
}

// UpdateProfileInput is a person's own details.
type UpdateProfileInput struct {
	Name string `validate:"line,max=200"`
}

// UpdateProfile renames the caller.
func (s *Service) UpdateProfile(ctx context.Context, input UpdateProfileInput) (*ent.User, error) {
	v, err := viewer.RequireUser(ctx)
	validate.Trim(&input.Name)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, s.db.User.UpdateOneID(v.UserID).SetName(input.Name).Save)
}

// withOwnPassword is withPassword for the caller, once the input is valid. Call it outside a transaction.
func (s *Service) withOwnPassword(ctx context.Context, input any, given string, work func(context.Context, *ent.User) error) error {
	v, err := viewer.RequireUser(ctx)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return err
	}
	person, err := s.db.User.Get(ctx, v.UserID)
	if err != nil {
		return err
	}
	return s.withPassword(ctx, person, given, work)
}

// ChangePassword also signs the caller's other devices out.
func (s *Service) ChangePassword(ctx context.Context, input ChangePasswordInput) (bool, error) {
	err := s.withOwnPassword(ctx, input, input.Password, func(ctx context.Context, person *ent.User) error {
		return s.replacePassword(ctx, person, input.NewPassword, device.IDNEQ(viewer.From(ctx).CredentialID))
	})
	return err == nil, err
}

func (s *Service) replacePassword(ctx context.Context, person *ent.User, newPassword string, signedOut ...predicate.Device) error {
	hash, err := password.Hash(ctx, newPassword)
	if err != nil {
		return err
	}
	return cmp.Or(
		person.Update().SetPasswordHash(hash).Exec(ctx),
		s.signOut(ctx, person.ID, signedOut...),
		s.voidTokens(ctx, person.ID),
		s.db.ForgetTries(ctx, guessesAtAccount, person.Email),
		s.mail.Send(ctx, notify.Mail{
			To: person.Email, Subject: "Your Teleops password was changed",
			Body: "Your password was changed, and your other devices were signed out.\nIf that was not you, reset it now at " + s.config.PublicURL + "\n",
		}))
}

// resetJob looks the address up later, so that the request's time does not tell who exists.
type resetJob struct {
	Email string `json:"email"`
}

func (resetJob) Kind() string { return "mail_password_reset" }

// RequestPasswordReset answers the same whether or not the address has an account.
func (s *Service) RequestPasswordReset(ctx context.Context, input EmailInput) (bool, error) {
	return s.askForMail(ctx, input, func(ctx context.Context, email string) error { return s.db.Enqueue(ctx, resetJob{email}) })
}

func (s *Service) askForMail(ctx context.Context, input EmailInput, send func(context.Context, string) error) (bool, error) {
	input.Email = normalEmail(input.Email)
	if err := validate.Check(input); err != nil {
		return false, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (bool, error) {
		if err := s.mayAskForMail(ctx, input.Email); err != nil {
			return false, err
		}
		return true, send(system.Context(ctx), input.Email)
	})
}

func (s *Service) mailPasswordReset(ctx context.Context, job resetJob) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		id, err := s.db.User.Query().Where(user.Email(job.Email)).OnlyID(ctx)
		if err != nil {
			return ent.MaskNotFound(err)
		}
		return s.mailToken(ctx, tokenMail{
			notify.Mail{To: job.Email, Subject: "Reset your Teleops password", Body: "Someone asked to reset the password for this address."},
			mailtoken.PurposePASSWORD, id, resetTokenLife, "resetPassword",
		})
	})
}

// ResetPassword signs all of the person's devices out. Their second factor stays.
func (s *Service) ResetPassword(ctx context.Context, input ResetPasswordInput) (bool, error) {
	if err := validate.Check(input); err != nil {
		return false, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (bool, error) {
		id, err := s.subjectOf(ctx, mailtoken.PurposePASSWORD, input.Token)
		if err != nil {
			return false, err
		}
		person, err := s.db.User.Lock(ctx, id)
		if err := cmp.Or(err, s.spendToken(ctx, input.Token)); err != nil {
			return false, err
		}
		return true, s.replacePassword(store.ActingAs(ctx, id, person.Email), person, input.NewPassword)
	})
}

// SetPassword gives the accounts one password. It needs a system context.
func (s *Service) SetPassword(ctx context.Context, newPassword string, emails ...string) error {
	hash, err := password.Hash(ctx, newPassword)
	if err != nil {
		return err
	}
	return s.db.InTx(ctx, func(ctx context.Context) error {
		return s.db.User.Update().Where(user.EmailIn(emails...)).SetPasswordHash(hash).Exec(ctx)
	})
}
