package app

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/netip"
	"os"
	"regexp"
	"strings"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/store"
)

// serveRadius answers FreeRADIUS's rlm_rest, to which the statuses mean other things than they do in HTTP.
func (s *Server) serveRadius(w http.ResponseWriter, r *http.Request) {
	status, reply, err := s.answerRadius(w, r)
	if err != nil {
		// A 401, 403 or 404 would refuse the subscriber, for what is a wrong key or an unknown router.
		known, status := store.Tell(r.Context(), s.logger, err), http.StatusBadRequest
		if known.Code == fault.Internal || known.Code == fault.Unavailable {
			status = http.StatusServiceUnavailable
		}
		http.Error(w, known.Message, status)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	if w.WriteHeader(status); reply != nil {
		_ = json.NewEncoder(w).Encode(reply) //nolint:errchkjson // The status is sent, and FreeRADIUS refuses a broken body.
	}
}

func (s *Server) answerRadius(w http.ResponseWriter, r *http.Request) (int, radius.Reply, error) {
	ctx, cancel := context.WithTimeout(r.Context(), s.settings.RequestTimeout)
	defer cancel()
	_, key, isBasic := r.BasicAuth()
	if !isBasic {
		key = strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	}
	// Each step takes turns of its own, so that a flood of reports keeps nobody from signing in.
	ctx = store.Urgent(ctx, r.PathValue("step")+" "+key)
	v, err := s.Services.Tenancy.Authenticate(ctx, key, "")
	if err != nil {
		return 0, nil, err
	}
	if v.ReadOnly || v.RegisteredOnly {
		return 0, nil, fault.New(fault.Forbidden, "RADIUS_KEY_UNSUITABLE", "RADIUS needs a key that is neither read-only nor limited to registered operations")
	}
	logging.Set(ctx, "tenant_id", v.TenantID)
	ctx, address := origin.WithOperation(viewer.With(ctx, v), "radius"), r.URL.Query().Get("router")
	if r.PathValue("step") == "client" {
		client, err := s.Services.ISP.RadiusClient(ctx, address)
		if err != nil {
			return 0, nil, err
		}
		return http.StatusOK, client.Reply(), nil
	}
	attributes, err := radius.ReadAttributes(http.MaxBytesReader(w, r.Body, radius.MaxBodyBytes))
	if err != nil {
		return 0, nil, err
	}
	return s.answerPacket(ctx, r.PathValue("step"), address, attributes)
}

func (s *Server) answerPacket(ctx context.Context, step, address string, attributes radius.Attributes) (int, radius.Reply, error) {
	switch step {
	case "authorize":
		granted, err := s.Services.ISP.Authorize(ctx, address, attributes.AccessRequest())
		if err != nil {
			return 0, nil, err
		}
		if granted.Refusal != "" {
			return http.StatusUnauthorized, granted.Reply(), nil
		}
		return http.StatusOK, granted.Reply(), nil
	case "accounting":
		report, err := attributes.Report()
		if err == nil {
			err = s.Services.ISP.TakeReport(ctx, address, report)
		}
		return http.StatusNoContent, nil, err
	}
	return 0, nil, fault.New(fault.NotFound, "RADIUS_ROUTE_UNKNOWN", "the routes are client, authorize and accounting")
}

type radiusConfigCommand struct {
	Server   string       `default:"http://127.0.0.1:8080" placeholder:"URL" help:"Where FreeRADIUS reaches this installation (default: ${default})."`
	Address  netip.Addr   `default:"0.0.0.0" env:"TELEOPS_RADIUS_ADDRESS" help:"The IPv4 address that FreeRADIUS listens on."`
	Routers  netip.Prefix `default:"0.0.0.0/0" placeholder:"CIDR" help:"The network that routers ask from (default: ${default}). Only those that are registered are answered."`
	AuthPort uint16       `default:"1812" help:"The UDP port for authentication."`
	AcctPort uint16       `default:"1813" help:"The UDP port for accounting."`
	RunAs    string       `default:"freerad" help:"The user and group that it runs as. If empty, whoever starts it."`
}

var (
	plainURL  = regexp.MustCompile(`^https?://[\w.:/\[\]-]+$`)
	plainName = regexp.MustCompile(`^[\w-]*$`)
)

func (c *radiusConfigCommand) Validate() error {
	switch {
	case !plainURL.MatchString(c.Server):
		return errors.New("--server must be an http or https address, with no query")
	case !c.Address.Is4() || !c.Routers.Addr().Is4():
		return errors.New("--address and --routers must be IPv4")
	case !plainName.MatchString(c.RunAs):
		return errors.New("--run-as must be a user's name")
	}
	return nil
}

func (c *radiusConfigCommand) Run() error {
	return radius.Config{
		URL: strings.TrimRight(c.Server, "/"), Listen: c.Address, Routers: c.Routers.Masked(), AuthPort: c.AuthPort, AcctPort: c.AcctPort, User: c.RunAs,
	}.Write(os.Stdout)
}
