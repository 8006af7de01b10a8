package tenancy

import (
	"context"
	"fmt"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/appointment"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/sitegrant"
	"github.com/teleops/teleops/ent/teamseat"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
)

const emailChangeLife = 24 * time.Hour

// ChangeEmailInput is a new address, with all that signing in takes.
type ChangeEmailInput struct {
	NewEmail string  `validate:"max=254,email"`
	Password string  `validate:"max=1024"`
	Code     *string `validate:"omitnil,max=100"`
}

// ChangeEmail mails a token to the new address, and changes nothing yet. It answers the same
// whether or not that address has an account. Call it outside a transaction.
func (s *Service) ChangeEmail(ctx context.Context, input ChangeEmailInput) (bool, error) {
	input.NewEmail = normalEmail(input.NewEmail)
	validate.BlankToNil(&input.Code)
	err := s.withOwnPassword(ctx, input, input.Password, func(ctx context.Context, person *ent.User) error {
		if input.NewEmail == person.Email {
			return fault.Invalid("newEmail", "EMAIL_UNCHANGED", "is the address that you have now")
		}
		if person.TotpEnabled {
			if err := s.spendCode(ctx, person, input.Code); err != nil {
				return err
			}
		}
		if err := s.mayAskForMail(ctx, input.NewEmail); err != nil {
			return err
		}
		mail := notify.Mail{
			To:      input.NewEmail,
			Subject: "Confirm your new address for Teleops",
			Body:    person.Email + " asked to sign in to Teleops with this address from now on.",
		}
		return s.mailToken(ctx, tokenMail{mail, mailtoken.PurposeEMAIL, person.ID, emailChangeLife, "confirmEmailChange"})
	})
	return err == nil, err
}

// ConfirmEmailChange gives the account, and each of its memberships, the address that the token was mailed to.
func (s *Service) ConfirmEmailChange(ctx context.Context, input TokenInput) (string, error) {
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (string, error) {
		token, err := s.liveToken(ctx, mailtoken.PurposeEMAIL, input.Token)
		if err != nil {
			return "", err
		}
		if err := s.requireFreeAddress(ctx, token.Email); err != nil {
			return "", err
		}
		person, err := s.db.User.Lock(ctx, token.SubjectID)
		if err != nil {
			return "", err
		}
		if err := s.spendToken(ctx, input.Token); err != nil {
			return "", err
		}
		ctx = store.ActingAs(ctx, person.ID, person.Email)
		if err := s.db.User.UpdateOneID(person.ID).SetEmail(token.Email).Exec(ctx); err != nil {
			return "", fmt.Errorf("change the account's address: %w", err)
		}
		if err := s.readdressMemberships(ctx, person.ID, token.Email); err != nil {
			return "", err
		}
		body := "From now on you sign in to Teleops as " + token.Email + ", and this address gets no more mail about your account.\n" +
			"If that was not you, tell your administrator at once.\n"
		return token.Email, s.mail.Send(ctx, notify.Mail{To: person.Email, Subject: "Your Teleops address was changed", Body: body})
	})
}

// requireFreeAddress also keeps anyone from making an account with the address until the transaction ends.
func (s *Service) requireFreeAddress(ctx context.Context, email string) error {
	if err := s.db.AdvisoryLock(ctx, lock.MailAddress.Of(email)); err != nil {
		return err
	}
	isTaken, err := s.db.User.Query().Where(user.Email(email)).Exist(ctx)
	if err != nil {
		return fmt.Errorf("look for an account with the address: %w", err)
	}
	if isTaken {
		return fault.New(fault.Conflict, "EMAIL_CHANGE_HAS_ACCOUNT", "{email} has an account of its own", email)
	}
	return nil
}

func (s *Service) readdressMemberships(ctx context.Context, userID, email string) error {
	memberships, err := s.db.Member.Query().Where(member.UserID(userID)).WithTenant().Order(member.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("load the memberships: %w", err)
	}
	for _, m := range memberships {
		if err := s.freeAddressIn(ctx, m.Edges.Tenant, email); err != nil {
			return err
		}
		if err := m.Update().SetEmail(email).Exec(ctx); err != nil {
			return fmt.Errorf("change a membership's address: %w", err)
		}
	}
	return nil
}

// freeAddressIn deletes a withdrawn invitation to the address, since a tenant has each address once. It refuses an open one.
func (s *Service) freeAddressIn(ctx context.Context, t *ent.Tenant, email string) error {
	invitee, err := s.db.Member.Query().Where(member.TenantID(t.ID), member.Email(email), member.UserIDIsNil()).ForUpdate().Only(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	if invitee.Status == member.StatusINVITED {
		return fault.New(fault.Conflict, "EMAIL_CHANGE_IS_INVITED", "{tenant} has invited {email} as another member, and must withdraw that first", t.Name, email)
	}
	if _, err := s.db.Appointment.Delete().Where(appointment.MemberID(invitee.ID)).Exec(ctx); err != nil {
		return fmt.Errorf("delete the withdrawn invitation's appointments: %w", err)
	}
	if _, err := s.db.SiteGrant.Delete().Where(sitegrant.MemberID(invitee.ID)).Exec(ctx); err != nil {
		return fmt.Errorf("delete the withdrawn invitation's site grants: %w", err)
	}
	if _, err := s.db.TeamSeat.Delete().Where(teamseat.MemberID(invitee.ID)).Exec(ctx); err != nil {
		return fmt.Errorf("take the withdrawn invitation out of its teams: %w", err)
	}
	return s.db.Member.DeleteOne(invitee).Exec(ctx)
}
