package app

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/telemetry"
	"github.com/teleops/teleops/store"
)

type serveCommand struct {
	Listen              string           `default:"127.0.0.1:8080" help:"The address to serve on. Port 0 picks a free one."`
	Demo                bool             `help:"Load made-up sample tenants, once, and print their sign-ins."`
	DemoPassword        string           `help:"The password of the sample sign-ins. By default it is random."`
	Certificate         certificateFlags `embed:""`
	Database            databaseFlags    `embed:""`
	DatabaseConnections int              `default:"20" help:"The most connections that requests and jobs use. Live events hold one more."`
	EventsURL           string           `name:"events-url" placeholder:"URL" help:"NATS, such as nats://user:password@host:4222, to carry live events between servers. By default, PostgreSQL does."`
	TracesURL           string           `name:"traces-url" placeholder:"URL" help:"Where OpenTelemetry traces go, by OTLP over HTTP, such as http://collector:4318/v1/traces."`
	TracesShare         float64          `default:"0.1" help:"The share of requests and jobs that are traced, from 0 to 1."`
	Settings            Settings         `embed:""`
}

func (c *serveCommand) Validate() error {
	switch traces, err := url.Parse(c.TracesURL); {
	case c.DatabaseConnections < 1:
		return errors.New("--database-connections must be at least 1")
	case c.TracesURL != "" && (err != nil || traces.Host == "" || traces.Scheme != "http" && traces.Scheme != "https"):
		return errors.New("--traces-url must be an http or https address, such as http://collector:4318/v1/traces")
	case !(c.TracesShare >= 0 && c.TracesShare <= 1):
		return errors.New("--traces-share must be from 0 to 1")
	}
	return c.Settings.check()
}

func (c *serveCommand) Run(ctx context.Context, logger *slog.Logger) error {
	if os.Getenv("GOGC") == "" {
		go paceCollector(ctx)
	}
	secure, err := c.Certificate.config(logger)
	if err != nil {
		return err
	}
	// The port comes first, so that a taken one is reported before anything is started.
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", c.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	address := "http://" + listener.Addr().String()
	if secure != nil {
		listener, address = tls.NewListener(listener, secure), "https://"+listener.Addr().String()
	}
	c.Settings.DataDir, c.Settings.PublicURL = c.Database.DataDir, cmp.Or(c.Settings.PublicURL, address)
	var traces *telemetry.Traces
	if c.TracesURL != "" {
		if traces, err = telemetry.NewTraces(ctx, c.TracesURL, c.TracesShare, programVersion(), logger); err != nil {
			return fmt.Errorf("--traces-url: %w", err)
		}
		defer traces.Close(ctx)
	}
	return c.Database.withDatabase(ctx, logger, func(databaseURL string) (err error) {
		db, err := store.Open(ctx, store.Config{URL: databaseURL, Connections: c.DatabaseConnections, EventsURL: c.EventsURL, Logger: logger, Traces: traces})
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, db.Close()) }()
		server, err := NewServer(ctx, db, c.Settings, logger)
		if err != nil {
			return err
		}
		notice, err := c.sampleNotice(ctx, server)
		if err != nil {
			return err
		}
		db.StartSchedules()
		stopJobs, err := db.StartJobs(ctx)
		if err != nil {
			return fmt.Errorf("start the job queue: %w", err)
		}
		defer func() { err = errors.Join(err, stopJobs()) }()
		logger.InfoContext(ctx, "serving", "address", listener.Addr().String(), "version", programVersion())
		fmt.Printf("Teleops is serving on %[1]s\nConsole:   %[1]s/\nField app: %[1]s/field/\nGraphiQL:  %[1]s/graphiql\n%s", address, notice)
		return server.Serve(ctx, listener)
	})
}

// sampleNotice loads the sample if that is asked for, and returns what to say about it.
func (c *serveCommand) sampleNotice(ctx context.Context, server *Server) (string, error) {
	if !c.Demo {
		return sample.Warning(ctx, server.Services.DB)
	}
	password, err := sample.Ensure(ctx, server.Services, c.DemoPassword, sample.WithHistory)
	if err != nil {
		return "", fmt.Errorf("--demo: %w", err)
	}
	server.Services.Installation.SamplePeople = sample.People()
	return sample.Describe(password), nil
}

// Serve answers requests until ctx ends, and then lets those that have begun finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           s.Handler(),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    128 << 10,
		ErrorLog:          slog.NewLogLogger(s.logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	s.logger.InfoContext(ctx, "draining")
	s.graphQL.Drain()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.settings.RequestTimeout+5*time.Second)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		s.logger.WarnContext(ctx, "some clients were too slow to finish, and are cut off")
		_ = server.Close()
	}
	s.graphQL.WaitForSockets()
	return nil
}
