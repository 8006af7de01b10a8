package localpg

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"sync/atomic"

	_ "github.com/lib/pq" // The driver for sql.Open.
)

// Scratch is a throwaway cluster, for tests and for diffing migrations.
type Scratch struct {
	*Server
	// Admin is connected as the superuser.
	Admin *sql.DB
	made  atomic.Int64
}

// StartScratch makes a cluster in a temporary folder.
func StartScratch(ctx context.Context) (*Scratch, error) {
	dir, err := os.MkdirTemp("/tmp", "teleops-scratch-")
	if err != nil {
		return nil, err
	}
	server, err := Start(ctx, Config{DataDir: dir, Programs: os.Getenv("TELEOPS_POSTGRES_BIN"), Throwaway: true})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	admin, err := sql.Open("postgres", server.URL("postgres"))
	return &Scratch{Server: server, Admin: admin}, err
}

// NewDatabase copies a database, such as the empty template1, and returns the copy's name.
func (s *Scratch) NewDatabase(ctx context.Context, template string) (string, error) {
	name := fmt.Sprintf("scratch%d", s.made.Add(1))
	_, err := s.Admin.ExecContext(ctx, fmt.Sprintf("CREATE DATABASE %s TEMPLATE %q STRATEGY FILE_COPY", name, template))
	return name, err
}

// Discard stops the cluster and deletes it.
func (s *Scratch) Discard(ctx context.Context) error {
	return errors.Join(s.Admin.Close(), s.Stop(ctx), os.RemoveAll(s.DataDir))
}
