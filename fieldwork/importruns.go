package fieldwork

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/riverqueue/river"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/importrun"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const (
	// It is under the job queue's own timeout, so that the run can still be marked as failed.
	importTimeout    = 9*time.Minute + 30*time.Second
	importLife       = 7 * 24 * time.Hour
	progressInterval = 200 * time.Millisecond
	openImports      = 10
)

// ImportKind is what a spreadsheet holds.
type ImportKind string

// The kinds.
const (
	Sites       ImportKind = "SITES"
	Inventory   ImportKind = "INVENTORY"
	Subscribers ImportKind = "SUBSCRIBERS"
)

// StartImportInput is a file to import in the background.
type StartImportInput struct {
	Kind      ImportKind
	ProjectID *string
	File      graphql.Upload
	ImportOptions
}

type importJob struct {
	ID           string     `json:"id"`
	CredentialID string     `json:"credentialID"`
	Holds        ImportKind `json:"holds"`
	ProjectID    string     `json:"projectID"`
	ImportOptions
}

func (importJob) Kind() string { return "import_spreadsheet" }

func (importJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: store.LongJobs} }

// runImport is the one way in for every kind of spreadsheet. It stores all or nothing.
func (s *Service) runImport(ctx context.Context, kind ImportKind, projectID string, file io.Reader, run *Import) (*stored.ImportReport, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*stored.ImportReport, error) {
		if err := s.mayImport(ctx, kind, run.ImportOptions); err != nil {
			return nil, err
		}
		switch kind {
		case Inventory:
			return s.importInventory(ctx, projectID, file, run)
		case Subscribers:
			return s.ImportSubscribers(ctx, file, run)
		default:
			return s.importSites(ctx, file, run)
		}
	})
}

// StartImport keeps the file for a job, which runs with the rights that the caller holds then.
func (s *Service) StartImport(ctx context.Context, input StartImportInput) (*ent.ImportRun, error) {
	if (input.Kind == Inventory) != (input.ProjectID != nil) {
		return nil, fault.Invalid("projectID", "IMPORT_PROJECT_MISMATCH", "is needed for inventory, and for nothing else")
	}
	content, err := io.ReadAll(input.File.File)
	if err := cmp.Or(s.mayImport(ctx, input.Kind, input.ImportOptions), err); err != nil {
		return nil, err
	}
	open, err := s.db.ImportRun.Query().Where(importrun.SealedKeyNotNil()).Count(ctx)
	if err != nil || open >= openImports {
		return nil, cmp.Or[error](err, fault.OverLimit("imports", openImports, "TOO_MANY_IMPORTS", "your tenant has {maximum} imports under way: wait for one to end", openImports))
	}
	// The file comes before the transaction, so that a store that hangs holds no connection.
	v := viewer.From(ctx)
	set, key := fileSet{v.TenantID, ids.New("import")}, secrets.NewKey()
	if err := s.files.Mark(ctx, set.marker()); err != nil {
		return nil, err
	}
	if err := s.files.Put(ctx, set.name(Original), key, content); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.ImportRun, error) {
		if err := s.db.Enqueue(ctx, importJob{set.id, v.CredentialID, input.Kind, relay.Deref(input.ProjectID), input.ImportOptions}); err != nil {
			return nil, err
		}
		return s.db.ImportRun.Create().SetID(set.id).SetTenantID(v.TenantID).SetActorID(v.ActorID).SetStatus(importrun.StatusWAITING).
			SetSealedKey(s.keys.Seal([]byte(key), set.id)).Save(ctx)
	})
}

func (s *Service) runImportJob(ctx context.Context, job importJob) error {
	row, err := s.db.ImportRun.Query().Where(importrun.ID(job.ID), importrun.SealedKeyNotNil()).Only(system.Context(ctx))
	if err != nil {
		return ent.MaskNotFound(err)
	}
	// A server that stops leaves it to the next, and a store that is away to the next try.
	if err = s.carryOut(ctx, job, row); err != nil && ctx.Err() == nil && !store.IsPassing(err) {
		failure := store.Tell(ctx, s.logger, err)
		err = s.updateRun(ctx, row.ID, func(u *ent.ImportRunUpdate) {
			u.SetStatus(importrun.StatusFAILED).SetDone(0).SetFailure(failure.Message).SetFailureCauses(failure.Causes()).ClearSealedKey()
		})
	}
	if err != nil {
		return err
	}
	return s.settleFiles(ctx, fileSet{row.TenantID, row.ID}, false)
}

