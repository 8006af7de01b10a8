package fieldwork

import (
	"cmp"
	"context"
	"errors"
	"time"

	"entgo.io/ent/dialect/sql"
	"github.com/lib/pq"

	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

const sweepInterval = 5 * time.Minute

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep_fieldwork" }

// Sweep does all that is due by the passing of time. One failure stops nothing else.
func (s *Service) Sweep(ctx context.Context) error {
	ctx = system.Context(ctx)
	return errors.Join(s.approveOverdue(ctx), s.dropOldImports(ctx), s.recheckPhotos(ctx), s.settleLeftFiles(ctx), s.eraseOldWhereabouts(ctx))
}

// eraseOldWhereabouts keeps the verdict, the distance from the site, and the copies that have no metadata.
func (s *Service) eraseOldWhereabouts(ctx context.Context) error {
	for more := true; more; {
		findings, findingsErr := s.pastRetention(ctx, finding.Table)
		photos, err := s.pastRetention(ctx, photo.Table)
		if err := cmp.Or(findingsErr, err); err != nil {
			return err
		}
		for _, set := range photos {
			if err := s.files.Delete(ctx, set.name(Original)); err != nil {
				return err
			}
		}
		among := func(sets []fileSet) func(*sql.Selector) {
			return relay.AnyOf("id", relay.Distinct(sets, func(set fileSet) string { return set.id }))
		}
		// A request's hash goes too, since coordinates near a known site could be guessed from it.
		err = s.db.InTx(ctx, func(ctx context.Context) error {
			return cmp.Or(
				s.db.Finding.Update().Where(among(findings)).ClearSealedWhereabouts().ClearRequestHash().SetLocationErasedAt(time.Now()).Exec(ctx),
				s.db.Photo.Update().Where(among(photos)).ClearSealedWhereabouts().ClearRequestHash().SetLocationErasedAt(time.Now()).Exec(ctx))
		})
		if err != nil {
			return err
		}
		more = len(findings)+len(photos) > 0
	}
	return nil
}

// pastRetention returns some rows of a table of evidence, by one range of its index for each tenant.
func (s *Service) pastRetention(ctx context.Context, table string) ([]fileSet, error) {
	var tenantIDs, rowIDs pq.StringArray
	err := s.db.ScanRow(ctx, `SELECT array_agg(tenant_id), array_agg(id) FROM (
		SELECT old.* FROM tenants t LEFT JOIN tenant_settings setting ON setting.tenant_id = t.id, LATERAL (
			SELECT tenant_id, id FROM `+table+` WHERE tenant_id = t.id AND location_erased_at IS NULL
				AND created_at < (SELECT now() - coalesce(setting.retention_days, $1) * interval '24 hours') LIMIT 500) old LIMIT 500) due`,
		[]any{defaultFixRules.RetentionDays}, &tenantIDs, &rowIDs)
	sets := make([]fileSet, len(rowIDs))
	for i := range sets {
		sets[i] = fileSet{tenantIDs[i], rowIDs[i]}
	}
	return sets, err
}
