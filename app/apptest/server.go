// Package apptest runs the whole server for a test, on a copy of the sample database, and
// calls it as its clients do.
package apptest

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/logging"
	"github.com/teleops/teleops/internal/password"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/storetest"
)

const (
	// Password is that of every sample sign-in.
	Password = "sample password"
	// SigningKey signs the server's tokens, so that a test can make an expired one.
	SigningKey = "a key for tests, and for nothing else"
	// EncryptionKey seals what the server stores, so that a test can rotate it.
	EncryptionKey = "abababababababababababababababababababababababababababababababab"
)

func init() { password.CheapenForTests() }

var settings = app.Settings{
	RequestTimeout: time.Minute, FilesTimeout: time.Minute, SigningKey: SigningKey, EncryptionKeys: []string{EncryptionKey}, PublicURL: "https://teleops.example",
	TenantRate: 1_000_000, SubscriberRate: 1_000_000, TenantQueue: 5000, UploadMegabytes: 16_000, Retention: 30 * 24 * time.Hour, MailFrom: "Teleops <teleops@teleops.example>",
}

// Sample is a database as `serve --demo` leaves it.
var Sample = storetest.Migrated.Then(func(ctx context.Context, url string) (err error) {
	logger := slog.New(slog.DiscardHandler)
	db, err := store.Open(ctx, store.Config{URL: url, Connections: 2, Logger: logger})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	own := settings
	if own.FilesURL, err = os.MkdirTemp("", "teleops-sample-"); err != nil {
		return err
	}
	defer os.RemoveAll(own.FilesURL)
	server, err := app.NewServer(ctx, db, own, logger)
	if err != nil {
		return err
	}
	if _, err = sample.Ensure(ctx, server.Services, Password, sample.Small); err != nil {
		return err
	}
	return fs.WalkDir(os.DirFS(own.FilesURL), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			sampleFiles[name] = &fstest.MapFile{}
			sampleFiles[name].Data, err = os.ReadFile(filepath.Join(own.FilesURL, name))
		}
		return err
	})
})

// sampleFiles is the file store that goes with Sample.
var sampleFiles = fstest.MapFS{}

// Options vary a server. The zero value is the usual one.
type Options struct {
	// DatabaseURL is for a second server on one database.
	DatabaseURL string
	Connections int
	Settings    func(*app.Settings)
	// Context changes the context of every request.
	Context func(context.Context) context.Context
}

// Server is a running server.
type Server struct {
	*app.Server
	URL, DatabaseURL, DataDir string
	// Direct is the database, past both walls.
	Direct  *sql.DB
	Outside Outside

	t          testing.TB
	mu         sync.Mutex
	log        bytes.Buffer
	statements []string
	clients    map[string]*Client
	// ahead is how far billing's clock is from the real one.
	ahead atomic.Int64
}

// Remote returns a server that runs in another process. Only its API can be used.
func Remote(t testing.TB, url string) *Server {
	t.Helper()
	return &Server{t: t, URL: url, clients: map[string]*Client{}}
}

// Start runs a server until the test ends.
func Start(t testing.TB, options ...Options) *Server {
	t.Helper()
	o := append(options, Options{})[0]
	s := Remote(t, "")
	if s.DatabaseURL = o.DatabaseURL; s.DatabaseURL == "" {
		s.DatabaseURL = Sample.URL(t)
	}
	s.Direct = storetest.Direct(t, s.DatabaseURL)
	db := storetest.Open(t, store.Config{URL: s.DatabaseURL, Connections: o.Connections, OnStatement: s.noteStatement, OnLockOutOfOrder: s.failOnLockOrder})
	own := settings
	own.DataDir = t.TempDir()
	s.DataDir = own.DataDir
	if o.DatabaseURL == "" {
		require.NoError(t, os.CopyFS(filepath.Join(s.DataDir, "files"), sampleFiles))
	}
	if s.playOutside(&own); o.Settings != nil {
		o.Settings(&own)
	}
	var err error
	s.Server, err = app.NewServer(t.Context(), db, own, logging.New(slog.NewJSONHandler(logWriter{s}, nil)))
	require.NoError(t, err)
	routes := s.Handler()
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		r = r.WithContext(countingStatements(s.withClock(r.Context())))
		if o.Context != nil {
			r = r.WithContext(o.Context(r.Context()))
		}
		routes.ServeHTTP(w, r)
	}))
	t.Cleanup(func() {
		listener.Close()
		if t.Failed() {
			s.logErrors()
		}
	})
	s.URL = listener.URL
	return s
}

type logWriter struct{ *Server }

func (w logWriter) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.log.Write(line)
}

// Log returns what the server has logged, as lines of JSON.
func (s *Server) Log() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.log.String()
}

func (s *Server) logErrors() {
	for line := range strings.Lines(s.Log()) {
		if strings.Contains(line, `"level":"ERROR"`) {
			s.t.Log(line[:min(len(line), 1500)])
			return
		}
	}
}

// Exec runs SQL past both walls.
func (s *Server) Exec(statement string, args ...any) {
	s.t.Helper()
	_, err := s.Direct.ExecContext(s.t.Context(), statement, args...)
	require.NoError(s.t, err)
}

// Column returns the first column of a query that runs past both walls.
func (s *Server) Column(query string, args ...any) []string {
	s.t.Helper()
	rows, err := s.Direct.QueryContext(s.t.Context(), query, args...)
	require.NoError(s.t, err)
	defer rows.Close()
	var values []string
	for rows.Next() {
		var value string
		require.NoError(s.t, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(s.t, rows.Err())
	return values
}

// Fingerprint changes when any row or job does, apart from the traces of signing in and of reading.
func (s *Server) Fingerprint() string {
	s.t.Helper()
	tables := []string{"SELECT r::text FROM river_job r"}
	for _, entity := range ent.Entities {
		switch all := fmt.Sprintf("SELECT r::text FROM %q r", entity.Table); entity.Name {
		case ent.TypeDevice, ent.TypeThrottle:
		case ent.TypeMember:
			tables = append(tables, "SELECT (to_jsonb(r) - 'last_sign_in_at')::text FROM members r")
		case ent.TypeAuditEntry:
			tables = append(tables, all+" WHERE action NOT IN ('SIGN_IN', 'SIGN_IN_FAILED', 'READ')")
		default:
			tables = append(tables, all)
		}
	}
	return s.Column("SELECT md5(string_agg(md5(r), '' ORDER BY md5(r))) FROM (" + strings.Join(tables, " UNION ALL ") + ") everything")[0]
}

// WritesNothing fails the test if work changes the database.
func (s *Server) WritesNothing(work func()) {
	s.t.Helper()
	before := s.Fingerprint()
	work()
	require.Equal(s.t, before, s.Fingerprint(), "the database changed")
}
