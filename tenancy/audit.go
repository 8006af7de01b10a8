package tenancy

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/schema/stored"
)

const auditRowsPerRead = 1000

// AuditFilter picks the entries of an export.
type AuditFilter struct {
	From, Until     *time.Time
	ActorID, Entity *string
	Action          *auditentry.Action
	InvolvesMember  *string
}

// AuditChanges returns an entry's values, or nil if the caller may not read its kind of record.
func AuditChanges(ctx context.Context, e *ent.AuditEntry) []*stored.Change {
	if !mayReadEntity(ctx, e) {
		return nil
	}
	return e.Changes
}

// WriteAuditTrail writes the caller's trail as CSV, oldest first.
func (s *Service) WriteAuditTrail(ctx context.Context, filter AuditFilter, file io.Writer) error {
	out := sheets.NewWriter(file)
	out.Row("time", "action", "entity", "entityID", "operation", "actorID", "actor", "actorTenant", "designation", "address", "userAgent", "changes", "entityName", "memberID")
	for after := ""; ; {
		entries, err := s.db.AuditEntry.Query().Where(filter.predicates()...).Where(auditentry.IDGT(after)).
			Order(auditentry.ByID()).Limit(auditRowsPerRead).All(ctx)
		if err != nil || len(entries) == 0 {
			return cmp.Or(err, out.Flush())
		}
		for _, e := range entries {
			changes, err := json.Marshal(AuditChanges(ctx, e))
			if err != nil {
				return err
			}
			row := []string{e.CreatedAt.UTC().Format(time.RFC3339), e.Action.String()}
			for _, cell := range []*string{e.Entity, e.EntityID, e.Operation, e.ActorID, e.Actor, e.ActorTenant, e.Designation, e.Address, e.UserAgent} {
				row = append(row, relay.Deref(cell))
			}
			out.Row(append(row, string(changes), relay.Deref(AuditEntityName(ctx, e)), relay.Deref(e.MemberID))...)
			after = e.ID
		}
	}
}

func (f AuditFilter) predicates() (all []predicate.AuditEntry) {
	if f.From != nil {
		all = append(all, auditentry.CreatedAtGTE(*f.From))
	}
	if f.Until != nil {
		all = append(all, auditentry.CreatedAtLT(*f.Until))
	}
	if f.ActorID != nil {
		all = append(all, auditentry.ActorID(*f.ActorID))
	}
	if f.Entity != nil {
		all = append(all, auditentry.Entity(*f.Entity))
	}
	if f.Action != nil {
		all = append(all, auditentry.ActionEQ(*f.Action))
	}
	if f.InvolvesMember != nil {
		involving := involvingMember(*f.InvolvesMember)
		all = append(all, relay.Holds(involving.SQL, involving.Args...))
	}
	return all
}
