package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/teleops/teleops/internal/fair"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/riverqueue/river/rivertype"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/origin"
)

const (
	jobWorkers = 4
	// LongJobs is the queue for work that takes minutes, so that nothing else waits behind it.
	LongJobs       = "long"
	longJobWorkers = 2
	// OutboundJobs is the queue for calls to tenants' own servers, so that a slow one holds up no mail or money.
	OutboundJobs    = "outbound"
	outboundWorkers = 16
	// MailJobs is the queue for mail and texts, so that a mail server that hangs holds up no billing.
	MailJobs = "mail"
	// JobAttempts is how often a job is tried. With River's backoff, the last try comes about four hours after the first.
	JobAttempts = 10
	jobTimeout  = 10 * time.Minute
	// A job that has failed for good waits this long for an operator.
	failedJobLife = 30 * 24 * time.Hour
)

// jobDriver polls. River would otherwise call NOTIFY inside the transaction that enqueues.
type jobDriver struct{ *riverdatabasesql.Driver }

func (jobDriver) SupportsListenNotify() bool { return false }

type jobQueue struct {
	*river.Client[*sql.Tx]
	workers  *river.Workers
	failures *jobErrors
	// running has the ids of the jobs that this server is working.
	running  *sync.Map
	recent   *recentJobs
	longJobs *fair.Headcount
	// schedules wait here for StartSchedules.
	schedules []*river.PeriodicJob
}

func newJobQueue(pool *sql.DB, logger *slog.Logger) (jobQueue, error) {
	workers, failures := river.NewWorkers(), &jobErrors{logger: logger}
	client, err := river.NewClient(jobDriver{riverdatabasesql.New(pool)}, &river.Config{
		Workers: workers, Queues: map[string]river.QueueConfig{
			river.QueueDefault: {MaxWorkers: jobWorkers}, LongJobs: {MaxWorkers: longJobWorkers}, OutboundJobs: {MaxWorkers: outboundWorkers},
			MailJobs: {MaxWorkers: jobWorkers},
		},
		MaxAttempts: JobAttempts, JobTimeout: jobTimeout, RescueStuckJobsAfter: jobTimeout + time.Minute,
		DiscardedJobRetentionPeriod: failedJobLife, SoftStopTimeout: 10 * time.Second,
		ErrorHandler: failures, Logger: slog.New(warnings{logger.Handler()}), PollOnly: true,
		ReindexerSchedule: river.NeverSchedule(), // Requests' role may not own the tables.
	})
	return jobQueue{Client: client, workers: workers, failures: failures, running: &sync.Map{}, recent: newRecentJobs(), longJobs: &fair.Headcount{}}, err
}

// warnings keeps River's running commentary out of the log.
type warnings struct{ slog.Handler }

func (warnings) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }

type jobErrors struct {
	logger   *slog.Logger
	givingUp func(context.Context, string) error
}

func (j *jobErrors) HandleError(ctx context.Context, job *rivertype.JobRow, err error) *river.ErrorHandlerResult {
	j.logger.WarnContext(ctx, "job failed", "kind", job.Kind, "job_id", job.ID, "attempt", job.Attempt, "error", err)
	if job.Attempt >= job.MaxAttempts && j.givingUp != nil {
		if err := j.givingUp(context.WithoutCancel(ctx), job.Kind); err != nil {
			j.logger.WarnContext(ctx, "telling the operators of a failed job failed", "error", err)
		}
	}
	return nil
}

func (j *jobErrors) HandlePanic(ctx context.Context, job *rivertype.JobRow, value any, trace string) *river.ErrorHandlerResult {
	return j.HandleError(ctx, job, fmt.Errorf("panic: %v\n%s", value, trace))
}

// Handle names the function that does a kind of job. A job can run twice, so work must allow that.
func Handle[T river.JobArgs](db *DB, work func(context.Context, T) error) {
	river.AddWorker(db.jobs.workers, river.WorkFunc(func(ctx context.Context, job *river.Job[T]) (err error) {
		leave, ok := db.jobs.admit(job.JobRow)
		if !ok {
			return river.JobSnooze(putOffFor)
		}
		defer leave()
		ctx = fair.WithCaller(forJobs(ctx, job.Queue), tenantOf(job.JobRow))
		ctx, span := db.Traces.Begin(origin.WithOperation(ctx, job.Kind), job.Kind, nil)
		start, outcome := time.Now(), "failed"
		db.jobs.running.Store(job.ID, nil)
		defer func() {
			db.jobs.running.Delete(job.ID)
			db.Metrics.Jobs.WithLabelValues(job.Kind, outcome).Observe(time.Since(start).Seconds())
			span.End(outcome == "failed")
		}()
		err = work(ctx, job.Args)
		if IsContended(err) {
			outcome = "put_off"
			return river.JobSnooze(putOffFor)
		}
		if err != nil {
			return err
		}
		outcome = "done"
		if job.MaxAttempts == 1 { // It runs on a timer, and has made up for those before it that failed.
			_, err = db.pool.ExecContext(ctx, "DELETE FROM river_job WHERE kind = $1 AND state = 'discarded'", job.Kind)
		}
		return err
	}))
}

