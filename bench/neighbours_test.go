package bench

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
)

// neighbours has one tenant load the server in each of the worst ways that are known, and measures what another sees meanwhile.
func (r *rig) neighbours(b *testing.B) {
	c := r.serveCrowded(b)
	technician, circle := c.As("technician"), c.As("circle")

	const bySite = `tasks(where: {hasSitesWith: {codeContains: "77"}}) { totalCount }`
	r.beside(b, c, "one query with 24 filters across tasks' sites", func() {
		var aliases strings.Builder
		for i := range 24 {
			fmt.Fprintf(&aliases, "a%d: %s ", i, bySite)
		}
		require.EqualValues(b, 280, technician.Query("{"+aliases.String()+"}").Get("a23.totalCount").Int())
	})
	start := time.Now()
	technician.Query("{" + bySite + "}")
	took := millisecondsSince(start)
	r.report("One such filter", fmt.Sprintf("%.0f ms", took), "", "1 s", took < 1000)

	r.beside(b, c, "200 subscriptions to a large project, and two verifications", func() { c.watchProject(b, circle, technician) })

	account := c.As("vendor").NewAccount()
	account.TopUp("1000")
	r.beside(b, c, "100 debits at once on one wallet", func() {
		allSucceed(b, 100, func(int) *Response {
			return account.Step("debitWallet", V{"amount": INR("1"), "description": "A call"})
		})
	})
	require.Equal(b, "900.00", account.Is("wallet.amount"))

	r.beside(b, c, "50 sign-ins at once", func() {
		allSucceed(b, 50, func(int) *Response {
			return c.Anonymous().Mutate("login", V{"email": "technician@demo.example", "password": Password})
		})
	})
	r.uploadsBeside(b, c, technician)
	r.importBeside(b, c)
	r.beside(b, c, "256 RADIUS requests at once", func() {
		AtOnce(256, func(i int) *Response {
			answer := c.flooder.Packet("authorize", V{"User-Name": fmt.Sprint("flooder", i)})
			assert.Equal(b, http.StatusOK, answer.Status, answer.Body)
			return answer
		})
	})
}

func allSucceed(b *testing.B, calls int, call func(i int) *Response) {
	b.Helper()
	require.Equal(b, make([]fault.Code, calls), AtOnce(calls, call))
}

// beside runs a load while the neighbour keeps asking for a page and for an authorisation, and a monitor for /readyz.
func (r *rig) beside(b *testing.B, c crowded, name string, load func()) {
	b.Helper()
	var (
		pages, authorisations timings
		notReady              int
		probing               sync.WaitGroup
		loaded                = make(chan struct{})
	)
	probe := func(into *timings, ask func()) {
		probing.Go(func() {
			for {
				start := time.Now()
				ask()
				into.took = append(into.took, millisecondsSince(start))
				select {
				case <-loaded:
					return
				case <-time.After(20 * time.Millisecond):
				}
			}
		})
	}
	probe(&pages, func() {
		assert.Contains(b, c.neighbour.Do("{ subscribers(first: 20) { nodes { name status pointOfSale { name } } } }").Body, "Subscriber 0")
	})
	probe(&authorisations, func() {
		assert.Equal(b, http.StatusOK, c.neighbour.Packet("authorize", V{"User-Name": "neighbour0"}).Status)
	})
	probe(&timings{}, func() {
		if c.Anonymous().Send(http.MethodGet, "/readyz", nil).Status != http.StatusOK {
			notReady++
		}
	})
	start := time.Now()
	func() {
		defer probing.Wait()
		defer close(loaded)
		load()
	}()
	page, authorisation := pages.percentile(99), authorisations.percentile(99)
	r.report("Another tenant's p99 beside "+name,
		fmt.Sprintf("Page %.0f ms, RADIUS %.0f ms; `/readyz` failed %d times", page, authorisation, notReady),
		fmt.Sprintf("The load took %.1f s", time.Since(start).Seconds()), "500 ms, and never", max(page, authorisation) < 500 && notReady == 0)
}

func (c crowded) watchProject(b *testing.B, watcher, technician *Client) {
	b.Helper()
	streams := make([]*Stream, 200)
	for i := range streams {
		streams[i] = watcher.Events(`subscription($id: ID!) { projectProgress(projectID: $id) { found } }`, V{"id": c.projectID})
	}
	for found := range 3 {
		if found > 0 {
			technician.Create("verifyEquipment", Finding(id("verification", found), "FOUND"))
		}
		for _, stream := range streams {
			require.EqualValues(b, found, stream.Next().OK().Get("projectProgress.found").Int())
		}
	}
}

