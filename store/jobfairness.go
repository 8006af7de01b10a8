package store

import (
	"context"
	"encoding/json"
	"math"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"github.com/riverqueue/river/rivertype"

	"github.com/teleops/teleops/internal/fair"
	"github.com/teleops/teleops/internal/ids"
)

// A queue is worked by priority, and then in order. The more jobs of one kind a tenant has lately added, the lower is the
// priority of its next. So the first few jobs of any tenant go ahead of the thousands that another's import has added.
const (
	// recentHalfLife is how fast a tenant's past jobs stop counting.
	recentHalfLife = time.Minute
	// tenantsRemembered counts each kind of job apart. One that is forgotten starts at the top again.
	tenantsRemembered = 10_000
	// putOffFor is how long a job waits when it would only hold up a worker now.
	putOffFor = time.Second
)

// mostAtPriority has, for River's priorities 1 to 3, how many recent jobs a tenant may have. Past the last, its jobs get priority 4.
var mostAtPriority = []float64{20, 200, 2000}

// recentJobs counts what each tenant has lately added on this server.
type recentJobs struct {
	mu     sync.Mutex
	counts *simplelru.LRU[string, recentCount]
}

type recentCount struct {
	jobs float64
	at   time.Time
}

func newRecentJobs() *recentJobs {
	counts, _ := simplelru.NewLRU[string, recentCount](tenantsRemembered, nil) // It fails only for a size below 1.
	return &recentJobs{counts: counts}
}

// priorityOfNext counts one more job, and returns its priority.
func (r *recentJobs) priorityOfNext(caller, kind string) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	key, now := caller+" "+kind, time.Now()
	last, _ := r.counts.Get(key)
	jobs := 1 + last.jobs*math.Exp2(-now.Sub(last.at).Seconds()/recentHalfLife.Seconds())
	r.counts.Add(key, recentCount{jobs, now})
	for i, most := range mostAtPriority {
		if jobs <= most {
			return i + 1
		}
	}
	return len(mostAtPriority) + 1
}

// jobMetadata is stored with a job, so that the jobs which it adds in turn count for the same tenant.
type jobMetadata struct {
	TenantID string `json:"tenantID,omitempty"`
}

func metadataFor(ctx context.Context) ([]byte, error) {
	var metadata jobMetadata
	if caller := fair.Caller(ctx); ids.Is(caller, "tenant") {
		metadata.TenantID = caller
	}
	return json.Marshal(metadata)
}

// tenantOf returns "" for a job that is no tenant's, or that an earlier release added.
func tenantOf(job *rivertype.JobRow) string {
	var metadata jobMetadata
	if json.Unmarshal(job.Metadata, &metadata) != nil {
		return ""
	}
	return metadata.TenantID
}

// admit reports whether a job may run now. Priorities do nothing for a job that waits behind others which take minutes,
// so a tenant may have only half of the workers for those.
func (q jobQueue) admit(job *rivertype.JobRow) (leave func(), ok bool) {
	tenantID := tenantOf(job)
	if job.Queue != LongJobs || tenantID == "" {
		return func() {}, true
	}
	return q.longJobs.Enter(tenantID, longJobWorkers/2)
}