// OnGivingUp names the function that hears of a job which has failed its last try. Call it before StartJobs.
func (db *DB) OnGivingUp(tell func(ctx context.Context, kind string) error) {
	db.jobs.failures.givingUp = tell
}

// Unrepeated is for a job that is not queued while one with the same arguments waits or runs.
func Unrepeated(queue string) river.InsertOpts {
	return river.InsertOpts{Queue: queue, UniqueOpts: river.UniqueOpts{ByArgs: true, ByState: []rivertype.JobState{
		rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateRetryable, rivertype.JobStateScheduled,
	}}}
}

// Enqueue adds a job, which runs if and when the context's transaction commits.
func (db *DB) Enqueue(ctx context.Context, job river.JobArgs) error {
	return db.EnqueueAt(ctx, job, time.Time{})
}

// EnqueueAt is Enqueue for a job that is not to run before a moment.
func (db *DB) EnqueueAt(ctx context.Context, job river.JobArgs, moment time.Time) error {
	tx := transactionOf(ctx)
	if tx == nil {
		return errNoTransaction
	}
	metadata, err := metadataFor(ctx)
	if err != nil {
		return err
	}
	priority := db.jobs.recent.priorityOfNext(fair.Caller(ctx), job.Kind())
	_, err = db.jobs.InsertTx(ctx, tx.Tx, job, &river.InsertOpts{ScheduledAt: moment, Priority: priority, Metadata: metadata})
	return err
}

// Every has one of the servers run the job at start, and then at an interval. Call it before StartSchedules.
func (db *DB) Every(interval time.Duration, job river.JobArgs) {
	db.jobs.schedules = append(db.jobs.schedules, river.NewPeriodicJob(river.PeriodicInterval(interval),
		func() (river.JobArgs, *river.InsertOpts) { return job, &river.InsertOpts{MaxAttempts: 1} },
		&river.PeriodicJobOpts{RunOnStart: true}))
}

// StartSchedules has the queue add the jobs named with Every. It stands apart from StartJobs so that
// a test can work the queue with no sweep or billing run arriving by chance.
func (db *DB) StartSchedules() {
	db.jobs.PeriodicJobs().AddMany(db.jobs.schedules)
}

// StartJobs works jobs until the returned function is called, which waits for those that have begun.
func (db *DB) StartJobs(ctx context.Context) (stop func() error, err error) {
	ctx = context.WithoutCancel(ctx)
	if err := db.jobs.Start(ctx); err != nil {
		return nil, err
	}
	stopRescuing := db.keepRescuing(ctx)
	return func() error {
		defer stopRescuing()
		return db.jobs.Stop(ctx)
	}, nil
}

var failedStates = []rivertype.JobState{rivertype.JobStateRetryable, rivertype.JobStateDiscarded}

// FailedJobs returns, newest first, the jobs below an id that have failed and not yet succeeded.
func (db *DB) FailedJobs(ctx context.Context, most int, belowID int64) ([]*rivertype.JobRow, error) {
	list, err := db.jobs.JobList(ctx, river.NewJobListParams().First(most).OrderBy(river.JobListOrderByID, river.SortOrderDesc).
		States(failedStates...).Where("id < @below", river.NamedArgs{"below": belowID}))
	if err != nil {
		return nil, err
	}
	return list.Jobs, nil
}

// RetryJob has a failed job run again, once the context's transaction commits.
func (db *DB) RetryJob(ctx context.Context, id int64) error {
	tx := transactionOf(ctx)
	if tx == nil {
		return errNoTransaction
	}
	job, err := db.jobs.JobGetTx(ctx, tx.Tx, id)
	if errors.Is(err, river.ErrNotFound) || err == nil && !slices.Contains(failedStates, job.State) {
		return fault.Missing("failed job")
	}
	if err == nil {
		_, err = db.jobs.JobRetryTx(ctx, tx.Tx, id)
	}
	return err
}

// migrateJobs applies River's own migrations, which take no lock by themselves.
func migrateJobs(ctx context.Context, pool *sql.DB) error {
	turn, err := pool.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer turn.Rollback() //nolint:errcheck // It only holds the lock.
	if _, err := turn.ExecContext(ctx, "SELECT pg_advisory_xact_lock(hashtextextended('job migrations', 0))"); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(riverdatabasesql.New(pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	return err
}
