package notices_test

import (
	"bytes"
	"io"
	"mime"
	"mime/quotedprintable"
	"net/http"
	netmail "net/mail"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/notify/msg91/msg91test"
	"github.com/teleops/teleops/schema/permission"
)

var texting = V{"authKey": msg91test.AuthKey, "whatsappNumber": "919000000001"}

var invoiceTemplate = V{"kind": "INVOICE", "smsTemplate": "flow1", "whatsappTemplate": "invoice", "variables": []string{"invoice", "due"}}

// textable is a customer with a phone, at ten in the morning.
func textable(t *testing.T) (*Server, Account) {
	t.Helper()
	s := Start(t)
	s.SetClock("2031-01-01")
	t.Cleanup(s.RequireBalanced)
	vendor := s.As("backup")
	return s, vendor.NewAccount(V{"customerID": vendor.Create("createCustomer", V{"name": "{seller} <b>", "email": sample.Email("buyer"), "phone": "98765-43210"})})
}

func log(c *Client, where string) (rows []string) {
	for _, id := range c.List("noticeDeliveries(where: {"+where+"})", "id") {
		rows = append(rows, c.Show(id, "channel", "recipient", "status", "credits"))
	}
	return rows
}

func TestMailIsBrandedAndCarriesTheInvoice(t *testing.T) {
	t.Parallel()
	s, a := textable(t)
	a.Mutate("setNoticeSettings", V{"color": "red; x", "quietFrom": "25:00", "replyTo": "nobody"}).FailsAt(fault.InvalidInput, "replyTo", "color", "quietFrom")
	a.Mutate("setNoticeTemplate", V{"kind": "LOCKED", "body": "{due}"}).FailsAt(fault.InvalidInput, "body")
	a.Mutate("setNoticeSettings", V{"senderName": "Backup \"Billing\"", "replyTo": "accounts@demo.example", "color": "#ffee00", "signature": "Your Backup team"}).OK()
	a.Mutate("setNoticeTemplate", V{"kind": "INVOICE", "subject": "Bill {invoice}", "body": "Dear {payer}, please pay {due}."}).OK()
	link := a.Show(a.Must("createInvoice", OneOff("100")), "publicURL")
	s.WorkJobs()
	file, err := os.ReadFile(filepath.Join(s.DataDir, "mail", a.First("noticeDeliveries")+".eml"))
	require.NoError(t, err)
	message, err := netmail.ReadMessage(bytes.NewReader(file))
	require.NoError(t, err)
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	require.NoError(t, err)
	require.Equal(t, []string{"Bill INV/30-31/00001", `"Backup \"Billing\"" <teleops@teleops.example>`, "<accounts@demo.example>"},
		[]string{subject, message.Header.Get("From"), message.Header.Get("Reply-To")})
	body, _ := io.ReadAll(quotedprintable.NewReader(message.Body))
	for _, text := range []string{"Dear {seller} <b>, please pay ₹100.00.", "Dear {seller} &lt;b&gt;", "background: #ffee00; color: #000000", `href="` + link, "Your Backup team", "INV-30-31-00001.pdf"} {
		require.Contains(t, string(body), text)
	}
	require.Equal(t, []string{"MAIL buyer@demo.example SENT 0"}, log(a.Client, ""))
}

func TestAdminsAndContactsAreToldAndTheInboxIsEachPersonsOwn(t *testing.T) {
	t.Parallel()
	s, customer := textable(t)
	circle := s.As("circle")
	finance, bystander := circle.NewColleague("finance", permission.BillingRead), circle.NewColleague("bystander", permission.BillingRead)
	a := customer.AccountFor(circle.ID())
	a.By(circle).Update(V{"contacts": []string{"Finance@demo.example"}}).OK()
	id := a.Must("createInvoice", OneOff("100"))
	require.ElementsMatch(t, []string{"MAIL c…@demo.example QUEUED 0", "MAIL finance@demo.example QUEUED 0", "INBOX c…@demo.example SENT 0", "INBOX finance@demo.example SENT 0"}, log(a.Client, ""))
	item := finance.First("inboxItems")
	require.Equal(t, "INVOICE false "+id, finance.Show(item, "kind", "read", "invoice.id"))
	require.False(t, circle.Sees(item))
	require.Empty(t, bystander.List("inboxItems", "id"))
	require.EqualValues(t, 1, finance.Mutate("markInbox", V{}).OK().Int())
	require.Empty(t, finance.List("inboxItems(where: {read: false})", "id"))
	require.NotEmpty(t, circle.List("inboxItems(where: {read: false})", "id"))

	a.By(circle).Update(V{"mutedChannels": []string{"MAIL"}}).OK()
	a.Must("createInvoice", OneOff("100"))
	require.Len(t, log(a.Client, "channel: MAIL"), 2)
}

