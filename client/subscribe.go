package client

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strings"
	"time"

	"github.com/Khan/genqlient/graphql"
)

const (
	eventStream = "text/event-stream"
	// longestSilence is three of the server's keep-alive comments. After it, the connection counts as lost.
	longestSilence = 45 * time.Second
)

// Subscribe yields the data of each event of a subscription, until the loop or the context ends. Once it has had an event, it connects again
// after any break or expired token, and the server then starts from the present state. An error is the last thing that it yields.
func Subscribe[Data any](ctx context.Context, c *Client, request *graphql.Request) iter.Seq2[Data, error] {
	return func(yield func(Data, error) bool) {
		body, err := json.Marshal(request)
		retries := retrier{client: c, repeatable: true}
		for err == nil {
			token := c.token()
			err = c.stream(ctx, token, body, func(event []byte) (bool, error) {
				var data Data
				if err := decode(event, http.StatusOK, &data); err != nil {
					return false, err
				}
				retries.failures, retries.refreshed, retries.endless = 0, false, true
				return yield(data, nil), nil
			})
			if err == nil {
				return
			}
			err = retries.after(ctx, token, err)
		}
		yield(*new(Data), err)
	}
}

// stream reads one connection. It returns nil if the server or the receiver ended the subscription.
func (c *Client) stream(ctx context.Context, token string, body []byte, receive func(event []byte) (more bool, err error)) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(longestSilence, func() { cancel(errors.New("the server has fallen silent")) })
	defer watchdog.Stop()
	response, err := c.post(ctx, token, body, eventStream)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if !strings.HasPrefix(response.Header.Get("Content-Type"), eventStream) {
		if err := readAnswer(response, new(any)); err != nil {
			return err
		}
		return notGraphQL(response.StatusCode)
	}
	for lines := bufio.NewReader(response.Body); ; watchdog.Reset(longestSilence) {
		line, err := lines.ReadString('\n')
		if errors.Is(err, io.EOF) {
			err = fmt.Errorf("the stream broke off: %w", io.ErrUnexpectedEOF)
		}
		if err != nil {
			return unanswered(err)
		}
		watchdog.Stop() // The receiver may take its time.
		if line == "event: complete\n" {
			return nil
		}
		if event, ok := strings.CutPrefix(line, "data: "); ok {
			if more, err := receive([]byte(event)); !more {
				return err
			}
		}
	}
}
