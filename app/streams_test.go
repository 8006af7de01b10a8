package app_test

import (
	"context"
	"net"
	"strconv"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

const watch = `subscription($taskID: ID!) { taskProgress(taskID: $taskID) { step } }`

func TestStreamsEndWhenTheirTokenExpires(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task, claims := s.As("circle").NewTask(1), jwt.MapClaims{}
	_, _, err := jwt.NewParser().ParseUnverified(s.As("circle").Token, claims)
	require.NoError(t, err)
	claims["exp"] = time.Now().Add(5 * time.Second).Unix()
	token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(SigningKey))
	require.NoError(t, err)

	brief := s.WithToken(token)
	socket, events := brief.Connect(), brief.Events(watch, task.Input())
	events.Next().OK()
	require.Equal(t, "refreshTokens", events.Next().Fails(fault.Unauthenticated).Get("extensions.details.next").Str)
	events.Ends()
	socket.ClosesWith(4403)
}

func TestWebsocketProtocolFaultsHaveTheirCloseCodes(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := circle.NewTask(1)

	socket := circle.Dial()
	socket.Start("1", "{ __typename }")
	socket.ClosesWith(4401)

	socket = circle.Dial()
	socket.Send(V{"type": "connection_init", "payload": V{"authorization": "Bearer forged"}})
	socket.ClosesWith(4403)

	for code, message := range map[websocket.StatusCode]any{
		4400: "not an object",
		4409: V{"type": "subscribe", "id": "1", "payload": V{"query": "{ __typename }"}},
		4429: V{"type": "connection_init"},
	} {
		socket = circle.Connect()
		socket.Start("1", watch, task.Input())
		require.Equal(t, "next", socket.Receive().Get("type").Str)
		socket.Send(message)
		socket.ClosesWith(code)
	}
}

func TestWebsocketRunsAHundredOperationsAndFreesThoseCompleted(t *testing.T) {
	t.Parallel()
	circle := Start(t).As("circle")
	task, socket := circle.NewTask(1), circle.Connect()
	for i := range 100 {
		socket.Start(strconv.Itoa(i), watch, task.Input())
		require.Equal(t, "next", socket.Receive().Get("type").Str)
	}
	socket.Start("more", watch, task.Input())
	require.Equal(t, "socketOperations", socket.Receive().Get("payload.0.extensions.details.limit").Str)

	socket.Send(V{"type": "complete", "id": "0"})
	socket.Start("0", "{ nonsense }")
	require.EqualValues(t, fault.ValidationFailed, socket.Receive().Get("payload.0.extensions.code").Str)
	socket.Send(V{"type": "ping"})
	require.Equal(t, "pong", socket.Receive().Get("type").Str)
}

func TestSubscriptionWithAnUnreadableArgumentEndsWithItsCause(t *testing.T) {
	t.Parallel()
	stream := Start(t).As("circle").Subscribe(watch, V{"taskID": "a\x00"})
	stream.Next().Fails(fault.InvalidInput)
	stream.Ends()
}

func TestShutdownFinishesRequestsAndEndsStreams(t *testing.T) {
	t.Parallel()
	s := Start(t)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, shutDown := context.WithCancel(t.Context())
	defer shutDown()
	stopped := make(chan error, 1)
	go func() { stopped <- s.Serve(ctx, listener) }()
	s.URL = "http://" + listener.Addr().String()

	circle := s.As("circle")
	events, socket := circle.Events(watch, circle.NewTask(1).Input()), circle.Connect()
	events.Next().OK()
	release, answer := s.Block("teams"), make(chan *Response, 1)
	go func() { answer <- circle.Mutate("createTeam", V{"name": "By HTTP"}) }()
	socket.Start("1", `mutation { createTeam(input: {name: "By socket"}) { name } }`)
	s.WaitForBlocked(2)

	shutDown()
	events.Ends()
	require.Empty(t, stopped, "two requests are still running")
	release()
	(<-answer).OK()
	require.Equal(t, "By socket", socket.Receive().Get("payload.data.createTeam.name").Str)
	require.Equal(t, "complete", socket.Receive().Get("type").Str)
	socket.ClosesWith(websocket.StatusGoingAway)
	require.NoError(t, <-stopped)
}
