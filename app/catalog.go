package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/teleops/teleops/billing/catalog"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

type applyCatalogCommand struct {
	File     string        `arg:"" help:"YAML or JSON, or - for standard input."`
	Seller   string        `placeholder:"SLUG" help:"The tenant that sells it. By default, the platform."`
	DryRun   bool          `help:"Say what would change, and store nothing."`
	Database databaseFlags `embed:""`
}

// readFile takes "-" as standard input.
func readFile[T any](name string, read func(io.Reader) (T, error)) (none T, err error) {
	if name == "-" {
		return read(os.Stdin)
	}
	file, err := os.Open(name)
	if err != nil {
		return none, err
	}
	defer file.Close()
	return read(file)
}

func (c *applyCatalogCommand) Run(ctx context.Context, logger *slog.Logger) error {
	list, err := readFile(c.File, catalog.Read)
	if err != nil {
		return allFaults(err)
	}
	ctx = origin.WithOperation(system.Context(ctx), "catalog apply")
	which, missing := tenant.Slug(c.Seller), fmt.Errorf("no active tenant has the slug %q", c.Seller)
	if c.Seller == "" {
		which, missing = tenant.KindEQ(tenant.KindPLATFORM), errors.New("this installation has no platform tenant yet: run `teleops operator create` first")
	}
	return c.Database.withStore(ctx, logger, func(db *store.DB) error {
		seller, err := db.Tenant.Query().Where(which, tenant.StatusEQ(tenant.StatusACTIVE)).Only(ctx)
		if err != nil {
			return cmp.Or(ent.MaskNotFound(err), missing)
		}
		changes, err := catalog.Apply(ctx, db, seller.ID, list, c.DryRun)
		for _, change := range changes {
			fmt.Printf("%s/%s: version %d, %s\n", change.ProductKey, change.PlanKey, change.Version, strings.ToLower(strings.ReplaceAll(string(change.Outcome), "_", " ")))
		}
		if err == nil && c.DryRun {
			fmt.Println("This was a dry run: nothing was stored.")
		}
		return allFaults(err)
	})
}

// allFaults puts each of an input's faults on a line of its own.
func allFaults(err error) error {
	refusal, ok := errors.AsType[*fault.Error](err)
	if !ok || len(refusal.Fields) < 2 {
		return err
	}
	const most = 100
	lines := []string{fmt.Sprintf("nothing was stored, because of %d faults:", len(refusal.Fields))}
	for _, field := range refusal.Fields[:min(len(refusal.Fields), most)] {
		lines = append(lines, field.Path+" "+field.Message)
	}
	return errors.New(strings.Join(lines, "\n  "))
}

type exampleCatalogCommand struct {
	Name string `arg:"" optional:"" help:"Which one."`
}

func (c *exampleCatalogCommand) Run() error {
	files, err := fs.Glob(catalog.Examples, "examples/*.yaml")
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.TrimSuffix(filepath.Base(file), ".yaml")
	}
	text := []byte(strings.Join(names, "\n") + "\n")
	if at := slices.Index(names, c.Name); at >= 0 {
		text, err = catalog.Examples.ReadFile(files[at])
	} else if c.Name != "" {
		return fmt.Errorf("the example must be %s", fault.Either(names))
	}
	if err == nil {
		_, err = os.Stdout.Write(text)
	}
	return err
}
