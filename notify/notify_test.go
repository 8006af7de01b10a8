package notify_test

import (
	"errors"
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/store/storetest"
	"github.com/teleops/teleops/tenancy"
)

func TestMain(m *testing.M) { storetest.Main(m) }

type delivery struct{ from, to, data string }

// mailServer is an SMTP server on loopback that wants a password.
type mailServer struct {
	url string
	// full has the server put off mail for the sample's newcomer, and take all other mail.
	full     atomic.Bool
	received chan delivery
}

type session struct {
	*mailServer
	delivery
	known bool
}

func (*session) AuthMechanisms() []string { return []string{sasl.Plain} }
func (*session) Reset()                   {}
func (*session) Logout() error            { return nil }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if s.known = user == "teleops" && password == "p@ss"; !s.known {
			return errors.New("wrong password")
		}
		return nil
	}), nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if s.from = from; !s.known {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if s.to += to; s.full.Load() && to == sample.Email("new") {
		return &smtp.SMTPError{Code: 451, Message: "try later"}
	}
	return nil
}

func (s *session) Data(r io.Reader) error {
	data, err := io.ReadAll(r)
	s.data = string(data)
	s.received <- s.delivery
	return err
}

func startWithSMTP(t *testing.T) (*Server, *mailServer) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	m := &mailServer{url: "smtp://teleops:p%40ss@" + listener.Addr().String(), received: make(chan delivery, 10)}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &session{mailServer: m}, nil }))
	server.AllowInsecureAuth = true
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return Start(t, Options{Settings: func(s *app.Settings) { s.SMTPURL = m.url }}), m
}

func TestMailGoesBySMTPAndUsersTextStaysText(t *testing.T) {
	t.Parallel()
	s, server := startWithSMTP(t)
	const name = "दूरसंचार =?utf-8?q?x?= <b>, Bcc: x@evil.example"
	s.As("vendor").Call("updateTenant", V{"id": s.As("vendor").ID(), "input": V{"name": name}}).OK()
	s.As("vendor").Create("inviteMember", Invitee("o'new+1"))
	require.NotContains(t, s.Column("SELECT args FROM river_job")[0], "demo.example", "a queued mail is sealed")
	s.WorkJobs()

	require.Len(t, server.received, 1)
	got := <-server.received
	require.Equal(t, []string{"teleops@teleops.example", "o'new+1@demo.example"}, []string{got.from, got.to})
	message, err := mail.ReadMessage(strings.NewReader(got.data))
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
	server.full.Store(true)
	s.As("vendor").Create("inviteMember", Invitee("new"))
	s.Exec("UPDATE river_job SET max_attempts = 2")
	Eventually(t, func() bool {
		s.WorkJobs()
		return len(s.Column("SELECT id FROM river_job WHERE state = 'discarded'")) == 1
	})
	s.WorkJobs()
	require.Len(t, server.received, 1)
	notice := <-server.received
	require.Equal(t, sample.Email("operator"), notice.to)
	require.Contains(t, notice.data, "send_mail has failed for good")
	state := operator.Query(`{ platformHealth { failedJobs tenantsAwaitingApproval openDisputes } failedJobs { number kind attempts error retryAt } }`)
	require.JSONEq(t, `{"failedJobs": 1, "tenantsAwaitingApproval": 1, "openDisputes": 1}`, state.Get("platformHealth").Raw)
	job := state.Get("failedJobs.0")
	require.Equal(t, `["send_mail",2,null]`, job.Get("[kind,attempts,retryAt]").Raw)
	require.Contains(t, job.Get("error").Str, "try later")
	require.Empty(t, operator.Ask("failedJobs", V{"below": job.Get("number").Int()}).OK().Array())

	server.full.Store(false)
	operator.Call("retryJob", V{"number": job.Get("number").Int()}).OK()
	s.WorkJobs()
	require.Len(t, server.received, 1)
	require.Equal(t, sample.Email("new"), (<-server.received).to)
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
