// Package cpu keeps work that computes for long from taking the cores that other requests need.
package cpu

import (
	"context"
	"runtime"

	"github.com/teleops/teleops/internal/fair"
)

// Kind is one kind of such work. Each has turns of its own, so that a long report delays no sign-in.
type Kind struct{ turns *fair.Queue }

// Each kind may use half of the cores.
var (
	Passwords = newKind()
	Documents = newKind()
	// Spooling is encrypting uploads as they arrive, which hundreds of fast connections would do all at once.
	Spooling = newKind()
)

func newKind() Kind { return Kind{fair.NewQueue(int64(max(runtime.GOMAXPROCS(0)/2, 1)))} }

// Run waits for the caller's turn, and then does the work, which should itself wait for nothing.
func (k Kind) Run(ctx context.Context, work func() error) error {
	release, err := k.turns.Take(ctx, fair.Caller(ctx), 1)
	if err != nil {
		return err
	}
	defer release()
	return work()
}
