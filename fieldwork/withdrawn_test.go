package fieldwork_test

import (
	"crypto/rand"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

// addSpare has the technician record equipment that is not on the checklist, and returns its item.
func addSpare(s *Server, task Task) string {
	return s.As("technician").Create("addEquipment", V{
		"idempotencyKey": rand.Text(), "taskID": task.ID, "siteID": task.SiteID, "equipment": "Spare", "fix": Fix(0, 5),
	})
}

func countsOf(c *Client, task Task) string {
	return c.Show(task.ID, "progress.total", "progress.found", "progress.notFound", "progress.pending", "progress.complete")
}

func TestWithdrawnEquipmentLeavesTheCounts(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(2))
	technician.Create("verifyEquipment", Finding(task.Items[0], "NOT_FOUND"))
	spare := addSpare(s, task)
	require.Equal(t, "3 1 1 1 2", countsOf(circle, task))

	technician.Create("verifyEquipment", Finding(spare, "NOT_FOUND"))
	require.Equal(t, "2 0 1 1 1", countsOf(circle, task))
	require.Equal(t, "true", circle.Show(spare, "withdrawn"))
	require.Equal(t, "false", circle.Show(task.Items[0], "withdrawn"), "planned equipment that is missing still counts")

	technician.Create("verifyEquipment", Finding(spare, "FOUND"))
	require.Equal(t, "3 1 1 1 2", countsOf(circle, task))
}
