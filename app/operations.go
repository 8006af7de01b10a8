package app

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/teleops/teleops/app/api"
	"github.com/teleops/teleops/app/mcp"
	"github.com/teleops/teleops/app/registry"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/store"
)

type schemaCommand struct{}

func (schemaCommand) Run() error {
	_, err := io.WriteString(os.Stdout, graph.SDL)
	return err
}

func (f databaseFlags) withRegistry(ctx context.Context, logger *slog.Logger, work func(*registry.Registry) error) error {
	return f.withStore(ctx, logger, func(db *store.DB) error {
		registered, err := registry.Open(ctx, db, api.Parse)
		if err != nil {
			return err
		}
		return work(registered)
	})
}

type pushOperationsCommand struct {
	File     string        `arg:"" help:"A manifest in Apollo's format, or - for standard input."`
	DryRun   bool          `help:"Check it and say what is new, and store nothing."`
	Database databaseFlags `embed:""`
}

func (c *pushOperationsCommand) Run(ctx context.Context, logger *slog.Logger) error {
	operations, err := readFile(c.File, registry.Read)
	if err != nil {
		return allFaults(err)
	}
	return c.Database.withRegistry(ctx, logger, func(registered *registry.Registry) error {
		added, err := registered.Push(ctx, operations, c.DryRun)
		if err != nil {
			return allFaults(err)
		}
		printOperations(added)
		fmt.Printf("New: %d. Registered already: %d.\n", len(added), len(operations)-len(added))
		if c.DryRun {
			fmt.Println("This was a dry run: nothing was stored.")
		}
		return nil
	})
}

func printOperations(operations []registry.Operation) {
	for _, o := range operations {
		fmt.Println(o.Hash, o.Kind, o.Name)
	}
}

type mcpOperationsCommand struct {
	Spending bool `help:"Include the tools that spend money."`
}

func (c *mcpOperationsCommand) Run() error {
	operations, err := mcp.Operations(c.Spending)
	if err != nil {
		return err
	}
	return registry.Write(os.Stdout, operations)
}

type listOperationsCommand struct {
	Database databaseFlags `embed:""`
}

func (c *listOperationsCommand) Run(ctx context.Context, logger *slog.Logger) error {
	return c.Database.withRegistry(ctx, logger, func(registered *registry.Registry) error {
		all, err := registered.All(ctx)
		printOperations(all)
		if err != nil {
			return err
		}
		return registered.Check(all)
	})
}

type removeOperationCommand struct {
	Hash     string        `arg:"" help:"Its SHA-256."`
	Database databaseFlags `embed:""`
}

func (c *removeOperationCommand) Run(ctx context.Context, logger *slog.Logger) error {
	return c.Database.withRegistry(ctx, logger, func(registered *registry.Registry) error {
		return registered.Remove(ctx, strings.ToLower(c.Hash))
	})
}
