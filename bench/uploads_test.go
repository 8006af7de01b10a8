package bench

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/picture/drawn"
)

func (r *rig) imports(b *testing.B) {
	r.provideData(b)
	importOf := func(rows int) (seconds, megabytes float64) {
		var file strings.Builder
		file.WriteString("Site ID,Site Name,Lat,Long\n")
		for i := range rows {
			fmt.Fprintf(&file, "N%06d,Site number %[1]d,%f,%f\n", i, 10+float64(i%20011)/1000, 70+float64(i%997)/70)
		}
		server := r.serve(b, r.copyOf(b, "small"))
		owner, start := server.WithToken(tokenOf(b, 1)), time.Now()
		run := owner.Upload("startImport", V{"kind": "SITES"}, []byte(file.String()), "id").OK()
		state := func() string {
			return server.Column("SELECT status FROM import_runs WHERE id = $1", run.Get("id").Str)[0]
		}
		for state() == "WAITING" {
			time.Sleep(10 * time.Millisecond)
			start = time.Now() // The queue looks for work once a second.
		}
		for state() == "RUNNING" {
			time.Sleep(50 * time.Millisecond)
		}
		seconds, megabytes = time.Since(start).Seconds(), peakMegabytes(b, server.Cmd.Process)
		require.EqualValues(b, rows, owner.Ask("importRun", V{"id": run.Get("id").Str}, "report { created }").OK().Get("report.created").Int())
		require.NoError(b, server.Signal(syscall.SIGTERM))
		return seconds, megabytes
	}
	few, _ := importOf(10_000)
	many, memory := importOf(100_000)
	r.report("Importing 100,000 sites", fmt.Sprintf("%.1f s", many), fmt.Sprintf("%.1f s for 10,000", few), "Linear, within a quarter", many <= 12.5*few)
	r.report("That server's peak memory", fmt.Sprintf("%.0f MB", memory), "", "300 MB", memory < 300)
}

// evidence gives the figures that sizing an installation needs.
func (r *rig) evidence(b *testing.B) {
	r.provideData(b)
	folder := b.TempDir()
	server := r.serve(b, r.copyOf(b, "small"), "--files-url", folder)
	technician := server.As("technician")
	storedBytes := func() (size float64) {
		require.NoError(b, server.Direct.QueryRowContext(b.Context(), "SELECT pg_database_size(current_database())").Scan(&size))
		return size
	}
	var pushes, photos timings
	var items []string
	before := storedBytes()
	for range 8 {
		var batch []V
		for range 5 {
			for _, item := range server.SendToCrew(server.As("circle").NewTask(100)).Items {
				batch, items = append(batch, Queued(item, item, time.Now())), append(items, item)
			}
		}
		start := time.Now()
		require.Len(b, technician.Push(batch...).Get(`#(status=="APPLIED")#`).Array(), 500)
		pushes.took = append(pushes.took, millisecondsSince(start))
	}
	r.report("Pushing 500 findings, in 5 tasks", fmt.Sprintf("%.0f ms", pushes.percentile(50)), "", "", false)
	r.report("Database for a verified item, with its audit trail", fmt.Sprintf("%.1f kB", (storedBytes()-before)/float64(len(items))/1000), "", "", false)

	before = storedBytes()
	const smallPhotos, largePhotos = 400, 5
	for i, item := range items[:smallPhotos] {
		technician.Create("uploadPhoto", Photo(item, "EQUIPMENT_FOUND", uint64(1000+i)))
	}
	r.report("Database for a photo", fmt.Sprintf("%.1f kB", (storedBytes()-before)/smallPhotos/1000), "", "", false)
	before, sent := folderBytes(b, folder), 0
	for i, item := range slices.Backward(items[len(items)-largePhotos:]) {
		file := drawn.Large(uint64(i + 1))
		input, start := With(Photo(item, "EQUIPMENT_FOUND", 0), "file", file), time.Now()
		technician.Create("uploadPhoto", input)
		photos.took, sent = append(photos.took, millisecondsSince(start)), sent+len(file)
	}
	r.report(fmt.Sprintf("Accepting a JPEG of 12 megapixels and %.1f MB", float64(sent)/largePhotos/1e6), fmt.Sprintf("%.0f ms", photos.percentile(50)), "", "", false)
	r.report("File store for it, with its two smaller copies", fmt.Sprintf("%.2f MB", (folderBytes(b, folder)-before)/largePhotos/1e6), "", "", false)
}

func folderBytes(b *testing.B, folder string) (total float64) {
	b.Helper()
	require.NoError(b, filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			total += float64(info.Size())
		}
		return err
	}))
	return total
}
