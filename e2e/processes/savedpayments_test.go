package processes_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Posting a payment again adds rows to the ledger, which changes the digest of each of its columns.
func init() {
	for column := range strings.FieldsSeq("id created_at updated_at account_id seller_id payer_id customer_id currency amount_minor description posting_id invoice_id debit credit posted_on") {
		reshaped = append(reshaped, "ledger_entries."+column)
	}
}

func TestSavedLedgersOnlyGainEntries(t *testing.T) {
	t.Parallel()
	const entries = "SELECT to_jsonb(e)::text FROM ledger_entries e"
	saved, err := filepath.Glob("testdata/saved-*.zip")
	require.NoError(t, err)
	require.NotEmpty(t, saved)
	for _, path := range saved {
		url, dir := restoreSaved(t, path)
		before := at(t, url).Column(entries)
		require.NotEmpty(t, before)
		teleops.Succeeds(t, "migrate", "--database-url", url, "--data-dir", dir)
		require.Subset(t, at(t, url).Column(entries), before)
		require.Contains(t, teleops.Succeeds(t, "ledger", "check", "--database-url", url, "--data-dir", dir), "The ledger balances")
	}
}

// The release posted every payment on the day that it was typed, whatever its receivedOn.
func TestSavedPaymentsMoveToTheDayTheyWereReceived(t *testing.T) {
	t.Parallel()
	url, dir := restoreSaved(t, "testdata/saved-1.zip")
	released := at(t, url)
	released.Exec("UPDATE payments SET received_on = received_on - 400")
	released.Exec("UPDATE payments SET reference = ' UTR 7 ' WHERE id = (SELECT min(id) FROM payments WHERE status = 'CLAIMED')")

	teleops.Succeeds(t, "migrate", "--database-url", url, "--data-dir", dir)
	s := at(t, url)
	received := s.Column(`SELECT concat_ws(' ', account_id, received_on, sum(amount_minor + withheld_minor)) FROM payments
		WHERE status = 'RECEIVED' GROUP BY account_id, received_on ORDER BY 1`)
	require.Greater(t, len(received), 3)
	// A posting that brings money in on its day is a payment. One that nets to nothing was moved, and one that takes money out is a refund.
	posted := s.Column(`SELECT concat_ws(' ', account_id, posted_on, sum(amount)) FROM (
			SELECT account_id, posted_on, sum(amount_minor * ((debit IN ('CASH', 'WITHHELD_TAX'))::int - (credit IN ('CASH', 'WITHHELD_TAX'))::int)) amount
			FROM ledger_entries GROUP BY account_id, posting_id, posted_on) postings
		WHERE amount > 0 GROUP BY account_id, posted_on ORDER BY 1`)
	require.Equal(t, received, posted)
	require.Contains(t, teleops.Succeeds(t, "ledger", "check", "--database-url", url, "--data-dir", dir), "The ledger balances")
	require.Equal(t, []string{"utr7"}, s.Column("SELECT reference_key FROM payments WHERE reference = ' UTR 7 '"))
}