// uploadsBeside takes its HEIC from BENCH_HEIC, since the repository has only a very small one.
func (r *rig) uploadsBeside(b *testing.B, c crowded, technician *Client) {
	b.Helper()
	upload := func(firstTask int, file func(i int) []byte) func(int) *Response {
		return func(i int) *Response {
			item := id("verification", (firstTask+i)*crowdedItemsOfTask)
			return technician.Mutate("uploadPhoto", With(Photo(item, "EQUIPMENT_FOUND", 0), "file", file(i)))
		}
	}
	const jpegs = 64
	large := drawn.Large(1)
	breakOff := func() {}
	memory := c.peakMegabytesWithWorkers(func() {
		r.beside(b, c, "200 unfinished uploads of 24 MB, and 64 JPEGs at once", func() {
			breakOff = stallUploads(b, technician, 200)
			allSucceed(b, jpegs, upload(100, func(int) []byte { return large }))
		})
	})
	breakOff()
	r.report("The server's peak memory in that, with its workers", fmt.Sprintf("%.0f MB", memory), "All 64 were accepted", "1 GB", memory < 1000)

	heic, err := os.ReadFile(cmp.Or(os.Getenv("BENCH_HEIC"), "../internal/picture/testdata/turned.heic"))
	require.NoError(b, err)
	r.beside(b, c, fmt.Sprintf("16 HEIC uploads of %d kB at once", len(heic)/1000), func() {
		allSucceed(b, 16, upload(200, func(int) []byte { return heic }))
	})
}

// stallUploads returns when so many uploads have sent all but their last bytes.
func stallUploads(b *testing.B, c *Client, count int) (breakOff func()) {
	b.Helper()
	var sent bytes.Buffer
	form := multipart.NewWriter(&sent)
	file, err := form.CreateFormFile("0", "photo.jpg")
	require.NoError(b, err)
	_, err = file.Write(make([]byte, 24e6))
	require.NoError(b, err)

	senders := make([]*io.PipeWriter, count)
	var sending sync.WaitGroup
	for i := range senders {
		body, sender := io.Pipe()
		senders[i] = sender
		post := c.Request(http.MethodPost, "/graphql", body, "Content-Type", form.FormDataContentType())
		post.ContentLength = int64(sent.Len()) + 100
		go func() {
			if response, err := caller.Do(post); err == nil {
				_ = response.Body.Close()
			}
		}()
		sending.Go(func() {
			_, err := sender.Write(sent.Bytes())
			assert.NoError(b, err)
		})
	}
	sending.Wait()
	return func() {
		for _, sender := range senders {
			_ = sender.CloseWithError(io.ErrClosedPipe)
		}
	}
}

// peakMegabytesWithWorkers samples the resident memory of the server and its children. It needs Linux.
func (c crowded) peakMegabytesWithWorkers(work func()) (peak float64) {
	done := make(chan struct{})
	var sampling sync.WaitGroup
	sampling.Go(func() {
		for {
			peak = max(peak, residentMegabytes(strconv.Itoa(c.Cmd.Process.Pid)))
			select {
			case <-done:
				return
			case <-time.After(50 * time.Millisecond):
			}
		}
	})
	func() {
		defer sampling.Wait()
		defer close(done)
		work()
	}()
	return peak
}

// residentMegabytes adds up a process and its children. One that has just ended counts for nothing.
func residentMegabytes(pid string) (total float64) {
	processes, _ := os.ReadDir("/proc")
	for _, process := range processes {
		stat, err := os.ReadFile("/proc/" + process.Name() + "/stat")
		if err != nil {
			continue
		}
		const parentField, pagesField = 1, 21
		fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
		if slices.Contains([]string{process.Name(), fields[parentField]}, pid) {
			pages, _ := strconv.ParseFloat(fields[pagesField], 64)
			total += pages * float64(os.Getpagesize()) / 1e6
		}
	}
	return total
}

// importBeside approves a task as soon as an import has queued a job for each of its rows.
func (r *rig) importBeside(b *testing.B, c crowded) {
	b.Helper()
	task := c.Finish(c.SendToCrew(c.As("circle").NewTask(1)))
	count := func(query string, args ...any) int { return len(c.Column(query, args...)) }
	waitUntil := func(holds func() bool) {
		for deadline := time.Now().Add(10 * time.Minute); !holds(); time.Sleep(100 * time.Millisecond) {
			require.False(b, time.Now().After(deadline), c.Log())
		}
	}
	const waiting = "SELECT id FROM river_job WHERE kind = 'take_over_subscriber' AND state <> 'completed'"
	var seconds float64
	var behind int
	r.beside(b, c, "an import of 5,000 subscribers", func() {
		run := c.flooder.Upload("startImport", V{"kind": "SUBSCRIBERS"}, subscriberSheet("flooder", importedSubscribers), "id").OK().Get("id").Str
		waitUntil(func() bool { return count("SELECT id FROM import_runs WHERE id = $1 AND sealed_key IS NULL", run) == 1 })
		behind = count(waiting)
		require.Greater(b, behind, importedSubscribers*9/10)

		start := time.Now()
		c.As("subvendor").Create("approveTask", task.Input())
		waitUntil(func() bool { return count("SELECT id FROM earnings WHERE task_id = $1", task.ID) == 1 })
		seconds = time.Since(start).Seconds()
		waitUntil(func() bool { return count(waiting) < importedSubscribers*9/10 })
	})
	r.report("An earning, behind that import's jobs", fmt.Sprintf("%.1f s", seconds), fmt.Sprintf("%d were waiting", behind), "5 s", seconds < 5)
}
