package tenancy

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

var (
	guessesAtAccount   = store.Limit{Refusal: fault.Because("TOO_MANY_WRONG_PASSWORDS", "too many wrong passwords or codes for this account"), Tries: 10, Window: 15 * time.Minute}
	guessesFromNetwork = store.Limit{Refusal: fault.Because("TOO_MANY_WRONG_PASSWORDS", "too many wrong passwords or codes from your network"), Tries: 100, Window: 15 * time.Minute}
)

// LoginInput is a person's credentials.
type LoginInput struct {
	Email    string  `validate:"max=254"`
	Password string  `validate:"max=1024"`
	Code     *string `validate:"omitnil,max=100"`
	// RegisteredOnly limits the sign-in to registered operations.
	RegisteredOnly bool
}

func normalEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }

// Login checks credentials and signs a device in. Call it outside a transaction: a wrong guess
// must be counted though it fails, and no connection is held while it waits its turn to hash.
func (s *Service) Login(ctx context.Context, input LoginInput) (*Tokens, error) {
	validate.BlankToNil(&input.Code)
	if faults := validate.Struct(input); faults != nil {
		return nil, faults.Err()
	}
	person, err := s.claimant(ctx, normalEmail(input.Email))
	if err != nil {
		return nil, err
	}
	ctx = store.ActingAs(system.Context(ctx), person.ID, person.Email)
	var tokens *Tokens
	err = s.withPassword(ctx, person, input.Password, func(ctx context.Context, person *ent.User) error {
		if person.TotpEnabled {
			if err := s.spendCode(ctx, person, input.Code); err != nil {
				return err
			}
		}
		if tokens, err = s.signIn(ctx, person, input.RegisteredOnly); err != nil {
			return err
		}
		return s.db.ForgetTries(ctx, guessesAtAccount, person.Email)
	})
	if errors.Is(err, errWrongPassword) {
		err = fault.New(fault.Unauthenticated, "CREDENTIALS_WRONG", "the mail address or the password is wrong, or the address is not verified yet")
	}
	return tokens, err
}

// claimant returns the account for an address, or else one that no password matches. A waiting
// registration does not count: anyone can make one, and would learn from it who has no account.
func (s *Service) claimant(ctx context.Context, email string) (*ent.User, error) {
	person, err := s.db.User.Query().Where(user.Email(email)).Only(system.Context(ctx))
	return cmp.Or(person, &ent.User{Email: email}), ent.MaskNotFound(err)
}

var (
	errWrongPassword = fault.At(fault.Forbidden, "password", "PASSWORD_WRONG", "is wrong")
	errWrongCode     = fault.At(fault.Unauthenticated, "code", "CODE_WRONG", "is wrong, or was used already")
)

// withPassword runs work in a transaction, with the person locked, if the password is theirs.
// It counts a wrong password, and a wrong code that work reports.
func (s *Service) withPassword(ctx context.Context, person *ent.User, given string, work func(context.Context, *ent.User) error) error {
	mayGuess := func() error {
		return cmp.Or(s.db.MayTry(ctx, guessesAtAccount, person.Email), s.db.MayTry(ctx, guessesFromNetwork, origin.From(ctx).Network()))
	}
	if err := mayGuess(); err != nil {
		return err
	}
	matches, err := password.Matches(ctx, given, person.PasswordHash)
	// Guesses that came together have all passed the first check, and must still learn nothing.
	if err := cmp.Or(err, mayGuess()); err != nil {
		return err
	}
	switch {
	case !matches:
		err = errWrongPassword
	default:
		err = s.db.InTx(ctx, func(ctx context.Context) error {
			current, err := s.db.User.Lock(ctx, person.ID)
			if err != nil {
				return err
			}
			if current.PasswordHash != person.PasswordHash {
				return errWrongPassword
			}
			return work(ctx, current)
		})
	}
	if errors.Is(err, errWrongPassword) || errors.Is(err, errWrongCode) {
		return cmp.Or(s.countWrongGuess(context.WithoutCancel(ctx), person), err)
	}
	return err
}

func (s *Service) countWrongGuess(ctx context.Context, person *ent.User) error {
	return cmp.Or(
		s.db.Try(ctx, guessesAtAccount, person.Email),
		s.db.Try(ctx, guessesFromNetwork, origin.From(ctx).Network()),
		s.db.RecordOfUser(ctx, person.ID, store.Event{Action: auditentry.ActionSIGN_IN_FAILED, Entity: ent.TypeUser, EntityID: person.ID}))
}

// firstTenant returns the first that the person joined and can act for, or else the first customer that they sign in as, or why there is none.
func (s *Service) firstTenant(ctx context.Context, userID string) (string, error) {
	ctx = system.Context(ctx)
	active := s.db.Member.Query().Where(member.UserID(userID), member.StatusEQ(member.StatusACTIVE)).Order(member.ByID())
	first, err := active.Clone().Where(member.HasTenantWith(tenant.StatusEQ(tenant.StatusACTIVE))).First(ctx)
	if ent.IsNotFound(err) {
		if id, err := s.customersOf(userID).FirstID(ctx); !ent.IsNotFound(err) {
			return id, err
		}
		if first, err = active.First(ctx); err == nil {
			return "", s.whyClosed(ctx, first.TenantID)
		}
	}
	if ent.IsNotFound(err) {
		return "", errDeactivated()
	}
	if err != nil {
		return "", err
	}
	return first.TenantID, nil
}

func errDeactivated() error {
	return fault.New(fault.Forbidden, "MEMBERSHIP_DEACTIVATED", "your membership has been deactivated: ask your tenant's administrator").With("memberStatus", member.StatusDEACTIVATED)
}