func (s *Service) carryOut(ctx context.Context, job importJob, row *ent.ImportRun) error {
	ctx, cancel := context.WithTimeout(ctx, importTimeout)
	defer cancel()
	asCaller, callerErr := s.tenancy.Resume(ctx, job.CredentialID, row.TenantID, time.Now().Add(importTimeout))
	key, err := s.keys.Open(row.SealedKey, row.ID)
	if err := cmp.Or(callerErr, err); err != nil {
		return err
	}
	content, err := s.files.Get(ctx, fileSet{row.TenantID, row.ID}.name(Original), string(key))
	if err != nil {
		return err
	}
	run := &Import{ImportOptions: job.ImportOptions}
	stopReporting := s.reportProgress(ctx, row.ID, run)
	defer stopReporting()
	return s.db.InTx(asCaller, func(ctx context.Context) error {
		report, err := s.runImport(ctx, job.Holds, job.ProjectID, bytes.NewReader(content), run)
		if stopReporting(); err != nil {
			return err
		}
		return s.updateRun(ctx, row.ID, func(u *ent.ImportRunUpdate) {
			u.SetStatus(importrun.StatusFINISHED).SetDone(int(run.done.Load())).SetTotal(int(run.total.Load())).SetReport(report).ClearSealedKey()
		})
	})
}

// reportProgress writes beside the import's transaction, in which nobody would see it.
func (s *Service) reportProgress(ctx context.Context, id string, run *Import) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var reporting sync.WaitGroup
	reporting.Go(func() {
		for told, ticks := int64(-1), time.Tick(progressInterval); ; {
			if now := run.done.Load() + run.total.Load(); now != told {
				told = now
				_ = s.updateRun(ctx, id, func(u *ent.ImportRunUpdate) { // The import does not depend on it.
					u.SetStatus(importrun.StatusRUNNING).SetDone(int(run.done.Load())).SetTotal(int(run.total.Load()))
				})
			}
			select {
			case <-ticks:
			case <-ctx.Done():
				return
			}
		}
	})
	return func() {
		cancel()
		reporting.Wait()
	}
}

// updateRun changes a run that has not ended.
func (s *Service) updateRun(ctx context.Context, id string, change func(*ent.ImportRunUpdate)) error {
	return s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		update := s.db.ImportRun.Update().Where(importrun.ID(id), importrun.SealedKeyNotNil())
		change(update)
		return cmp.Or(update.Exec(ctx), s.db.Announce(ctx, id))
	})
}

// ImportRun returns one that the caller began.
func (s *Service) ImportRun(ctx context.Context, id string) (*ent.ImportRun, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	return s.db.ImportRun.Query().Where(importrun.ID(id), importrun.ActorID(v.ActorID)).Only(ctx)
}

// WatchImport sends how an import stands, until it has ended.
func (s *Service) WatchImport(ctx context.Context, id string, send func(context.Context, *ent.ImportRun)) error {
	var sent time.Time
	return s.watch(ctx, id, nil, func(time.Time) (bool, error) {
		current, err := s.tenancy.WithCurrentRights(ctx)
		if err != nil {
			return false, err
		}
		row, err := s.ImportRun(current, id)
		if err != nil {
			return false, err
		}
		if !row.UpdatedAt.Equal(sent) {
			sent = row.UpdatedAt
			send(current, row)
		}
		return len(row.SealedKey) > 0, nil
	})
}

func (s *Service) dropOldImports(ctx context.Context) error {
	return s.db.InTx(ctx, func(ctx context.Context) error {
		_, err := s.db.ImportRun.Delete().Where(importrun.CreatedAtLT(time.Now().Add(-importLife))).Exec(ctx)
		return err
	})
}

// ImportNow imports a file that needs no project, within the request.
func (s *Service) ImportNow(ctx context.Context, kind ImportKind, input ImportFileInput) (*stored.ImportReport, error) {
	return s.runImport(ctx, kind, "", input.File.File, &Import{ImportOptions: input.ImportOptions})
}
