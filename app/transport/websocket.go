package transport

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/teleops/teleops/internal/fault"
)

const (
	subprotocol         = "graphql-transport-ws"
	initTimeout         = 10 * time.Second
	operationsPerSocket = 100
	longestOperationID  = 200
)

// The protocol's close codes. On forbidden, graphql-ws reconnects and asks its application
// for a token again.
const (
	closeBadRequest    websocket.StatusCode = 4400
	closeUninitialised websocket.StatusCode = 4401
	closeForbidden     websocket.StatusCode = 4403
	closeSubprotocol   websocket.StatusCode = 4406
	closeInitTimeout   websocket.StatusCode = 4408
	closeDuplicateID   websocket.StatusCode = 4409
	closeSecondInit    websocket.StatusCode = 4429
)

type message struct {
	ID      string          `json:"id,omitempty"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

// socket is one connection that speaks graphql-transport-ws.
type socket struct {
	*Handler
	conn    *websocket.Conn
	running sync.WaitGroup
	// answering is held for reading by each query and mutation, so that a drain waits for them.
	answering sync.RWMutex

	mu         sync.Mutex
	operations map[string]*socketOperation
}

func (h *Handler) serveWebsocket(w http.ResponseWriter, r *http.Request) {
	if origin, err := url.Parse(r.Header.Get("Origin")); err != nil ||
		origin.String() != "" && !strings.EqualFold(origin.Host, r.Host) && !h.originAllowed(r) {
		http.Error(w, "this origin is not among the server's --cors-origins", http.StatusForbidden)
		return
	}
	h.sockets.Add(1)
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{Subprotocols: []string{subprotocol}, InsecureSkipVerify: true})
	if err != nil {
		h.sockets.Done()
		return // Accept has answered.
	}
	conn.SetReadLimit(maxBodyBytes)
	s := &socket{Handler: h, conn: conn, operations: map[string]*socketOperation{}}
	stopHeeding := context.AfterFunc(h.draining, func() {
		s.answering.Lock()
		defer s.answering.Unlock()
		s.close(websocket.StatusGoingAway, "the server is shutting down")
	})
	ctx, ok := s.initialise(context.WithoutCancel(r.Context()), r.Header)
	// This goroutine has a large stack and holds the request, which thousands of idle sockets should not.
	go func() {
		defer h.sockets.Done()
		if ok {
			s.serve(ctx)
		}
		stopHeeding()
		_ = conn.CloseNow()
	}()
}

func (s *socket) close(code websocket.StatusCode, reason string) { _ = s.conn.Close(code, reason) }

// read answers pings by itself. It returns false once the socket is closed.
func (s *socket) read(ctx context.Context) (message, bool) {
	for {
		_, data, err := s.conn.Read(ctx)
		if err != nil {
			return message{}, false
		}
		var m message
		if json.Unmarshal(data, &m) != nil || len(m.ID) > longestOperationID {
			s.close(closeBadRequest, "Invalid message")
			return m, false
		}
		if m.Type == "ping" {
			_ = s.send(ctx, message{Type: "pong"})
		} else if m.Type != "pong" {
			return m, true
		}
	}
}

// send does not stop with ctx: a write that is cut off would close the whole socket.
func (s *socket) send(ctx context.Context, m message) error {
	data, err := json.Marshal(m)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
	defer cancel()
	return s.conn.Write(ctx, websocket.MessageText, data)
}

func (s *socket) initialise(ctx context.Context, upgrade http.Header) (context.Context, bool) {
	if s.conn.Subprotocol() != subprotocol {
		s.close(closeSubprotocol, "Subprotocol not acceptable: use "+subprotocol)
		return ctx, false
	}
	timeout := time.AfterFunc(initTimeout, func() { s.close(closeInitTimeout, "Connection initialisation timeout") })
	m, ok := s.read(ctx)
	timeout.Stop()
	if !ok {
		return ctx, false
	}
	// Browsers cannot set headers on a websocket, so they come in the payload, in any case.
	type credentials struct {
		Authorization string `json:"Authorization"`
		TenantID      string `json:"X-Tenant-ID"`
	}
	var given struct {
		credentials
		Headers credentials `json:"headers"`
	}
	switch {
	case m.Type == "subscribe":
		s.close(closeUninitialised, "Unauthorized")
		return ctx, false
	case m.Type != "connection_init" || m.Payload != nil && json.Unmarshal(m.Payload, &given) != nil:
		s.close(closeBadRequest, "Invalid message")
		return ctx, false
	}
	ctx, err := s.authenticate(ctx,
		cmp.Or(given.Authorization, given.Headers.Authorization, upgrade.Get("Authorization")),
		cmp.Or(given.TenantID, given.Headers.TenantID, upgrade.Get(TenantHeader)))
	if err != nil {
		known, code := s.executor.Explain(ctx, err), closeForbidden
		if known.Code == fault.Unavailable || known.Code == fault.Internal {
			code = websocket.StatusTryAgainLater
		}
		s.close(code, known.Message)
		return ctx, false
	}
	return ctx, s.send(ctx, message{Type: "connection_ack"}) == nil
}

func (s *socket) serve(connected context.Context) {
	ctx, cancel := untilExpiry(connected)
	defer s.running.Wait()
	defer keepPinging(func() error {
		ctx, cancel := context.WithTimeout(ctx, writeTimeout)
		defer cancel()
		return s.conn.Ping(ctx)
	}, cancel)()
	defer cancel()
	s.running.Add(1)
	context.AfterFunc(ctx, func() {
		defer s.running.Done()
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			s.close(closeForbidden, "the access token has expired")
		}
		_ = s.conn.CloseNow()
	})
	for m, ok := s.read(connected); ok; m, ok = s.read(connected) {
		switch {
		case m.Type == "subscribe" && m.ID != "":
			s.start(ctx, m)
		case m.Type == "complete":
			s.forget(m.ID, nil)
		case m.Type == "connection_init":
			s.close(closeSecondInit, "Too many initialisation requests")
		default:
			s.close(closeBadRequest, "Invalid message")
		}
	}
}
