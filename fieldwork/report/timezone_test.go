package report_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/pdf/pdftest"
)

func TestCompletionReportPrintsTimesInTheTenantsZone(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	task := circle.NewTaskWith(circle.NewSite(), V{"dueAt": "2031-03-31T20:00:00Z", "checklist": []V{{"equipment": "Fan"}}})
	text := func() string {
		return fmt.Sprint(pdftest.Read(t, s.File(circle.Mutate("exportTaskReport", task.Input(), "url").OK())))
	}

	require.Contains(t, text(), "1 Apr 2031, 01:30 IST")
	circle.Mutate("setSellerSettings", V{"timeZone": "America/New_York"}).OK()
	require.Contains(t, text(), "31 Mar 2031, 16:00 EDT")
}
