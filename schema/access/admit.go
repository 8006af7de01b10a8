package access

import (
	"context"
	"database/sql"
	"sync"
)

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

type admissionsKey struct{}

type admission struct {
	kind            kind
	tenantID, value string
}

// RememberAdmissions lets one transaction ask the database once, not once for each row,
// whether the caller may create rows under the same grant.
func RememberAdmissions(ctx context.Context) context.Context {
	return context.WithValue(ctx, admissionsKey{}, new(sync.Map))
}

// admits reports whether a new row with this value in the audience's column is the
// tenant's to write.
func (a Audience) admits(ctx context.Context, db querier, tenantID, value string) (bool, error) {
	if a.Kind == party || a.Kind == person {
		return value == tenantID, nil
	}
	key := admission{a.Kind, tenantID, value}
	remembered, ok := ctx.Value(admissionsKey{}).(*sync.Map)
	if !ok {
		remembered = new(sync.Map)
	}
	if _, ok := remembered.Load(key); ok {
		return true, nil
	}
	rows, err := db.QueryContext(ctx, "SELECT WHERE "+a.condition("$1::text", "$2::text", true, false), value, tenantID)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	if !rows.Next() {
		return false, rows.Err()
	}
	remembered.Store(key, true)
	return true, nil
}
