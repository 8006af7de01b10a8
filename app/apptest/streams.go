package apptest

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// patience is how long a test waits for what should come at once. It is below the interval
// at which subscribers read again by themselves, so that a lost wake-up fails a test.
const patience = 20 * time.Second

// Stream is a subscription's responses, in order.
type Stream struct {
	t         testing.TB
	responses chan string
}

// Next waits for the next response.
func (s *Stream) Next() *Response {
	s.t.Helper()
	body, open := s.receive()
	require.True(s.t, open, "the stream ended")
	return &Response{Status: http.StatusOK, Body: body, t: s.t}
}

// Ends requires that the stream ends with nothing more.
func (s *Stream) Ends() {
	s.t.Helper()
	body, open := s.receive()
	require.False(s.t, open, body)
}

func (s *Stream) receive() (string, bool) {
	s.t.Helper()
	select {
	case body, open := <-s.responses:
		return body, open
	case <-time.After(patience):
		require.FailNow(s.t, "nothing came on the stream")
		return "", false
	}
}

// Events subscribes over server-sent events.
func (c *Client) Events(query string, variables ...V) *Stream {
	c.t.Helper()
	request := c.Request(http.MethodPost, "/graphql", bytes.NewReader(c.encode(query, variables)),
		"Content-Type", "application/json", "Accept", "text/event-stream")
	response, err := http.DefaultClient.Do(request) //nolint:bodyclose // The reader below closes it.
	require.NoError(c.t, err)
	stream := &Stream{c.t, make(chan string, 1000)}
	go func() {
		defer close(stream.responses)
		defer response.Body.Close()
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok || response.StatusCode != http.StatusOK {
				stream.responses <- data
			}
		}
	}()
	return stream
}

// Socket is a websocket that speaks graphql-transport-ws.
type Socket struct {
	t    testing.TB
	conn *websocket.Conn
}

// Dial opens a websocket, and sends nothing yet.
func (c *Client) Dial() *Socket {
	c.t.Helper()
	options := &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}}
	conn, _, err := websocket.Dial(c.t.Context(), c.server.URL+"/graphql", options) //nolint:bodyclose // The library does.
	require.NoError(c.t, err)
	c.t.Cleanup(func() { _ = conn.CloseNow() })
	return &Socket{c.t, conn}
}

// Connect opens a websocket and signs in on it.
func (c *Client) Connect() *Socket {
	c.t.Helper()
	socket, payload := c.Dial(), V{}
	if c.Token != "" {
		payload["Authorization"] = "Bearer " + c.Token
	}
	socket.Send(V{"type": "connection_init", "payload": payload})
	require.Equal(c.t, "connection_ack", socket.Receive().Get("type").Str)
	return socket
}

// Send writes a message.
func (s *Socket) Send(message any) {
	s.t.Helper()
	data, err := json.Marshal(message)
	require.NoError(s.t, err)
	require.NoError(s.t, s.conn.Write(s.t.Context(), websocket.MessageText, data))
}

// Start begins an operation.
func (s *Socket) Start(id, query string, variables ...V) {
	s.t.Helper()
	s.Send(V{"type": "subscribe", "id": id, "payload": V{"query": query, "variables": append(variables, nil)[0]}})
}

func (s *Socket) read() ([]byte, error) {
	ctx, cancel := context.WithTimeout(s.t.Context(), patience)
	defer cancel()
	_, data, err := s.conn.Read(ctx)
	return data, err
}

// Receive waits for a message.
func (s *Socket) Receive() gjson.Result {
	s.t.Helper()
	data, err := s.read()
	require.NoError(s.t, err)
	return gjson.ParseBytes(data)
}

// ClosesWith requires that the server closes the socket next, with the code.
func (s *Socket) ClosesWith(code websocket.StatusCode) {
	s.t.Helper()
	data, err := s.read()
	require.Equal(s.t, code, websocket.CloseStatus(err), "%s %v", data, err)
}

// Subscribe subscribes over a websocket of its own.
func (c *Client) Subscribe(query string, variables ...V) *Stream {
	c.t.Helper()
	socket := c.Connect()
	socket.Start("1", query, variables...)
	stream := &Stream{c.t, make(chan string, 1000)}
	go func() {
		defer close(stream.responses)
		for {
			_, data, _ := socket.conn.Read(c.t.Context())
			switch message := gjson.ParseBytes(data); message.Get("type").Str {
			case "next":
				stream.responses <- message.Get("payload").Raw
			case "error":
				stream.responses <- `{"errors":` + message.Get("payload").Raw + `}`
				return
			default:
				return
			}
		}
	}()
	return stream
}
