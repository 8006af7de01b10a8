package fieldwork

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/teleops/teleops/ent/importrun"
	"github.com/teleops/teleops/ent/photo"
)

const (
	markerPrefix = "unsettled/"
	// No request is still at work on files of this age.
	settlingTime = time.Hour
)

// fileSet is the files of one photo or import. They are written before their row, under a marker
// that goes once it is known whether the row was. So a crash leaves neither a row without its
// files, nor files for ever. The names are a stored format.
type fileSet struct{ tenantID, id string }

func (f fileSet) marker() string { return markerPrefix + f.tenantID + "." + f.id }

func (f fileSet) name(variant PhotoVariant) string {
	return f.tenantID + "/" + f.id[len(f.id)-2:] + "/" + f.id + "." + strings.ToLower(string(variant))
}

func (s *Service) settleFiles(ctx context.Context, set fileSet, keep bool) error {
	if keep {
		return s.files.Delete(ctx, set.marker())
	}
	return s.files.Delete(ctx, set.name(Original), set.name(Display), set.name(Thumbnail), set.marker())
}

// settleLeftFiles does for the markers of requests that failed what those would have done.
func (s *Service) settleLeftFiles(ctx context.Context) error {
	return s.files.Each(ctx, markerPrefix, func(name string, written time.Time) error {
		tenantID, id, named := strings.Cut(strings.TrimPrefix(name, markerPrefix), ".")
		if !named || len(id) < 2 || time.Since(written) < settlingTime {
			return nil
		}
		isPhoto, photoErr := s.db.Photo.Query().Where(photo.ID(id)).Exist(ctx)
		waiting, err := s.db.ImportRun.Query().Where(importrun.ID(id), importrun.SealedKeyNotNil()).Exist(ctx)
		if err := cmp.Or(photoErr, err); err != nil || waiting {
			return err
		}
		return s.settleFiles(ctx, fileSet{tenantID, id}, isPhoto)
	})
}

type deleteFilesJob struct {
	TenantID string `json:"tenantID"`
}

func (deleteFilesJob) Kind() string { return "delete_tenant_files" }

// Forget has the files of a purged tenant deleted. Their keys have gone with its rows already.
func (s *Service) Forget(ctx context.Context, tenantID string) error {
	return s.db.Enqueue(ctx, deleteFilesJob{tenantID})
}

func (s *Service) deleteFilesOf(ctx context.Context, job deleteFilesJob) error {
	return s.files.Each(ctx, job.TenantID+"/", func(name string, _ time.Time) error { return s.files.Delete(ctx, name) })
}
