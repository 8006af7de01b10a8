package bench

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"golang.org/x/sync/errgroup"

	. "github.com/teleops/teleops/app/apptest"
)

const (
	askEvery, usersLength = 30 * time.Second, time.Minute
	stepEvery             = 100 * time.Millisecond
	watchersOfTask        = 4
	watchedTasks          = people / watchersOfTask
)

// crowd is people who each watch one of their circle's open tasks.
type crowd struct {
	mu               sync.Mutex
	stepped          map[string]time.Time
	requests, events timings
}

func watchedBy(person int) string { return id("task", fullTasks-watchedTasks+person%watchedTasks) }

// watch returns once the first event has come, and goes on reading.
func (c *crowd) watch(ctx context.Context, address, token, taskID string) error {
	conn, _, err := websocket.Dial(ctx, address+"/graphql", &websocket.DialOptions{ //nolint:bodyclose // The library does.
		Subprotocols: []string{"graphql-transport-ws"}, HTTPHeader: http.Header{"Authorization": {"Bearer " + token}},
	})
	if err != nil {
		return err
	}
	subscribe := V{"query": `subscription($id: ID!) { taskProgress(taskID: $id) { sequence status pending } }`, "variables": V{"id": taskID}}
	for _, exchange := range []struct {
		send V
		want string
	}{{V{"type": "connection_init"}, "connection_ack"}, {V{"type": "subscribe", "id": "1", "payload": subscribe}, "next"}} {
		text, err := json.Marshal(exchange.send)
		if err == nil {
			err = conn.Write(ctx, websocket.MessageText, text)
		}
		if err == nil {
			_, text, err = conn.Read(ctx)
		}
		if err != nil || gjson.GetBytes(text, "type").Str != exchange.want {
			return fmt.Errorf("wanted %s, and got %s: %w", exchange.want, text, err)
		}
	}
	go func() {
		for _, text, err := conn.Read(ctx); err == nil; _, text, err = conn.Read(ctx) {
			if gjson.GetBytes(text, "payload.data.taskProgress.status").Str == "CREATED" {
				c.mu.Lock()
				c.events.took = append(c.events.took, millisecondsSince(c.stepped[taskID]))
				c.mu.Unlock()
			}
		}
	}()
	return nil
}

// every does not wait for one piece of work before it begins the next, so a slow server cannot lighten its own load.
func every(interval time.Duration, work func(i int, due time.Time)) {
	var working sync.WaitGroup
	start := time.Now()
	for i := range int(usersLength / interval) {
		due := start.Add(time.Duration(i) * interval)
		time.Sleep(time.Until(due))
		working.Go(func() { work(i, due) })
	}
	working.Wait()
}

func (r *rig) users(b *testing.B) {
	r.provideData(b)
	server, c := r.serve(b, r.copyOf(b, "whole")), &crowd{stepped: map[string]time.Time{}}
	tokens := make([]string, people)
	var joining errgroup.Group
	joining.SetLimit(connections)
	for person := range people {
		tokens[person] = tokenOf(b, person)
		joining.Go(func() error { return c.watch(b.Context(), server.URL, tokens[person], watchedBy(person)) })
	}
	require.NoError(b, joining.Wait())

	var running sync.WaitGroup
	running.Go(func() {
		every(askEvery/people, func(i int, due time.Time) {
			q := request{tokens[i%people], oneTask, V{"id": watchedBy(i % people)}, having(`"equipment"`, itemsOfTask)}
			if err := q.send(b.Context(), server.URL); err != nil {
				b.Error(err)
			}
			c.mu.Lock()
			defer c.mu.Unlock()
			c.requests.took = append(c.requests.took, millisecondsSince(due))
		})
	})
	// An event is timed from before its mutation is sent, which is earlier than the commit.
	every(stepEvery, func(i int, due time.Time) {
		c.mu.Lock()
		c.stepped[watchedBy(i)] = due
		c.mu.Unlock()
		q := request{tokens[i], `mutation($id: ID!) { recallTask(input: {taskID: $id}) { status } }`, V{"id": watchedBy(i)}, having("CREATED", 1)}
		assert.NoError(b, q.send(b.Context(), server.URL))
	})
	running.Wait()
	Eventually(b, func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return len(c.events.took) == watchersOfTask*int(usersLength/stepEvery)
	})
	require.Contains(b, server.WithToken(metricsToken).Send(http.MethodGet, "/metrics", nil).Body, fmt.Sprintf("\nteleops_subscriptions %d\n", people))
	memory := peakMegabytes(b, server.Cmd.Process)
	r.report("10,000 users, each with a subscription and a request every 30 s: p95", fmt.Sprintf("%.0f ms", c.requests.percentile(95)), "", "200 ms", c.requests.percentile(95) < 200)
	r.report("Their p99 from mutation to event", fmt.Sprintf("%.0f ms", c.events.percentile(99)), "", "500 ms", c.events.percentile(99) < 500)
	r.report("Their server's peak memory", fmt.Sprintf("%.0f MB", memory), "", "1 GB", memory < 1000)
}
