package apptest

import (
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/schema/access"
)

type countingKey struct{}

// countingStatements marks a request's context, so that work in the background is not counted with it.
func countingStatements(ctx context.Context) context.Context {
	return context.WithValue(ctx, countingKey{}, true)
}

func (s *Server) noteStatement(ctx context.Context, statement string) {
	if ctx.Value(countingKey{}) == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.statements = append(s.statements, statement)
}

// Statements returns all the SQL that the server sends for the requests that work makes, as the driver sees it.
func (s *Server) Statements(work func()) []string {
	s.mu.Lock()
	s.statements = nil
	s.mu.Unlock()
	work()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.statements
}

// WithoutCallerChanges leaves out the statements that tell row security the caller. How many there
// are depends on who last used each of the pool's connections.
func WithoutCallerChanges(statements []string) []string {
	return slices.DeleteFunc(slices.Clone(statements), func(statement string) bool {
		return strings.HasPrefix(statement, "SELECT set_config('"+access.TenantSetting)
	})
}
