package tenancy

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/riverqueue/river/rivertype"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const inspectionLife = time.Hour

// BeginInspection lets the calling operator read a tenant's data for an hour, through X-Tenant-ID.
func (s *Service) BeginInspection(ctx context.Context, input TenantReasonInput) (*ent.Inspection, error) {
	v, err := viewer.RequirePerson(ctx, permission.PlatformInspect)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Inspection, error) {
		t, err := s.db.Tenant.Get(ctx, input.TenantID)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, tenantActions, "beginInspection", t, s.tenantStates); err != nil {
			return nil, err
		}
		return s.db.Inspection.Create().SetTenantID(t.ID).SetMemberID(v.MemberID).
			SetOperator(v.ActorName).SetReason(input.Reason).SetEndsAt(time.Now().Add(inspectionLife)).Save(ctx)
	})
}

// RecordOperatorRead notes what an operator is about to read: in the platform's trail, and in
// that of a tenant that they inspect.
func (s *Service) RecordOperatorRead(ctx context.Context, rowIDs []string) error {
	v, event := viewer.From(ctx), store.Event{Action: auditentry.ActionREAD, Entity: ent.TypeTenant}
	if len(rowIDs) > 0 {
		event.Changes = []*stored.Change{{Field: "ids", New: new(strings.Join(rowIDs, " "))}}
	}
	if !v.Inspecting {
		return s.db.Record(ctx, v.TenantID, event)
	}
	event.EntityID = v.TenantID
	return cmp.Or(s.db.Record(ctx, v.TenantID, event), s.db.Record(ctx, v.HomeTenantID, event))
}

// TenantUsage is how much a tenant has.
type TenantUsage struct {
	Members, Vendors, APIKeys, Sites, Tasks, Verifications int
	LastSignInAt                                           *time.Time
}

const usageQuery = `
SELECT jsonb_object_agg(t.id, jsonb_build_object(
	'Members', (SELECT count(*) FROM members WHERE tenant_id = t.id AND status = 'ACTIVE'),
	'Vendors', (SELECT count(DISTINCT vendor_id) FROM relationships WHERE client_id = t.id AND status = 'ACTIVE'),
	'APIKeys', (SELECT count(*) FROM api_keys WHERE tenant_id = t.id AND revoked_at IS NULL AND coalesce(expires_at > now(), true)),
	'Sites', (SELECT count(*) FROM sites WHERE tenant_id = t.id),
	'Tasks', (SELECT count(*) FROM tasks WHERE tenant_id = t.id),
	'Verifications', (SELECT coalesce(sum(found + not_found), 0) FROM tasks WHERE tenant_id = t.id),
	'LastSignInAt', (SELECT created_at FROM audit_entries WHERE tenant_id = t.id AND action = 'SIGN_IN' ORDER BY id DESC LIMIT 1)))
FROM unnest($1::text[]) t(id)`

// Usage returns it to the operators, and to those who manage the tenant or its corporate. Otherwise it is nil.
func (s *Service) Usage(ctx context.Context, t *ent.Tenant) (*TenantUsage, error) {
	v := viewer.From(ctx)
	hidden := func(t *ent.Tenant) bool {
		return !answersFor(v, t) || !v.Can(permission.PlatformRead, permission.TenantManage, permission.CirclesManage)
	}
	if hidden(t) {
		return nil, nil //nolint:nilnil // Null is the answer.
	}
	byTenant, err := relay.Shared(ctx, t, "usage", func(ctx context.Context, all []*ent.Tenant) (usage map[string]*TenantUsage, err error) {
		var packed []byte
		shown := relay.Distinct(slices.DeleteFunc(slices.Clone(all), hidden), (*ent.Tenant).NodeID)
		if err := s.db.ScanRow(system.Context(ctx), usageQuery, []any{shown}, &packed); err != nil {
			return nil, err
		}
		return usage, json.Unmarshal(packed, &usage)
	})
	return byTenant[t.ID], err
}

// PlatformHealth is what needs an operator's attention.
type PlatformHealth struct {
	TenantsAwaitingApproval, OpenDisputes, WaitingJobs, FailedJobs, DatabaseConnections, FailingBillingAccounts int
	OldestWaitingJobAt                                                                                          *time.Time
	DatabaseBytes                                                                                               int64
}

const healthQuery = `
SELECT (SELECT count(*) FROM tenants WHERE own_status = 'PENDING_APPROVAL'), (SELECT count(*) FROM disputes WHERE status = 'OPEN'),
	count(*) FILTER (WHERE state = 'available'), min(scheduled_at) FILTER (WHERE state = 'available'), count(*) FILTER (WHERE state <> 'available'),
	(SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()), pg_database_size(current_database()),
	(SELECT count(*) FROM billing_accounts WHERE failure IS NOT NULL)
FROM river_job WHERE state IN ('available', 'retryable', 'discarded')`

// Health is for operators.
func (s *Service) Health(ctx context.Context) (*PlatformHealth, error) {
	if _, err := viewer.Require(ctx, permission.PlatformRead); err != nil {
		return nil, err
	}
	h := &PlatformHealth{}
	return h, s.db.ScanRow(system.Context(ctx), healthQuery, nil,
		&h.TenantsAwaitingApproval, &h.OpenDisputes, &h.WaitingJobs, &h.OldestWaitingJobAt, &h.FailedJobs, &h.DatabaseConnections, &h.DatabaseBytes, &h.FailingBillingAccounts)
}

// FailedJob is background work that has failed. Its arguments are not shown: they are a tenant's data.
type FailedJob struct {
	Number        int64
	Kind, Failure string
	Tries         int
	CreatedAt     time.Time
	NextAttemptAt *time.Time
}

// FailedJobs returns a page of them, newest first.
func (s *Service) FailedJobs(ctx context.Context, first *int, below *int64) ([]*FailedJob, error) {
	_, err := viewer.Require(ctx, permission.PlatformRead)
	size, sizeErr := relay.PageSize(first, nil)
	if err := cmp.Or(err, sizeErr); err != nil || size == 0 {
		return nil, err
	}
	rows, err := s.db.FailedJobs(ctx, size, *cmp.Or(below, new(int64(math.MaxInt64))))
	jobs := make([]*FailedJob, len(rows))
	for i, row := range rows {
		jobs[i] = &FailedJob{Number: row.ID, Kind: row.Kind, Tries: row.Attempt, CreatedAt: row.CreatedAt}
		if n := len(row.Errors); n > 0 {
			jobs[i].Failure = row.Errors[n-1].Error
		}
		if row.State == rivertype.JobStateRetryable {
			jobs[i].NextAttemptAt = &row.ScheduledAt
		}
	}
	return jobs, err
}

// RetryJob has a failed job run again at once.
func (s *Service) RetryJob(ctx context.Context, number int64) (bool, error) {
	v, err := viewer.Require(ctx, permission.PlatformManage)
	if err != nil {
		return false, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (bool, error) {
		if err := s.db.RetryJob(ctx, number); err != nil {
			return false, err
		}
		return true, s.db.Record(ctx, v.TenantID, store.Event{
			Action: auditentry.ActionUPDATE, Entity: "Job", EntityID: strconv.FormatInt(number, 10), Used: []viewer.Permission{permission.PlatformManage},
		})
	})
}
