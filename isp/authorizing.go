package isp

import (
	"cmp"
	"context"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/ipaddress"
	"github.com/teleops/teleops/ent/router"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/schema/permission"
)

// interimSeconds is how often a router is asked to report.
const interimSeconds = 600

// routerAt returns the caller's router with that address, and a system context. The caller must be a RADIUS server's key.
// Subscribers stay connected while their ISP is locked for its own unpaid invoices.
func (s *Service) routerAt(ctx context.Context, address string) (context.Context, *ent.Router, error) {
	v, err := viewer.Require(viewer.PastLock(ctx), permission.NetworkServe)
	if err != nil {
		return nil, nil, err
	}
	if v.UserID != "" {
		return nil, nil, fault.New(fault.Forbidden, "API_KEY_ONLY", "this needs an API key, and not a person's sign-in")
	}
	ctx = system.Context(ctx)
	parsed, _ := hostAddress(address)
	r, err := s.db.Router.Query().Where(router.TenantID(v.TenantID), router.Address(parsed.String())).Only(ctx)
	if ent.IsNotFound(err) {
		err = fault.New(fault.NotFound, "ROUTER_UNKNOWN", "no router is registered at {address}", fault.Quoted(address))
	}
	return ctx, r, err
}

// RadiusClient returns what the RADIUS server needs in order to trust a router.
func (s *Service) RadiusClient(ctx context.Context, address string) (*radius.Client, error) {
	_, r, err := s.routerAt(ctx, address)
	if err != nil {
		return nil, err
	}
	secret, err := s.open(r.SealedSecret, r.ID)
	return &radius.Client{Address: r.Address, Secret: secret, SignsRequests: r.SignsRequests}, err
}

// known finds the subscriber whom a User-Name means: a MAC address, or else a PPPoE name in any case.
func (s *Service) known(ctx context.Context, r *ent.Router, username string) (*ent.Subscriber, error) {
	mac, _ := readMAC(username)
	// A phone number with its country code can be read as both. Nulls sort last.
	return s.db.Subscriber.Query().Where(subscriber.TenantID(r.TenantID), subscriber.Or(subscriber.Username(strings.ToLower(username)), subscriber.MACAddress(mac))).
		Order(subscriber.ByMACAddress()).First(ctx)
}

// Authorize says what a router is to give someone. The RADIUS server checks the password.
func (s *Service) Authorize(ctx context.Context, routerAddress string, request radius.AccessRequest) (*radius.Access, error) {
	ctx, r, err := s.routerAt(ctx, routerAddress)
	if err != nil {
		return nil, err
	}
	who, err := s.known(ctx, r, request.Username)
	switch {
	case ent.IsNotFound(err):
		return &radius.Access{Refusal: "no such subscriber"}, nil
	case err != nil:
		return nil, err
	case request.Login:
		return &radius.Access{Refusal: "a subscriber cannot sign in to the router"}, nil
	case who.Username == nil && request.PPP: // Or anyone could dial in with a neighbour's MAC address as their name.
		return &radius.Access{Refusal: "a MAC address is no PPP user name"}, nil
	case who.Status != subscriber.StatusACTIVE:
		return &radius.Access{Refusal: "the subscriber is suspended"}, nil
	case who.DownloadKbps == nil:
		return &radius.Access{Refusal: "the subscriber has no subscription in force"}, nil
	}
	granted := &radius.Access{DownloadKbps: *who.DownloadKbps, UploadKbps: *who.UploadKbps, InterimSeconds: interimSeconds, TimeoutSeconds: 60 * r.ReconnectAfterMinutes}
	held, err := s.db.IPAddress.Query().Where(ipaddress.SubscriberID(who.ID)).Only(ctx)
	if err == nil {
		if granted.Address = held.Address; !request.PPP { // Over PPP, a mask would route the whole network to them.
			granted.Mask = held.Mask
		}
	}
	var openErr error
	granted.Password, openErr = s.open(who.SealedPassword, who.ID)
	return granted, cmp.Or(ent.MaskNotFound(err), openErr)
}
