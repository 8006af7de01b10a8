// Command newmigration writes the migration that brings the existing ones up to the ent
// schema. Run it from the repository's root, through `make migration NAME=…`.
package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/pressly/goose/v3"

	"github.com/teleops/teleops/store/localpg"
	"github.com/teleops/teleops/store/schemadiff"
)

const folder = "store/migrations"

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: newmigration NAME")
	}
	if err := write(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func write(ctx context.Context, name string) (err error) {
	cluster, err := localpg.StartScratch(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, cluster.Discard(ctx)) }()
	migrated, migratedErr := cluster.NewDatabase(ctx, "template1")
	empty, emptyErr := cluster.NewDatabase(ctx, "template1")
	existing, globErr := filepath.Glob(folder + "/*.sql")
	if err := errors.Join(migratedErr, emptyErr, globErr); err != nil {
		return err
	}
	if len(existing) > 0 {
		if err := applyExisting(ctx, cluster.URL(migrated)); err != nil {
			return err
		}
	}
	statements, err := schemadiff.Statements(ctx, cluster.URL(migrated), cluster.URL(empty))
	if err != nil {
		return err
	}
	if len(statements) == 0 {
		log.Print("the migrations already match the ent schema")
		return nil
	}
	path := fmt.Sprintf("%s/%04d_%s.sql", folder, len(existing)+1, name)
	log.Print("wrote ", path)
	return os.WriteFile(path, []byte("-- +goose Up\n"+strings.Join(statements, ";\n\n")+";\n"), 0o644)
}

// applyExisting does without store.Migrate, which expects every entity's table to come of it.
func applyExisting(ctx context.Context, url string) error {
	db, err := sql.Open("postgres", url)
	if err != nil {
		return err
	}
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, os.DirFS(folder), goose.WithDisableVersioning(true))
	if err != nil {
		return err
	}
	_, err = provider.Up(ctx)
	return err
}
