package tenancy

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/device"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

const (
	accessTokenLife  = time.Hour
	refreshTokenLife = 7 * 24 * time.Hour
	// retryGrace is how long a refresh whose answer was lost can be sent again.
	retryGrace     = 10 * time.Second
	devicesPerUser = 1000
	tokenIssuer    = "teleops"
)

// RefreshTokensInput holds the token to trade in.
type RefreshTokensInput struct {
	RefreshToken   string
	IdempotencyKey string `validate:"max=200"`
}

// repeats is proof that the sender made the last trade: whoever copied the token before that lacks its key.
func (input RefreshTokensInput) repeats(d *ent.Device) bool {
	return input.IdempotencyKey != "" && hmac.Equal(digest(input.IdempotencyKey), d.RefreshKeyHash)
}

// Tokens is what a sign-in gives.
type Tokens struct {
	AccessToken, RefreshToken string
	ExpiresAt                 time.Time
}

type claims struct {
	jwt.RegisteredClaims
	DeviceID string `json:"sid"`
}

func (s *Service) signIn(ctx context.Context, person *ent.User, registeredOnly bool) (*Tokens, error) {
	tenantID, err := s.firstTenant(ctx, person.ID)
	if err != nil {
		return nil, err
	}
	idle, err := s.db.Device.Query().Where(device.UserID(person.ID)).Order(ent.Desc(device.FieldRefreshedAt)).Offset(devicesPerUser - 1).IDs(ctx)
	if err == nil && len(idle) > 0 {
		err = s.signOut(ctx, person.ID, device.IDIn(idle...))
	}
	if err != nil {
		return nil, err
	}
	now, from := time.Now(), origin.From(ctx)
	signedIn, err := s.db.Device.Create().SetUserID(person.ID).SetDefaultTenantID(tenantID).SetSalt(rand.Text()).SetGeneration(1).SetRegisteredOnly(registeredOnly).
		SetRefreshedAt(now).SetExpiresAt(now.Add(refreshTokenLife)).SetAddress(from.AddressText()).SetUserAgent(from.UserAgent).Save(ctx)
	if err != nil {
		return nil, err
	}
	err = s.db.RecordOfUser(ctx, person.ID, store.Event{Action: auditentry.ActionSIGN_IN, Entity: ent.TypeDevice, EntityID: signedIn.ID})
	if err != nil {
		return nil, err
	}
	// It goes round ent, since a sign-in is no change to a member: the trail has its own entry for it.
	_, err = s.db.ExecContext(ctx, "UPDATE members SET last_sign_in_at = now() WHERE user_id = $1 AND status = 'ACTIVE'", person.ID)
	if err != nil {
		return nil, fmt.Errorf("note the time of the sign-in: %w", err)
	}
	return s.issue(signedIn)
}

func (s *Service) sign(claims jwt.Claims) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(s.config.SigningKey))
}

