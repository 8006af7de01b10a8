package store

import (
	"context"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/teleops/teleops/internal/fair"
)

// mostForOneRequest bounds the connections of one request, whose fields are resolved side by side.
const mostForOneRequest = 4

// lanes divides the pool. A tenth of it is in no lane: that is for /readyz, the job queue's own statements and live events.
type lanes struct {
	// urgent has a fifth, for callers that give up after a second or so. Ordinary has the rest.
	ordinary, urgent *fair.Queue
	// forOneRequest leaves a tenant's other requests some of its share.
	forOneRequest int
}

// newLanes gives each lane at least one connection. In a very small pool, the lanes therefore overlap.
func newLanes(connections int) lanes {
	urgent := connections / 5
	ordinary := connections - urgent - connections/10
	return lanes{
		ordinary:      fair.NewRoomyQueue(int64(ordinary)),
		urgent:        fair.NewRoomyQueue(int64(max(urgent, 1))),
		forOneRequest: min(max(ordinary/3, 1), mostForOneRequest),
	}
}

type shareKey struct{}

// share says where a context's connections come from. With the zero value, they are from its caller's part of the ordinary lane.
type share struct {
	isUrgent bool
	// holder stands in for the caller, if it is set.
	holder string
	// ofRequest has a place for each connection that the request may hold.
	ofRequest chan struct{}
}

// ForOneRequest bounds the connections that all statements with the returned context can hold at once.
func (db *DB) ForOneRequest(ctx context.Context) context.Context {
	return context.WithValue(ctx, shareKey{}, share{ofRequest: make(chan struct{}, db.lanes.forOneRequest)})
}

// Urgent takes a context's connections from those that no query or job can use. Different holders take turns at them.
func Urgent(ctx context.Context, holder string) context.Context {
	return context.WithValue(ctx, shareKey{}, share{isUrgent: true, holder: holder})
}

// forJobs keeps a queue's connections apart from any tenant's. Otherwise a tenant that fills its share would hold up the workers that all need.
func forJobs(ctx context.Context, queue string) context.Context {
	return context.WithValue(ctx, shareKey{}, share{holder: "jobs " + queue})
}

type leaseKey struct{}

// lease waits until the context may take a connection from the pool. The returned function may be called more than once.
func (l lanes) lease(ctx context.Context) (release func(), err error) {
	s, _ := ctx.Value(shareKey{}).(share)
	lane, holder := l.ordinary, s.holder
	if s.isUrgent {
		lane = l.urgent
	}
	if holder == "" {
		holder = fair.Caller(ctx)
	}
	if s.ofRequest == nil {
		return lane.Take(ctx, holder, 1)
	}
	select {
	case s.ofRequest <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	leaveLane, err := lane.Take(ctx, holder, 1)
	if err != nil {
		<-s.ofRequest
		return nil, err
	}
	return sync.OnceFunc(func() {
		leaveLane()
		<-s.ofRequest
	}), nil
}

// withLease has the connection that runs the context's query end the lease when it goes back to the pool.
// Only the connection learns of that moment, which is when the caller closes the rows.
func withLease(ctx context.Context, release func()) context.Context {
	return context.WithValue(ctx, leaseKey{}, release)
}

func (c *conn) keepLease(ctx context.Context) {
	if release, ok := ctx.Value(leaseKey{}).(func()); ok {
		c.release = release
	}
}

func (c *conn) endLease() {
	if c.release != nil {
		c.release()
		c.release = nil
	}
}

// IsValid is what database/sql asks before it puts a connection back into the pool.
func (c *conn) IsValid() bool {
	c.endLease()
	return c.pqConn.IsValid()
}

// Close is called in its place for a connection that has broken.
func (c *conn) Close() error {
	c.endLease()
	return c.pqConn.Close()
}

// Waiting returns how many statements and transactions wait for a connection, and how many requests wait for a lock without one.
func (db *DB) Waiting() (forConnection, forLock int) {
	return db.lanes.ordinary.Waiting() + db.lanes.urgent.Waiting(), int(db.lockTurns.waiting.Load())
}

var waitingGauge = prometheus.NewDesc("teleops_database_waiting", "Statements and requests that wait in this server, with no connection.", []string{"for"}, nil)

type waitingCollector struct{ db *DB }

func (waitingCollector) Describe(out chan<- *prometheus.Desc) { out <- waitingGauge }

func (c waitingCollector) Collect(out chan<- prometheus.Metric) {
	forConnection, forLock := c.db.Waiting()
	out <- prometheus.MustNewConstMetric(waitingGauge, prometheus.GaugeValue, float64(forConnection), "connection")
	out <- prometheus.MustNewConstMetric(waitingGauge, prometheus.GaugeValue, float64(forLock), "lock")
}
