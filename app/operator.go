package app

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// There is no flag for the password, because other users can read a command line.
type createOperatorCommand struct {
	Email         string        `required:"" help:"The address to sign in with."`
	Name          string        `help:"Their name. By default, what stands before the @."`
	PasswordStdin bool          `help:"Read the password from standard input. Otherwise a random one is made and printed."`
	Database      databaseFlags `embed:""`
}

func (c *createOperatorCommand) Run(ctx context.Context, logger *slog.Logger) error {
	mailbox, _, _ := strings.Cut(c.Email, "@")
	person := tenancy.PersonInput{Email: c.Email, Name: cmp.Or(c.Name, mailbox), Password: rand.Text()}
	if c.PasswordStdin {
		line, err := bufio.NewReader(io.LimitReader(os.Stdin, 1<<16)).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("read the password: %w", err)
		}
		person.Password = strings.TrimRight(line, "\r\n")
	}
	return c.Database.withStore(ctx, logger, func(db *store.DB) error {
		tenants, err := tenancy.New(ctx, db, nil, tenancy.Config{}) // It sends no mail, and serves nobody.
		if err != nil {
			return err
		}
		if err := tenants.CreateOperator(ctx, person); err != nil {
			return err
		}
		fmt.Printf("Created the operator %s.\n", c.Email)
		if !c.PasswordStdin {
			fmt.Printf("Password: %s\n", person.Password)
		}
		warning, err := sample.Warning(ctx, db)
		fmt.Fprint(os.Stderr, warning)
		return err
	})
}
