package processes_test

import (
	"context"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

type condition string

const (
	working condition = "working"
	down    condition = "down"
	hanging condition = "hanging"
)

// wire stands between a server and something on loopback that it calls.
type wire struct {
	address string
	// held counts the connections that were left hanging.
	held atomic.Int64

	mu    sync.Mutex
	state condition
	open  []net.Conn
}

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	return listener
}

func newWire(t *testing.T, to string) *wire {
	t.Helper()
	listener := listen(t)
	w := &wire{address: listener.Addr().String(), state: working}
	t.Cleanup(func() {
		require.NoError(t, listener.Close())
		w.set(down)
	})
	go func() {
		for caller, err := listener.Accept(); err == nil; caller, err = listener.Accept() {
			w.connect(t.Context(), caller, strings.TrimPrefix(to, "http://"))
		}
	}()
	return w
}

func (w *wire) connect(ctx context.Context, caller net.Conn, to string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.open = append(w.open, caller); w.state == hanging {
		w.held.Add(1)
		return
	}
	var called net.Conn
	if w.state == working {
		called, _ = new(net.Dialer).DialContext(ctx, "tcp", to)
	}
	if called == nil {
		_ = caller.Close()
		return
	}
	for _, ends := range [][2]net.Conn{{caller, called}, {called, caller}} {
		go func() {
			_, _ = io.Copy(ends[0], ends[1])
			_ = ends[0].Close()
		}()
	}
}

// set also cuts the connections that are open.
func (w *wire) set(state condition) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, conn := range w.open {
		_ = conn.Close()
	}
	w.state, w.open = state, nil
}