func (s *Service) parse(token, issuer string, into jwt.Claims) error {
	_, err := jwt.ParseWithClaims(token, into, func(*jwt.Token) (any, error) { return []byte(s.config.SigningKey), nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithIssuer(issuer), jwt.WithExpirationRequired(), jwt.WithStrictDecoding())
	return err
}

func (s *Service) issue(d *ent.Device) (*Tokens, error) {
	now := time.Now()
	expiry := jwt.NewNumericDate(now.Add(accessTokenLife))
	access, err := s.sign(claims{jwt.RegisteredClaims{Issuer: tokenIssuer, Subject: d.UserID, IssuedAt: jwt.NewNumericDate(now), ExpiresAt: expiry}, d.ID})
	return &Tokens{AccessToken: access, RefreshToken: s.refreshToken(d, d.Generation), ExpiresAt: expiry.Time}, err
}

func (s *Service) refreshToken(d *ent.Device, generation int) string {
	text := d.ID + "." + strconv.Itoa(generation)
	mac := hmac.New(sha256.New, []byte(s.config.SigningKey))
	mac.Write([]byte("refresh " + d.Salt + " " + text))
	return text + "." + base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

// deviceOf locks the sign-in that a refresh token of any generation was issued to. It returns nil if there is none.
func (s *Service) deviceOf(ctx context.Context, token string) (d *ent.Device, generation int, err error) {
	id, rest, _ := strings.Cut(token, ".")
	number, _, _ := strings.Cut(rest, ".")
	generation, _ = strconv.Atoi(number)
	d, err = s.db.Device.Query().Where(device.ID(id), device.ExpiresAtGT(time.Now())).WithUser().ForUpdate().Only(ctx)
	if err != nil || !hmac.Equal([]byte(token), []byte(s.refreshToken(d, generation))) {
		return nil, 0, ent.MaskNotFound(err)
	}
	return d, generation, nil
}

// RefreshTokens trades a refresh token for new tokens. An old one ends the sign-in, since either
// its sender or whoever used it before has stolen it. Call it outside a transaction.
func (s *Service) RefreshTokens(ctx context.Context, input RefreshTokensInput) (*Tokens, error) {
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	tokens, err := store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*Tokens, error) {
		now, from := time.Now(), origin.From(ctx)
		d, generation, err := s.deviceOf(ctx, input.RefreshToken)
		switch {
		case err != nil:
			return nil, err
		case d == nil:
			return nil, fault.New(fault.Unauthenticated, "SIGN_IN_EXPIRED", "the refresh token is unknown or expired: sign in again")
		case generation == d.Generation-1 && (now.Sub(d.RefreshedAt) < retryGrace || input.repeats(d)):
			return s.issue(d)
		case generation != d.Generation:
			return nil, s.signOut(store.ActingAs(ctx, d.UserID, d.Edges.User.Email), d.UserID, device.ID(d.ID))
		}
		if _, err := s.firstTenant(ctx, d.UserID); err != nil {
			return nil, err
		}
		d, err = d.Update().AddGeneration(1).SetRefreshKeyHash(digest(input.IdempotencyKey)).SetRefreshedAt(now).SetExpiresAt(now.Add(refreshTokenLife)).
			SetAddress(from.AddressText()).SetUserAgent(from.UserAgent).Save(ctx)
		if err != nil {
			return nil, err
		}
		return s.issue(d)
	})
	if err == nil && tokens == nil {
		return nil, fault.New(fault.Unauthenticated, "REFRESH_TOKEN_REUSED", "this refresh token was used before, so its sign-in has been ended: sign in again")
	}
	return tokens, err
}

// Logout ends the caller's own sign-in.
func (s *Service) Logout(ctx context.Context) (bool, error) {
	v, err := viewer.RequireUser(ctx)
	if err != nil {
		return false, err
	}
	_, err = s.RevokeDevice(ctx, v.CredentialID)
	return true, err
}

// RevokeDevice ends one of the caller's sign-ins.
func (s *Service) RevokeDevice(ctx context.Context, id string) (string, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (string, error) {
		d, err := s.db.Device.Lock(ctx, id)
		if err != nil {
			return "", err
		}
		return id, s.signOut(ctx, d.UserID, device.ID(id))
	})
}

// signOut ends those of the user's sign-ins that match, and their open streams.
func (s *Service) signOut(ctx context.Context, userID string, which ...predicate.Device) error {
	ended, err := s.db.Device.Query().Where(device.UserID(userID)).Where(which...).IDs(ctx)
	if err != nil {
		return err
	}
	for _, id := range ended {
		event := store.Event{Action: auditentry.ActionSIGN_OUT, Entity: ent.TypeDevice, EntityID: id}
		if err := cmp.Or(s.db.RecordOfUser(ctx, userID, event), s.db.Announce(ctx, id)); err != nil {
			return err
		}
	}
	_, err = s.db.Device.Delete().Where(relay.AnyOf(device.FieldID, ended)).Exec(ctx)
	return err
}
