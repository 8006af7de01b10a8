package fieldwork_test

import (
	"crypto/rand"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/seeded"
)

// captured is what one device did, by the true clock.
type captured struct {
	id           string
	device, item int
	age          time.Duration
	// photo is a kind. Without one it is a result, and the id is its serial number.
	photo string
	found bool
}

const plannedItems, allItems = 2, 3

func (c captured) operation(task Task, run string, now time.Time) V {
	itemID := task.Items[min(c.item, plannedItems-1)]
	operation := Queued(itemID, c.id, now.Add(-c.age))
	if c.photo != "" {
		operation = queuedPhoto(itemID, c.photo, now.Add(-c.age))
	} else if !c.found {
		operation["finding"] = V{"result": "NOT_FOUND"}
	}
	if operation["id"] = run + c.id; c.item >= plannedItems {
		return unplanned(operation, task, "extra")
	}
	return operation
}

// outcomeOf is the plain reference: of each item's results the youngest stands, and every capture is kept.
func outcomeOf(all []captured) (rows []string, status string) {
	status = "DONE"
	for item := range allItems {
		var (
			winner          *captured
			results, photos int
		)
		kinds := map[string]bool{}
		for _, c := range all {
			switch {
			case c.item != item:
			case c.photo != "":
				photos, kinds[c.photo] = photos+1, true
			default:
				if results++; winner == nil || c.age < winner.age {
					winner = &c
				}
			}
		}
		result, complete := `"PENDING",null`, false
		if winner != nil && winner.found {
			result, complete = fmt.Sprintf(`"FOUND",%q`, winner.id), kinds["EQUIPMENT_FOUND"]
		} else if winner != nil {
			result, complete = `"NOT_FOUND",null`, kinds["NOT_FOUND_AREA"]
		}
		if item >= plannedItems && results+photos == 0 {
			continue
		}
		if rows = append(rows, fmt.Sprintf("[%s,%d,%d]", result, results, photos)); !complete && (item < plannedItems || winner == nil) {
			status = "IN_PROGRESS"
		}
	}
	return rows, status
}

func TestAnyOrderAndRepetitionOfOperationsEndsInTheSameState(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	senders := []*Client{s.As("technician"), s.As("crew"), s.As("technician")}
	skews := []time.Duration{0, -time.Hour, 365 * 24 * time.Hour}
	watcher, endings := newDevice(s.As("technician")), map[string]bool{}
	seeded.Check(t, 10, func(r *rapid.T) {
		var all []captured
		// Captures are hours apart, so that the time of a request never decides.
		for i, hours := range rapid.SliceOfNDistinct(rapid.IntRange(1, 99), 12, 20, rapid.ID).Draw(r, "ages") {
			all = append(all, captured{
				id: fmt.Sprint("S", i), device: rapid.IntRange(0, 2).Draw(r, "device"), item: i % allItems, age: time.Duration(hours) * time.Hour,
				photo: rapid.SampledFrom([]string{"", "", "EQUIPMENT_FOUND", "NOT_FOUND_AREA"}).Draw(r, "photo"), found: rapid.Bool().Draw(r, "found"),
			})
		}
		wantRows, wantStatus := outcomeOf(all)
		endings[wantStatus] = true
		for range 2 {
			task, run, start := s.SendToCrew(circle.NewTaskOf("PSU", "FCU")), rand.Text(), time.Now()
			queue := rapid.Permutation(slices.Concat(all, rapid.SliceOfN(rapid.SampledFrom(all), 0, 8).Draw(r, "repeats"))).Draw(r, "order")
			for len(queue) > 0 {
				size := rapid.IntRange(1, min(len(queue), 8)).Draw(r, "batch")
				batches := make([][]V, len(senders))
				for _, c := range queue[:size] {
					batches[c.device] = append(batches[c.device], c.operation(task, run, start.Add(skews[c.device])))
				}
				queue = queue[size:]
				AtOnce(len(senders), func(i int) *Response {
					response := senders[i].PushAt(time.Now().Add(skews[i]), append([]V{}, batches[i]...)...)
					assert.Subset(t, []string{"APPLIED", "SUPERSEDED"}, statuses(response.Get("data.pushOperations")), response.Body)
					return response
				})
				watcher.pullPage(2)
			}
			state := circle.Node(task.ID, "status verifications { nodes { id result serialNumber findings { totalCount } photos { totalCount } } }")
			require.Equal(r, wantRows, Strings(state.Get("verifications.nodes.#.[result,serialNumber,findings.totalCount,photos.totalCount]")))
			require.Equal(r, wantStatus, state.Get("status").Str)
			require.Equal(r, wantStatus, watcher.pull(50).tasks[task.ID])
			for _, row := range state.Get("verifications.nodes").Array() {
				require.Equal(r, [2]string{task.ID, row.Get("serialNumber").Str}, watcher.rows[row.Get("id").Str])
			}
		}
	})
	require.Len(t, endings, 2, "the seeds must reach DONE, and also stop short of it")
}