func TestTextsGoThroughMSG91OutsideQuietHours(t *testing.T) {
	t.Parallel()
	s, a := textable(t)
	a.Mutate("setTextingAccount", texting).OK()
	a.Mutate("setNoticeTemplate", With(invoiceTemplate, "linkButton", true)).OK()
	a.Mutate("setNoticeTemplate", V{"kind": "REMINDER", "smsTemplate": "flow2"}).OK()
	s.SetClock("2031-01-01 22:30")
	token := strings.TrimPrefix(PathOf(a.Show(a.Must("createInvoice", OneOff("100")), "publicURL")), "/pay/")
	s.WorkJobs()
	require.Empty(t, s.Outside.MSG91.Messages())
	due, err := time.Parse(time.RFC3339, a.Show(a.First("noticeDeliveries(where: {channel: SMS})"), "dueAt"))
	require.NoError(t, err)
	require.Equal(t, At("2031-01-02 09:00"), due.In(India))

	s.RunOn("2031-01-05 00:01")
	a.PayAll()
	s.SetClock("2031-01-05 09:00")
	s.RetryJobs()
	require.Equal(t, []string{
		"sms 919876543210 flow1 due=₹100.00 invoice=INV/30-31/00001",
		"whatsapp 919000000001>919876543210 invoice/en body_1=INV/30-31/00001 body_2=₹100.00 button_1=" + token,
	}, s.Outside.MSG91.Messages())
	require.Equal(t, []string{"SMS +919876543210 SKIPPED 0"}, log(a.Client, "kind: REMINDER, channel: SMS"), "it was paid before the reminder could go")
}

func TestTextIsRetriedOnlyWhenItSurelyDidNotGo(t *testing.T) {
	t.Parallel()
	s, a := textable(t)
	a.Mutate("setTextingAccount", With(texting, "authKey", "wrong")).OK()
	a.Mutate("setNoticeTemplate", V{"kind": "INVOICE", "smsTemplate": "flow1"}).OK()
	a.Must("createInvoice", OneOff("100"))
	s.WorkJobs()
	id := a.First("noticeDeliveries(where: {channel: SMS})")
	require.Equal(t, "FAILED MSG91 refused it: Authentication failure", a.Show(id, "status", "reason"))

	a.Mutate("setTextingAccount", texting).OK()
	s.Outside.MSG91.FailNext(http.StatusServiceUnavailable)
	s.Outside.MSG91.FailNext(msg91test.Drop)
	a.Call("retryNoticeDelivery", V{"id": id}).OK()
	a.Call("retryNoticeDelivery", V{"id": id}).Fails(fault.Conflict)
	for range 3 {
		s.RetryJobs()
	}
	require.Equal(t, "UNCONFIRMED 2", a.Show(id, "status", "tries"))
	require.Len(t, s.Outside.MSG91.Messages(), 1)
}

func TestPlatformsAccountTakesCreditsAndItsFailuresReachAnOperator(t *testing.T) {
	t.Parallel()
	s, a := textable(t)
	operator := s.As("operator")
	own := operator.AccountFor(a.Client.ID())
	own.Subscribe(operator.Sell(PriceList("basic", "credits: [{type: notification, quantity: 5}], noticeCosts: [{channel: SMS, type: notification, quantity: 2}]"))["basic"])
	left := func() []string { return own.Rows("creditBalances", V{"accountID": own.ID}, "available") }
	a.Mutate("setTextingAccount", With(texting, "shared", true)).FailsAt(fault.InvalidInput, "shared")
	operator.Mutate("setTextingAccount", V{"authKey": "wrong", "shared": true}).OK()
	operator.Mutate("setNoticeTemplate", invoiceTemplate).OK()
	a.Mutate("setNoticeSettings", V{"channels": []string{"SMS"}}).OK()

	a.Must("createInvoice", OneOff("100"))
	s.WorkJobs()
	require.Equal(t, []string{"3"}, left())
	s.Exec("UPDATE notice_deliveries SET tries = 9 WHERE status = 'QUEUED'; UPDATE river_job SET attempt = 9 WHERE kind = 'deliver_notice' AND finalized_at IS NULL")
	s.RetryJobs()
	require.Equal(t, []string{"5"}, left(), "what did not go costs nothing")
	require.Contains(t, s.LastMail("operator").Subject, "deliver_notice has failed for good")
	require.Contains(t, operator.Ask("failedJobs", nil, "failure").OK().Raw, "Authentication failure")

	operator.Mutate("setTextingAccount", V{"authKey": msg91test.AuthKey, "shared": true}).OK()
	for range 4 {
		a.Must("createInvoice", OneOff("100"))
	}
	s.WorkJobs()
	sms := "SMS +919876543210 "
	require.ElementsMatch(t, []string{sms + "FAILED 0", sms + "SENT 2", sms + "SENT 2", sms + "SKIPPED 0", sms + "SKIPPED 0"}, log(a.Client, "channel: SMS"))
	require.Len(t, slices.DeleteFunc(a.Each("invoices", "sentAt"), func(at string) bool { return at != "-" }), 2, "what was skipped is not sent")
	require.Len(t, slices.DeleteFunc(s.Mail("backup"), func(m notify.Mail) bool { return !strings.Contains(m.Subject, "notices are not being sent") }), 1)
	s.Exec("UPDATE notice_deliveries SET reason = 'Other words.' WHERE status = 'SKIPPED'")
	require.Contains(t, a.Rows("billingStatus", nil, "alerts.#.kind")[0], "NOTICES_SKIPPED", "the alert does not depend on the wording")
	require.NotRegexp(t, "failedJobs|retryJob", s.LastMail("operator").Body)
	require.Equal(t, []string{"1"}, left())
}
