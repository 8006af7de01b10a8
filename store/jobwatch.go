package store

import (
	"context"
	"database/sql"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// River takes a job from a dead server only once the longest job would have timed out. So a server
// says every few seconds which jobs it is working, and any that nobody has claimed for a while is tried again.
const (
	claimInterval  = 5 * time.Second
	claimLife      = time.Minute
	claimAndRescue = `
WITH claimed AS (UPDATE river_job SET attempted_at = now() WHERE id = ANY($1) AND state = 'running')
UPDATE river_job SET state = 'available', max_attempts = greatest(max_attempts, attempt + 1)
WHERE $3 AND state = 'running' AND id <> ALL($1) AND attempted_at < now() - make_interval(secs => $4) AND attempt < $2`
)

func (db *DB) keepRescuing(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var rescuing sync.WaitGroup
	rescuing.Go(func() {
		// After an outage every claim is old, so the other servers get time to make theirs again.
		var failedAt time.Time
		for ticks := time.Tick(claimInterval); ; {
			own := []int64{}
			for id := range db.jobs.running.Range {
				own = append(own, id.(int64))
			}
			soon, cancel := context.WithTimeout(ctx, claimLife/2)
			if _, err := db.pool.ExecContext(soon, claimAndRescue, own, JobAttempts, time.Since(failedAt) > claimLife, claimLife.Seconds()); err != nil && ctx.Err() == nil {
				failedAt = time.Now()
				db.jobs.failures.logger.WarnContext(ctx, "this server could not say which jobs it is working", "error", err)
			}
			cancel()
			select {
			case <-ticks:
			case <-ctx.Done():
				return
			}
		}
	})
	return func() {
		cancel()
		rescuing.Wait()
	}
}

// Backlog is how one queue stands, for all servers together.
type Backlog struct {
	Queue string
	// Due are waiting for a worker. Failed are waiting for another try, or for an operator.
	Due, Failed int
	LongestWait time.Duration
}

// Backlogs has one for each queue.
func (db *DB) Backlogs(ctx context.Context) ([]Backlog, error) { return backlogs(ctx, db.pool) }

func backlogs(ctx context.Context, pool *sql.DB) (all []Backlog, err error) {
	rows, err := pool.QueryContext(ctx, `SELECT q.name, count(*) FILTER (WHERE state = 'available'), count(*) FILTER (WHERE state <> 'available'),
			coalesce(extract(epoch FROM now() - min(scheduled_at) FILTER (WHERE state = 'available')) * 1e9, 0)::bigint
		FROM unnest($1::text[]) q(name) LEFT JOIN river_job ON queue = q.name AND (state = 'available' AND scheduled_at <= now() OR state IN ('retryable', 'discarded'))
		GROUP BY 1 ORDER BY 1`, []string{"default", LongJobs, OutboundJobs, MailJobs})
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var b Backlog
		if err := rows.Scan(&b.Queue, &b.Due, &b.Failed, &b.LongestWait); err != nil {
			return nil, err
		}
		all = append(all, b)
	}
	return all, rows.Err()
}

var (
	dueJobs     = prometheus.NewDesc("teleops_jobs_due", "Jobs that wait for a worker.", []string{"queue"}, nil)
	failedJobs  = prometheus.NewDesc("teleops_jobs_failed", "Jobs that wait for another try, or for an operator.", []string{"queue"}, nil)
	longestWait = prometheus.NewDesc("teleops_jobs_wait_seconds", "How long the oldest job that is due has waited.", []string{"queue"}, nil)
	databaseUp  = prometheus.NewDesc("teleops_database_up", "Whether the database answered this scrape.", nil, nil)
)

type queueCollector struct{ pool *sql.DB }

func (queueCollector) Describe(out chan<- *prometheus.Desc) {
	for _, description := range []*prometheus.Desc{dueJobs, failedJobs, longestWait, databaseUp} {
		out <- description
	}
}

func (c queueCollector) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	all, err := backlogs(ctx, c.pool)
	up := 1.0
	if err != nil {
		all, up = nil, 0
	}
	out <- prometheus.MustNewConstMetric(databaseUp, prometheus.GaugeValue, up)
	for _, b := range all {
		out <- prometheus.MustNewConstMetric(dueJobs, prometheus.GaugeValue, float64(b.Due), b.Queue)
		out <- prometheus.MustNewConstMetric(failedJobs, prometheus.GaugeValue, float64(b.Failed), b.Queue)
		out <- prometheus.MustNewConstMetric(longestWait, prometheus.GaugeValue, b.LongestWait.Seconds(), b.Queue)
	}
}
