package tenancy

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/device"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/idempotency"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

const (
	totpStepSeconds = 30
	recoveryCodes   = 10
)

// PasswordInput shows that the caller is the person, and not only has their device.
type PasswordInput struct {
	Password string `validate:"max=1024"`
}

// TOTPInput is both factors.
type TOTPInput struct {
	Password       string `validate:"max=1024"`
	Code           string `validate:"max=100"`
	IdempotencyKey string `validate:"max=200"`
}

// TOTPSetup is what an authenticator needs.
type TOTPSetup struct{ Secret, URL string }

// BeginTOTP makes a secret, which counts for nothing until EnableTOTP.
func (s *Service) BeginTOTP(ctx context.Context, input PasswordInput) (setup *TOTPSetup, err error) {
	err = s.withOwnPassword(ctx, input, input.Password, func(ctx context.Context, person *ent.User) error {
		if person.TotpEnabled {
			return fault.New(fault.Conflict, "TOTP_ALREADY_ON", "TOTP is on already: disable it first")
		}
		key, err := totp.Generate(totp.GenerateOpts{Issuer: "Teleops", AccountName: person.Email, Period: totpStepSeconds})
		if err != nil {
			return err
		}
		setup = &TOTPSetup{key.Secret(), key.URL()}
		return person.Update().SetTotpSecret(s.config.Keys.Seal([]byte(key.Secret()), person.ID)).SetTotpLastStep(0).Exec(ctx)
	})
	return setup, err
}

// withOwnPasswordOnce is withOwnPassword for a step whose code works once, so that only its idempotency key can repeat it.
func withOwnPasswordOnce[T any](ctx context.Context, s *Service, step string, input TOTPInput, work func(context.Context, *ent.User) (T, error)) (T, error) {
	var answer T
	key := input.IdempotencyKey
	if key != "" {
		key = step + " " + hex.EncodeToString(digest(key))
	}
	// A request's hash is quick to guess from, so none is kept of one that holds a password.
	ctx = idempotency.With(ctx, idempotency.Request{})
	err := s.withOwnPassword(ctx, input, input.Password, func(ctx context.Context, person *ent.User) (err error) {
		answer, err = store.Once(ctx, s.db, key, func(ctx context.Context) (T, error) { return work(ctx, person) })
		return err
	})
	return answer, err
}

// EnableTOTP takes a first code, and returns recovery codes.
func (s *Service) EnableTOTP(ctx context.Context, input TOTPInput) ([]string, error) {
	return withOwnPasswordOnce(ctx, s, "enable", input, func(ctx context.Context, person *ent.User) ([]string, error) {
		if person.TotpEnabled || len(person.TotpSecret) == 0 {
			return nil, fault.New(fault.Conflict, "TOTP_NOT_BEGUN", "no TOTP setup is under way: call beginTOTP")
		}
		if err := s.spendCode(ctx, person, &input.Code); err != nil {
			return nil, err
		}
		codes, hashes := newRecoveryCodes()
		if err := person.Update().SetTotpEnabled(true).SetRecoveryCodeHashes(hashes).Exec(ctx); err != nil {
			return nil, err
		}
		return codes, s.signOut(ctx, person.ID, device.IDNEQ(viewer.From(ctx).CredentialID))
	})
}

func newRecoveryCodes() (codes, hashes []string) {
	for range recoveryCodes {
		code := rand.Text()[:16]
		codes = append(codes, code)
		hashes = append(hashes, hex.EncodeToString(digest(code)))
	}
	return codes, hashes
}

// ReplaceRecoveryCodes takes a code or a recovery code, and returns new ones in place of all that are left.
func (s *Service) ReplaceRecoveryCodes(ctx context.Context, input TOTPInput) ([]string, error) {
	return withOwnPasswordOnce(ctx, s, "replace", input, func(ctx context.Context, person *ent.User) ([]string, error) {
		if !person.TotpEnabled {
			return nil, errTOTPNotOn()
		}
		if err := s.spendCode(ctx, person, &input.Code); err != nil {
			return nil, err
		}
		codes, hashes := newRecoveryCodes()
		return codes, person.Update().SetRecoveryCodeHashes(hashes).Exec(ctx)
	})
}

// DisableTOTP takes a code or a recovery code.
func (s *Service) DisableTOTP(ctx context.Context, input TOTPInput) (bool, error) {
	return withOwnPasswordOnce(ctx, s, "disable", input, func(ctx context.Context, person *ent.User) (bool, error) {
		if !person.TotpEnabled {
			return false, errTOTPNotOn()
		}
		if err := s.spendCode(ctx, person, &input.Code); err != nil {
			return false, err
		}
		return true, turnTOTPOff(ctx, person)
	})
}

func turnTOTPOff(ctx context.Context, person *ent.User) error {
	return person.Update().SetTotpEnabled(false).ClearTotpSecret().ClearRecoveryCodeHashes().Exec(ctx)
}

// spendCode accepts each code once. The person must be locked.
func (s *Service) spendCode(ctx context.Context, person *ent.User, given *string) error {
	if given == nil {
		return fault.At(fault.Unauthenticated, "code", "CODE_REQUIRED", "is needed: give the one that your authenticator shows, or a recovery code").With("next", "code")
	}
	code := strings.ToUpper(strings.NewReplacer(" ", "", "-", "").Replace(*given))
	if at := slices.Index(person.RecoveryCodeHashes, hex.EncodeToString(digest(code))); at >= 0 {
		return person.Update().SetRecoveryCodeHashes(slices.Delete(person.RecoveryCodeHashes, at, at+1)).Exec(ctx)
	}
	secret, err := s.config.Keys.Open(person.TotpSecret, person.ID)
	if err != nil {
		return err
	}
	now := time.Now().Unix() / totpStepSeconds
	for step := max(now-1, person.TotpLastStep+1); step <= now+1; step++ { // One step either way allows for clocks.
		if valid, _ := hotp.ValidateCustom(code, uint64(step), string(secret), hotp.ValidateOpts{Digits: otp.DigitsSix}); valid {
			return person.Update().SetTotpLastStep(step).Exec(ctx)
		}
	}
	return errWrongCode
}
