package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"time"

	"github.com/rs/cors"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/transport"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/resolvers"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
	"github.com/teleops/teleops/web"
)

// Settings shape a server, whichever database it is on.
type Settings struct {
	CORSOrigins    []string      `name:"cors-origins" placeholder:"ORIGIN" help:"Other origins whose pages may call the API, such as https://app.example or https://*.example."`
	RequestTimeout time.Duration `default:"30s" help:"How long one query or mutation may run."`
	SigningKey     string        `help:"The key that signs access tokens, of 32 characters or more. By default one is made and kept in the database."`
}

func (s Settings) check() error {
	if s.RequestTimeout <= 0 {
		return errors.New("--request-timeout must be more than 0")
	}
	for _, origin := range s.CORSOrigins {
		if parsed, err := url.Parse(origin); origin != "*" && (err != nil || origin != parsed.Scheme+"://"+parsed.Host) {
			return fmt.Errorf("--cors-origins has %q, and an origin is a scheme and a host with no path, such as https://app.example", origin)
		}
	}
	return nil
}

// Server is the services, wired together behind their routes.
type Server struct {
	Services *resolvers.Resolver
	settings Settings
	logger   *slog.Logger
	graphQL  *transport.Handler
	cors     *cors.Cors
}

// NewServer wires a server to a migrated database.
func NewServer(ctx context.Context, db *store.DB, settings Settings, logger *slog.Logger) (*Server, error) {
	tenants, err := tenancy.New(ctx, db, settings.SigningKey)
	if err != nil {
		return nil, err
	}
	services := &resolvers.Resolver{DB: db, Tenancy: tenants, Fieldwork: fieldwork.New(db, tenants)}
	executor, err := api.New(services, settings.RequestTimeout, logger)
	if err != nil {
		return nil, err
	}
	policy := corsPolicy(settings.CORSOrigins)
	return &Server{services, settings, logger, transport.New(executor, tenants, policy.OriginAllowed), policy}, nil
}

func corsPolicy(origins []string) *cors.Cors {
	options := cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost},
		AllowedHeaders: []string{"*"}, // No cookie is ever trusted, so a header gives a page nothing.
		ExposedHeaders: []string{requestIDHeader},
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
	mux.Handle("/graphql", s.cors.Handler(s.graphQL))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "ok\n") })
	mux.HandleFunc("GET /readyz", s.ready)
	mux.Handle("GET /{$}", http.RedirectHandler("/graphiql", http.StatusFound))
	web.Mount(mux)
	return logRequests(s.logger, mux)
}

func (s *Server) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), 2*time.Second)
	defer cancel()
	if err := s.Services.DB.Ping(ctx); err != nil {
		s.logger.WarnContext(ctx, "not ready", "error", err)
		http.Error(w, "the database is not answering", http.StatusServiceUnavailable)
		return
	}
	_, _ = io.WriteString(w, "ok\n")
}
