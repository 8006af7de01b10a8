package notify_test

import (
	"io"
	"mime"
	"mime/quotedprintable"
	"net/mail"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/notify/smtptest"
	"github.com/teleops/teleops/store/storetest"
	"github.com/teleops/teleops/tenancy"
)

func TestMain(m *testing.M) { storetest.Main(m) }

func startWithSMTP(t *testing.T) (*Server, *smtptest.Server) {
	t.Helper()
	m := smtptest.Start(t)
	return Start(t, Options{Settings: func(s *app.Settings) { s.SMTPURL = smtptest.URL(m.Address) }}), m
}

func TestMailGoesBySMTPAndUsersTextStaysText(t *testing.T) {
	t.Parallel()
	s, server := startWithSMTP(t)
	const name = "दूरसंचार =?utf-8?q?x?= <b>, Bcc: x@evil.example"
	s.As("vendor").Call("updateTenant", V{"id": s.As("vendor").ID(), "input": V{"name": name}}).OK()
	s.As("vendor").Create("inviteMember", Invitee("o'new+1"))
	require.NotContains(t, s.Column("SELECT args FROM river_job")[0], "demo.example", "a queued mail is sealed")
	s.WorkJobs()

	require.Len(t, server.Received, 1)
	got := <-server.Received
	require.Equal(t, []string{"teleops@teleops.example", "o'new+1@demo.example"}, []string{got.From, got.To})
	message, err := mail.ReadMessage(strings.NewReader(got.Data))
	require.NoError(t, err)
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	require.NoError(t, err)
	require.Equal(t, "Join "+name+" on Teleops", subject)
	require.Empty(t, message.Header.Get("Bcc"))
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	require.NoError(t, err)
	require.Contains(t, string(body), name)
	s.Anonymous().Ask("invitation", V{"token": tenancy.TokenIn(string(body))}).OK()
}

func TestMailIsRetriedAndEndsUpBeforeAnOperator(t *testing.T) {
	t.Parallel()
	s, server := startWithSMTP(t)
	operator := s.As("operator")
	server.PutOff.Store(sample.Email("new"))
	s.As("vendor").Create("inviteMember", Invitee("new"))
	s.Exec("UPDATE river_job SET max_attempts = 2")
	Eventually(t, func() bool {
		s.WorkJobs()
		return len(s.Column("SELECT id FROM river_job WHERE state = 'discarded'")) == 1
	})
	s.WorkJobs()
	require.Len(t, server.Received, 1)
	notice := <-server.Received
	require.Equal(t, sample.Email("operator"), notice.To)
	require.Contains(t, notice.Data, "send_mail has failed for good")
	state := operator.Query(`{ platformHealth { failedJobs tenantsAwaitingApproval openDisputes } failedJobs { number kind tries failure nextAttemptAt } }`)
	require.JSONEq(t, `{"failedJobs": 1, "tenantsAwaitingApproval": 1, "openDisputes": 1}`, state.Get("platformHealth").Raw)
	job := state.Get("failedJobs.0")
	require.Equal(t, `["send_mail",2,null]`, job.Get("[kind,tries,nextAttemptAt]").Raw)
	require.Contains(t, job.Get("failure").Str, "try later")
	require.Empty(t, operator.Ask("failedJobs", V{"below": job.Get("number").Int()}).OK().Array())

	server.PutOff.Store("")
	operator.Call("retryJob", V{"number": job.Get("number").Int()}).OK()
	s.WorkJobs()
	require.Len(t, server.Received, 1)
	require.Equal(t, sample.Email("new"), (<-server.Received).To)
	operator.Call("retryJob", V{"number": job.Get("number").Int()}).Fails(fault.NotFound)
}

func TestWithoutSMTPMailIsWrittenToTheDataFolderAndTheLogSaysWhere(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("vendor").Create("inviteMember", Invitee("new"))
	s.WorkJobs()
	files, err := filepath.Glob(filepath.Join(s.DataDir, "mail", "*"))
	require.NoError(t, err)
	require.Len(t, files, 1)
	require.Contains(t, s.Log(), files[0])
	text, err := os.ReadFile(files[0])
	require.NoError(t, err)
	require.Equal(t, s.MailedToken("new"), tenancy.TokenIn(string(text)))
	require.NotContains(t, s.Log(), s.MailedToken("new"))
}
