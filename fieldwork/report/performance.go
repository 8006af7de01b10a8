package report

import (
	"cmp"
	"context"
	"math"
	"strings"
	"time"

	"entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/handover"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

const performanceRows = 1000

// PerformanceGrouping is what a row of a report on vendors is.
type PerformanceGrouping string

// PerformanceFilter is which tasks count.
type PerformanceFilter struct {
	From, Until *time.Time
	ProjectID   *string
}

// Performance is how some handovers went.
type Performance struct {
	Client, Vendor *ent.Tenant
	Relationship   *ent.Relationship
	Record         *WorkRecord
}

// CircleSummary is one circle's work.
type CircleSummary struct {
	Circle   *ent.Tenant
	Progress *fieldwork.ProjectProgress
	Vendors  *WorkRecord
}

// WorkRecord is a row of recordColumns.
type WorkRecord struct {
	ClientID, VendorID, RelationshipID                  string
	Tasks, Open, Overdue, Recalled, Delivered, Approved int
	OnTime, Late, Judged, Reworked, Items, Faulty       int
}

const recordColumns = `count(*) tasks,
	count(*) FILTER (WHERE delivered_at IS NULL AND access_ended_at IS NULL) "open",
	count(*) FILTER (WHERE delivered_at IS NULL AND access_ended_at IS NULL AND due_at < now()) overdue,
	count(recalled_at) recalled, count(delivered_at) delivered, count(approved_at) approved,
	count(*) FILTER (WHERE delivered_at <= due_at) ontime, count(*) FILTER (WHERE delivered_at > due_at) late,
	count(*) FILTER (WHERE items > 0) judged, count(*) FILTER (WHERE reworks > 0) reworked,
	sum(items) items, sum(least(reworked_items, items)) faulty`

func percent(part, whole int) *float64 {
	if whole == 0 {
		return nil
	}
	return new(math.Round(1000*float64(part)/float64(whole)) / 10)
}

// OnTimePercent counts overdue work as late, or a vendor that delivers nothing would never be.
func (r *WorkRecord) OnTimePercent() *float64 { return percent(r.OnTime, r.OnTime+r.Late+r.Overdue) }

// ReworkPercent is of tasks.
func (r *WorkRecord) ReworkPercent() *float64 { return percent(r.Reworked, r.Judged) }

// AccuracyPercent is of items.
func (r *WorkRecord) AccuracyPercent() *float64 { return percent(r.Items-r.Faulty, r.Items) }

// period holds for the rows, of any table, that were made within the filter's.
func (f *PerformanceFilter) period(q *sql.Selector) {
	if f != nil && f.From != nil {
		q.Where(sql.GTE(q.C("created_at"), *f.From))
	}
	if f != nil && f.Until != nil {
		q.Where(sql.LT(q.C("created_at"), *f.Until))
	}
}

func (f *PerformanceFilter) project(q *sql.Selector) {
	if f != nil && f.ProjectID != nil {
		task.ProjectID(*f.ProjectID)(q)
	}
}

// records adds up the handovers that the caller sees. A vendor's record is on them, so it
// outlasts its sight of the tasks, and holds nothing of its other clients.
func (s *Service) records(ctx context.Context, filter *PerformanceFilter, which predicate.Handover, columns ...string) (records []*WorkRecord, err error) {
	query := s.db.Handover.Query().Where(which, handover.CancelledAtIsNil(), filter.period)
	if filter != nil && filter.ProjectID != nil {
		query.Where(handover.HasTaskWith(filter.project))
	}
	err = query.Limit(performanceRows).Modify(func(q *sql.Selector) {
		selected := []string{recordColumns}
		for _, column := range columns {
			selected = append(selected, column+" "+strings.ReplaceAll(column, "_", ""))
		}
		q.SelectExpr(sql.Raw(strings.Join(selected, ", "))).GroupBy(columns...).OrderExpr(sql.Raw("count(*) DESC, " + strings.Join(columns, ", ")))
	}).Scan(relay.Wide(ctx), &records)
	return records, err
}

func (s *Service) performance(ctx context.Context, filter *PerformanceFilter, which predicate.Handover, columns ...string) ([]*Performance, error) {
	records, err := s.records(ctx, filter, which, columns...)
	if err != nil {
		return nil, err
	}
	var named []string
	for _, r := range records {
		named = append(named, r.ClientID, r.VendorID, r.RelationshipID)
	}
	nodes, err := s.db.Noders(ctx, named)
	if err != nil {
		return nil, err
	}
	rows := make([]*Performance, len(records))
	for i, r := range records {
		rows[i] = &Performance{Record: r}
		rows[i].Client, _ = nodes[3*i].(*ent.Tenant)
		rows[i].Vendor, _ = nodes[3*i+1].(*ent.Tenant)
		rows[i].Relationship, _ = nodes[3*i+2].(*ent.Relationship)
	}
	return rows, nil
}

// VendorPerformance is how those below the caller have done.
func (s *Service) VendorPerformance(ctx context.Context, by PerformanceGrouping, filter *PerformanceFilter) ([]*Performance, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	below, columns := handover.VendorIDNEQ(v.TenantID), []string{handover.FieldVendorID, handover.FieldClientID}
	switch by {
	case "VENDOR":
		columns = columns[:1]
	case "CIRCLE":
		below = handover.And(below, handover.HasHirerWith(tenant.KindEQ(tenant.KindCIRCLE)))
	case "CHAIN":
		columns = append(columns, handover.FieldRelationshipID)
	}
	return s.performance(ctx, filter, below, columns...)
}

// ClientPerformance is how the caller has done for each client.
func (s *Service) ClientPerformance(ctx context.Context, filter *PerformanceFilter) ([]*Performance, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	return s.performance(ctx, filter, handover.VendorID(v.TenantID), handover.FieldClientID, handover.FieldVendorID)
}

// CircleComparison is for a corporate.
func (s *Service) CircleComparison(ctx context.Context, filter *PerformanceFilter) ([]*CircleSummary, error) {
	v, err := viewer.Require(ctx, permission.TasksRead)
	if err != nil {
		return nil, err
	}
	if !v.Corporate {
		return nil, fault.New(fault.Forbidden, "NOT_A_CORPORATE", "only a corporate has circles")
	}
	circles, err := s.db.Tenant.Query().Where(tenant.CorporateID(v.TenantID), tenant.StatusNEQ(tenant.StatusPURGED)).Order(tenant.ByName()).All(ctx)
	if err != nil {
		return nil, err
	}
	circleIDs := relay.Distinct(circles, (*ent.Tenant).NodeID)
	progress, progressErr := s.work.ProgressBy(ctx, task.FieldTenantID, circleIDs, filter.period, filter.project)
	records, err := s.records(ctx, filter, handover.And(handover.Level(1), relay.AnyOf(handover.FieldClientID, circleIDs)), handover.FieldClientID)
	byCircle := relay.Index(records, func(r *WorkRecord) string { return r.ClientID })
	rows := make([]*CircleSummary, len(circles))
	for i, circle := range circles {
		rows[i] = &CircleSummary{circle, progress[circle.ID], cmp.Or(byCircle[circle.ID], &WorkRecord{})}
	}
	return rows, cmp.Or(progressErr, err)
}
