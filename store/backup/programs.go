package backup

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"

	"github.com/lib/pq"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/store/localpg"
)

// Roles are left out, since the next start grants what the new server's need.
var withoutRoles = []string{"--no-owner", "--no-privileges", "--no-comments", "--no-password"}

func (in Installation) dump(ctx context.Context, major int, to io.Writer) error {
	return in.run(ctx, major, nil, to, "pg_dump", "--format=custom", "--enable-row-security")
}

func (in Installation) load(ctx context.Context, major int, from io.Reader) error {
	// An empty name leaves the choice to PGDATABASE.
	if err := in.run(ctx, major, from, nil, "pg_restore", "--single-transaction", "--dbname="); err != nil {
		return err
	}
	pool, err := sql.Open("postgres", in.DatabaseURL)
	if err != nil {
		return err
	}
	// A dump has no statistics. The restore is whole without them, and autovacuum would gather them later.
	_, _ = pool.ExecContext(ctx, "ANALYZE")
	return pool.Close()
}

// run gives the address in the environment, where other users cannot read its password.
func (in Installation) run(ctx context.Context, major int, input io.Reader, output io.Writer, name string, args ...string) error {
	path, err := localpg.Client(ctx, in.Programs, name, major)
	if err != nil {
		return err
	}
	c, err := pq.NewConfig(in.DatabaseURL)
	if err != nil {
		return err
	}
	var complaints strings.Builder
	command := exec.CommandContext(ctx, path, append(args, withoutRoles...)...)
	command.Stdin, command.Stdout, command.Stderr, command.Env = input, output, &complaints, os.Environ()
	for variable, value := range map[string]string{
		"PGHOST": c.Host, "PGPORT": fmt.Sprint(c.Port), "PGDATABASE": c.Database, "PGUSER": c.User, "PGPASSWORD": c.Password, "PGPASSFILE": c.Passfile,
		"PGSSLMODE": string(c.SSLMode), "PGSSLROOTCERT": c.SSLRootCert, "PGSSLCERT": c.SSLCert, "PGSSLKEY": c.SSLKey,
		// Row security binds the tables' owner too, and shows it nothing without this.
		"PGOPTIONS": c.Options + " -c " + access.CallerSetting + "=" + access.CallerSystem,
	} {
		if value != "" {
			command.Env = append(command.Env, variable+"="+value)
		}
	}
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s: %w: %s", name, errors.Join(ctx.Err(), err), strings.TrimSpace(complaints.String()))
	}
	return nil
}
