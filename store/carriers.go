package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"sync"
	"time"

	"github.com/lib/pq"
	"github.com/nats-io/nats.go"
)

// liveChannel is the name of PostgreSQL's channel, and of the NATS subject.
const liveChannel = "teleops_live"

type postgresCarrier struct {
	pool      *sql.DB
	listener  *pq.Listener
	receiving sync.WaitGroup
}

func listenToPostgres(databaseURL string, pool *sql.DB, h *hub) (carrier, error) {
	c := &postgresCarrier{pool: pool}
	c.listener = pq.NewListener(databaseURL, 100*time.Millisecond, 5*time.Second, func(event pq.ListenerEventType, err error) {
		if event == pq.ListenerEventDisconnected {
			h.logger.Warn("live events lost their database connection", "error", err)
		}
	})
	c.receiving.Go(func() {
		for notice := range c.listener.Notify {
			if notice == nil {
				h.reconnected()
			} else {
				h.receive(notice.Extra)
			}
		}
	})
	// Listen waits for a connection without end, unless the listener is closed.
	giveUp := time.AfterFunc(connectTimeout, func() { _ = c.listener.Close() })
	defer giveUp.Stop()
	if err := c.listener.Listen(liveChannel); err != nil {
		_ = c.close()
		return nil, fmt.Errorf("listen for live events: %w", err)
	}
	return c, nil
}

func (c *postgresCarrier) send(ctx context.Context, notice string) error {
	_, err := c.pool.ExecContext(ctx, "SELECT pg_notify($1, $2)", liveChannel, notice)
	return err
}

func (c *postgresCarrier) close() error {
	defer c.receiving.Wait()
	return c.listener.Close()
}

type natsCarrier struct{ conn *nats.Conn }

// connectNATS fails if the server is not there now, and from then on reconnects for ever.
func connectNATS(address string, h *hub) (carrier, error) {
	conn, err := nats.Connect(address, nats.Name("teleops"), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(500*time.Millisecond), nats.PingInterval(10*time.Second), nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) { h.logger.Warn("live events lost their NATS connection", "error", err) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			h.logger.Warn("live events were lost", "error", err)
		}),
		nats.ReconnectHandler(func(*nats.Conn) { h.reconnected() }))
	if _, malformed := errors.AsType[*url.Error](err); malformed { // It would quote the password.
		err = errors.New("the URL is malformed: signs in its password must be percent-encoded")
	}
	if err != nil {
		return nil, fmt.Errorf("connect to NATS for live events: %w", err)
	}
	_, err = conn.Subscribe(liveChannel, func(message *nats.Msg) { h.receive(string(message.Data)) })
	if err = errors.Join(err, conn.FlushTimeout(connectTimeout), conn.LastError()); err != nil {
		conn.Close()
		return nil, fmt.Errorf("listen to NATS for live events: %w", err)
	}
	return natsCarrier{conn}, nil
}

func (c natsCarrier) send(_ context.Context, notice string) error {
	return c.conn.Publish(liveChannel, []byte(notice))
}

func (c natsCarrier) close() error {
	c.conn.Close() // It first writes what is buffered.
	return nil
}
