package processes_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSavedAuditTrailGetsItsNames(t *testing.T) {
	t.Parallel()
	url, dir := restoreSaved(t, "testdata/saved-1.zip")
	teleops.Succeeds(t, "migrate", "--database-url", url, "--data-dir", dir)
	s := at(t, url)
	require.Empty(t, s.Column(`SELECT DISTINCT entity FROM audit_entries WHERE entity_name IS NULL
		AND entity IN ('Member', 'Appointment', 'Delegation', 'Device', 'User', 'Designation', 'APIKey', 'Site', 'Task', 'Relationship', 'Customer')`))
	require.Equal(t, []string{"manager@demo.example"}, s.Column(`SELECT DISTINCT e.entity_name FROM audit_entries e JOIN members m ON m.id = e.member_id
		WHERE e.entity = 'Appointment' AND m.email = 'manager@demo.example'`))
	require.Equal(t, []string{"newcomer@demo.example"}, s.Column(`SELECT email FROM members
		WHERE last_sign_in_at IS NULL AND email IN ('circle@demo.example', 'newcomer@demo.example')`))
}
