package tenancy

import (
	"context"
	"maps"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
)

// mayReadEntity reports whether the caller may read the type of record that an entry is about. The
// trail is no way round a permission, so without that they get neither its values nor its name.
func mayReadEntity(ctx context.Context, e *ent.AuditEntry) bool {
	for _, entity := range ent.Entities {
		if entity.Name == relay.Deref(e.Entity) {
			return entity.Rule.Read.Reaches(viewer.From(ctx), e.PointOfSaleID)
		}
	}
	return true
}

// AuditEntityName returns the name of an entry's record, or nil if the caller may not read its type.
func AuditEntityName(ctx context.Context, e *ent.AuditEntry) *string {
	if !mayReadEntity(ctx, e) {
		return nil
	}
	return e.EntityName
}

// AuditConditions returns a where argument of auditEntries in which the filters that no single
// column answers have become SQL.
func AuditConditions(ctx context.Context, where map[string]any) map[string]any {
	v := viewer.From(ctx)
	if where == nil || v == nil {
		return where
	}
	conditions := maps.Clone(where)
	for name, value := range where {
		switch value := value.(type) {
		case map[string]any:
			conditions[name] = AuditConditions(ctx, value)
		case []map[string]any:
			parts := make([]map[string]any, len(value))
			for i, part := range value {
				parts[i] = AuditConditions(ctx, part)
			}
			conditions[name] = parts
		case *string:
			if value != nil && name == "involvesMember" {
				conditions[name] = involvingMember(*value)
			}
			if value != nil && name == "entityNameContains" {
				conditions[name] = withNameContaining(v, *value)
			}
		}
	}
	return conditions
}

// involvingMember holds for what a member did, and for what is about them.
func involvingMember(memberID string) relay.Given {
	return relay.Given{
		SQL:  "member_id = ? OR actor_id = (SELECT user_id FROM members WHERE members.id = ?)",
		Args: []any{memberID, memberID},
	}
}

// withNameContaining matches only the names that AuditEntityName would show.
func withNameContaining(v *viewer.Viewer, text string) relay.Given {
	var pointsOfSale []string
	for _, h := range v.Holdings {
		if h.Scope.PointOfSaleID != nil {
			pointsOfSale = append(pointsOfSale, *h.Scope.PointOfSaleID)
		}
	}
	readable, readableAt := []string{}, []string{}
	for _, entity := range ent.Entities {
		if entity.Rule.Read.Reaches(v, nil) {
			readable = append(readable, entity.Name)
			continue
		}
		for _, id := range pointsOfSale {
			if entity.Rule.Read.Reaches(v, &id) {
				readableAt = append(readableAt, entity.Name+" "+id)
			}
		}
	}
	return relay.Given{
		SQL:  "strpos(lower(entity_name), lower(?)) > 0 AND (entity = ANY(?) OR entity || ' ' || point_of_sale_id = ANY(?))",
		Args: []any{text, readable, readableAt},
	}
}
