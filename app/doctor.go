package app

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"strings"
	"time"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/localpg"
)

type doctorCommand struct {
	Serve serveCommand `embed:""`
}

func (c *doctorCommand) Validate() error { return c.Serve.Validate() }

// warning is what a check finds that does not stop the server from working.
type warning struct{ error }

func warn(format string, args ...any) error { return warning{fmt.Errorf(format, args...)} }

// examination prints one line for each check. It migrates nothing, and leaves nothing behind.
type examination struct {
	serveCommand
	db       *store.DB
	failures int
}

func (e *examination) report(subject, fine string, err error) bool {
	verdict := "ok"
	if _, mild := errors.AsType[warning](err); mild {
		verdict, fine = "warning", err.Error()
	} else if err != nil {
		verdict, fine = "FAILED", err.Error()
		e.failures++
	}
	fmt.Printf("%-8s %-12s %s\n", verdict, subject, fine)
	return err == nil
}

func (c *doctorCommand) Run(ctx context.Context, logger *slog.Logger) error {
	e := &examination{serveCommand: c.Serve}
	e.Settings.DataDir = e.Database.DataDir
	if err := e.Database.withExisting(ctx, logger, func(url string) error { return e.examineDatabase(system.Context(ctx), url, logger) }); err != nil {
		e.report("database", "", err)
	}
	e.report("files", "one was written, read and deleted", e.tryFiles(ctx))
	e.report("mail", "the server answers", e.tryMail(ctx))
	e.report("address", e.Settings.PublicURL, e.checkAddress(logger))
	if e.failures > 0 {
		return fmt.Errorf("%d of the checks failed", e.failures)
	}
	return nil
}

func (e *examination) examineDatabase(ctx context.Context, url string, logger *slog.Logger) error {
	state, err := store.Inspect(ctx, url)
	if err != nil {
		return err
	}
	e.report("database", fmt.Sprintf("PostgreSQL %d, with sessions of our own", state.Postgres), e.checkServer(state))
	if _, err := localpg.Client(ctx, e.Database.PostgresBin, "pg_dump", state.Postgres); err != nil {
		e.report("backups", "", warning{err})
	}
	if !e.report("migrations", "up to date", checkMigrations(state)) {
		return nil
	}
	e.db, err = store.Open(ctx, store.Config{URL: url, Connections: 2, EventsURL: e.EventsURL, Logger: logger})
	if !e.report("connections", "row security binds them, and live events can be heard", err) {
		return nil
	}
	e.report("keys", "all that the database was served with", e.Settings.checkKeys(ctx, e.db))
	e.report("photos", "the newest opens, if there is one", e.Settings.openNewestPhoto(ctx, e.db))
	e.report("tenants", "there is an operator, and no sample data", e.checkTenants(ctx))
	e.report("jobs", "none is late or failing", e.checkJobs(ctx))
	e.report("operations", "all that are registered fit the schema", registry.CheckStored(ctx, e.db, api.Parse))
	e.report("ledger", "it balances", e.checkLedger(ctx))
	return e.db.Close()
}

func (e *examination) checkServer(state store.State) error {
	switch {
	case e.DatabaseConnections >= state.MaxConnections:
		return fmt.Errorf("it allows %d connections, and one server takes %d and one more", state.MaxConnections, e.DatabaseConnections)
	case !state.Durable:
		return warn("fsync or synchronous_commit is off, so a power cut can lose payments that were acknowledged")
	case state.ClockAhead.Abs() > 5*time.Second:
		return warn("its clock is %s from this machine's", state.ClockAhead.Abs().Round(time.Second))
	}
	return nil
}

func checkMigrations(state store.State) error {
	switch behind := store.KnownMigration() - state.Migration; {
	case state.Migration == 0:
		return store.ErrNotInstalled
	case behind < 0:
		return errors.New("the database is from a newer release than this program")
	case behind > 0:
		return warn("%d are still to be applied, which serve and migrate do. The checks of the data wait for that", behind)
	}
	return nil
}

func (e *examination) checkTenants(ctx context.Context) error {
	hasOperator, platformErr := e.db.Tenant.Query().Where(tenant.KindEQ(tenant.KindPLATFORM)).Exist(ctx)
	switch notice, err := sample.Warning(ctx, e.db); {
	case cmp.Or(platformErr, err) != nil:
		return cmp.Or(platformErr, err)
	case notice != "":
		return warn("this database holds the sample, whose sign-ins work and include an operator")
	case !hasOperator:
		return warn("there is no operator yet: run teleops operator create")
	}
	return nil
}

func (e *examination) checkJobs(ctx context.Context) error {
	backlogs, err := e.db.Backlogs(ctx)
	for _, b := range backlogs {
		if b.LongestWait > 10*time.Minute {
			return warn("one has waited %s in the %s queue: is a server running?", b.LongestWait.Round(time.Minute), b.Queue)
		} else if b.Failed > 0 {
			return warn("%d in the %s queue have failed: an operator sees why under Health", b.Failed, b.Queue)
		}
	}
	return err
}

func (e *examination) checkLedger(ctx context.Context) error {
	report, err := ledger.Check(ctx, e.db)
	if err == nil && report.MismatchCount > 0 {
		return fmt.Errorf("%d figures differ from their entries: see teleops ledger check", report.MismatchCount)
	}
	return err
}

func (e *examination) tryFiles(ctx context.Context) error {
	storage, err := e.Settings.existingFiles(ctx)
	if errors.Is(err, fs.ErrNotExist) {
		return warn("%w. The first start makes it", err)
	} else if err != nil {
		return err
	}
	name, key := ids.New("doctor"), secrets.NewKey()
	if err := storage.Put(ctx, name, key, []byte(name)); err != nil {
		return err
	}
	read, err := storage.Get(ctx, name, key)
	if err == nil && !bytes.Equal(read, []byte(name)) {
		err = errors.New("a file came back changed")
	}
	return cmp.Or(err, storage.Delete(ctx, name))
}

func (e *examination) tryMail(ctx context.Context) error {
	if e.Settings.SMTPURL == "" {
		return warn("there is no --smtp-url, so mail is written to the data folder and reaches nobody")
	}
	return notify.CheckSMTP(ctx, e.Settings.SMTPURL)
}

func (e *examination) checkAddress(logger *slog.Logger) error {
	config, err := e.Certificate.config(logger)
	if err != nil {
		return err
	}
	if config != nil {
		pair, _ := config.GetCertificate(nil)
		if left := time.Until(pair.Leaf.NotAfter); left < 0 {
			return fmt.Errorf("the certificate expired on %s", pair.Leaf.NotAfter.Format(time.DateOnly))
		} else if left < 14*24*time.Hour {
			return warn("the certificate expires on %s", pair.Leaf.NotAfter.Format(time.DateOnly))
		}
	}
	switch {
	case !strings.HasPrefix(e.Settings.PublicURL, "https://"):
		return warn("there is no --public-url with https, which links in mail and the field app's location need")
	case config == nil && len(e.Settings.TrustedProxies) == 0:
		return warn("a proxy seems to end TLS, and without --trusted-proxies every caller has its address")
	}
	return nil
}
