package app

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"path/filepath"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/spool"

	"github.com/rs/cors"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/mcp"
	"github.com/teleops/teleops/app/paypage"
	"github.com/teleops/teleops/app/transport"
	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/documents"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/reports"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/fieldwork/report"
	"github.com/teleops/teleops/internal/cookie"
	"github.com/teleops/teleops/isp"
	"github.com/teleops/teleops/isp/insight"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/resolvers"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
	"github.com/teleops/teleops/web"
)

// Server is the services, wired together behind their routes.
type Server struct {
	Services *resolvers.Resolver
	settings Settings
	logger   *slog.Logger
	executor *api.Executor
	graphQL  *transport.Handler
	mcp      http.Handler
	cors     *cors.Cors
}

// NewServer wires a server to a migrated database.
func NewServer(ctx context.Context, db *store.DB, settings Settings, logger *slog.Logger) (*Server, error) {
	services, err := wire(ctx, db, settings, logger)
	if err != nil {
		return nil, err
	}
	executor, err := api.New(ctx, services, api.Limits{Timeout: settings.RequestTimeout, QueueLength: settings.TenantQueue}, logger)
	if err != nil {
		return nil, err
	}
	policy := corsPolicy(settings.CORSOrigins)
	uploads := transport.NewUploads(spool.Open(settings.DataDir), settings.UploadMegabytes*1e6)
	graphQL := transport.New(executor, services.Tenancy, uploads, policy.OriginAllowed)
	tools, err := mcp.New(executor, graphQL, mcp.Config{
		Version: programVersion(), PublicURL: settings.PublicURL, RequestTimeout: settings.RequestTimeout, OriginAllowed: policy.OriginAllowed,
	})
	if err != nil {
		return nil, err
	}
	return &Server{services, settings, logger, executor, graphQL, tools, policy}, nil
}

func wire(ctx context.Context, db *store.DB, settings Settings, logger *slog.Logger) (*resolvers.Resolver, error) {
	keys, err := settings.keyring()
	if err != nil {
		return nil, fmt.Errorf("load the encryption keys: %w", err)
	}
	if missing, err := db.MissingKeys(ctx, keys); err != nil {
		return nil, err
	} else if len(missing) > 0 {
		logger.WarnContext(ctx, "this database has been served with encryption keys that this server lacks, so it cannot read what they sealed: "+
			"give all servers the same keys file or --encryption-keys", "key_ids", missing)
	}
	db.SealAnswersWith(keys)
	mail, err := notify.New(db, keys, notify.Config{SMTPURL: settings.SMTPURL, Folder: filepath.Join(settings.DataDir, "mail"), From: settings.MailFrom}, logger)
	if err != nil {
		return nil, err
	}
	tenants, err := tenancy.New(ctx, db, mail, tenancy.Config{
		SigningKey: settings.SigningKey, Keys: keys, PublicURL: settings.PublicURL, Registration: settings.Registration,
		Hiring: settings.Hiring, Retention: settings.Retention, TenantRate: settings.TenantRate, SubscriberRate: settings.SubscriberRate,
	})
	if err != nil {
		return nil, err
	}
	storage, err := settings.openFiles(ctx)
	if err != nil {
		return nil, err
	}
	hooks := webhooks.New(db, keys, settings.WebhookNetworks)
	work := fieldwork.New(db, tenants, hooks, storage, keys, logger)
	tenants.EndWork, tenants.Forget = work.EndWork, work.Forget
	messages := notices.New(db, mail, keys, notices.Config{PublicURL: settings.PublicURL, MSG91URL: settings.MSG91URL})
	bills := billing.New(db, tenants, messages, hooks, billing.Config{Keys: keys, PublicURL: settings.PublicURL, Gateways: gateways.Config{
		RazorpayURL: settings.RazorpayURL, StripeURL: settings.StripeURL, PayPalURL: settings.PayPalURL, Timeout: settings.GatewayTimeout,
	}}, logger)
	papers := documents.New(db, tenants)
	tenants.Plans, work.Earn, messages.Books, messages.PDF = bills, bills.Earn, bills, papers.Attachment
	network := isp.New(db, tenants, bills, messages, isp.Config{Keys: keys, RouterNetworks: settings.RouterNetworks}, logger)
	bills.Subscribers, work.ImportSubscribers, work.SubscriberFields = network, network.ImportSubscribers, isp.SheetFields
	return &resolvers.Resolver{
		DB: db, Tenancy: tenants, Fieldwork: work, Reports: report.New(db, tenants, work, bills.TimeZoneOf), Webhooks: hooks,
		Billing: bills, Documents: papers, Notices: messages, Sales: reports.New(db), ISP: network, Insight: insight.New(db), Installation: settings.public(),
	}, nil
}

func corsPolicy(origins []string) *cors.Cors {
	options := cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost},
		AllowedHeaders: []string{"*"}, // Another origin gets no cookie through, so a header gives its page nothing.
		ExposedHeaders: []string{requestIDHeader, "Retry-After"},
		MaxAge:         int(time.Hour.Seconds()),
	}
	if len(origins) == 0 { // The library would take an empty list as "all".
		options.AllowOriginFunc = func(string) bool { return false }
	}
	return cors.New(options)
}

// Handler returns the routes.
func (s *Server) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/graphql", s.cors.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.graphQL.ServeHTTP(w, cookie.Allow(w, r, strings.HasPrefix(s.settings.PublicURL, "https:")))
	})))
	mux.Handle(mcp.Path, s.cors.Handler(s.mcp))
	mux.Handle("GET "+tenancy.DownloadPath, s.cors.Handler(s.graphQL.Route(s.serveDownload)))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	mux.HandleFunc("GET /readyz", s.ready)
	mux.Handle("POST "+merchants.WebhookPath+"{gateway...}", s.graphQL.Route(s.takeWebhook))
	mux.HandleFunc("POST "+radius.Path+"{step}", s.serveRadius)
	paypage.Pages{Billing: s.Services.Billing, Documents: s.Services.Documents, Logger: s.logger}.Mount(mux)
	web.Mount(mux, s.settings.tileSource())
	s.mountMetrics(mux)
	return s.observe(mux)
}
