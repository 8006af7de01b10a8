package processes_test

import (
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify/smtptest"
	"github.com/teleops/teleops/store/storetest"
)

// The SDK is given its credentials, so that it looks for them nowhere else.
var s3Credentials = []string{"AWS_ACCESS_KEY_ID=test", "AWS_SECRET_ACCESS_KEY=test", "AWS_EC2_METADATA_DISABLED=true"}

func startS3(t *testing.T) (address string) {
	t.Helper()
	buckets := s3mem.New()
	require.NoError(t, buckets.CreateBucket("photos"))
	server := httptest.NewServer(gofakes3.New(buckets).Server())
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func bucketAt(address string) string {
	return "s3://photos?region=ap-south-1&use_path_style=true&endpoint=http://" + address
}

// requireKeepsFiles has files restored into a store, which is then read, written, listed and checked.
func (s site) requireKeepsFiles(filesURL string) {
	t, store := s.t, "--files-url="+filesURL
	t.Helper()
	task, url := s.SendToCrew(s.As("circle").NewTask(2)), storetest.Empty.URL(t)
	earlier, later := Photo(task.Items[0], "EQUIPMENT_FOUND", 101), Photo(task.Items[1], "EQUIPMENT_FOUND", 102)
	id := s.As("technician").Create("uploadPhoto", earlier)
	s.WorkJobs() // The sample has an import waiting, whose file then goes.
	original := s.backUp()
	s.Succeeds(t, "restore", original, "--database-url", url, store)
	server := s.startOn(url, store)
	require.Equal(t, earlier["file"], pictureOf(server, id))
	id = server.As("technician").Create("uploadPhoto", later)
	require.Equal(t, later["file"], pictureOf(server, id))
	require.Regexp(t, `(?s)ok +photos.*ok +files`, s.Succeeds(t, "doctor", "--database-url", url, store))
	saved := filesIn(t, s.backUp("--database-url", url, store))
	require.ElementsMatch(t, filesIn(t, original), slices.DeleteFunc(slices.Clone(saved), func(name string) bool { return strings.Contains(name, id) }))
	require.Len(t, saved, len(filesIn(t, original))+3)
}

func TestFilesAreKeptInS3(t *testing.T) {
	t.Parallel()
	newSite(t, s3Credentials...).requireKeepsFiles(bucketAt(startS3(t)))
}

func TestAPhotoWaitsForStorageThatIsDownOrHanging(t *testing.T) {
	t.Parallel()
	s, storage := newSite(t, append(s3Credentials, "AWS_MAX_ATTEMPTS=1")...), newWire(t, startS3(t))
	task := s.SendToCrew(s.As("circle").NewTask(3))
	server := s.start("--files-url", bucketAt(storage.address), "--files-timeout", "3s")
	technician, photo := server.As("technician"), Photo(task.Items[0], "EQUIPMENT_FOUND", 101)
	for i, state := range []condition{down, hanging} {
		storage.set(state)
		require.Contains(t, technician.Mutate("uploadPhoto", photo).Fails(fault.Unavailable).Get("message").Str, "file store", state)
		technician.Create("verifyEquipment", Finding(task.Items[i+1], "FOUND"))
	}
	require.Zero(t, count(t, s.Server, "photos WHERE task_id = $1", task.ID))
	storage.set(working)
	require.Equal(t, photo["file"], pictureOf(server, technician.Create("uploadPhoto", photo)))
	require.Equal(t, 1, count(t, s.Server, "photos WHERE task_id = $1", task.ID))
}

func TestMailWaitsForAServerThatIsDownOrHangingAndHoldsUpNothing(t *testing.T) {
	t.Parallel()
	s, post := newSite(t), smtptest.Start(t)
	s.SetClock(time.Now().Format(time.DateOnly))
	s.Exec("DELETE FROM river_job")
	line := newWire(t, post.Address)
	line.set(hanging)
	vendor := s.start("--smtp-url", smtptest.URL(line.address)).As("vendor")
	var invited []string
	for mailbox := range strings.FieldsSeq("a b c d e f") {
		vendor.Create("inviteMember", Invitee(mailbox))
		invited = append(invited, sample.Email(mailbox))
	}
	Eventually(t, func() bool { return line.held.Load() >= 4 })
	s.As("circle").Upload("startImport", V{"kind": "SITES"}, []byte("Site ID,Lat,Long\nMEANWHILE,23,77\n"), "id").OK()
	Eventually(t, func() bool {
		return count(t, s.Server, "river_job WHERE kind IN ('import_spreadsheet', 'run_billing') AND state = 'completed'") >= 2
	})

	line.set(down)
	Eventually(t, func() bool {
		return count(t, s.Server, "river_job WHERE kind = 'send_mail' AND errors IS NOT NULL") == len(invited)
	})
	require.Empty(t, post.Received)
	line.set(working)
	Eventually(t, func() bool {
		s.Exec("UPDATE river_job SET state = 'available', scheduled_at = now() WHERE kind = 'send_mail' AND state = 'retryable'")
		return count(t, s.Server, "river_job WHERE kind = 'send_mail' AND state = 'completed'") == len(invited)
	})
	var reached []string
	for len(post.Received) > 0 {
		if mail := <-post.Received; strings.Contains(mail.Data, "Subject: Join") {
			reached = append(reached, mail.To)
		}
	}
	require.ElementsMatch(t, invited, reached)
}

func TestAPaymentCountsOnceThroughAGatewayThatIsDownOrHanging(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	line := newWire(t, s.Outside.Config.RazorpayURL)
	server := s.start("--razorpay-url", "http://"+line.address, "--gateway-timeout", "2s")
	merchant := server.As("vendor").UseGateway(s.Outside.LiveMerchant(gateways.Razorpay))
	account := server.As("vendor").NewAccount()
	input := Once(V{"accountID": account.ID, "amount": INR("100")})
	for _, state := range []condition{down, hanging} {
		line.set(state)
		account.Mutate("startCheckout", input).Fails(fault.Unavailable)
		account.TopUp("1")
	}
	line.set(working)
	_, page := account.Checkout(input)
	require.Len(t, merchant.Checkouts(), 1)

	line.set(down)
	merchant.Pay(page)
	events := merchant.TakeEvents()
	events.Deliver()
	line.set(working)
	events.Deliver()
	Eventually(t, func() bool {
		s.Exec("UPDATE river_job SET state = 'available', scheduled_at = now() WHERE state = 'retryable'")
		return count(t, s.Server, "river_job WHERE kind = 'process_gateway_event' AND state <> 'completed'") == 0
	})
	require.Equal(t, "102.00", account.Is("wallet.amount"))
}
