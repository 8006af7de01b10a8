// Package app is the teleops program: its commands, settings and routes.
package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/debug"
	"syscall"
	_ "time/tzdata" // Billing periods must not depend on what the machine has installed.

	"github.com/alecthomas/kong"

	"github.com/teleops/teleops/internal/logging"
)

type commands struct {
	Serve    serveCommand   `cmd:"" help:"Migrate the database and serve the API."`
	Migrate  migrateCommand `cmd:"" help:"Bring the database up to date."`
	Operator struct {
		Create createOperatorCommand `cmd:"" help:"Create a sign-in for an operator, such as the first of an installation."`
	} `cmd:"" help:"Manage the people who run this installation."`
	Import  importCommand `cmd:"" help:"Send a spreadsheet of sites, inventory or subscribers to a running server."`
	Catalog struct {
		Apply   applyCatalogCommand   `cmd:"" help:"Load a price list."`
		Example exampleCatalogCommand `cmd:"" help:"Print one of the example price lists, or their names."`
	} `cmd:"" help:"Manage a seller's products and plans."`
	Ledger struct {
		Check checkLedgerCommand `cmd:"" help:"Prove that every balance equals its entries."`
	} `cmd:"" help:"Examine the ledger."`
	Keys struct {
		Reseal resealCommand `cmd:"" help:"Put all that is encrypted under the newest key, so that older ones can be dropped."`
	} `cmd:"" help:"Manage the encryption keys."`
	Operations struct {
		Push   pushOperationsCommand  `cmd:"" help:"Register the operations of a manifest."`
		List   listOperationsCommand  `cmd:"" help:"Print the registered operations, and fail if one does not fit this version's schema."`
		Remove removeOperationCommand `cmd:"" help:"Stop trusting an operation that was pushed."`
		MCP    mcpOperationsCommand   `cmd:"" name:"mcp" help:"Print the manifest of the operations that the MCP tools run."`
	} `cmd:"" help:"Manage the operations that limited sign-ins and keys may run."`
	Backup       backupCommand       `cmd:"" help:"Write the database, the files and the keys into one archive."`
	Restore      restoreCommand      `cmd:"" help:"Make a new installation from such an archive."`
	Doctor       doctorCommand       `cmd:"" help:"Check an installation. It takes the settings of serve."`
	Schema       schemaCommand       `cmd:"" help:"Print the API's schema as SDL."`
	RadiusConfig radiusConfigCommand `cmd:"" help:"Print a whole radiusd.conf that puts FreeRADIUS in front of this installation."`
	Version      versionCommand      `cmd:"" help:"Print the version."`

	LogFormat string     `enum:"json,text" default:"json" help:"How log lines are written to standard error: json or text."`
	LogLevel  slog.Level `default:"info" help:"The least that is logged: debug, info, warn or error."`
}

// Main runs a command and returns its exit status.
func Main(args []string) int {
	var cli commands
	parser := kong.Must(&cli, kong.Name("teleops"), kong.DefaultEnvars("TELEOPS"),
		kong.Description("A GraphQL server for telecom field work and billing."),
		kong.Vars{"dataDir": defaultDataDir()})
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if err != nil {
		fmt.Fprintf(os.Stderr, "teleops: %s\nSee teleops --help.\n", err)
		return 2
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the program at once.
	command.BindTo(ctx, (*context.Context)(nil))
	if err := command.Run(cli.logger(os.Stderr)); err != nil {
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
		fmt.Fprintln(os.Stderr, "teleops:", err)
		return 1
	}
	return 0
}

func (c *commands) logger(output io.Writer) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.LogLevel}
	if c.LogFormat == "text" {
		return logging.New(slog.NewTextHandler(output, options))
	}
	return logging.New(slog.NewJSONHandler(output, options))
}

// defaultDataDir keeps out of root's home, which PostgreSQL's unprivileged user cannot enter.
func defaultDataDir() string {
	home, err := os.UserHomeDir()
	switch {
	case os.Geteuid() == 0 || err != nil:
		return "/var/lib/teleops"
	case os.Getenv("XDG_DATA_HOME") != "":
		return filepath.Join(os.Getenv("XDG_DATA_HOME"), "teleops")
	}
	return filepath.Join(home, ".local", "share", "teleops")
}

// version is set by the Makefile. `go install` records its own.
var version string

type versionCommand struct{}

func (versionCommand) Run() error {
	_, err := fmt.Println("teleops", programVersion())
	return err
}

func programVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}
