package app

import (
	"context"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// roomForGarbage is how far the heap grows between collections, unless three quarters of what is live is more.
const roomForGarbage = 80 << 20

// paceCollector stands in for GOGC, of which no one value suits: a heap that is small and short-lived
// is collected too often, and one that holds ten thousand sockets or an import doubles.
func paceCollector(ctx context.Context) {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/stack:bytes"}}
	for set, ticks := 0, time.Tick(100*time.Millisecond); ; {
		metrics.Read(samples)
		live, stacks := samples[0].Value.Uint64(), samples[1].Value.Uint64()
		// Setting it stops the world, so it goes in steps.
		if percent := int(min(max(100*max(roomForGarbage, live*3/4)/(live+stacks+1)/10*10, 20), 300)); percent != set {
			debug.SetGCPercent(percent)
			set = percent
		}
		select {
		case <-ticks:
		case <-ctx.Done():
			return
		}
	}
}
