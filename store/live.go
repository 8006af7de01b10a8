package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// PostgreSQL's payload holds 8,000 bytes, and a topic is an id.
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

// Watch returns a channel that is signalled when a topic may have changed. Signals merge while the watcher is busy,
// so it must read the current state itself. Each carries a moment: a read that begins after it sees the change.
// A server that dies just after a commit sends none: watchers also read now and then.
func (db *DB) Watch(topics ...string) (changed <-chan time.Time, stop func()) {
	h := db.live
	signal := make(chan time.Time, 1)
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, topic := range topics {
		if h.watchers[topic] == nil {
			h.watchers[topic] = map[chan time.Time]bool{}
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

// carrier takes notices to every server, and gives each that arrives to hub.receive.
type carrier interface {
	send(ctx context.Context, notice string) error
	close() error
}

// hub wakes this server's watchers at once, and tells the other servers. It does so after the commit and in
// batches, because a transaction that calls NOTIFY holds a lock on the whole database server while it commits.
type hub struct {
	carrier carrier
	// name starts each notice, so that a server passes over its own.
	name    string
	logger  *slog.Logger
	sending sync.WaitGroup
	queued  chan struct{}
	closing chan struct{}

	mu       sync.Mutex
	unsent   map[string]bool
	watchers map[string]map[chan time.Time]bool
}

func startHub(config Config, pool *sql.DB) (h *hub, err error) {
	h = &hub{
		name: rand.Text(), logger: config.Logger, queued: make(chan struct{}, 1), closing: make(chan struct{}),
		unsent: map[string]bool{}, watchers: map[string]map[chan time.Time]bool{},
	}
	if config.EventsURL != "" {
		h.carrier, err = connectNATS(config.EventsURL, h)
	} else {
		h.carrier, err = listenToPostgres(config.URL, pool, h)
	}
	if err == nil {
		h.sending.Go(h.send)
	}
	return h, err
}

func (h *hub) close() error {
	close(h.closing)
	h.sending.Wait()
	return h.carrier.close()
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
		h.wake(topic)
	}
	signal(h.queued)
}

func (h *hub) wake(topic string) {
	now := time.Now()
	for watcher := range h.watchers[topic] {
		select {
		case <-watcher: // The later moment takes its place.
		default:
		}
		watcher <- now
	}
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
		if err := h.carrier.send(ctx, h.name+" "+strings.Join(batch, " ")); err != nil {
			h.logger.Warn("live events were not sent, and will reach other servers' subscribers late", "error", err)
		}
	}
}

func (h *hub) receive(notice string) {
	if sender, topics, _ := strings.Cut(notice, " "); sender != h.name {
		h.mu.Lock()
		defer h.mu.Unlock()
		for topic := range strings.FieldsSeq(topics) {
			h.wake(topic)
		}
	}
}

// reconnected wakes everyone, since anything may have been missed.
func (h *hub) reconnected() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for topic := range h.watchers {
		h.wake(topic)
	}
}
