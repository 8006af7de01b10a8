package tenancy

import (
	"context"
	"encoding/json"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

const (
	linkIssuer = "teleops/link"
	linkLife   = 5 * time.Minute
	// DownloadPath is the route that serves links.
	DownloadPath = "/download"
)

// Download is a link that needs no Authorization header, so that a browser can follow it.
type Download struct {
	URL       string
	ExpiresAt time.Time
}

// Link is what a download is of.
type Link struct {
	Kind      string          `json:"kind"`
	Arguments json.RawMessage `json:"arguments"`
}

type linkClaims struct {
	jwt.RegisteredClaims
	Link
	TenantID string `json:"tenant"`
}

// NewLink signs a link that acts as the caller, for one file and a few minutes.
func (s *Service) NewLink(ctx context.Context, kind string, arguments any) (*Download, error) {
	v, expiry := viewer.From(ctx), jwt.NewNumericDate(time.Now().Add(linkLife))
	packed, err := json.Marshal(arguments)
	if err != nil {
		return nil, err
	}
	token, err := s.sign(linkClaims{jwt.RegisteredClaims{Issuer: linkIssuer, Subject: v.CredentialID, ExpiresAt: expiry}, Link{kind, packed}, v.TenantID})
	return &Download{DownloadPath + "?token=" + token, expiry.Time}, err
}

// OpenLink returns a context with the link's maker as the caller, with the rights that they hold now.
func (s *Service) OpenLink(ctx context.Context, token string) (context.Context, Link, error) {
	var claims linkClaims
	if s.parse(token, linkIssuer, &claims) != nil {
		return ctx, Link{}, fault.New(fault.Unauthenticated, "LINK_EXPIRED", "this link is not valid, or has expired: ask for a new one")
	}
	ctx, err := s.Resume(ctx, claims.Subject, claims.TenantID, claims.ExpiresAt.Time)
	return ctx, claims.Link, err
}

// The kinds of export.
const (
	AuditExport  = "audit"
	TenantExport = "tenant"
)

// ExportPermissions has what each kind of export needs. The packages above add their own kinds.
type ExportPermissions map[string]viewer.Permission

// Export returns a link to one.
func (s *Service) Export(ctx context.Context, kind string, arguments any) (*Download, error) {
	if err := s.mayExport(ctx, kind); err != nil {
		return nil, err
	}
	return s.NewLink(ctx, kind, arguments)
}

func (s *Service) mayExport(ctx context.Context, kind string) error {
	if _, err := viewer.Require(ctx, s.Exports[kind]); err != nil {
		return err
	}
	return s.RequireFeature(ctx, FeatureExports)
}

var exportsOfTenant = store.Limit{Refusal: fault.Because("TOO_MANY_EXPORTS", "your tenant has downloaded too many exports"), Tries: 60, Window: time.Hour}

// BeginExport checks the caller's rights again, and records that the data leaves.
func (s *Service) BeginExport(ctx context.Context, kind string) error {
	if err := s.mayExport(ctx, kind); err != nil {
		return err
	}
	id := viewer.From(ctx).TenantID
	if err := s.db.Try(ctx, exportsOfTenant, id); err != nil {
		return err
	}
	return s.db.Record(origin.WithOperation(ctx, "export "+kind), id,
		store.Event{Action: auditentry.ActionEXPORT, Entity: ent.TypeTenant, EntityID: id, Used: []viewer.Permission{s.Exports[kind]}})
}
