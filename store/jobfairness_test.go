package store_test

import (
	"context"
	"sync"
	"testing"

	"github.com/riverqueue/river"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fair"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/storetest"
)

type namedJob struct{ Name, Queue string }

func (namedJob) Kind() string { return "named" }

func (j namedJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: j.Queue} }

func enqueueFor(t *testing.T, db *store.DB, tenantID string, times int, job namedJob) {
	t.Helper()
	require.NoError(t, db.InTx(fair.WithCaller(t.Context(), tenantID), func(ctx context.Context) error {
		for range times {
			require.NoError(t, db.Enqueue(ctx, job))
		}
		return nil
	}))
}

// begunJobs notes whom each job that begins is for.
type begunJobs struct {
	mu      sync.Mutex
	callers []string
}

func (b *begunJobs) note(ctx context.Context) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.callers = append(b.callers, fair.Caller(ctx))
}

func (b *begunJobs) count(caller string) (count int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, one := range b.callers {
		if one == caller {
			count++
		}
	}
	return count
}

func startJobs(t *testing.T, db *store.DB) {
	t.Helper()
	stop, err := db.StartJobs(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, stop()) })
}

func TestATenantsJobGoesAheadOfAnothersBacklog(t *testing.T) {
	t.Parallel()
	db := storetest.Open(t, store.Config{URL: storetest.Migrated.URL(t)})
	var begun begunJobs
	ahead := make(chan int, 1)
	store.Handle(db, func(ctx context.Context, job namedJob) error {
		begun.note(ctx)
		if job.Name == "earning" {
			ahead <- begun.count("tenant_busy")
		}
		return nil
	})
	enqueueFor(t, db, "tenant_busy", 200, namedJob{Name: "row"})
	enqueueFor(t, db, "tenant_other", 1, namedJob{Name: "earning"})
	startJobs(t, db)
	require.Less(t, <-ahead, 50)
}

func TestATenantsLongJobsLeaveAWorkerForAnothers(t *testing.T) {
	t.Parallel()
	db := storetest.Open(t, store.Config{URL: storetest.Migrated.URL(t)})
	var begun begunJobs
	finish := make(chan struct{})
	store.Handle(db, func(ctx context.Context, _ namedJob) error {
		begun.note(ctx)
		<-finish
		return nil
	})
	enqueueFor(t, db, "tenant_busy", 3, namedJob{Queue: store.LongJobs})
	enqueueFor(t, db, "tenant_other", 1, namedJob{Queue: store.LongJobs})
	startJobs(t, db)

	Eventually(t, func() bool { return begun.count("tenant_other") == 1 })
	require.Equal(t, 1, begun.count("tenant_busy"))
	close(finish)
	Eventually(t, func() bool { return begun.count("tenant_busy") == 3 })
}
