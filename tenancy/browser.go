package tenancy

import (
	"context"
	"time"

	"github.com/teleops/teleops/ent/device"
	"github.com/teleops/teleops/internal/cookie"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

// BrowserSignIn is Tokens without the one that no script may read.
type BrowserSignIn struct {
	AccessToken string
	ExpiresAt   time.Time
}

func keepInJar(jar *cookie.Jar, tokens *Tokens) *BrowserSignIn {
	jar.Set(tokens.RefreshToken, refreshTokenLife)
	return &BrowserSignIn{tokens.AccessToken, tokens.ExpiresAt}
}

// LoginBrowser ends any sign-in that the cookie had before. Like the next two, call it outside a transaction.
func (s *Service) LoginBrowser(ctx context.Context, input LoginInput) (*BrowserSignIn, error) {
	jar, err := cookie.From(ctx)
	if err != nil {
		return nil, err
	}
	tokens, err := s.Login(ctx, input)
	if err != nil {
		return nil, err
	}
	return keepInJar(jar, tokens), s.endSignIn(ctx, jar.Value())
}

// RefreshBrowser returns nil if the cookie is missing, or its sign-in is over.
func (s *Service) RefreshBrowser(ctx context.Context) (signIn *BrowserSignIn, err error) {
	jar, err := cookie.From(ctx)
	if err != nil || jar.Value() == "" {
		return nil, err
	}
	switch tokens, err := s.RefreshTokens(ctx, RefreshTokensInput{RefreshToken: jar.Value()}); {
	case err == nil:
		signIn = keepInJar(jar, tokens)
	case fault.Is(err, fault.Unauthenticated), fault.Is(err, fault.Forbidden):
		jar.Set("", -time.Second)
	default:
		return nil, err
	}
	return signIn, nil
}

// LogoutBrowser needs no access token, so it also works for someone who can no longer get one.
func (s *Service) LogoutBrowser(ctx context.Context) (bool, error) {
	jar, err := cookie.From(ctx)
	if err == nil {
		err = s.endSignIn(ctx, jar.Value())
	}
	if err == nil {
		jar.Set("", -time.Second)
	}
	return true, err
}

func (s *Service) endSignIn(ctx context.Context, refreshToken string) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		d, _, err := s.deviceOf(ctx, refreshToken)
		if d == nil {
			return err
		}
		return s.signOut(store.ActingAs(ctx, d.UserID, d.Edges.User.Email), d.UserID, device.ID(d.ID))
	})
}
