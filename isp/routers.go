package isp

import (
	"cmp"
	"context"
	"net/netip"
	"regexp"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const routersPerISP = 5000

var secretPattern = regexp.MustCompile(`^[!-~]{8,128}$`)

// CreateRouterInput is a new router.
type CreateRouterInput struct {
	IdempotencyKey                        *string
	Name, Address, Secret                 string
	DisconnectPort, ReconnectAfterMinutes int
	SignsRequests                         bool
}

// UpdateRouterInput changes what is given.
type UpdateRouterInput struct {
	Name                  *string `validate:"omitnil,line,max=100"`
	Address, Secret       *string
	DisconnectPort        *int `validate:"omitnil,min=1,max=65535"`
	ReconnectAfterMinutes *int `validate:"omitnil,min=0,max=44640"`
	SignsRequests         *bool
}

func (input UpdateRouterInput) applyTo(m *ent.RouterMutation, keys *secrets.Keyring) error {
	validate.Trim(input.Name)
	faults := validate.Struct(input)
	if input.Name != nil {
		m.SetName(*input.Name)
	}
	if input.Address != nil {
		address, ok := hostAddress(*input.Address)
		if m.SetAddress(address.String()); !ok {
			faults.Add("address", "IP_ADDRESS_INVALID", "must be an IPv4 address")
		}
	}
	if input.Secret != nil {
		id, _ := m.ID()
		if m.SetSealedSecret(keys.Seal([]byte(*input.Secret), id)); !secretPattern.MatchString(*input.Secret) {
			faults.Add("secret", "ROUTER_SECRET_INVALID", "must be 8 to 128 printable ASCII characters, with no space")
		}
	}
	if input.DisconnectPort != nil {
		m.SetDisconnectPort(*input.DisconnectPort)
	}
	if input.ReconnectAfterMinutes != nil {
		m.SetReconnectAfterMinutes(*input.ReconnectAfterMinutes)
	}
	if input.SignsRequests != nil {
		m.SetSignsRequests(*input.SignsRequests)
	}
	return faults.Err()
}

func (s *Service) saveRouter(ctx context.Context, save func(context.Context) (*ent.Router, error)) (*ent.Router, error) {
	saved, err := store.Atomic(system.Context(ctx), s.db, save)
	return saved, store.Taken(err, "address", "ROUTER_ADDRESS_TAKEN", "is that of another of your routers")
}

// CreateRouter is all that the RADIUS server needs in order to answer it.
func (s *Service) CreateRouter(ctx context.Context, input CreateRouterInput) (*ent.Router, error) {
	v, err := viewer.Require(ctx, permission.NetworkManage)
	if err != nil {
		return nil, err
	}
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*ent.Router, error) {
		return s.createRouter(ctx, v.TenantID, input)
	})
}

func (s *Service) createRouter(ctx context.Context, tenantID string, input CreateRouterInput) (*ent.Router, error) {
	count, err := s.db.Router.Query().Count(ctx)
	if count >= routersPerISP {
		err = fault.OverLimit("routers", routersPerISP, "TOO_MANY_ROUTERS", "an ISP can have {maximum} routers", routersPerISP)
	}
	create := s.db.Router.Create().SetID(ids.New("router")).SetTenantID(tenantID)
	all := UpdateRouterInput{&input.Name, &input.Address, &input.Secret, &input.DisconnectPort, &input.ReconnectAfterMinutes, &input.SignsRequests}
	if err := cmp.Or(err, all.applyTo(create.Mutation(), s.config.Keys)); err != nil {
		return nil, err
	}
	return s.saveRouter(ctx, create.Save)
}

func (s *Service) ownRouter(ctx context.Context, mutation, id string) (*ent.Router, error) {
	// The checks need no router, so a caller without the right learns of none.
	if err := routerActions.Require(ctx, mutation, nil); err != nil {
		return nil, err
	}
	return s.db.Router.Get(ctx, id)
}

// UpdateRouter changes one of the caller's own.
func (s *Service) UpdateRouter(ctx context.Context, id string, input UpdateRouterInput) (*ent.Router, error) {
	r, err := s.ownRouter(ctx, "updateRouter", id)
	if err != nil {
		return nil, err
	}
	update := r.Update()
	if err := input.applyTo(update.Mutation(), s.config.Keys); err != nil {
		return nil, err
	}
	return s.saveRouter(ctx, update.Save)
}

// DeleteRouter keeps what it reported.
func (s *Service) DeleteRouter(ctx context.Context, id string) (string, error) {
	r, err := s.ownRouter(ctx, "deleteRouter", id)
	if err != nil {
		return "", err
	}
	return id, s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		return cmp.Or(s.closeAllOf(ctx, r, clock.Now(ctx)), s.db.Router.DeleteOne(r).Exec(ctx))
	})
}

// These are for documentation and sample data, and no router has one.
var exampleNetworks = []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24"), netip.MustParsePrefix("198.51.100.0/24"), netip.MustParsePrefix("203.0.113.0/24")}

// MayDisconnect reports whether this installation sends Disconnect-Requests to the router's address.
func (s *Service) MayDisconnect(r *ent.Router) bool {
	address := netip.MustParseAddr(r.Address)
	return webhooks.MayDial(address, s.config.RouterNetworks) && !slices.ContainsFunc(exampleNetworks, func(n netip.Prefix) bool { return n.Contains(address) })
}
