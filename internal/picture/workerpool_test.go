package picture

import (
	"context"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/picture/drawn"
)

// nextWorker returns the idle worker that the next photo will go to. The tests that use it are not parallel.
func nextWorker(t *testing.T) *worker {
	t.Helper()
	_, err := Read(t.Context(), drawn.JPEG(1, 64, 48))
	require.NoError(t, err)
	idle.Lock()
	defer idle.Unlock()
	return idle.workers[len(idle.workers)-1]
}

func TestAWorkerIsKeptForTheNextPhoto(t *testing.T) {
	first := nextWorker(t)
	require.Same(t, first, nextWorker(t))
}

func TestAWorkerThatHasDiedIsReplaced(t *testing.T) {
	dead := nextWorker(t)
	dead.kill()
	require.NotSame(t, dead, nextWorker(t))
}

func TestAWorkerIsStoppedWhenItsRequestEnds(t *testing.T) {
	stuck := nextWorker(t)
	require.NoError(t, stuck.process.Process.Signal(syscall.SIGSTOP))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	_, err := developInWorker(ctx, drawn.JPEG(1, 64, 48), 0)
	require.ErrorIs(t, err, context.Canceled)
	require.NotNil(t, stuck.process.ProcessState, "it has ended")
}
