package store

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/grant"
	"github.com/teleops/teleops/internal/system"
)

// DeleteOwned deletes every row that belongs to the tenant, of whatever entity, and all grants
// on those rows. What two parties share has no owner, and stays.
func (db *DB) DeleteOwned(ctx context.Context, tenantID string) error {
	if err := db.flushChanges(ctx); err != nil { // Or its last entries would outlive the trail.
		return err
	}
	// Foreign keys are checked when a statement ends, so within one the order does not matter.
	var deletions, gone []string
	for i, entity := range ent.Entities {
		if entity.Table != grant.Table && slices.ContainsFunc(entity.Columns, func(c ent.Column) bool { return c.Name == "tenant_id" }) {
			deletions = append(deletions, fmt.Sprintf("gone%d AS (DELETE FROM %q WHERE tenant_id = $1 RETURNING id)", i, entity.Table))
			gone = append(gone, fmt.Sprintf("SELECT id FROM gone%d", i))
		}
	}
	_, err := db.ExecContext(system.Context(ctx), fmt.Sprintf("WITH %s DELETE FROM grants WHERE tenant_id = $1 OR resource_id IN (%s)",
		strings.Join(deletions, ", "), strings.Join(gone, " UNION ALL ")), tenantID)
	return err
}
