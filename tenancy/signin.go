package tenancy

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/signin"
	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

const (
	accessTokenLife  = time.Hour
	refreshTokenLife = 7 * 24 * time.Hour
	tokenIssuer      = "teleops"
)

// LoginInput is a person's credentials.
type LoginInput struct {
	Email    string `validate:"max=254"`
	Password string `validate:"max=1024"`
}

// RefreshTokensInput holds the token to trade in.
type RefreshTokensInput struct{ RefreshToken string }

// Tokens is what a sign-in gives.
type Tokens struct {
	AccessToken, RefreshToken string
	ExpiresAt                 time.Time
}

type claims struct {
	jwt.RegisteredClaims
	SignInID string `json:"sid"`
}

func normalEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }

// Login checks a password and starts a sign-in. Call it outside a transaction, so that no
// connection is held while it waits its turn to hash.
func (s *Service) Login(ctx context.Context, input LoginInput) (*Tokens, error) {
	if faults := validate.Struct(input); faults != nil {
		return nil, faults.Err()
	}
	ctx = system.Context(ctx)
	person, err := s.db.User.Query().Where(user.Email(normalEmail(input.Email))).Only(ctx)
	if ent.IsNotFound(err) {
		person, err = &ent.User{}, nil
	}
	if err != nil {
		return nil, err
	}
	matches, err := password.Matches(ctx, input.Password, person.PasswordHash)
	if err != nil {
		return nil, err
	}
	if !matches {
		return nil, fault.New(fault.Unauthenticated, "the mail address or the password is wrong")
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*Tokens, error) {
		id := ids.New("signin")
		tokens, err := s.issue(person.ID, id)
		if err != nil {
			return nil, err
		}
		return tokens, s.db.SignIn.Create().SetID(id).SetUserID(person.ID).
			SetRefreshTokenHash(digest(tokens.RefreshToken)).SetExpiresAt(time.Now().Add(refreshTokenLife)).Exec(ctx)
	})
}

// RefreshTokens trades a refresh token, which then stops working, for new tokens.
func (s *Service) RefreshTokens(ctx context.Context, input RefreshTokensInput) (*Tokens, error) {
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*Tokens, error) {
		id, _, _ := strings.Cut(input.RefreshToken, ".")
		current, err := s.db.SignIn.Query().
			Where(signin.ID(id), signin.RefreshTokenHash(digest(input.RefreshToken)), signin.ExpiresAtGT(time.Now())).
			ForUpdate().Only(ctx)
		if ent.IsNotFound(err) {
			return nil, fault.New(fault.Unauthenticated, "the refresh token is unknown, used or expired: sign in again")
		}
		if err != nil {
			return nil, err
		}
		tokens, err := s.issue(current.UserID, id)
		if err != nil {
			return nil, err
		}
		return tokens, current.Update().
			SetRefreshTokenHash(digest(tokens.RefreshToken)).SetExpiresAt(time.Now().Add(refreshTokenLife)).Exec(ctx)
	})
}

func (s *Service) issue(userID, signInID string) (*Tokens, error) {
	now := time.Now()
	expiry := jwt.NewNumericDate(now.Add(accessTokenLife))
	access, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		RegisteredClaims: jwt.RegisteredClaims{Issuer: tokenIssuer, Subject: userID, IssuedAt: jwt.NewNumericDate(now), ExpiresAt: expiry},
		SignInID:         signInID,
	}).SignedString(s.signingKey)
	return &Tokens{AccessToken: access, RefreshToken: signInID + "." + rand.Text() + rand.Text(), ExpiresAt: expiry.Time}, err
}

// digest needs no salt or cost: a token is random, and too long to guess.
func digest(token string) []byte {
	sum := sha256.Sum256([]byte(token))
	return sum[:]
}
