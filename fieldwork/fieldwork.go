// Package fieldwork holds sites, equipment, projects, the tasks that go down a chain, and the evidence that comes back.
package fieldwork

import (
	"context"
	"errors"
	"io"
	"log/slog"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/coalesce"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/files"
	"github.com/teleops/teleops/tenancy"
)

// rowsPerInsert keeps a statement well below PostgreSQL's 65,535 parameters.
const rowsPerInsert = 1000

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	// ImportSubscribers reads that kind of spreadsheet, in the import's transaction.
	ImportSubscribers func(ctx context.Context, file io.Reader, run *Import) (*stored.ImportReport, error)
	// SubscriberFields is the columns of such a file.
	SubscriberFields []sheets.Field
	// Earn has billing look at a task again, after a step that bears on what its vendors have earned. It shares the transaction.
	Earn func(ctx context.Context, taskID string) error

	db       *store.DB
	tenancy  *tenancy.Service
	webhooks *webhooks.Service
	files    *files.Store
	keys     *secrets.Keyring
	logger   *slog.Logger

	// These have what was last read for the subscribers of each view.
	watchedTasks    *coalesce.Reads[view, *ent.Task]
	watchedProjects *coalesce.Reads[view, *ProjectProgress]
}

// New returns the service, and registers its jobs and exports.
func New(db *store.DB, tenants *tenancy.Service, hooks *webhooks.Service, storage *files.Store, keys *secrets.Keyring, logger *slog.Logger) *Service {
	s := &Service{db: db, tenancy: tenants, webhooks: hooks, files: storage, keys: keys, logger: logger}
	s.watchedTasks = coalesce.New[view, *ent.Task](0)
	s.watchedProjects = coalesce.New[view, *ProjectProgress](projectEventGap)
	tenants.Exports[SitesExport], tenants.Exports[InventoryExport] = permission.SitesRead, permission.ProjectsRead
	store.Handle(db, s.runImportJob)
	store.Handle(db, s.deleteFilesOf)
	store.Handle(db, func(ctx context.Context, _ sweepJob) error { return s.Sweep(ctx) })
	db.Every(sweepInterval, sweepJob{})
	return s
}

// isRefusal tells a no from a failure.
func isRefusal(err error) bool {
	known, ok := errors.AsType[*fault.Error](err)
	return ok && known.Code != fault.Unavailable && known.Code != fault.Internal
}

// personOf returns the user's id, or nil for an API key and for the server's own work.
func personOf(ctx context.Context) *string {
	if v := viewer.From(ctx); v != nil && v.UserID != "" {
		return &v.UserID
	}
	return nil
}

// orEmpty keeps a list from being stored as null.
func orEmpty[List ~[]T, T any](list List) List {
	if list == nil {
		return List{}
	}
	return list
}

func cut(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}
