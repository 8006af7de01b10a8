// Package schemadiff finds what the migrations lack of the ent schema, row security included.
package schemadiff

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"sync"

	"ariga.io/atlas/sql/migrate"
	"ariga.io/atlas/sql/postgres"
	atlas "ariga.io/atlas/sql/schema"
	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"github.com/lib/pq"

	"github.com/teleops/teleops/ent"
	entmigrate "github.com/teleops/teleops/ent/migrate"
	"github.com/teleops/teleops/schema/access"
)

// Statements returns the SQL that would make the migrated database match the ent schema.
// It builds that schema in the empty database, so that PostgreSQL words both sides alike.
func Statements(ctx context.Context, migratedURL, emptyURL string) ([]string, error) {
	migrated, err := sql.Open("postgres", migratedURL)
	if err != nil {
		return nil, err
	}
	defer migrated.Close()
	declared, err := sql.Open("postgres", emptyURL)
	if err != nil {
		return nil, err
	}
	defer declared.Close()
	if err := declare(ctx, declared); err != nil {
		return nil, fmt.Errorf("build the ent schema: %w", err)
	}
	tables, err := tableChanges(ctx, migrated, declared)
	if err != nil {
		return nil, err
	}
	drops, creates, err := policyChanges(ctx, migrated, declared)
	// Policies depend on columns, so the old go first and the new come last.
	return slices.Concat(drops, tables, creates), err
}

// declaring is held while ent creates its tables, since it writes to their shared descriptions as it does.
var declaring sync.Mutex

func declare(ctx context.Context, db *sql.DB) error {
	declaring.Lock()
	defer declaring.Unlock()
	if err := entmigrate.NewSchema(entsql.OpenDB(dialect.Postgres, db)).Create(ctx); err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, access.Functions); err != nil {
		return err
	}
	for _, entity := range ent.Entities {
		for _, statement := range entity.Rule.RowSecurity(entity.Table) {
			if _, err := db.ExecContext(ctx, statement); err != nil {
				return err
			}
		}
	}
	return nil
}

func tableChanges(ctx context.Context, migrated, declared *sql.DB) ([]string, error) {
	from, fromErr := inspect(ctx, migrated)
	to, toErr := inspect(ctx, declared)
	if err := errors.Join(fromErr, toErr); err != nil {
		return nil, err
	}
	changes, err := postgres.DefaultDiff.SchemaDiff(from, to, atlas.DiffNormalized())
	if err != nil || len(changes) == 0 {
		return nil, err
	}
	plan, err := postgres.DefaultPlan.PlanChanges(ctx, "", changes, func(options *migrate.PlanOptions) {
		options.SchemaQualifier, options.Indent = new(""), "  "
	})
	if err != nil {
		return nil, err
	}
	statements := make([]string, len(plan.Changes))
	for i, change := range plan.Changes {
		statements[i] = change.Cmd
	}
	return statements, nil
}

func inspect(ctx context.Context, db *sql.DB) (*atlas.Schema, error) {
	driver, err := postgres.Open(db)
	if err != nil {
		return nil, err
	}
	return driver.InspectSchema(ctx, "public", &atlas.InspectOptions{Exclude: []string{"teleops_migrations", "river_*"}})
}

// security is a table's row security: the names of its policies, and all of it as text.
type security struct {
	policies   pq.StringArray
	definition string
}

func securityOf(ctx context.Context, db *sql.DB, table string) (security, error) {
	var s security
	err := db.QueryRowContext(ctx, `
		SELECT array_agg(policyname), concat(
			(SELECT (relrowsecurity, relforcerowsecurity) FROM pg_class WHERE oid = to_regclass($1)),
			array_agg((policyname, permissive, roles, cmd, qual, with_check) ORDER BY policyname))
		FROM pg_policies WHERE tablename::text = $1`, table).Scan(&s.policies, &s.definition)
	return s, err
}

func policyChanges(ctx context.Context, migrated, declared *sql.DB) (drops, creates []string, err error) {
	for _, entity := range ent.Entities {
		from, fromErr := securityOf(ctx, migrated, entity.Table)
		to, toErr := securityOf(ctx, declared, entity.Table)
		if err := errors.Join(fromErr, toErr); err != nil {
			return nil, nil, err
		}
		if from.definition == to.definition {
			continue
		}
		for _, policy := range from.policies {
			drops = append(drops, fmt.Sprintf("DROP POLICY %q ON %q", policy, entity.Table))
		}
		creates = append(creates, entity.Rule.RowSecurity(entity.Table)...)
	}
	return drops, creates, nil
}
