package store

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lib/pq"
)

const (
	liveChannel = "teleops_live"
	// A payload holds 8,000 bytes, and a topic is an id.
	topicsPerNotice = 100
	noticeTimeout   = 5 * time.Second
)

// Announce wakes the topic's watchers, on every server, once the transaction has committed.
func (db *DB) Announce(ctx context.Context, topic string) error {
	tx := transactionOf(ctx)
	if tx == nil {
		return errNoTransaction
	}
	tx.topics = append(tx.topics, topic)
	return nil
}

// Watch returns a channel that is signalled when a topic may have changed. Signals carry
// nothing, and merge while the watcher is busy, so it must read the current state itself.
// A server that dies just after a commit sends none: watchers also read now and then.
func (db *DB) Watch(topics ...string) (changed <-chan struct{}, stop func()) {
	h := db.live
	signal := make(chan struct{}, 1)
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, topic := range topics {
		if h.watchers[topic] == nil {
			h.watchers[topic] = map[chan struct{}]bool{}
		}
		h.watchers[topic][signal] = true
	}
	return signal, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		for _, topic := range topics {
			if delete(h.watchers[topic], signal); len(h.watchers[topic]) == 0 {
				delete(h.watchers, topic)
			}
		}
	}
}

// hub carries topics between servers. It notifies after the commit and in batches, because
// a transaction that calls NOTIFY holds a lock on the whole database server while it commits.
type hub struct {
	pool     *sql.DB
	listener *pq.Listener
	logger   *slog.Logger
	running  sync.WaitGroup
	queued   chan struct{}
	closing  chan struct{}

	mu       sync.Mutex
	unsent   map[string]bool
	watchers map[string]map[chan struct{}]bool
}

func startHub(url string, pool *sql.DB, logger *slog.Logger) (*hub, error) {
	h := &hub{
		pool: pool, logger: logger,
		queued: make(chan struct{}, 1), closing: make(chan struct{}),
		unsent: map[string]bool{}, watchers: map[string]map[chan struct{}]bool{},
	}
	h.listener = pq.NewListener(url, 100*time.Millisecond, 5*time.Second, func(event pq.ListenerEventType, err error) {
		if event == pq.ListenerEventDisconnected {
			logger.Warn("live events lost their database connection", "error", err)
		}
	})
	h.running.Go(h.receive)
	h.running.Go(h.send)
	// Listen waits for a connection without end, unless the listener is closed.
	giveUp := time.AfterFunc(connectTimeout, func() { _ = h.listener.Close() })
	defer giveUp.Stop()
	if err := h.listener.Listen(liveChannel); err != nil {
		_ = h.close()
		return nil, fmt.Errorf("listen for live events: %w", err)
	}
	return h, nil
}

func (h *hub) close() error {
	close(h.closing)
	err := h.listener.Close()
	h.running.Wait()
	return err
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (h *hub) publish(topics []string) {
	if len(topics) == 0 {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, topic := range topics {
		h.unsent[topic] = true
	}
	signal(h.queued)
}

func (h *hub) send() {
	for {
		select {
		case <-h.queued:
			h.flush()
		case <-h.closing:
			h.flush()
			return
		}
	}
}

func (h *hub) flush() {
	h.mu.Lock()
	topics := slices.Collect(maps.Keys(h.unsent))
	clear(h.unsent)
	h.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), noticeTimeout)
	defer cancel()
	for batch := range slices.Chunk(topics, topicsPerNotice) {
		if _, err := h.pool.ExecContext(ctx, "SELECT pg_notify($1, $2)", liveChannel, strings.Join(batch, " ")); err != nil {
			h.logger.Warn("live events were not sent, and will reach subscribers late", "error", err)
		}
	}
}

func (h *hub) receive() {
	for notice := range h.listener.Notify {
		h.mu.Lock()
		topics := maps.Keys(h.watchers) // After a reconnect, anything may have been missed.
		if notice != nil {
			topics = strings.FieldsSeq(notice.Extra)
		}
		for topic := range topics {
			for watcher := range h.watchers[topic] {
				signal(watcher)
			}
		}
		h.mu.Unlock()
	}
}
