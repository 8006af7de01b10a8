package client

import (
	"context"
	"crypto/rand"
	"sync/atomic"
)

// signIn holds a person's tokens.
type signIn struct {
	anonymous *Client
	tokens    atomic.Pointer[tokens]
	// turn lets one caller refresh at a time, and the others give up when their contexts end.
	turn chan struct{}
	// tradeKey stays until a trade succeeds. Without it, using the token again after a lost answer would look like theft.
	tradeKey string
}

// SignIn returns a client that acts as a person. It refreshes its tokens by itself, and keeps no password:
// after seven days without a call, it gives ErrUnauthenticated.
func SignIn(ctx context.Context, address string, input LoginInput, options Options) (*Client, error) {
	anonymous, err := New(address, "", options)
	if err != nil {
		return nil, err
	}
	response, err := login(ctx, anonymous, input)
	if err != nil {
		return nil, err
	}
	c := *anonymous
	c.signIn = &signIn{anonymous: anonymous, turn: make(chan struct{}, 1), tradeKey: rand.Text()}
	c.signIn.tokens.Store(&response.Login)
	return &c, nil
}

// SignOut ends the sign-in.
func (c *Client) SignOut(ctx context.Context) error {
	_, err := logout(ctx, c)
	return err
}

// Viewer tells who the client is, and what it may do.
func (c *Client) Viewer(ctx context.Context) (Viewer, error) {
	response, err := getViewer(ctx, c)
	return response.Viewer, err
}

// ForTenant returns a client with the same sign-in, which acts for another of the person's tenants.
func (c *Client) ForTenant(tenantID string) *Client {
	other := *c
	other.options.TenantID = tenantID
	return &other
}

func (c *Client) token() string {
	if c.signIn == nil {
		return c.key
	}
	return c.signIn.tokens.Load().AccessToken
}

// refresh replaces an access token that was refused, unless another caller has.
func (s *signIn) refresh(ctx context.Context, refused string) error {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	held := s.tokens.Load()
	if held.AccessToken != refused {
		return nil
	}
	response, err := refreshTokens(ctx, s.anonymous, held.RefreshToken, s.tradeKey)
	if err == nil {
		s.tokens.Store(&response.RefreshTokens)
		s.tradeKey = rand.Text()
	}
	return err
}
