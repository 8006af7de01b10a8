// Package notify sends mail: queued in the transaction that causes it, and retried.
package notify

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	netmail "net/mail"
	"strings"

	"github.com/riverqueue/river"
	"github.com/wneessen/go-mail"

	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store"
)

// Mail is a message in plain text. The fields after Body may be empty.
type Mail struct {
	To, Subject, Body       string
	HTML, FromName, ReplyTo string      `json:",omitempty"`
	Attachment              *Attachment `json:",omitempty"`
}

// Attachment is a file that goes with a mail.
type Attachment struct {
	Name, ContentType string
	Content           []byte
}

// Config says how mail leaves.
type Config struct {
	// SMTPURL is the server. Without one, mail is written to Folder.
	SMTPURL, Folder string
	From            string
}

// Service queues and delivers.
type Service struct {
	db      *store.DB
	keys    *secrets.Keyring
	from    *netmail.Address
	deliver func(ctx context.Context, id string, message *mail.Msg) error
}

// New returns the service, and has the database's jobs deliver what it queues.
func New(db *store.DB, keys *secrets.Keyring, config Config, logger *slog.Logger) (*Service, error) {
	from, err := netmail.ParseAddress(config.From)
	if err != nil {
		return nil, fmt.Errorf("the sender %q is not a mail address: %w", config.From, err)
	}
	s := &Service{db: db, keys: keys, from: from, deliver: folder{config.Folder, logger}.deliver}
	if config.SMTPURL != "" {
		server, err := parseSMTP(config.SMTPURL)
		if err != nil {
			return nil, err
		}
		s.deliver = server.deliver
	}
	store.Handle(db, s.work)
	return s, nil
}

// MailJob is a queued mail. It is sealed, since a mail may hold a token.
type MailJob struct {
	ID     string `json:"id"`
	Sealed []byte `json:"sealed"`
}

// Kind implements river.JobArgs.
func (MailJob) Kind() string { return "send_mail" }

// InsertOpts implements river.JobArgsWithInsertOpts.
func (MailJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: store.MailJobs} }

// Open returns the mail.
func (j MailJob) Open(keys *secrets.Keyring) (m Mail, err error) {
	packed, err := keys.Open(j.Sealed, j.ID)
	if err == nil {
		err = json.Unmarshal(packed, &m)
	}
	return m, err
}

type divertKey struct{}

// Divert returns a context whose mail goes to the function, and is never sent.
func Divert(ctx context.Context, to func(Mail)) context.Context {
	return context.WithValue(ctx, divertKey{}, to)
}

// IsDiverted reports whether nothing is to leave for the context's sake.
func IsDiverted(ctx context.Context) bool { return ctx.Value(divertKey{}) != nil }

// Send queues a mail in the context's transaction.
func (s *Service) Send(ctx context.Context, m Mail) error {
	if divert, ok := ctx.Value(divertKey{}).(func(Mail)); ok {
		divert(m)
		return nil
	}
	packed, err := json.Marshal(m)
	if err != nil {
		return err
	}
	id := ids.New("mail")
	return s.db.Enqueue(ctx, MailJob{id, s.keys.Seal(packed, id)})
}

func (s *Service) work(ctx context.Context, job MailJob) error {
	m, err := job.Open(s.keys)
	if err != nil {
		return err
	}
	return s.Deliver(ctx, job.ID, m)
}

// Deliver sends a mail now. A retry gives the same id, so that a mailbox can tell it for a repeat.
func (s *Service) Deliver(ctx context.Context, id string, m Mail) error {
	oneLine := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.FromMailAddress(&netmail.Address{Name: cmp.Or(oneLine(m.FromName), s.from.Name), Address: s.from.Address})
	message.ToMailAddress(&netmail.Address{Address: m.To})
	if m.ReplyTo != "" {
		message.ReplyToMailAddress(&netmail.Address{Address: m.ReplyTo})
	}
	message.Subject(oneLine(m.Subject))
	message.SetMessageIDWithValue(id + s.from.Address[strings.LastIndex(s.from.Address, "@"):])
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, m.Body)
	if m.HTML != "" {
		message.AddAlternativeString(mail.TypeTextHTML, m.HTML)
	}
	if file := m.Attachment; file != nil {
		message.AttachReadSeeker(file.Name, bytes.NewReader(file.Content), mail.WithFileContentType(mail.ContentType(file.ContentType)))
	}
	return s.deliver(ctx, id, message)
}
