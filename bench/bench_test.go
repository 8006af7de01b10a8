// Package bench measures the server through its API. Run it with `make bench`.
package bench

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
	"github.com/teleops/teleops/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// The figures include the client's own work, since it is in the same process.
func BenchmarkRefusal(b *testing.B) {
	nobody := Start(b).Anonymous()
	for _, request := range OversizedRequests() {
		b.Run(request.Name, func(b *testing.B) {
			for b.Loop() {
				require.Equal(b, fault.LimitExceeded, nobody.Do(request.Query, request.Variables).Code())
			}
		})
	}
}

func BenchmarkImport10000Sites(b *testing.B) {
	s := Start(b)
	var file strings.Builder
	file.WriteString("Site ID,Site Name,Lat,Long\n")
	for i := range 10_000 {
		fmt.Fprintf(&file, "S%05d,Site number %[1]d,%f,%f\n", i, 8+float64(i)/400, 68+float64(i%997)/40)
	}
	for run := 0; b.Loop(); run++ {
		b.StopTimer()
		owner := s.NewVendor(fmt.Sprint("owner", run))
		b.StartTimer()
		require.EqualValues(b, 10_000, owner.Upload("importSites", nil, []byte(file.String()), "created").OK().Get("created").Int())
	}
}

func BenchmarkUpload5MBPhoto(b *testing.B) {
	s := Start(b)
	file, items := drawn.Large(1), s.SendToCrew(s.As("circle").NewTask(200)).Items
	require.Greater(b, len(file), 5_000_000)
	for run := 0; b.Loop(); run++ {
		s.As("technician").Create("uploadPhoto", With(Photo(items[run], "EQUIPMENT_FOUND", 0), "file", file))
	}
}

func BenchmarkPush500Operations(b *testing.B) {
	for _, tasks := range []int{5, 50} {
		b.Run(fmt.Sprint("in ", tasks, " tasks"), func(b *testing.B) {
			s := Start(b)
			for b.Loop() {
				b.StopTimer()
				var batch []V
				for range tasks {
					for _, item := range s.SendToCrew(s.As("circle").NewTask(500 / tasks)).Items {
						batch = append(batch, Queued(item, item, time.Now()))
					}
				}
				b.StartTimer()
				require.Len(b, s.As("technician").Push(batch...).Get(`#(status=="APPLIED")#`).Array(), 500)
			}
		})
	}
}
