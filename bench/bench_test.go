// Package bench measures the server through its API. Run it with `make bench`.
package bench

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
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
